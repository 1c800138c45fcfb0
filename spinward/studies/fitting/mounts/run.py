"""A mount's stiffness and damping against frequency, from a shaker test."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from spinward import units as u
from spinward.arrays import Complexes, Floats
from spinward.errors import InputError
from spinward.studies.fitting.mounts.base_excitation import Readings, lags
from spinward.studies.fitting.mounts.fit import CONFIDENCE, VAGUE, MountFit, fit_mount
from spinward.studies.fitting.mounts.shaker_table import ShakerTest
from spinward.studies.fitting.mounts.stiffness_curve import FEWEST

_KNOTS_IN_A_DECADE = 7


def fit_test(test: ShakerTest) -> MountFit:
    """The fit, unless the readings are empty of information or cannot be a mount's."""
    fit = fit_mount(test.readings)
    if fit and fit.possible:
        return fit
    if cause := _likeliest_mistake(test, np.inf):
        raise InputError(
            f"{test.source}: no mount could produce these readings. One could if {cause}."
        )
    if fit is None:
        raise InputError(
            f"{test.source}: no reading fixes the stiffness to {u.show(VAGUE, u.SHARE)}. Test "
            "nearer the frequency at which the mass resonates on the mount."
        )
    raise InputError(
        f"{test.source}: no mount could produce these readings: they fit no mass on a spring that "
        "absorbs energy. Check the columns and their units, and that the mass moves in one "
        "direction only. Leave out frequencies at which the rig has resonances of its own."
    )


def _likeliest_mistake(test: ShakerTest, miss: float) -> str:
    """The mistake without which a mount fits best, and misses the readings by less than `miss`."""
    found = ""
    for readings, cause in _mistakes(test):
        fit = fit_mount(readings)
        if fit and fit.possible and fit.vague.mean() <= 0.5 and fit.miss + 1e-6 < miss:
            found, miss = cause, fit.miss
    return found


def _mistakes(test: ShakerTest) -> Iterator[tuple[Readings, str]]:
    """The readings as they would be without each of the usual mistakes."""
    given = test.readings

    def changed(ratios: Complexes, relative: bool = given.relative) -> Readings:
        found = replace(given, ratios=ratios, relative=relative)
        return found if test.from_records or lags(found) else replace(found, ratios=ratios.conj())

    if not test.from_records and not lags(given):
        yield changed(given.ratios), "the phase had the other sign: leave out --lag and --lead"
    meant = "transmissibility, of the mass" if given.relative else "ratio, of the mount's stretch"
    what = "the record of the mass" if test.from_records else "the column"
    yield changed(given.ratios, not given.relative), f"{what} held the {meant}"
    yield changed(-given.ratios), "a sensor pointed the other way, which adds 180 deg to the phase"
    yield changed(1 / given.ratios), "the base and the mass were exchanged"


def knots(fit: MountFit, asked: Sequence[float]) -> Floats:
    """The frequencies of the table: those `asked` for, or else some that span the test."""
    low, high = fit.curve.span
    for each in asked:
        if not 0.99 * low <= each <= 1.01 * high:
            raise InputError(
                f"--frequency: found {_hertz(each)}; allowed: {_hertz(low)} to {_hertz(high)}, "
                "where the test says something."
            )
    found = np.unique(asked or fit.used.frequencies)
    if not asked and len(found) >= FEWEST:
        found = np.geomspace(
            low, high, max(3, round(_KNOTS_IN_A_DECADE * np.log10(high / low)) + 1)
        )
    rounded = [float(f"{each / u.FREQUENCY.factor:.4g}") for each in found]
    return np.asarray(u.FREQUENCY.factor * np.unique(rounded))


