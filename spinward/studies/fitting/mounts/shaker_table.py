"""A shaker test's table as readings: ratios with phases, or two records of acceleration."""

from dataclasses import dataclass, replace

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.errors import InputError, under
from spinward.io.spreadsheet.reader import UserTable, read_table
from spinward.studies.fitting.mounts import transmissibility
from spinward.studies.fitting.mounts.base_excitation import Readings, lags
from spinward.studies.fitting.vibration_columns import amplitudes, in_decibels

RATIOS, RECORDS = ("frequency", "phase"), ("time", "base", "mass")
_ACCELERATION = u.Kind("acceleration", "m/s^2", "m/s^2")
_GRAVITIES = {"g": 9.80665, "mg": 9.80665e-3}
_FEWEST_SAMPLES = 128


@dataclass(frozen=True)
class ShakerTest:
    """The `readings`, `notes` on how the table was read, and `warnings`."""

    source: str
    readings: Readings
    from_records: bool
    notes: list[str]
    warnings: list[str]


def read_test(
    given: str, mass: float, lag: bool | None, error: float, coherence: float
) -> ShakerTest:
    """The test in `FILE` or `WORKBOOK#SHEET`. `lag` is None if the user has not said.

    `error` is that of a ratio, where the rows are too few to show their own.
    """
    problems = []
    for required in (RECORDS, RATIOS):
        try:
            table = read_table(given, required)
        except InputError as problem:
            problems.append(problem)
            continue
        if required is RATIOS:
            return _ratios(table, mass, lag, error)
        if lag is not None:
            raise InputError("--lag, --lead: have no effect on records, which have no phase.")
        return _records(table, mass, coherence)
    others = [problem for problem in problems if "has no column" not in str(problem)]
    raise next(iter(others), None) or InputError(
        f"{problems[1]} A shaker test has the columns frequency, phase, and ratio or "
        "transmissibility; or time, base and mass."
    )


def _ratios(table: UserTable, mass: float, lag: bool | None, error: float) -> ShakerTest:
    names = [name for name in ("ratio", "transmissibility") if name in table]
    if len(names) != 1:
        raise InputError(
            f'{table.source}: needs one column "ratio", the stretch of the mount over the motion '
            'of the base, or "transmissibility", the motion of the mass over that of the base. It '
            f"has {'both' if names else 'neither'}."
        )
    (name,) = names
    frequencies, phases = table.si("frequency", u.FREQUENCY), table.si("phase", u.ANGLE)
    table.require("frequency", (frequencies >= 0) & (frequencies < 1e7), "0 to 1 MHz")
    sizes = amplitudes(table, name)[0]
    if not in_decibels(table.numbers(name)[1]):
        sizes = table.si(name, u.NUMBER)
    errors = np.full(len(table), error)
    ratios = sizes * np.exp(1j * phases)
    readings = Readings(frequencies, ratios, name == "ratio", errors, mass, assumed=True)
    moving = (frequencies > 0) & (sizes > 0)
    readings, notes = readings.only(moving), []
    if not moving.all():
        notes.append(f"Rows left out for a frequency or a {name} of 0: {(~moving).sum()}.")
    # The sign of the phase changes nothing but that of the damping, which is known.
    is_lag = not lags(readings) if lag is None else lag
    if lag is None:
        sign = "lag" if is_lag else "lead"
        notes.append(f"The phase is read as a {sign}: the other sign makes the damping negative.")
    if is_lag:
        readings = replace(readings, ratios=readings.ratios.conj())
    return ShakerTest(table.source, readings, False, notes, table.unread([*RATIOS, name]))


def _records(table: UserTable, mass: float, coherence: float) -> ShakerTest:
    if len(table) < _FEWEST_SAMPLES:
        raise InputError(
            f"{table.source}: has {len(table)} samples; allowed: {_FEWEST_SAMPLES} or more."
        )
    times = table.si("time", u.TIME)
    gaps, step = np.diff(times), (times[-1] - times[0]) / (len(times) - 1)
    allowed = "times that rise in even steps, with enough digits to show that"
    table.require("time", np.append(True, abs(gaps - np.median(gaps)) < 0.6 * step), allowed)
    table.require("time", abs(times - times[0] - step * np.arange(len(times))) < step / 2, allowed)
    base, top = _accelerations(table)
    found = transmissibility.bands(base, top, step, coherence)
    good = found.good
    if not good.any():
        raise InputError(
            f"{table.source}: the mass follows the base at no frequency: the coherence is under "
            f"{coherence:g} wherever the base moves. Shake harder, or check the sensors."
        )
    readings = Readings(found.frequencies, found.ratios, False, found.errors, mass).only(good)
    note = (
        f"The records give {len(good)} bands of frequency. Left out are {(~good).sum()}, in which "
        f"the base is not driven or the coherence is too low."
    )
    if found.pieces > 1:
        note += f" They are sines with joints, so they are read in {found.pieces} pieces."
    warnings = table.unread(RECORDS)
    for name, values in (("base", base), ("mass", top)):
        ends = (values == values.max()) | (values == values.min())
        if (ends[2:] & (values[2:] == values[1:-1]) & (values[2:] == values[:-2])).mean() > 0.01:
            warnings.append(f"The record of the {name} is flat at its extremes. Was it clipped?")
    return ShakerTest(table.source, readings, True, [note], warnings)


def _accelerations(table: UserTable) -> tuple[Floats, Floats]:
    """The two records in one unit, whichever that is."""
    columns = {name: table.numbers(name) for name in ("base", "mass")}
    alike, found = columns["base"][1] == columns["mass"][1], []
    for name, (values, unit) in columns.items():
        table.require(name, abs(values) < 1e30, "a number under 1e30")
        with under(f"{table.source}: {table.heading(name)}"):
            if not np.ptp(values):
                raise InputError("never changes. Is the sensor connected?")
            if not (alike or unit):
                raise InputError("has no unit, but the other record has. Give both or neither.")
            size = 1.0 if alike else _GRAVITIES.get(unit) or u.to_si(f"1 {unit}", _ACCELERATION)
        found.append(values * size)
    return found[0], found[1]
