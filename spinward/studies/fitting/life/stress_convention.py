"""What the numbers of a fatigue table mean. Nothing is guessed, and a heading is not overruled."""

from dataclasses import dataclass

from spinward import units as u
from spinward.errors import InputError, under
from spinward.io.spreadsheet.user_table import UserTable
from spinward.models.life.sn_curve import STRESS_MEANINGS
from spinward.studies.fitting.life.headings import (
    counts_reversals,
    cycles_named_in,
    measures_named_in,
    stress_unit_in,
)
from spinward.units.spelling import usual_case

_LOWEST_STRESS_RATIO = -1e3
_LARGEST_CYCLES_UNIT = 1e12


@dataclass(frozen=True)
class ExportOptions:
    """What the user states about the tests. Any of it may be missing.

    Attributes
    ----------
    material
        The material to write an S-N curve for. Without one, no curve is written.
    stress_is
        "amplitude", "range" or "maximum".
    stress_ratio
        R, the tests' least stress over their greatest.
    stress_unit, cycles_unit
        The unit of the stress column, and the cycles in one unit of the life column.
    """

    material: str | None = None
    stress_is: str | None = None
    stress_ratio: float | None = None
    stress_unit: str | None = None
    cycles_unit: float | None = None


@dataclass(frozen=True)
class StressConvention:
    """All that a machine file must know to use a curve that is in the table's own units."""

    stress_is: str
    stress_ratio: float
    pascals_per_unit: float
    cycles_per_unit: float


def resolve_convention(
    table: UserTable, stress_column: str | None, life_column: str, options: ExportOptions
) -> StressConvention:
    """Join what the table's headings say with what the user states.

    Raises
    ------
    InputError
        If the two disagree, or leave something open. It names the option to give.
    """
    if stress_column is None:
        raise InputError(
            "--material: a machine file's curve needs --stress, and at one level --slope."
        )
    if options.stress_is is None:
        raise InputError(
            f'--stress-is: is needed for a machine file. Does "{stress_column}" hold the '
            "amplitude, the range or the maximum? To mistake one for another puts life out by "
            "decades."
        )
    if options.stress_ratio is None or not _LOWEST_STRESS_RATIO < options.stress_ratio < 1:
        raise InputError(
            "--ratio: a machine file needs the tests' least stress over their greatest, below 1. "
            "It is -1 for reversed cycles, and 0 for cycles from no load."
        )
    return StressConvention(
        stress_is=options.stress_is,
        stress_ratio=options.stress_ratio,
        pascals_per_unit=_pascals_per_unit(table, stress_column, options.stress_unit),
        cycles_per_unit=_cycles_per_unit(table, life_column, options.cycles_unit),
    )


def require_consistent_headings(
    table: UserTable, stress_column: str | None, life_column: str, options: ExportOptions
) -> None:
    """Refuse a measure of stress or a unit that the user states, if a heading names another."""
    if options.cycles_unit is not None:
        _cycles_per_unit(table, life_column, options.cycles_unit)
    if stress_column is None:
        return
    if options.stress_unit:
        _pascals_per_unit(table, stress_column, options.stress_unit)
    heading = table.heading(stress_column)
    measures = measures_named_in(heading) or measures_named_in(table.unit(stress_column))
    if not options.stress_is or not measures or options.stress_is in measures:
        return
    if measures[0] in STRESS_MEANINGS:
        advice = f"{STRESS_MEANINGS[measures[0]]}. Correct one of the two."
    else:
        advice = f"{measures[0]} stress. A curve needs the amplitude, the range or the maximum."
    raise InputError(
        f'--stress-is: found "{options.stress_is}", but the heading "{heading}" says {advice}'
    )


def _pascals_per_unit(table: UserTable, column: str, given_unit: str | None) -> float:
    """From the table, from a heading such as `stress_MPa`, or from `--stress-unit`."""
    table_unit = table.numbers(column)[1]
    if not table_unit or not u.is_unit(table_unit) or measures_named_in(table_unit):
        # Any brackets may hold more than a unit, or something else, as in "stress (max, MPa)".
        named_unit = stress_unit_in(f"{table_unit} {table.heading(column)}")
        table_unit = usual_case(named_unit)
    if not (table_unit or given_unit):
        raise InputError(f'--stress-unit: is needed, since "{column}" states no unit.')
    with under("The unit of stress"):
        sizes = [u.to_si(f"1 {unit}", u.STRESS) for unit in (table_unit, given_unit) if unit]
    if abs(sizes[0] / sizes[-1] - 1) > 1e-9:
        raise InputError(f'--stress-unit: found "{given_unit}", but the table says "{table_unit}".')
    return sizes[0]


def _cycles_per_unit(table: UserTable, column: str, given: float | None) -> float:
    """From a heading such as "Number of cycles", "N [10^6]" or "2Nf", or from `--cycles-unit`."""
    heading = table.heading(column)
    unit = table.numbers(column, blanks=True)[1]
    from_table = cycles_named_in(heading, unit)
    if given is None:
        if from_table is None:
            raise InputError(
                f'--cycles-unit: is needed, since "{heading}" does not say how many cycles one '
                "unit is. Give 1 for cycles, or 1000 for thousands."
            )
        return from_table
    if not 0 < given < _LARGEST_CYCLES_UNIT:
        raise InputError(f"--cycles-unit: found {given:g}; allowed: more than 0, and under 1e12.")
    # A heading of plain "cycles" may be scaled, but one of "kilocycles" or "reversals" may not.
    if from_table not in (None, 1, given):
        stated = heading if unit in heading else f"{heading} [{unit}]"
        reason = ", since a cycle has two reversals" if counts_reversals(stated) else ""
        raise InputError(
            f'--cycles-unit: found {given:g}, but the table says "{stated}", of which one is '
            f"{from_table:g} cycles{reason}."
        )
    return given
