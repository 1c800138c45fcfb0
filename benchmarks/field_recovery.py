"""How well `balance` and `fit-mount` recover known values from noisy simulated readings.

Run it from the project's root, as `python -m benchmarks.field_recovery`.
"""

from typing import NamedTuple

import numpy as np

from spinward import InputError
from spinward.studies.fitting.balancing.run import balance
from spinward.studies.fitting.balancing.trial_runs import TrialRuns
from spinward.studies.fitting.mounts.base_excitation import Readings, loss_factor
from spinward.studies.fitting.mounts.run import fit_shaker_test, table_frequencies
from spinward.studies.fitting.mounts.shaker_table import ShakerTest, spectrum_readings
from spinward.studies.fitting.mounts.transmissibility import estimate_transmissibility
from tests.studies.fitting import rigs

BALANCING_TRIALS = 400
SHAKER_TRIALS = 60
GRAM = 1e-3
UNBALANCE = 3 * GRAM
TABLE_HERTZ = np.geomspace(5, 150, 40)
# The noise of each kind of shaker test: two tables, and four excitations of records.
TABLE_NOISE = {"ratio": 0.02, "transmissibility": 0.02}
RECORD_NOISE = {"noise": 0.05, "sweep": 0.05, "stepped": 0.05, "joined": 0.05}


class BalancingPlan(NamedTuple):
    """A set of runs. The trial masses have the shape (runs, planes)."""

    name: str
    has_phases: bool
    trial_grams: list[list[complex]]


class Recovery(NamedTuple):
    """The relative errors, how often the stated interval held the truth, and the refusals."""

    errors: np.ndarray
    coverage: np.ndarray
    refused: int


BALANCING_PLANS = (
    BalancingPlan("amplitudes, 0 and 180 deg", False, [[0], [3], [-3]]),
    BalancingPlan(
        "amplitudes, 0, 120, 240 deg",
        False,
        [[0], [3], [3 * np.exp(2.0944j)], [3 * np.exp(4.1888j)]],
    ),
    BalancingPlan("phases, one plane", True, [[0], [3]]),
    BalancingPlan("phases, two planes", True, [[0, 0], [3, 0], [0, 3j]]),
)


def recover_unbalance(plan: BalancingPlan, noise: float) -> Recovery:
    """Balance an `UNBALANCE` at random angles. The errors are the shares of it that are left."""
    random = np.random.default_rng(1)
    trial_masses = GRAM * np.array(plan.trial_grams, complex)
    planes = trial_masses.shape[1]
    influence = np.array([rigs.vibration(GRAM, 0), rigs.vibration(0, GRAM)]) / GRAM
    residuals = []
    covered = []
    for _ in range(BALANCING_TRIALS):
        truth = UNBALANCE * np.exp(2j * np.pi * random.random(planes))
        exact = (trial_masses - truth) @ influence[:planes, :planes]
        readings = rigs.with_noise(exact, noise, random)
        runs = TrialRuns(
            source="",
            planes=["1", "2"][:planes],
            trial_masses=trial_masses,
            amplitudes=abs(readings),
            units=[""] * planes,
            phases=np.angle(readings) if plan.has_phases else None,
        )
        try:
            result = balance(runs, noise, phase_is_lag=False if plan.has_phases else None)
        except InputError:
            continue
        corrections = [row.correction for row in result.corrections]
        misses = abs(np.array([correction.mass for correction in corrections]) - truth)
        is_covered = misses <= [correction.uncertainty for correction in corrections]
        # With phases the first plane counts. Without, the better of any two candidates does.
        residuals.append(misses[0] if plan.has_phases else misses.min())
        covered.append(is_covered[0] if plan.has_phases else is_covered.any())
    refused = BALANCING_TRIALS - len(residuals)
    return Recovery(np.array(residuals) / UNBALANCE, np.mean(covered), refused)


def simulate_shaker_test(kind: str, noise: float, random: np.random.Generator) -> ShakerTest:
    """A noisy test of the rig's rubber. `kind` is a key of `TABLE_NOISE` or `RECORD_NOISE`."""
    if kind in RECORD_NOISE:
        _, base, mass = rigs.records(kind, noise, random)
        time_step = 1 / rigs.SAMPLING_RATE
        spectrum = estimate_transmissibility(base, mass, time_step, least_coherence=0.9)
        return ShakerTest("", spectrum_readings(spectrum, rigs.MASS), is_from_records=True)
    stretch = rigs.stretch(TABLE_HERTZ)
    is_relative = kind == "ratio"
    readings = Readings(
        frequencies=2 * np.pi * TABLE_HERTZ,
        ratios=rigs.with_noise(stretch if is_relative else stretch + 1, noise, random),
        is_relative=is_relative,
        errors=np.full(len(TABLE_HERTZ), 0.02),
        mass=rigs.MASS,
        errors_are_assumed=True,
    )
    return ShakerTest("", readings, is_from_records=False)


def recover_mount(kind: str, noise: float) -> Recovery:
    """Fit the rig's rubber. There is a row for k and one for η, over every tabulated frequency."""
    random = np.random.default_rng(1)
    errors = []
    covered = []
    for _ in range(SHAKER_TRIALS):
        try:
            fit = fit_shaker_test(simulate_shaker_test(kind, noise, random))
        except InputError:
            continue
        frequencies = table_frequencies(fit)
        truth = np.array(rigs.rubber(frequencies / (2 * np.pi)))
        stiffness = fit.curve.at(frequencies)
        fitted = np.array([stiffness.real, loss_factor(stiffness)])
        lower, upper = fit.bounds(frequencies)
        errors.append(abs(fitted / truth - 1))
        covered.append((lower <= truth) & (truth <= upper))
    refused = SHAKER_TRIALS - len(errors)
    return Recovery(np.hstack(errors), np.hstack(covered).mean(axis=1), refused)


def print_balancing() -> None:
    print("balance                      noise  median left  95 % left  interval holds  refused")
    for plan in BALANCING_PLANS:
        for noise in (0.02, 0.05):
            recovery = recover_unbalance(plan, noise)
            median, high = np.quantile(recovery.errors, [0.5, 0.95])
            print(
                f"{plan.name:28}{noise:6.0%}{median:13.1%}{high:11.1%}"
                f"{recovery.coverage:16.1%}{recovery.refused:9}"
            )


def print_mounts() -> None:
    print("fit-mount         noise  k: median    95 %   holds  η: median    95 %   holds  refused")
    for kind, noise in (TABLE_NOISE | RECORD_NOISE).items():
        recovery = recover_mount(kind, noise)
        cells = ""
        for errors, coverage in zip(recovery.errors, recovery.coverage, strict=True):
            median, high = np.quantile(errors, [0.5, 0.95])
            cells += f"{median:11.2%}{high:8.1%}{coverage:8.1%}"
        print(f"{kind:17}{noise:6.0%}{cells}{recovery.refused:9}", flush=True)


def main() -> None:
    print_balancing()
    print()
    print_mounts()


if __name__ == "__main__":
    main()
