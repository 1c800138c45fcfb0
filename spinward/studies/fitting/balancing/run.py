"""The correction that a table of balancing runs asks for, and how far to trust it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.special import chdtrc

from spinward import units as u
from spinward.arrays import Complexes, Floats
from spinward.errors import InputError
from spinward.studies.fitting.balancing import amplitude_only, influence_coefficients
from spinward.studies.fitting.balancing.correction import (
    LEAST_EFFECT,
    Correction,
    direction,
    widening,
)
from spinward.studies.fitting.balancing.trial_runs import GRAMS, RunTable

# Readings are refused, or doubted, if their stated error explains the misfit this seldom.
_IMPOSSIBLE, _UNLIKELY = 1e-3, 0.05
_CAUSES = (
    "Check the readings and the angles, that every run had the same speed, and that each trial "
    "mass came off before the next. If the readings scatter that much, raise --error."
)


@dataclass(frozen=True)
class Balance:
    """One correction for each plane, or the two candidates for one.

    `expected` holds the fit's readings, (runs, sensors), and `more` what only one method gives.
    """

    corrections: list[Correction]
    expected: Complexes | Floats
    misfit: float
    more: dict[str, Any]
    warnings: list[str] = field(default_factory=list)


def balance(table: RunTable, error: float, lag: bool | None, holes: Floats | None) -> Balance:
    """`lag` is None if the user has not said which way the phases count."""
    if table.phases is not None:
        return _with_phases(table, table.amplitudes * np.exp(1j * table.phases), error, lag)
    if lag is not None:
        raise InputError(f'--lag, --lead: have no effect, since {table.source} has no "phase".')
    return _from_amplitudes(table, error, holes)


def placed(mass: complex) -> str:
    degrees = round(np.degrees(direction(mass)), 1) % 360
    return f"{u.show(abs(mass), GRAMS)} at {degrees:g} deg"


def polar(mass: complex) -> dict[str, Any]:
    return {"mass": abs(mass), "angle": direction(mass)}


def _from_amplitudes(table: RunTable, error: float, holes: Floats | None) -> Balance:
    runs = amplitude_only.Runs(table.trials[:, 0], table.amplitudes[:, 0], error)
    if len(np.unique((runs.trials / runs.heaviest).round(3))) < 3:
        raise InputError(
            f"{table.source}: has the trial mass in one place only. Amplitudes alone need two, "
            'such as 0 and 180 deg, and a third to decide. With a column "phase", one is enough.'
        )
    solution = amplitude_only.solve(runs)
    masses = [each.mass for each in solution.corrections]
    misfit, warnings = _judge(table, solution.chi_square, runs.spare, error)
    if solution.effect < LEAST_EFFECT:
        raise _no_effect(table, "", error)
    gains = [runs.gain(mass).item() for mass in masses]
    more: dict[str, Any] = {"gains": gains, "rivals": [polar(c) for c in solution.rivals]}
    for rival in solution.rivals:
        warnings.append(f"Within the error of the readings, {placed(rival)} fits them too.")
    if len(masses) == 1 and not runs.spare:
        warnings.append(
            "The two candidates fall together here, where a small error in a reading moves them "
            "most. A run with the trial mass at right angles to the correction would fix it better."
        )
    if len(pair := masses + solution.rivals) > 1:
        angles = np.radians(np.arange(0, 360, 30)) if holes is None else holes
        trial, expected, apart = amplitude_only.deciding_run(runs, np.array(pair[:2]), angles)
        more["deciding_run"] = polar(trial) | {"amplitudes": expected.tolist()}
        if apart < 2:
            warnings.append(
                "The deciding run's two amplitudes differ by little more than their error. Add it "
                "to the table in any case. A mass nearer the correction's size decides better."
            )
    expected = runs.expected(masses[0], runs.trials)[:, None]
    return Balance(solution.corrections, expected, misfit, more, warnings)


def _with_phases(table: RunTable, written: Complexes, error: float, lag: bool | None) -> Balance:
    readings = written.conj() if lag else written
    machine, mirrored = (
        influence_coefficients.fit(table.trials, z, error) for z in (readings, readings.conj())
    )
    other = "--lead" if lag else "--lag"
    # Trial masses at several angles in a plane show which way the phases count.
    evidence = (mirrored.chi_square - machine.chi_square) / widening(
        min(machine.chi_square, mirrored.chi_square), machine.spare
    ) ** 2
    if evidence < -10 and _chance(mirrored.chi_square, machine.spare) > _IMPOSSIBLE:
        raise InputError(
            f"{table.source}: no unbalance could produce these readings if the phase is a "
            f"{'lag' if lag else 'lead'}. Counted the other way they agree: use {other}."
        )
    misfit, warnings = _judge(table, machine.chi_square, machine.spare, error)
    for name, effect in zip(table.planes, machine.effects, strict=True):
        if effect < LEAST_EFFECT:
            raise _no_effect(table, f" in plane {name}" * (len(table.planes) > 1), error)
    corrections, effect = influence_coefficients.corrections(machine)
    if effect < LEAST_EFFECT:
        raise InputError(
            f"{table.source}: the planes act alike on the sensors, so their corrections cannot be "
            "told apart. Move the planes or the sensors further apart, or balance in one plane."
        )
    assumed = lag is None and evidence < 10
    if assumed:
        instead = " and ".join(
            placed(each.mass) for each in influence_coefficients.corrections(mirrored)[0]
        )
        warnings.append(
            "The phase is taken as a lead: it rises when a mass moves to a greater angle. These "
            f"runs cannot confirm that. If it falls, the answer is {instead}. Say which, with "
            "--lead or --lag."
        )
    left = machine.terms @ np.array([1, *(each.mass for each in corrections)])
    gains = machine.terms[:, 1:]
    more = {
        "phase_is": "lag" if lag else "lead",
        "phase_is_assumed": assumed,
        "influence": [
            [{"amplitude": abs(h), "phase": direction(h)} for h in row]
            for row in (gains.conj() if lag else gains)
        ],
        "residual_amplitudes": (abs(left) * (gains.shape[0] > gains.shape[1])).tolist(),
    }
    expected = machine.expected.conj() if lag else machine.expected
    return Balance(corrections, expected, misfit if machine.spare else np.nan, more, warnings)


def _chance(chi_square: float, spare: int) -> float:
    """Of so large a misfit. Three amplitudes have none to spare, but can still fail to meet."""
    return float(chdtrc(max(spare, 1), chi_square))


def _judge(table: RunTable, chi_square: float, spare: int, error: float) -> tuple[float, list[str]]:
    """The error of a reading that the misfit implies, and any warning about it."""
    misfit = error * float(np.sqrt(chi_square / max(spare, 1)))
    words = (
        f"it would take an error of {u.show(misfit, u.SHARE, 2)} in a reading, where "
        f"{u.show(error, u.SHARE)} is assumed. {_CAUSES}"
    )
    if _chance(chi_square, spare) < _IMPOSSIBLE:
        raise InputError(f"{table.source}: no unbalance could produce these readings: {words}")
    if _chance(chi_square, spare) < _UNLIKELY:
        return misfit, [f"The readings agree poorly: {words}"]
    return misfit if spare or chi_square > 1e-9 else np.nan, []


def _no_effect(table: RunTable, where: str, error: float) -> InputError:
    return InputError(
        f"{table.source}: the trial mass{where} has no effect: no unbalance explains the readings "
        f"better than their error of {u.show(error, u.SHARE)} does. Use a heavier trial mass, or "
        "lower --error if the readings are better than that."
    )
