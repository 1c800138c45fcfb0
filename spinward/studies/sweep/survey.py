"""Read a sweep's table once, piece by piece: what became of each design, and which are best."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import moocore
import numpy as np
import pandas as pd

from spinward.arrays import Floats, Ints
from spinward.optimize.pareto import normalize
from spinward.studies.optimization.plan import MIN_PROBABILITY
from spinward.studies.optimization.summary import CONSTRAINT_SEPARATOR
from spinward.studies.problem.constraints import Values, side_values, violation
from spinward.studies.problem.expressions import Comparison, Condition, measures_in
from spinward.studies.sweep.summary import SweepObjective

PASSED = 0
FAILED = 1
"""Two of the outcomes. Each higher one is a set of missed requirements."""


@dataclass(frozen=True)
class Criteria:
    """What the designs of a sweep are judged by.

    Attributes
    ----------
    requirements
        Their texts, in the study's order.
    conditions
        The same, parsed. Empty if those of an old folder cannot be.
    """

    requirements: Sequence[str]
    conditions: Sequence[Condition]
    objectives: Sequence[SweepObjective]


@dataclass(frozen=True)
class Survey:
    """The outcome and the place of every design.

    Attributes
    ----------
    outcomes
        (designs,): `PASSED`, `FAILED`, or a higher index into `missed`.
    missed
        For each outcome, the indices of the requirements that it misses.
    order
        All rows: those that pass, the best first; those that miss, the nearest first; the failed.
    equally_good
        How many passing designs no other beats: those that tie for a single objective or for the
        margin, or the Pareto front of several objectives.
    """

    outcomes: Ints
    missed: Sequence[tuple[int, ...]]
    order: Ints
    equally_good: int


def survey_designs(pieces: Iterable[pd.DataFrame], criteria: Criteria) -> Survey:
    """Go through the table of results. Only a few numbers of each design stay in memory."""
    outcome_of_misses: dict[str, int] = {}
    outcome_parts = []
    margin_parts = []
    objective_parts = []
    names = [objective["name"] for objective in criteria.objectives]
    for piece in pieces:
        outcomes = _outcomes(piece, outcome_of_misses)
        outcome_parts.append(outcomes)
        margin_parts.append(_margins(piece, criteria.conditions))
        objective_parts.append(piece[names].to_numpy(float)[outcomes == PASSED])
    outcomes = np.concatenate(outcome_parts)
    margins = np.concatenate(margin_parts)

    passing = np.flatnonzero(outcomes == PASSED)
    places, equally_good = _rank(np.concatenate(objective_parts), margins[passing], criteria)
    missing = np.flatnonzero(outcomes > FAILED)
    nearest_first = missing[np.argsort(-margins[missing], kind="stable")]
    order = np.concatenate([passing[places], nearest_first, np.flatnonzero(outcomes == FAILED)])
    missed = [_requirements_in(text, criteria.requirements) for text in outcome_of_misses]
    return Survey(outcomes, [(), (), *missed], order, equally_good)


def take_rows(pieces: Iterable[pd.DataFrame], rows: Sequence[int] | Ints) -> pd.DataFrame:
    """Some rows of a table, in ascending order, with their numbers as the index."""
    wanted = np.unique(np.asarray(rows, dtype=np.intp))
    parts = []
    first_row = 0
    for piece in pieces:
        inside = wanted[(first_row <= wanted) & (wanted < first_row + len(piece))]
        parts.append(piece.iloc[inside - first_row].set_axis(pd.Index(inside)))
        first_row += len(piece)
    return pd.concat(parts)


def _outcomes(piece: pd.DataFrame, outcome_of_misses: dict[str, int]) -> Ints:
    """The outcome of each row. A new text of the column `misses` gets the next one."""
    positions, texts = pd.factorize(piece["misses"])
    codes = [
        outcome_of_misses.setdefault(text, FAILED + 1 + len(outcome_of_misses)) if text else PASSED
        for text in texts
    ]
    outcomes = np.array(codes, dtype=np.intp)[positions]
    outcomes[(piece["status"] != "ok").to_numpy()] = FAILED
    return outcomes


def _requirements_in(misses: str, requirements: Sequence[str]) -> tuple[int, ...]:
    """Those that a cell of `misses` lists. A name in one of them may hold the separator."""
    rest = misses + CONSTRAINT_SEPARATOR
    found = []
    for index, text in enumerate(requirements):
        if rest.startswith(text + CONSTRAINT_SEPARATOR):
            found.append(index)
            rest = rest.removeprefix(text + CONSTRAINT_SEPARATOR)
    return tuple(found)


def _margins(piece: pd.DataFrame, conditions: Sequence[Condition]) -> Floats:
    """A passing design's least margin, or minus the sum of another's violations. More is better."""
    if not conditions:
        return np.zeros(len(piece))
    low = {}
    high = {}
    for condition in conditions:
        for measure in measures_in(condition):
            name = measure.name
            low[name] = piece[f"lower({name})" if measure.statistic else name].to_numpy(float)
            high[name] = piece[f"upper({name})" if measure.statistic else name].to_numpy(float)
    least_margin = np.min([_margin(condition, low, high) for condition in conditions], axis=0)
    violations = np.sum([violation(condition, low, high) for condition in conditions], axis=0)
    return np.asarray(np.where(piece["meets"].to_numpy(bool), least_margin, -violations))


def _margin(condition: Condition, low: Values, high: Values) -> Floats:
    """How far the unfavourable end of an interval is inside its limit, as a share of the limit.

    As for a violation, one of the unit in which the measure is shown stands in for a limit of 0.
    """
    if not isinstance(condition, Comparison):
        parts = np.array([_margin(part, low, high) for part in condition.parts])
        return np.asarray(parts.min(axis=0) if condition.requires_all else parts.max(axis=0))
    lesser = side_values(condition.lesser, high)
    greater = side_values(condition.greater, low)
    limit = lesser if isinstance(condition.lesser, float) else greater
    shown_unit = measures_in(condition)[0].output.kind.factor
    has_scale = np.isfinite(limit) & (limit != 0)
    with np.errstate(all="ignore"):
        return np.asarray((greater - lesser) / np.where(has_scale, abs(limit), shown_unit))


def _rank(values: Floats, margins: Floats, criteria: Criteria) -> tuple[Ints, int]:
    """The order of the passing designs, and how many no other beats. The margin breaks ties.

    Parameters
    ----------
    values, margins
        (designs, objectives) in SI, and (designs,).
    """
    objectives = criteria.objectives
    if len(values) == 0:
        return np.arange(0), 0
    if not objectives:
        order = np.argsort(-margins, kind="stable")
        return order, int((margins == margins[order[0]]).sum())
    if len(objectives) == 1:
        cost = -values[:, 0] if objectives[0]["maximize"] else values[:, 0]
        order = np.lexsort((-margins, cost))
        return order, int((cost == cost[order[0]]).sum())

    # As in a search, the best of the front is nearest to the ideal point.
    costs = np.column_stack(list(map(_cost, objectives, values.T)))
    is_on_front = moocore.is_nondominated(costs, keep_weakly=True)
    distances = np.zeros(len(costs))
    distances[is_on_front] = np.linalg.norm(normalize(costs[is_on_front]), axis=1)
    distances[~is_on_front] = np.linalg.norm(normalize(costs)[~is_on_front], axis=1)
    return np.lexsort((-margins, distances, ~is_on_front)), int(is_on_front.sum())


def _cost(objective: SweepObjective, values: Floats) -> Floats:
    """What to minimise, always finite. Lives and probabilities count by their logarithms."""
    if objective["name"].startswith("probability("):
        unwanted = 1 - values if objective["maximize"] else values
        cost = np.log(unwanted.clip(MIN_PROBABILITY))
    else:
        scaled = np.arcsinh(values) if objective["logarithmic"] else values
        cost = -scaled if objective["maximize"] else scaled
    finite = cost[np.isfinite(cost)]
    if len(finite) == 0:
        finite = np.zeros(1)
    # An unbounded value lies one whole range beyond the others.
    span = np.ptp(finite) or max(abs(finite[0]), 1.0)
    worst = finite.max() + span
    return np.asarray(np.nan_to_num(cost, nan=worst, posinf=worst, neginf=finite.min() - span))
