"""Balancing with phases, by influence coefficients.

Each sensor reads z = z0 + Σ h·t, over the trial masses t in each plane. The correction makes the
readings 0, or the sum of their squares least where there are more sensors than planes.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.studies.fitting.balancing.correction import (
    AROUND,
    CONFIDENCE,
    LIMIT,
    Correction,
    standard_errors,
    widening,
)

_DRAWS = 4000


@dataclass(frozen=True)
class Influence:
    """A linear machine, fitted to its runs.

    Attributes:
        terms: z0 and then each plane's h: (sensors, 1 + planes).
        spread: The same for a unit of noise in each run: (sensors, 1 + planes, runs).
        expected: The readings that the fit gives: (runs, sensors).
        spare: How many more real numbers were read than fitted.
    """

    terms: Complexes
    spread: Complexes
    expected: Complexes
    chi_square: float
    spare: int

    @property
    def effects(self) -> Floats:
        """The χ² of each plane's trial masses against having no effect."""
        variances = (abs(self.spread) ** 2).sum(axis=2)
        return np.asarray((abs(self.terms) ** 2 / variances).sum(axis=0)[1:])


def fit(trials: Complexes, readings: Complexes, error: float) -> Influence:
    """From `trials`, (runs, planes), and `readings`, (runs, sensors), whose phases are leads.

    `error` is that of an amplitude as a share, and that of a phase in radians.
    """
    design = np.column_stack([np.ones(len(trials)), trials])
    errors = standard_errors(np.abs(readings), error)
    spread = np.asarray(np.linalg.pinv(design / errors.T[:, :, None]), complex)
    terms = np.einsum("spr,rs->sp", spread, readings / errors)
    expected = design @ terms.T
    chi_square = float((abs((expected - readings) / errors) ** 2).sum())
    return Influence(terms, spread, expected, chi_square, 2 * (readings.size - terms.size))


def corrections(machine: Influence) -> tuple[list[Correction], float]:
    """One for each plane, and the χ² of the weakest effect that any mix of the planes has.

    The doubt comes from repeating the sum on readings with noise, from a fixed seed.
    """
    shape = (2, _DRAWS, len(machine.terms), machine.spread.shape[2])
    real, imaginary = np.random.default_rng(0).standard_normal(shape)
    noise = np.einsum("spr,dsr->dsp", machine.spread, real + 1j * imaginary)
    noise *= widening(machine.chi_square, machine.spare)
    gains = machine.terms[:, 1:]
    if np.linalg.matrix_rank(gains) < gains.shape[1]:
        return [], 0.0
    shifts = np.linalg.eigvals(np.linalg.pinv(gains) @ noise[..., 1:])
    effect = float(2 / (abs(shifts).max(axis=1) ** 2).mean())
    best = _cancelling(machine.terms)
    radii = np.quantile(abs(_cancelling(machine.terms + noise) - best), CONFIDENCE, axis=0)
    around = AROUND if effect > LIMIT else AROUND[:0]
    return [Correction(c, c + r * around) for c, r in zip(best, radii, strict=True)], effect


def _cancelling(terms: Complexes) -> Complexes:
    return np.asarray(-(np.linalg.pinv(terms[..., 1:]) @ terms[..., :1])[..., 0])
