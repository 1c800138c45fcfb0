"""The `[sweep]` section, checked and in SI."""

from collections.abc import Sequence
from dataclasses import dataclass

from spinward.arrays import Texts, blank_texts
from spinward.caveats import Caveat
from spinward.studies.optimization.plan import MeasurementPlan, Objective
from spinward.studies.problem.design_variables import Designs
from spinward.studies.sweep.summary import Sampling

_STATUS_COLUMNS = ("meets", "misses", "status", "reason")


@dataclass(frozen=True)
class DesignTable:
    """A user's table of designs.

    Attributes
    ----------
    designs
        The columns that set inputs, in SI, or choices.
    extra_columns
        The other columns, as text, by their headings.
    reasons
        Why each row cannot be evaluated, (rows,). Empty for one that can.
    caveats
        Warnings of what in the file is not read.
    """

    designs: Designs
    extra_columns: Designs
    reasons: Texts
    caveats: Sequence[Caveat] = ()


@dataclass(frozen=True)
class SweepPlan:
    """The `[sweep]` section.

    Attributes
    ----------
    sampling
        Where the designs come from.
    design_count
        How many there are.
    levels
        For a grid, how many values each variable takes.
    design_table
        The designs, if `sampling` is "table".
    measurement
        The outputs and the constraints.
    exports
        The formats in which the table of results is written, such as "xlsx".
    objectives
        The measures by which the designs are ranked. There may be none.
    """

    sampling: Sampling
    design_count: int
    levels: tuple[int, ...]
    design_table: DesignTable | None
    measurement: MeasurementPlan
    exports: tuple[str, ...]
    objectives: tuple[Objective, ...] = ()

    def input_errors(self, rows: slice) -> Texts:
        """Why each of some designs cannot be evaluated. Empty for one that can."""
        if self.design_table:
            return self.design_table.reasons[rows]
        return blank_texts(rows.stop - rows.start)

    def extra_columns(self) -> Designs:
        """The table's extra columns. A heading that would pass for a result starts with "given"."""
        if self.design_table is None:
            return {}
        result_names = {measure.name.casefold() for measure in self.measurement.measures}
        result_names.update(_STATUS_COLUMNS)
        columns = {}
        for heading, column in self.design_table.extra_columns.items():
            name = heading.partition("[")[0].strip().casefold()
            is_result = name in result_names or name.startswith(("lower(", "upper("))
            columns[f"given {heading}" if is_result else heading] = column
        return columns
