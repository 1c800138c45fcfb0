"""The one table of the constants that are placeholder data."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from spinward.caveats import Caveat, UncheckedConstant
from spinward.reports.components import Label
from spinward.reports.formatting import Quantities


@dataclass(frozen=True)
class ConstantRow:
    """A constant, with all that rests on it.

    Attributes
    ----------
    is_asked
        Whether it bears on any output that was asked for.
    """

    name: str
    label: Label
    value: str
    origin: str
    bears_on: str
    is_asked: bool


def constant_rows(
    caveats: Iterable[Caveat], inputs: Mapping[str, float], quantities: Quantities
) -> list[ConstantRow]:
    """A row for each constant, with those that bear on what was asked first.

    An older folder's warnings hold no values, so those come from the design's `inputs`.
    """
    uses: dict[tuple[str, str, str], list[tuple[UncheckedConstant, Caveat]]] = {}
    for caveat in caveats:
        for constant in caveat.constants:
            key = (constant.name, constant.value, constant.origin)
            uses.setdefault(key, []).append((constant, caveat))

    rows = []
    for (name, value, origin), own in uses.items():
        if not value and name in inputs:
            value = quantities.text(name, inputs[name])
        row = ConstantRow(
            name=name,
            label=quantities.label(name).with_path(),
            value=value,
            origin=origin[:1].upper() + origin[1:],
            bears_on="; ".join(dict.fromkeys(constant.subject for constant, _ in own)),
            is_asked=not all(caveat.held_back for _, caveat in own),
        )
        rows.append(row)
    return sorted(rows, key=lambda row: not row.is_asked)
