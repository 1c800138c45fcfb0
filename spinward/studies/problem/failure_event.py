"""A condition on a design's outputs, as a limit state in the space of standard normal scores."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, product, starmap
from typing import Any

import numpy as np

from spinward.arrays import Bools, Floats, chunks
from spinward.errors import InputError
from spinward.models.evaluation import Evaluation, Settings, evaluate_batch
from spinward.models.machine import Machine
from spinward.studies.problem.constraints import is_met, side_values
from spinward.studies.problem.expressions import (
    Comparison,
    Condition,
    case_by_case,
    comparisons,
    measures_in,
)
from spinward.studies.uncertainty.joint_distribution import Scatter, sample_design
from spinward.studies.uncertainty.rare_events.limit_state import Event

Mapper = Callable[[Callable[..., Any], Iterable[tuple[Any, ...]]], Iterator[Any]]
"""Like `itertools.starmap` or `Workers.map`."""

_MOST_CUT_SETS = 64
# A margin is never exactly 0, so that its sign always tells on which side a sample lies.
_SMALLEST_MARGIN = 1e-300


@dataclass(frozen=True)
class Failure:
    """That a condition is met, or with `opposite` that it is not. An unsolved sample fails."""

    condition: Condition
    opposite: bool = False

    @cached_property
    def outputs(self) -> list[str]:
        """The names of the outputs and inputs that the condition compares."""
        measures = [*measures_in(self.condition), *measures_in(self._by_case)]
        return list(dict.fromkeys(measure.name for measure in measures))

    @cached_property
    def _by_case(self) -> Condition:
        """Each case is a way to fail, with a limit state and a design point of its own."""
        return case_by_case(self.condition)

    @cached_property
    def parts(self) -> list[Comparison]:
        """The distinct comparisons: each is one limit-state function."""
        return list(dict.fromkeys(comparisons(self._by_case)))

    @cached_property
    def cut_sets(self) -> list[list[int]]:
        """The event as a series system of parallel ones: it happens if all parts of any set do.

        Each set lists positions in `parts`.
        """
        return self._cut_sets(self._by_case)

    def _cut_sets(self, condition: Condition) -> list[list[int]]:
        if isinstance(condition, Comparison):
            return [[self.parts.index(condition)]]
        of_parts = [self._cut_sets(part) for part in condition.parts]
        # By De Morgan's laws, the opposite of an `and` is an `or` of the opposites.
        is_series = condition.requires_all == self.opposite
        if is_series:
            return list(chain.from_iterable(of_parts))
        if math.prod(map(len, of_parts)) > _MOST_CUT_SETS:
            raise InputError(f"can happen in over {_MOST_CUT_SETS} ways. Split it, or simplify it.")
        return [sorted(set(chain.from_iterable(one_of_each))) for one_of_each in product(*of_parts)]

    def happens(self, result: Evaluation) -> Bools:
        """Which samples fail, of shape (samples,)."""
        return np.asarray(result.failed | (is_met(self.condition, result.values) != self.opposite))

    def margins(self, result: Evaluation) -> Floats:
        """The limit-state functions: the distance between the sides of each comparison.

        An output that spans decades is compared by its arcsinh, a logarithm that takes 0.

        Returns
        -------
        Shape (samples, parts): negative exactly where a part happens, and NaN where unsolved.
        """
        columns = []
        for part in self.parts:
            lesser = side_values(part.lesser, result.values)
            greater = side_values(part.greater, result.values)
            if measures_in(part)[0].output.logarithmic:
                lesser = np.arcsinh(lesser)
                greater = np.arcsinh(greater)
            with np.errstate(invalid="ignore"):  # Both sides can be unbounded.
                distance = np.nan_to_num(abs(lesser - greater)).clip(_SMALLEST_MARGIN)
            happens = is_met(part, result.values) != self.opposite
            columns.append(np.where(happens, -distance, distance))
        return np.where(result.failed[:, None], np.nan, np.column_stack(columns))


class DesignLimitState:
    """A failure of one design, as an event that the rare-event methods can sample.

    Parameters
    ----------
    budget
        The most evaluations.
    size
        The samples in a chunk.
    mapper
        Runs the chunks, where there are several.

    Attributes
    ----------
    event
        The failure in the space of the scatter's scores.
    reason
        Why a sample first could not be solved, or empty.
    """

    def __init__(
        self,
        machine: Machine,
        design: Settings,
        scatter: Scatter,
        failure: Failure,
        budget: int,
        size: int = 8192,
        mapper: Mapper = starmap,
    ) -> None:
        self.event = Event(self._margins, failure.cut_sets, len(scatter), budget)
        self.reason = ""
        self._shared_arguments = (machine, design, scatter, failure)
        self._chunk_size = size
        self._mapper = mapper

    def _margins(self, scores: Floats) -> Floats:
        slices = chunks(len(scores), self._chunk_size)
        tasks = [(*self._shared_arguments, scores[rows]) for rows in slices]
        mapper = self._mapper if len(tasks) > 1 else starmap
        margins = []
        for chunk_margins, reason in mapper(_evaluate_chunk, tasks):
            margins.append(chunk_margins)
            self.reason = self.reason or reason
        return np.vstack(margins)


def _evaluate_chunk(
    machine: Machine, design: Settings, scatter: Scatter, failure: Failure, scores: Floats
) -> tuple[Floats, str]:
    """The margins, and the reason of the likeliest sample that could not be solved.

    Exploration goes to absurd values, whose reasons would mislead.
    """
    result = evaluate_batch(sample_design(machine, design, scatter, scores), failure.outputs)
    squared_distance = (scores**2).sum(axis=1)
    likeliest = np.where(result.failed, squared_distance, np.inf).argmin()
    return failure.margins(result), result.reasons[likeliest]
