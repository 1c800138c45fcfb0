"""A table of labels and values, without a header. `design/labelled_values.html` lays it out."""

from collections.abc import Iterable
from dataclasses import dataclass

from spinward.reports.formatting import Quantities
from spinward.studies.design.record import DesignRecord


@dataclass(frozen=True)
class LabelledValue:
    """A row of the table."""

    label: str
    value: str


def output_values(
    design: DesignRecord, quantities: Quantities, names: Iterable[str]
) -> list[LabelledValue]:
    """A row for each of the named outputs that the design has."""
    outputs = design["outputs"]
    return [
        LabelledValue(quantities.label(name), quantities.text(name, outputs[name]))
        for name in names
        if name in outputs
    ]
