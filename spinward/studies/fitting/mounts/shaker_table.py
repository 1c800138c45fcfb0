"""A shaker test's table as readings: ratios with phases, or two records of acceleration."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError, under
from spinward.io.spreadsheet.cells import Grid
from spinward.io.spreadsheet.lookalike_columns import KnownColumn
from spinward.io.spreadsheet.reader import read_table
from spinward.io.spreadsheet.user_table import MissingColumnError, UserTable
from spinward.studies.fitting.heading_words import has_words, words_of
from spinward.studies.fitting.mounts.base_excitation import Readings
from spinward.studies.fitting.mounts.transmissibility import Spectrum, estimate_transmissibility
from spinward.studies.fitting.row_selection import Condition, group_warnings, select_rows
from spinward.studies.fitting.vibration_columns import (
    PHASE_NAMES,
    is_decibels,
    phase_column,
    read_amplitudes,
    resolve_phase_sign,
)

RECORD_CLIPPED = CaveatType(
    "mount-record-clipped",
    Severity.CAUTION,
    "A record of acceleration is flat at its extremes, as if the sensor was overloaded.",
)

_RECORD_COLUMNS = ("time", "base", "mass")
_ACCELERATION = u.Kind("acceleration", "m/s^2", "m/s^2")
# In m/s². In a record these are standard gravities, and not grams.
_GRAVITY_UNITS = {"g": 9.80665, "mg": 9.80665e-3}
_DIRECTION_WORDS = {
    "axial": "axial|vertical|compression",
    "shear": "shear|sideways|lateral|radial|horizontal",
}
# A mass in the table may differ from that of the command by this share.
_SAME_MASS = 0.01
_FEWEST_SAMPLES = 128
# A record is clipped if more than this share of its samples ends a run of three at an extreme.
_CLIPPED_SHARE = 0.01


@dataclass(frozen=True)
class ShakerTest:
    """A shaker test, as read from its table.

    Attributes
    ----------
    source
        The table, as messages name it.
    is_from_records
        Whether the readings were estimated from records of acceleration.
    notes, warnings
        How the table was read, and what is suspect in it.
    """

    source: str
    readings: Readings
    is_from_records: bool
    notes: list[str] = field(default_factory=list)
    warnings: list[Caveat] = field(default_factory=list)


def read_shaker_test(
    path: str | Grid,
    *,
    mass: float,
    phase_is_lag: bool | None,
    relative_error: float,
    least_coherence: float,
    direction: str | None = None,
    where: Sequence[Condition] = (),
    note_columns: Sequence[str] = (),
) -> ShakerTest:
    """Read a table of records, or else one of ratios.

    Parameters
    ----------
    path
        `FILE`, `WORKBOOK#SHEET`, or the cells of a DataFrame.
    mass
        All that the mounts carried, in kg.
    phase_is_lag
        What a table's phases are, or None to choose the sign that makes the damping positive.
    relative_error
        That of a ratio, where the rows are too few to show their own.
    least_coherence
        The least with which a band of the records, or a row with a "coherence", counts.
    direction
        "shear" or "axial", which a column "direction" must not contradict.
    where
        The conditions on the rows to read.
    note_columns
        Those that the user has named as notes.
    """
    table, is_from_records = _open_table(path, note_columns)
    table, notices = select_rows(table, where)
    checked = [condition.column for condition in where]
    if direction and "direction" in table:
        _require_direction(table, direction)
    if not is_from_records:
        test = _read_ratios(table, mass, phase_is_lag, relative_error, least_coherence, checked)
    elif phase_is_lag is None:
        test = _read_records(table, mass, least_coherence, checked)
    else:
        raise InputError("--lag, --lead: have no effect on records, which have no phase.")
    return replace(test, warnings=notices + test.warnings)


def spectrum_readings(spectrum: Spectrum, mass: float) -> Readings:
    """The usable bands of a spectrum, as the readings of a test with a `mass` in kg."""
    readings = Readings(
        frequencies=spectrum.frequencies,
        ratios=spectrum.transmissibility,
        is_relative=False,
        errors=spectrum.errors,
        mass=mass,
    )
    return readings.select(spectrum.is_usable)


def _require_direction(table: UserTable, direction: str) -> None:
    """Refuse a row whose "direction" names the other one."""
    other = "shear" if direction == "axial" else "axial"
    texts = table.texts("direction")
    wrong = {text for text in set(texts) if has_words(_DIRECTION_WORDS[other], words_of(text))}
    allowed = f"{direction}. Give --direction {other}, or pick rows with --where"
    table.require("direction", np.array([text not in wrong for text in texts]), allowed)


def _require_mass(table: UserTable, mass: float) -> None:
    """Refuse a row whose "mass" is not the one, in kg, that the command gives."""
    is_other = abs(table.si("mass", u.MASS, blanks=True) / mass - 1) > _SAME_MASS
    allowed = f"{u.show(mass, u.MASS)}, as --mass says. Correct it, or pick rows with --where"
    table.require("mass", ~is_other, allowed)


def _open_table(path: str | Grid, note_columns: Sequence[str]) -> tuple[UserTable, bool]:
    """The table with either set of columns, and whether it is that of records."""
    errors = []
    for required in (_RECORD_COLUMNS, *(("frequency", name) for name in PHASE_NAMES)):
        try:
            return read_table(path, required, notes=note_columns), required is _RECORD_COLUMNS
        except InputError as error:
            errors.append(error)
    for problem in errors:
        if not isinstance(problem, MissingColumnError):
            raise problem
    raise InputError(
        f"{errors[1]} A shaker test has the columns frequency, phase, and ratio or "
        "transmissibility; or time, base and mass."
    )


def _read_ratios(
    table: UserTable,
    mass: float,
    phase_is_lag: bool | None,
    relative_error: float,
    least_coherence: float,
    checked: list[str],
) -> ShakerTest:
    """A table of frequencies, phases, and ratios or transmissibilities."""
    column = _ratio_column(table)
    frequencies = table.si("frequency", u.FREQUENCY)
    phase = phase_column(table)
    phases = table.si(phase, u.ANGLE)
    phase_is_lag = resolve_phase_sign(table, [phase], phase_is_lag)
    used = ["frequency", phase, column, "coherence", *checked]
    if "mass" in table and table.unit("mass") in ("kg", "lb"):
        _require_mass(table, mass)
        used.append("mass")
    table.require("frequency", (frequencies >= 0) & (frequencies < 1e7), "0 to 1 MHz")
    amplitudes = read_amplitudes(table, column)[0]
    if not is_decibels(table.numbers(column)[1]):
        amplitudes = table.si(column, u.NUMBER)  # It may be in per cent.
    readings = Readings(
        frequencies=frequencies,
        ratios=amplitudes * np.exp(1j * phases),
        is_relative=column == "ratio",
        errors=np.full(len(table), relative_error),
        mass=mass,
        errors_are_assumed=True,
    )

    notes = []
    is_moving = (frequencies > 0) & (amplitudes > 0)
    is_coherent = np.ones(len(table), dtype=bool)
    if "coherence" in table:
        is_coherent = ~(table.si("coherence", u.NUMBER, blanks=True) < least_coherence)
    if not is_coherent.any():
        raise InputError(f"{table.source}: no row has a --coherence of {least_coherence:g}.")
    if not is_coherent.all():
        count = (~is_coherent).sum()
        notes.append(f"Rows left out for a coherence under {least_coherence:g}: {count}.")
    readings = readings.select(is_moving & is_coherent)
    if not is_moving.all():
        notes.append(f"Rows left out for a frequency or a {column} of 0: {(~is_moving).sum()}.")
    if phase_is_lag is None:
        # The sign of the phase changes nothing but that of the damping, which is known. A lag is
        # a negative angle, so a table whose angles are positive counts lags.
        phase_is_lag = not readings.lag_on_the_whole
        sign = "lag" if phase_is_lag else "lead"
        notes.append(f"The phase is read as a {sign}: the other sign makes the damping negative.")
    if phase_is_lag:
        readings = readings.conjugated()
    coherence = KnownColumn("coherence", u.NUMBER, aliases=("coh",))
    warnings = group_warnings(table, used) + table.check_columns([coherence], also_read=used)
    return ShakerTest(table.source, readings, is_from_records=False, notes=notes, warnings=warnings)


def _ratio_column(table: UserTable) -> str:
    """Which of "ratio" and "transmissibility" the table has. It must have just one."""
    names = [name for name in ("ratio", "transmissibility") if name in table]
    if len(names) != 1:
        raise InputError(
            f'{table.source}: needs one column "ratio", the stretch of the mount over the motion '
            'of the base, or "transmissibility", the motion of the mass over that of the base. It '
            f"has {'both' if names else 'neither'}."
        )
    return names[0]


def _read_records(
    table: UserTable, mass: float, least_coherence: float, checked: list[str]
) -> ShakerTest:
    """A table of times, and of the accelerations of the base and of the mass."""
    if len(table) < _FEWEST_SAMPLES:
        raise InputError(
            f"{table.source}: has {len(table)} samples; allowed: {_FEWEST_SAMPLES} or more."
        )
    time_step = _read_time_step(table)
    records = _read_accelerations(table)
    spectrum = estimate_transmissibility(
        records["base"], records["mass"], time_step, least_coherence
    )
    if not spectrum.is_usable.any():
        raise InputError(
            f"{table.source}: the mass follows the base at no frequency: the coherence is under "
            f"{least_coherence:g} wherever the base moves. Shake harder, or check the sensors."
        )
    note = f"The records give {len(spectrum.is_usable)} bands of frequency."
    if not spectrum.is_usable.all():
        note += (
            f" Left out are {(~spectrum.is_usable).sum()}, in which the base is not driven or the "
            "coherence is too low."
        )
    if spectrum.piece_count > 1:
        note += f" They are sines with joints, so they are read in {spectrum.piece_count} pieces."
    warnings = table.caveats([*_RECORD_COLUMNS, *checked])
    for name, record in records.items():
        if _is_clipped(record):
            text = f"The record of the {name} is flat at its extremes. Was it clipped?"
            warnings.append(RECORD_CLIPPED(text))
    readings = spectrum_readings(spectrum, mass)
    return ShakerTest(table.source, readings, is_from_records=True, notes=[note], warnings=warnings)


def _read_time_step(table: UserTable) -> float:
    """The time between samples, in s. The times may be rounded by up to half of it."""
    times = table.si("time", u.TIME)
    time_step = float(times[-1] - times[0]) / (len(times) - 1)
    allowed = "times that rise in even steps, with enough digits to show that"
    # Gaps come first, so that the error names the row after a missing one.
    gaps = np.diff(times)
    is_usual_gap = abs(gaps - np.median(gaps)) < 0.6 * time_step
    table.require("time", np.append(True, is_usual_gap), allowed)
    drift = times - times[0] - time_step * np.arange(len(times))
    table.require("time", abs(drift) < time_step / 2, allowed)
    return time_step


def _read_accelerations(table: UserTable) -> dict[str, Floats]:
    """The records "base" and "mass" in one unit, whichever that is."""
    columns = {name: table.numbers(name) for name in ("base", "mass")}
    have_one_unit = len({unit for _, unit in columns.values()}) == 1
    records = {}
    for name, (values, unit) in columns.items():
        table.require(name, abs(values) < 1e30, "a number under 1e30")
        with under(f"{table.source}: {table.heading(name)}"):
            if not np.ptp(values):
                raise InputError("never changes. Is the sensor connected?")
            records[name] = values if have_one_unit else values * _acceleration_in_si(unit)
    return records


def _acceleration_in_si(unit: str) -> float:
    """The size of a record's unit in m/s², where the other record has another."""
    if not unit:
        raise InputError("has no unit, but the other record has. Give both or neither.")
    if unit in _GRAVITY_UNITS:
        return _GRAVITY_UNITS[unit]
    return u.to_si(f"1 {unit}", _ACCELERATION)


def _is_clipped(record: Floats) -> bool:
    """Whether a record often stays at its least or its greatest value for three samples."""
    is_extreme = (record == record.max()) | (record == record.min())
    is_flat = (record[2:] == record[1:-1]) & (record[2:] == record[:-2])
    return bool((is_extreme[2:] & is_flat).mean() > _CLIPPED_SHARE)
