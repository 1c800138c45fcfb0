"""Warnings for outputs that a design would have, if its machine file gave one more value."""

from collections import Counter
from collections.abc import Sequence

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.evaluation import cure_for_lacking, declared_outputs, missing_needs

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
    caveats = []
    for path, names in outputs_by_input.items():
        text = f"Without {path}, there is no {_short_list(names)}."
        caveats.append(INPUT_MISSING(f"{text} {cure_for_lacking(design, [path])}".rstrip(), names))
    return caveats


def _short_list(names: Sequence[str]) -> str:
    """The names with commas. In a long list, a large family is one entry, such as `vibration.*`."""
    if len(names) <= _LONGEST_FULL_LIST:
        return ", ".join(names)
    families = [name.partition(".")[0] for name in names]
    family_sizes = Counter(families)
    entries = [
        f"{family}.*" if family_sizes[family] > _LARGEST_SPELLED_OUT_FAMILY else name
        for name, family in zip(names, families, strict=True)
    ]
    return ", ".join(dict.fromkeys(entries))
