"""A condition on a design's outputs, as an event in the space of its scatter."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product, starmap
from typing import Any

import numpy as np

from spinward.arrays import Bools, Floats, chunks
from spinward.errors import InputError
from spinward.models.evaluation import Evaluation, Settings, evaluate_batch
from spinward.models.machine import Machine
from spinward.studies.problem.constraints import holds, side
from spinward.studies.problem.expressions import Comparison, Condition, comparisons, measures_in
from spinward.studies.uncertainty.joint_distribution import Scatter, scattered
from spinward.studies.uncertainty.rare_events.limit_state import Event

Mapper = Callable[[Callable[..., Any], Iterable[tuple[Any, ...]]], Iterator[Any]]

_MOST_TERMS = 64


@dataclass(frozen=True)
class Failure:
    """That a condition holds, or with `opposite` that it does not. An unsolved sample fails."""

    condition: Condition
    opposite: bool = False

    @cached_property
    def outputs(self) -> list[str]:
        return list(dict.fromkeys(each.name for each in measures_in(self.condition)))

    @cached_property
    def parts(self) -> list[Comparison]:
        return list(dict.fromkeys(comparisons(self.condition)))

    @cached_property
    def terms(self) -> list[list[int]]:
        """The event as a series system of parallel ones: any term, with all of its `parts`."""
        return self._terms(self.condition)

    def _terms(self, condition: Condition) -> list[list[int]]:
        if isinstance(condition, Comparison):
            return [[self.parts.index(condition)]]
        inner = [self._terms(part) for part in condition.parts]
        if condition.every == self.opposite:
            return [term for terms in inner for term in terms]
        if np.prod([float(len(terms)) for terms in inner]) > _MOST_TERMS:
            raise InputError(f"can happen in over {_MOST_TERMS} ways. Split it, or simplify it.")
        return [sorted({part for term in way for part in term}) for way in product(*inner)]

    def happens(self, result: Evaluation) -> Bools:
        return np.asarray(result.failed | (holds(self.condition, result.values) != self.opposite))

    def margins(self, result: Evaluation) -> Floats:
        """(samples, parts): negative exactly where a part happens, and NaN where unsolved."""
        columns = []
        for part in self.parts:
            sides = [side(each, result.values) for each in (part.lesser, part.greater)]
            if measures_in(part)[0].output.logarithmic:
                sides = [np.arcsinh(each) for each in sides]
            with np.errstate(invalid="ignore"):  # Both sides can be unbounded.
                size = np.nan_to_num(abs(sides[0] - sides[1])).clip(1e-300)
            columns.append(np.where(holds(part, result.values) != self.opposite, -size, size))
        return np.where(result.failed[:, None], np.nan, np.column_stack(columns))


class Trials:
    """A design's `event`, evaluated in chunks of a fixed `size`, and why it was first unsolved."""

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
        self.event = Event(self._margins, failure.terms, len(scatter), budget)
        self.reason = ""
        self._task, self._size, self._mapper = (machine, design, scatter, failure), size, mapper

    def _margins(self, scores: Floats) -> Floats:
        tasks = [(*self._task, scores[rows]) for rows in chunks(len(scores), self._size)]
        parts = list((self._mapper if len(tasks) > 1 else starmap)(_chunk, tasks))
        self.reason = self.reason or next((reason for _, reason in parts if reason), "")
        return np.vstack([margins for margins, _ in parts])


def _chunk(
    machine: Machine, design: Settings, scatter: Scatter, failure: Failure, scores: Floats
) -> tuple[Floats, str]:
    result = evaluate_batch(scattered(machine, design, scatter, scores), failure.outputs)
    # Of the likeliest sample: scouts go to absurd values, whose reasons would mislead.
    nearest = np.where(result.failed, (scores**2).sum(axis=1), np.inf).argmin()
    return failure.margins(result), result.reasons[nearest]
