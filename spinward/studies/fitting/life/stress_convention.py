"""What the numbers of a fatigue table mean. Nothing is guessed, and a heading is not overruled."""

import re
from dataclasses import dataclass

from spinward import units as u
from spinward.errors import InputError, under
from spinward.io.spreadsheet.reader import UserTable
from spinward.models.life.sn_curve import STRESS_MEANINGS

# The words by which a heading names each measure of stress.
_MEASURE_PATTERNS = {
    "amplitude": r"amp|ampl|amplitude|alternating|sa|σa",
    "range": r"range|delta|Δσ|δσ|ds",
    "maximum": r"max|maximum|peak|smax|σmax",
}
# The headings or units that say how many cycles one unit of life is.
_CYCLE_UNIT_PATTERNS = {
    1.0: r"cycles?|runs?|n|nf",
    1e3: r"kilo[ _]?cycles?|k[ _]?cycles?|thousands?(?:[ _]of)?[ _]cycles",
    1e6: r"mega[ _]?cycles?|millions?(?:[ _]of)?[ _]cycles",
}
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


def require_consistent_heading(table: UserTable, column: str, stress_is: str | None) -> None:
    """Refuse a measure of stress, `stress_is`, if the column's heading names another."""
    heading = table.heading(column)
    measures = _measures_named_in(heading)
    if stress_is and measures and stress_is not in measures:
        raise InputError(
            f'--stress-is: found "{stress_is}", but the heading "{heading}" says '
            f"{STRESS_MEANINGS[measures[0]]}. Correct one of the two."
        )


def _measures_named_in(heading: str) -> list[str]:
    """The measures of stress that a word of the heading names, as in "MaxStress"."""
    camel_case_split = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading)
    words = re.findall(r"[^\W\d_]+", camel_case_split.casefold())
    measures = []
    for measure, pattern in _MEASURE_PATTERNS.items():
        if any(re.fullmatch(pattern, word) for word in words):
            measures.append(measure)
    return measures


def _pascals_per_unit(table: UserTable, column: str, given_unit: str | None) -> float:
    """From the table, from the end of a heading such as `stress_MPa`, or from `--stress-unit`."""
    suffix = re.search(r"[_ ]([kMG]?Pa|[kp]si)$", table.heading(column))
    table_unit = table.numbers(column)[1]
    if not table_unit and suffix:
        table_unit = suffix[1]
    if not (table_unit or given_unit):
        raise InputError(f'--stress-unit: is needed, since "{column}" states no unit.')
    with under("The unit of stress"):
        sizes = [u.to_si(f"1 {unit}", u.STRESS) for unit in (table_unit, given_unit) if unit]
    if abs(sizes[0] / sizes[-1] - 1) > 1e-9:
        raise InputError(f'--stress-unit: found "{given_unit}", but the table says "{table_unit}".')
    return sizes[0]


def _cycles_per_unit(table: UserTable, column: str, given: float | None) -> float:
    """From a heading that is no more than `cycles` or `kilocycles`, or from `--cycles-unit`."""
    unit_text = (table.numbers(column)[1] or table.heading(column)).casefold()
    unit_text = re.sub(r"[ _]to[ _]failure$|\s*\[-\]$", "", unit_text)
    from_table = _cycles_named_by(unit_text)
    if given is None:
        if from_table is None:
            raise InputError(
                f'--cycles-unit: is needed, since "{table.heading(column)}" does not say how many '
                "cycles one unit is. Give 1 for cycles, or 1000 for thousands."
            )
        return from_table
    # A heading of plain "cycles" may be scaled, but one of "kilocycles" may not.
    contradicts_table = from_table not in (None, 1, given)
    if contradicts_table or not 0 < given < _LARGEST_CYCLES_UNIT:
        raise InputError(f'--cycles-unit: found {given:g}, but the table says "{unit_text}".')
    return given


def _cycles_named_by(unit_text: str) -> float | None:
    """The cycles in a unit such as "kilocycles", or None if the text is no such unit."""
    for cycles, pattern in _CYCLE_UNIT_PATTERNS.items():
        if re.fullmatch(pattern, unit_text):
            return cycles
    return None
