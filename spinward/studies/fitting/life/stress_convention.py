"""What the numbers of a fatigue table mean. Nothing is guessed, and a heading is not overruled."""

import re
from dataclasses import dataclass

from spinward import units as u
from spinward.errors import InputError, under
from spinward.io.spreadsheet.reader import UserTable
from spinward.models.life.sn_curve import MEANINGS

_WORDS = {
    "amplitude": r"amp|ampl|amplitude|alternating|sa|σa",
    "range": r"range|delta|Δσ|δσ|ds",
    "maximum": r"max|maximum|peak|smax|σmax",
}
_CYCLES = {
    1.0: r"cycles?|runs?|n|nf",
    1e3: r"kilo[ _]?cycles?|k[ _]?cycles?|thousands?(?:[ _]of)?[ _]cycles",
    1e6: r"mega[ _]?cycles?|millions?(?:[ _]of)?[ _]cycles",
}


@dataclass(frozen=True)
class Stated:
    """What the user says of the tests. With a `material`, a machine file's block is wanted."""

    material: str | None = None
    stress_is: str | None = None
    ratio: float | None = None
    stress_unit: str | None = None
    cycles_unit: float | None = None


@dataclass(frozen=True)
class Meaning:
    """The kind of stress, the tests' R, and one unit of stress in Pa and of life in cycles."""

    stress_is: str
    ratio: float
    stress_size: float
    cycles_size: float


def meaning(table: UserTable, stress: str | None, life: str, stated: Stated) -> Meaning:
    """All that a machine file must know of the tests, or an error that asks for what is missing."""
    if stress is None:
        raise InputError(
            "--material: a machine file's curve needs --stress, and at one level --slope."
        )
    if stated.stress_is is None:
        raise InputError(
            f'--stress-is: is needed for a machine file. Does "{stress}" hold the amplitude, the '
            "range or the maximum? To mistake one for another puts life out by decades."
        )
    if stated.ratio is None or not -1e3 < stated.ratio < 1:
        raise InputError(
            "--ratio: a machine file needs the tests' least stress over their greatest, below 1. "
            "It is -1 for reversed cycles, and 0 for cycles from no load."
        )
    sizes = (
        _stress_size(table, stress, stated.stress_unit),
        _cycles_size(table, life, stated.cycles_unit),
    )
    return Meaning(stated.stress_is, stated.ratio, *sizes)


def check_heading(table: UserTable, column: str, stress_is: str | None) -> None:
    """Refuse a meaning that the column's own heading denies."""
    heading = table.heading(column)
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading).casefold())
    said = [key for key, form in _WORDS.items() if any(re.fullmatch(form, w) for w in words)]
    if stress_is and said and stress_is not in said:
        raise InputError(
            f'--stress-is: found "{stress_is}", but the heading "{heading}" says '
            f"{MEANINGS[said[0]]}. Correct one of the two."
        )


def _stress_size(table: UserTable, column: str, given: str | None) -> float:
    """From the table, from the end of a heading such as `stress_MPa`, or from `--stress-unit`."""
    ending = re.search(r"[_ ]([kMG]?Pa|[kp]si)$", table.heading(column))
    stated = table.numbers(column)[1] or (ending[1] if ending else "")
    if not (stated or given):
        raise InputError(f'--stress-unit: is needed, since "{column}" states no unit.')
    with under("The unit of stress"):
        sizes = [u.to_si(f"1 {unit}", u.STRESS) for unit in (stated, given) if unit]
    if abs(sizes[0] / sizes[-1] - 1) > 1e-9:
        raise InputError(f'--stress-unit: found "{given}", but the table says "{stated}".')
    return sizes[0]


def _cycles_size(table: UserTable, column: str, given: float | None) -> float:
    """From a heading that is no more than `cycles` or `kilocycles`, or from `--cycles-unit`."""
    words = (table.numbers(column)[1] or table.heading(column)).casefold()
    words = re.sub(r"[ _]to[ _]failure$|\s*\[-\]$", "", words)
    stated = next((size for size, form in _CYCLES.items() if re.fullmatch(form, words)), None)
    if given is None and stated is None:
        raise InputError(
            f'--cycles-unit: is needed, since "{table.heading(column)}" does not say how many '
            "cycles one unit is. Give 1 for cycles, or 1000 for thousands."
        )
    if given is not None and (not 0 < given < 1e12 or (stated and stated not in (1, given))):
        raise InputError(f'--cycles-unit: found {given:g}, but the table says "{words}".')
    return given or stated or 1.0
