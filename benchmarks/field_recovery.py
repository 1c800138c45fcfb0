"""How well `balance` and `fit-mount` recover known values from noisy simulated readings.

Run it from the project's root, as `python -m benchmarks.field_recovery`.
"""

import numpy as np

from spinward import InputError
from spinward.studies.fitting.balancing.run import balance
from spinward.studies.fitting.balancing.trial_runs import RunTable
from spinward.studies.fitting.mounts import run as mount
from spinward.studies.fitting.mounts import transmissibility
from spinward.studies.fitting.mounts.base_excitation import Readings
from spinward.studies.fitting.mounts.shaker_table import ShakerTest
from tests.studies.fitting import rigs

BALANCINGS, SHAKINGS = 400, 60
# A name, whether phases are read, and the trial masses in grams: (runs, planes).
PLANS = (
    ("amplitudes, 0 and 180 deg", False, [[0], [3], [-3]]),
    ("amplitudes, 0, 120, 240 deg", False, [[0], *(3 * np.exp([[0], [2.0944j], [4.1888j]]))]),
    ("phases, one plane", True, [[0], [3]]),
    ("phases, two planes", True, [[0, 0], [3, 0], [0, 3j]]),
)


def balancing(phased: bool, trials: np.ndarray, error: float) -> tuple[np.ndarray, float, int]:
    """The shares of 3 g that are left, how often the uncertainty holds, and the refusals."""
    random, planes, left, held = np.random.default_rng(1), trials.shape[1], [], []
    gains = np.array([rigs.vibration(1e-3, 0), rigs.vibration(0, 1e-3)])[:planes, :planes] / 1e-3
    for _ in range(BALANCINGS):
        truth = 3e-3 * np.exp(2j * np.pi * random.random(planes))
        read = rigs.noisy((trials - truth) @ gains, error, random)
        phases = np.angle(read) if phased else None
        table = RunTable("", list("12"[:planes]), trials, abs(read), phases, [""] * planes)
        try:
            found = balance(table, error, False if phased else None, None).corrections
        except InputError:
            continue
        misses = abs(np.array([each.mass for each in found]) - truth)
        within = misses <= [each.uncertainty for each in found]
        left.append(misses[0] if phased else misses.min())
        held.append(within[0] if phased else within.any())
    return np.array(left) / 3e-3, float(np.mean(held)), BALANCINGS - len(left)


def shaking(kind: str, noise: float) -> tuple[np.ndarray, np.ndarray, int]:
    """The errors of k and η at each frequency of the block, whether intervals hold, refusals."""
    random, hertz, errors, held, refused = (
        np.random.default_rng(1),
        np.geomspace(5, 150, 40),
        [],
        [],
        0,
    )
    stretch, omega = rigs.stretch(hertz), 2 * np.pi * hertz
    for _ in range(SHAKINGS):
        if kind in ("ratio", "transmissibility"):
            read = rigs.noisy(stretch + (kind != "ratio"), noise, random)
            readings = Readings(omega, read, kind == "ratio", np.full(40, 0.02), rigs.MASS, True)
        else:
            found = transmissibility.bands(
                *rigs.records(kind, noise, random)[1:], 1 / rigs.RATE, 0.9
            )
            readings = Readings(found.frequencies, found.ratios, False, found.errors, rigs.MASS)
            readings = readings.only(found.good)
        test = ShakerTest("", readings, kind not in ("ratio", "transmissibility"), [], [])
        try:
            fit = mount.fit_test(test)
        except InputError:
            refused += 1
            continue
        at = mount.knots(fit, [])
        truth, fitted, ends = (
            np.array(rigs.rubber(at / 2 / np.pi)),
            fit.curve.at(at),
            fit.bounds(at),
        )
        errors.append(abs([fitted.real, fitted.imag / fitted.real] / truth - 1))
        held.append((ends[0] <= truth) & (truth <= ends[1]))
    return np.hstack(errors), np.hstack(held).mean(axis=1), refused


def main() -> None:
    print("balance                      noise  median left  95 % left  interval holds  refused")
    for name, phased, trials in PLANS:
        for error in (0.02, 0.05):
            left, held, refused = balancing(phased, 1e-3 * np.array(trials, complex), error)
            median, most = np.quantile(left, [0.5, 0.95])
            print(f"{name:28}{error:6.0%}{median:13.1%}{most:11.1%}{held:16.1%}{refused:9}")
    print(
        "\nfit-mount         noise  k: median    95 %   holds  η: median    95 %   holds  refused"
    )
    tables = [(kind, 0.02) for kind in ("ratio", "transmissibility")]
    for kind, noise in tables + [(kind, 0.05) for kind in ("noise", "sweep", "stepped", "joined")]:
        errors, held, refused = shaking(kind, noise)
        rows = np.column_stack([*np.quantile(errors, [0.5, 0.95], axis=1), held])
        cells = "".join(f"{median:11.2%}{most:8.1%}{share:8.1%}" for median, most, share in rows)
        print(f"{kind:17}{noise:6.0%}{cells}{refused:9}", flush=True)


if __name__ == "__main__":
    main()
