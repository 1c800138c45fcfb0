"""Verify the front of a search, and replace the designs that turn out to be infeasible."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Floats, Ints
from spinward.caveats import Caveat
from spinward.optimize.pareto import normalize, thin_front
from spinward.studies.optimization.costs import Population
from spinward.studies.optimization.staged_search import MAX_PILOT_DESIGNS, StagedSearch
from spinward.studies.optimization.verification import MAX_REPAIR_ROUNDS, verify_designs
from spinward.studies.problem.design_variables import at_points
from spinward.studies.problem.statistics import Estimates

NEAREST_DESIGN_COUNT = 10
"""How many of the least infeasible designs are verified and listed, where none is feasible."""

# A round of repair takes a fifth of the search's generations, but no fewer than the least.
_GENERATIONS_DIVISOR = 5
_MIN_GENERATIONS = 8


@dataclass(frozen=True)
class VerifiedDesigns:
    """Every design that was verified.

    Attributes
    ----------
    population
        The designs, with their verified measures.
    rejected
        (designs,): the search took it for feasible, and it is not.
    repaired
        (designs,): it was rejected, and a feasible design near it replaces it.
    caveats
        The warnings of all rounds of verification.
    """

    population: Population
    rejected: Bools
    repaired: Bools
    caveats: list[Caveat]


def verify_and_repair(search: StagedSearch, population: Population) -> VerifiedDesigns:
    """Verify the search's Pareto front, or without one its least infeasible designs.

    To repair, the search goes on for a while on new random numbers, with the rejected designs as
    its pilots and twice the margin on each constraint. The nearest design of its new front then
    replaces each rejected one, and is verified in turn.

    Parameters
    ----------
    search
        A search that has run.
    population
        Its final population.
    """
    rows = population.front_rows()
    has_front = len(rows) > 0
    if not has_front:
        rows = population.least_infeasible_rows(NEAREST_DESIGN_COUNT)

    rounds: list[Population] = []
    caveats: list[Caveat] = []
    # From a rejected design to its replacement. Both count through the designs of all rounds.
    replacements: dict[int, int] = {}
    first_index = 0
    for round_number in range(MAX_REPAIR_ROUNDS + 1):
        verified, round_caveats = _verify_points(search, population.points[rows], round_number)
        rounds.append(verified)
        caveats += round_caveats
        rejected = np.flatnonzero(verified.violations > 0)
        if not has_front or len(rejected) == 0 or round_number == MAX_REPAIR_ROUNDS:
            break

        rejected_costs = population.costs[rows[rejected]]
        population = _search_again(search, population, rows[rejected], round_number)
        candidates = _unverified_front_rows(population, rounds)
        if len(candidates) == 0:
            break
        nearest = candidates[_nearest_rows(rejected_costs, population.costs[candidates])]
        rows, positions = np.unique(nearest, return_inverse=True)
        next_index = first_index + len(verified.points)
        replacements.update(zip(first_index + rejected, next_index + positions, strict=True))
        first_index = next_index

    all_verified = Population.from_estimates(
        search.plan,
        np.vstack([verified.points for verified in rounds]),
        Estimates.join([verified.measured for verified in rounds]),
    )
    is_feasible = all_verified.violations == 0
    # A replacement may itself have been replaced, so follow each chain back from its end.
    ends_feasible = is_feasible.copy()
    for index in sorted(replacements, reverse=True):
        ends_feasible[index] = ends_feasible[replacements[index]]
    return VerifiedDesigns(
        population=all_verified,
        rejected=~is_feasible & has_front,
        repaired=~is_feasible & ends_feasible,
        caveats=list(dict.fromkeys(caveats)),
    )


def _verify_points(
    search: StagedSearch, points: Floats, round_number: int
) -> tuple[Population, list[Caveat]]:
    measured, caveats = verify_designs(
        search.study,
        search.plan.measurement,
        at_points(search.study.variables, points),
        search.workers,
        title="Verifying the front",
        round_number=round_number,
    )
    return Population.from_estimates(search.plan, points, measured), caveats


def _search_again(
    search: StagedSearch, population: Population, rejected_rows: Ints, round_number: int
) -> Population:
    """One more stage, in which the rejected designs count as infeasible."""
    table = search.plan.table
    rejected_points = population.points[rejected_rows]
    search.exclude(rejected_points)
    generations = max(table.generations // _GENERATIONS_DIVISOR, _MIN_GENERATIONS)
    return search.run_stage(
        start=population.points,
        pilots=rejected_points[thin_front(population.costs[rejected_rows], MAX_PILOT_DESIGNS)],
        generations=generations,
        standard_errors=2.0 ** (round_number + 1),
        progress=search.workers.progress_bar("Repairing", table.population * generations),
    )


def _unverified_front_rows(population: Population, rounds: list[Population]) -> Ints:
    """The rows of the front whose points no round has verified."""
    verified_points: set[bytes] = set()
    for verified in rounds:
        verified_points.update(point.tobytes() for point in verified.points)
    front = population.front_rows()
    is_new = [point.tobytes() not in verified_points for point in population.points[front]]
    return front[np.flatnonzero(is_new)]


def _nearest_rows(costs: Floats, candidate_costs: Floats) -> list[int]:
    """For each row of `costs`, the nearest candidate, with each cost scaled by its range."""
    normalized = normalize(np.vstack([costs, candidate_costs]))
    candidates = normalized[len(costs) :]
    rows = []
    for cost in normalized[: len(costs)]:
        squared_distances = ((candidates - cost) ** 2).sum(axis=1)
        rows.append(int(squared_distances.argmin()))
    return rows
