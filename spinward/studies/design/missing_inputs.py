"""Warnings for outputs that a design would have, if its machine file gave one more value."""

from collections.abc import Sequence, Set

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.evaluation import (
    available_outputs,
    declared_outputs,
)
from spinward.models.needs import cure_for_lacking, missing_needs

INPUT_MISSING = CaveatType(
    "input-missing",
    Severity.NOTICE,
    "Some outputs were not computed, because the machine file lacks a value that they need.",
)

# A longer list is shortened, by naming each family that is larger than the second as a whole.
_LONGEST_FULL_LIST = 6
_LARGEST_SPELLED_OUT_FAMILY = 4


def missing_input_caveats(design: Batch) -> list[Caveat]:
    """One warning for each value that outputs lack. Lacking a whole table is no surprise."""
    outputs_by_input: dict[str, list[str]] = {}
    for name, output in declared_outputs(design.machine).items():
        if output.optional:
            continue
        lacking = missing_needs(design, output)
        if not lacking:
            continue
        lacks_table = lacking[0].startswith("[")
        if not lacks_table:
            outputs_by_input.setdefault(lacking[0], []).append(name)
    given_families = {_family(name) for name in available_outputs(design)}
    caveats = []
    for path, names in outputs_by_input.items():
        text = f"Without {path}, there is no {_short_list(names, given_families)}."
        caveats.append(INPUT_MISSING(f"{text} {cure_for_lacking(design, [path])}".rstrip(), names))
    return caveats


def _family(name: str) -> str:
    return name.partition(".")[0]


def _short_list(names: Sequence[str], given_families: Set[str]) -> str:
    """The names with commas. In a long list, a large family is one entry, such as `vibration.*`.

    A family of which the design has other outputs is not said to be missing as a whole.
    """
    if len(names) <= _LONGEST_FULL_LIST:
        return ", ".join(names)
    members_by_family: dict[str, list[str]] = {}
    for name in names:
        members_by_family.setdefault(_family(name), []).append(name)
    entries = []
    for family, members in members_by_family.items():
        if len(members) <= _LARGEST_SPELLED_OUT_FAMILY:
            entries += members
        elif family in given_families:
            entries.append(f"{members[0]} (nor {len(members) - 1} more of {family}.*)")
        else:
            entries.append(f"{family}.*")
    return ", ".join(entries)
