"""What `summary.json` holds under "sweep". Numbers are in SI, and rows count from 0."""

from typing import Literal, NotRequired, TypedDict, cast

from spinward.studies.storage.json_values import Stored
from spinward.studies.storage.results import Results

Sampling = Literal["table", "grid", "lhs", "sobol", "random"]
"""A user's table, a full grid, a Latin hypercube, Sobol' points or random points."""

RankedBy = Literal["objectives", "margin", "violation", "nothing"]
"""What "best" means: by the objectives; with none, the most margin on the tightest requirement;
with no feasible design, the least violation; or nothing, so that no design is called best."""

ROW_COLUMN = "sweep.row"
"""The column of sweep-sample.csv that has each design's row in sweep.csv."""


class Extreme(TypedDict):
    """The least or the greatest value of an output, and the row of the design that has it."""

    row: int
    value: Stored


class OutputRange(TypedDict, total=False):
    """One output over a sweep.

    Attributes
    ----------
    min, median, max
        Over the designs that were solved. Absent if there are none.
    least, most
        Over the feasible designs. Absent if there are none.
    """

    min: Stored
    median: Stored
    max: Stored
    least: Extreme
    most: Extreme


class FailureCount(TypedDict):
    """A reason for failure, how many designs have it, and the row of the first."""

    reason: str
    designs: int
    first: int


class FailureGroup(FailureCount):
    """Failures of one kind. If the values in their reasons differ, it `varies`, and `reason` is
    that of the first.
    """

    varies: bool


class SweepObjective(TypedDict):
    """A measure by which designs are ranked. Beside others, a `logarithmic` one counts by that."""

    name: str
    maximize: bool
    logarithmic: bool


class RankedDesign(TypedDict):
    """One of the best designs.

    Attributes
    ----------
    name
        The user's own, or empty.
    values, intervals
        Its inputs and outputs, and the 95 % interval of each statistic.
    misses
        The requirements that it misses.
    """

    row: int
    name: str
    values: dict[str, Stored]
    intervals: dict[str, list[Stored]]
    misses: list[str]


class SweepFindings(TypedDict):
    """The best designs, and what stops the others.

    Attributes
    ----------
    best
        The best few feasible designs, in order. If none is feasible, the nearest misses.
    equally_good
        How many feasible designs no other beats: ties, or the Pareto front of several objectives.
    name_column
        The column that names the designs, if one does.
    stopped_alone
        For each constraint, by its text, how many solved designs miss it and no other.
    failures
        The commonest kinds of failure, the commonest first.
    """

    objectives: list[SweepObjective]
    ranked_by: RankedBy
    best: list[RankedDesign]
    equally_good: int
    name_column: str | None
    stopped_alone: dict[str, int]
    failures: list[FailureGroup]


class SweepSummary(TypedDict):
    """A sweep, whose table may be far too large to show.

    Attributes
    ----------
    sampling
        Where the designs came from.
    designs, meeting, failed
        How many designs there are, how many are feasible, and how many could not be evaluated.
    inputs, extra_columns
        The columns that set the designs, and those of a user's table that are carried along.
    outputs
        By the name of each measure.
    missed
        For each constraint, by its text, how many solved designs miss it.
    reasons
        The commonest reasons for failure, the commonest first.
    exports
        The files that hold the table beside sweep.csv.
    findings
        An old folder has none. `StoredSweep.findings` serves for all.
    """

    sampling: Sampling
    designs: int
    meeting: int
    failed: int
    inputs: list[str]
    extra_columns: list[str]
    outputs: dict[str, OutputRange]
    missed: dict[str, int]
    reasons: list[FailureCount]
    exports: list[str]
    findings: NotRequired[SweepFindings]


def sweep_summary(results: Results) -> SweepSummary:
    """The stored summary of the sweep, of a study that has one."""
    return cast(SweepSummary, results.summary["sweep"])
