"""Balancing with phases, by influence coefficients.

Each sensor reads z = z0 + Σ h·t, over the trial masses t in each plane. The correction makes the
readings 0, or the sum of their squares least where there are more sensors than planes.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.studies.fitting.balancing.correction import (
    CHI_SQUARE_LIMIT,
    CONFIDENCE,
    UNIT_CIRCLE,
    Correction,
)
from spinward.studies.fitting.balancing.reading_errors import error_inflation, standard_errors

_MONTE_CARLO_DRAWS = 4000


@dataclass(frozen=True)
class InfluenceFit:
    """A linear machine, fitted to its runs. Readings are in each sensor's own unit.

    Attributes
    ----------
    coefficients
        z0, and then each plane's h for 1 kg: shape (sensors, 1 + planes).
    noise_sensitivity
        Their change for one standard error in each run: shape (sensors, 1 + planes, runs).
    fitted_readings
        Shape (runs, sensors).
    degrees_of_freedom
        How many more real numbers were read than fitted.
    """

    coefficients: Complexes
    noise_sensitivity: Complexes
    fitted_readings: Complexes
    chi_square: float
    degrees_of_freedom: int

    @property
    def influence_matrix(self) -> Complexes:
        """The influence coefficients h, shape (sensors, planes)."""
        return self.coefficients[:, 1:]

    @property
    def trial_effects(self) -> Floats:
        """The χ² of each plane's trial masses against having no effect, shape (planes,)."""
        variances = (abs(self.noise_sensitivity) ** 2).sum(axis=2)
        chi_squares = (abs(self.coefficients) ** 2 / variances).sum(axis=0)
        return np.asarray(chi_squares[1:])


@dataclass(frozen=True)
class InfluenceSolution:
    """A correction for each plane, and the χ² of the weakest effect of any mix of the planes.

    If some mix has no effect at all, there are no corrections.
    """

    corrections: list[Correction]
    weakest_effect: float


def fit(trial_masses: Complexes, readings: Complexes, relative_error: float) -> InfluenceFit:
    """Fit z = z0 + Σ h·t to each sensor's readings, by weighted linear least squares.

    Parameters
    ----------
    trial_masses
        In kg, shape (runs, planes).
    readings
        Shape (runs, sensors), in any unit. Their phases are leads.
    relative_error
        The standard error of an amplitude as a share, which is also that of a phase in rad.
    """
    design_matrix = np.column_stack([np.ones(len(trial_masses)), trial_masses])
    errors = standard_errors(np.abs(readings), relative_error)
    weighted_designs = design_matrix / errors.T[:, :, None]  # One for each sensor.
    noise_sensitivity = np.asarray(np.linalg.pinv(weighted_designs), complex)
    coefficients = np.einsum("spr,rs->sp", noise_sensitivity, readings / errors)
    fitted_readings = design_matrix @ coefficients.T
    residuals = (fitted_readings - readings) / errors
    return InfluenceFit(
        coefficients=coefficients,
        noise_sensitivity=noise_sensitivity,
        fitted_readings=fitted_readings,
        chi_square=float((abs(residuals) ** 2).sum()),
        degrees_of_freedom=2 * (readings.size - coefficients.size),
    )


def solve(machine: InfluenceFit) -> InfluenceSolution:
    """The corrections C = −H⁺ z0, where H⁺ is the pseudo-inverse of the influence matrix.

    Each confidence region is a circle. Its radius comes from repeating the solution on readings
    with noise, drawn from a fixed seed.
    """
    influence = machine.influence_matrix
    if np.linalg.matrix_rank(influence) < influence.shape[1]:
        return InfluenceSolution([], weakest_effect=0.0)
    noise = _coefficient_noise(machine)

    # The largest eigenvalue of H⁺ δH is the noise's share in the weakest mix of the planes.
    eigenvalues = np.linalg.eigvals(np.linalg.pinv(influence) @ noise[..., 1:])
    noise_shares = abs(eigenvalues).max(axis=1)
    weakest_effect = float(2 / (noise_shares**2).mean())

    masses = _cancelling_masses(machine.coefficients)
    noisy_masses = _cancelling_masses(machine.coefficients + noise)
    radii = np.quantile(abs(noisy_masses - masses), CONFIDENCE, axis=0)
    is_bounded = weakest_effect > CHI_SQUARE_LIMIT
    corrections = []
    for mass, radius in zip(masses, radii, strict=True):
        outline = mass + radius * UNIT_CIRCLE if is_bounded else np.empty(0, complex)
        corrections.append(Correction(mass, outline))
    return InfluenceSolution(corrections, weakest_effect)


def _coefficient_noise(machine: InfluenceFit) -> Complexes:
    """Draws of the coefficients' errors, shape (draws, sensors, 1 + planes)."""
    sensors, _, runs = machine.noise_sensitivity.shape
    random = np.random.default_rng(0)
    real, imaginary = random.standard_normal((2, _MONTE_CARLO_DRAWS, sensors, runs))
    noise: Complexes = np.einsum("spr,dsr->dsp", machine.noise_sensitivity, real + 1j * imaginary)
    return noise * error_inflation(machine.chi_square, machine.degrees_of_freedom)


def _cancelling_masses(coefficients: Complexes) -> Complexes:
    """−H⁺ z0, from coefficients of shape (..., sensors, 1 + planes), as shape (..., planes)."""
    initial_readings = coefficients[..., :1]
    influence = coefficients[..., 1:]
    return np.asarray(-(np.linalg.pinv(influence) @ initial_readings)[..., 0])
