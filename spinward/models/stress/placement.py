"""Place the designs of a batch in a stress table, and fail those that it does not cover."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats, Ints, Texts, blank_texts, stack
from spinward.models.batch import Batch
from spinward.models.stress.surface.stress_surface import surface_of
from spinward.models.stress_table import SAME_VALUE, StressTable


@dataclass(frozen=True)
class Placement:
    """Where a batch lies on a table's surface. The samples of one design share a point.

    Attributes
    ----------
    points
        On the surface's axes, (points, varied parameters).
    is_covered
        Whether the table holds for each, (points,).
    counts
        How many rows of the batch, one after the other, each stands for, (points,).
    """

    points: Floats
    is_covered: Bools
    counts: Ints

    def for_each_design(self, values: Floats) -> Floats:
        """Values at the `points` as (designs or 1,), with NaN where the table does not hold."""
        values = np.where(self.is_covered, values, np.nan)
        return values if len(values) == 1 else values.repeat(self.counts)


def place(batch: Batch, table: StressTable) -> Placement:
    """Find each design on the surface. One that the table does not cover fails, with the reason."""
    columns = {path: batch[path] for path in table.parameters}
    starts = _starts_of_designs(list(columns.values()), batch.size)
    counts = np.diff(starts, append=batch.size)
    designs = {
        path: column[starts] if len(column) > 1 else column.repeat(len(starts))
        for path, column in columns.items()
    }
    reasons = uncovered_reasons(table, designs, len(starts))
    is_covered = reasons == ""
    if not is_covered.all():
        batch.fail(~is_covered.repeat(counts), reasons.repeat(counts))

    axes = surface_of(table).axes
    varied = stack(len(starts), [designs[path] for path in table.varied])
    varied[~is_covered] = axes.low
    return Placement(axes(varied), is_covered, counts)


def place_in_own_table(batch: Batch) -> Placement:
    """`place` the batch in its machine's table, which it must have. Call it through `once`."""
    table = batch.machine.stresses.table
    assert table is not None
    return place(batch, table)


def uncovered_reasons(table: StressTable, designs: Mapping[str, Floats], count: int) -> Texts:
    """Why the table does not hold for each design, or "", (count,).

    `designs` has a column in SI, (count,), for each of the table's parameters.
    """
    reasons = blank_texts(count)
    is_open = np.ones(count, dtype=bool)
    for path, values in designs.items():
        is_outside = is_open & ~within_range(table, path, values)
        if is_outside.any():
            kind = table.parameters[path]
            ending = f", but {describe_range(table, path)}. {_remedy(table, path)}"
            shown = (u.show(value, kind, 7) for value in values[is_outside])
            reasons[is_outside] = [f"{path} is {text}{ending}" for text in shown]
            is_open &= ~is_outside

    coverage = surface_of(table).coverage
    if coverage is None:
        return reasons
    rows = np.flatnonzero(is_open)
    varied = stack(count, [designs[path] for path in table.varied])[rows]
    is_far, is_amid_failures = coverage.holes(varied)
    for index in np.flatnonzero(is_far | is_amid_failures):
        nearest, parameter = coverage.nearest_row(varied[index])
        path = table.varied[parameter]
        kind = table.parameters[path]
        where = "amid failed solves" if is_amid_failures[index] else "far from any row"
        reasons[rows[index]] = (
            f"This design lies {where} of {table.source}: {path} is "
            f"{u.show(varied[index, parameter], kind)}, and the nearest row with stresses has "
            f"{u.show(table.columns[path][table.solved][nearest], kind)}. The table spans "
            f"{_span_text(table, path)}, but not at these values of the rest. Add rows there."
        )
    return reasons


def within_range(table: StressTable, path: str, values: Floats) -> Bools:
    """Which values of a parameter lie within its range in the table, but for rounding."""
    low, high = table.span(path)
    rounding = SAME_VALUE * max(abs(low), abs(high))
    return (values >= low - rounding) & (values <= high + rounding)


def describe_range(table: StressTable, path: str) -> str:
    """What the table has of a parameter, as a clause."""
    if path in table.varied:
        return f"{table.source} covers {_span_text(table, path)}"
    value = u.show(table.fixed[path], table.parameters[path], 7)
    return f"{table.source} holds for {value} alone"


def _span_text(table: StressTable, path: str) -> str:
    low, high = table.span(path)
    kind = table.parameters[path]
    return f"{u.digits(low / kind.factor, 7)} to {u.show(high, kind, 7)}"


def _remedy(table: StressTable, path: str) -> str:
    if path in table.varied:
        return "Stresses are not extrapolated: extend the table."
    return "This part needs a table of its own."


def _starts_of_designs(columns: list[Floats], size: int) -> Ints:
    """The rows at which any of the columns changes its value, and the first."""
    is_start = np.zeros(size, dtype=bool)
    is_start[:1] = True
    for column in columns:
        if len(column) > 1:
            is_start[1:] |= column[1:] != column[:-1]
    return np.flatnonzero(is_start)