def summary(test: ShakerTest, fit: MountFit, frequencies: Floats, count: int) -> dict[str, Any]:
    """All that `fit-mount --json` prints but the block. Values are those of one of `count`."""
    stiffness = fit.curve.at(frequencies) / count
    stiffness.imag = stiffness.imag.clip(min=0)
    ends, curve = fit.bounds(frequencies), _rows(frequencies, stiffness)
    for index, row in enumerate(curve):
        row["stiffness_interval"] = (ends[:, 0, index] / count).tolist()
        row["loss_factor_interval"] = ends[:, 1, index].tolist()
    points = _rows(fit.readings.frequencies, fit.readings.stiffness / count)
    for row, vague, wild in zip(points, fit.vague, fit.wild, strict=True):
        row["left_out"] = "vague" if vague else "wild" if wild else None
    notes = list(test.notes)
    if fit.vague.any():
        notes.append(
            f"Left out, since they do not fix the stiffness to {u.show(VAGUE, u.SHARE)}: "
            f"{_listed(fit.readings.frequencies[fit.vague])}."
        )
    smoothed = np.isfinite(fit.curve.spare)
    amplitude, phase = fit.scatter if smoothed else (np.nan, np.nan)
    return {
        "curve": curve,
        "points": points,
        "mass": fit.readings.mass,
        "count": count,
        "confidence": CONFIDENCE,
        "degrees": dict(zip(("stiffness", "loss_factor"), fit.curve.degrees, strict=True)),
        "scatter": {"amplitude": amplitude, "phase": phase},
        "notes": notes,
        "warnings": test.warnings + _doubts(test, fit, curve),
    }


def _rows(frequencies: Floats, stiffness: Complexes) -> list[dict[str, Any]]:
    with np.errstate(all="ignore"):
        damping, loss = stiffness.imag / frequencies, stiffness.imag / stiffness.real
    table = np.column_stack([frequencies, stiffness.real, damping, loss]).tolist()
    keys = ("frequency", "stiffness", "damping", "loss_factor")
    return [dict(zip(keys, row, strict=True)) for row in table]


def _doubts(test: ShakerTest, fit: MountFit, curve: list[dict[str, Any]]) -> list[str]:
    found, used = [], fit.used
    doubtful = fit.miss > 0.02 and len(fit.readings) >= FEWEST
    if doubtful and (cause := _likeliest_mistake(test, 0.6 * fit.miss)):
        found.append(f"Do not use this unchecked: the readings would fit far better if {cause}.")
    if fit.wild.any():
        found.append(
            "Left out, since they lie far off the curve through the others: "
            f"{_listed(fit.readings.frequencies[fit.wild])}. Check them, and the rig there."
        )
    if np.isinf(fit.curve.spare):
        assumed = (
            f" The intervals assume an --error of {u.show(used.errors.min(), u.SHARE)} or more."
        )
        found.append(
            f"Fewer than {FEWEST} frequencies count, so nothing is smoothed or cross-checked."
            + assumed * (not test.from_records)
        )
    if fit.strays:
        found.append(
            "The readings stray from the curve in runs, not at random, so the intervals are too "
            "narrow. The mount or the rig may have a resonance of its own, or not be linear."
        )
    if not -0.05 < fit.slope < 0.4:
        found.append(
            f"The stiffness goes as the frequency to the power {fit.slope:.2f}, where rubber's "
            "rises slowly. Check the sensors' calibration and what the columns hold."
        )
    if np.ptp(np.sign(fit.curve.at(used.frequencies).real - used.inertia)) == 0:
        found.append(
            "The test does not pass through the resonance, so the result rests wholly on the "
            "sensors' calibration, whose error the intervals leave out."
        )
    loose = [r["frequency"] for r in curve if np.ptp(r["loss_factor_interval"]) > r["loss_factor"]]
    if loose:
        found.append(f"The damping is not known to 50 % at {_listed(np.array(loose))}.")
    return found


def _listed(frequencies: Floats) -> str:
    if len(frequencies) <= 4:
        return ", ".join(map(_hertz, np.sort(frequencies)))
    ends = f"{_hertz(frequencies.min())} and {_hertz(frequencies.max())}"
    return f"{len(frequencies)} points between {ends}"


def _hertz(frequency: float) -> str:
    return u.show(frequency, u.FREQUENCY)
