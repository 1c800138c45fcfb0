"""Parts for pymoo whose own cost grows with the square of the population, or faster."""

from math import comb
from typing import Any

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga3 import ReferenceDirectionSurvival, niching
from pymoo.core.duplicate import DefaultDuplicateElimination
from pymoo.util.ref_dirs import get_reference_directions
from scipy.spatial import KDTree

from spinward.arrays import Bools, Floats

_INNER_LAYER_SCALE = 0.5
_SMALLEST_RANGE = 1e-12


def lattice_directions(objective_count: int, most: int) -> Floats:
    """Up to `most` reference directions on the unit simplex, (directions, objectives).

    They are the finest lattice of Das and Dennis that fits. With many objectives all of its points
    lie on the boundary, so what is left goes to a second lattice of half the size.
    """
    layers = []
    for scale in (1.0, _INNER_LAYER_SCALE):
        partitions = 0
        while comb(partitions + objective_count, objective_count - 1) <= most:
            partitions += 1
        if partitions:
            lattice = get_reference_directions(
                "das-dennis", objective_count, n_partitions=partitions
            )
            layers.append(scale * lattice + (1 - scale) / objective_count)
            most -= len(lattice)
    directions = np.vstack(layers)
    _, distinct_rows = np.unique(directions.round(9), axis=0, return_index=True)
    return directions[np.sort(distinct_rows)]


class TreeDuplicateElimination(DefaultDuplicateElimination):  # type: ignore[misc]
    """Finds the same duplicates as pymoo, without a matrix of all distances."""

    def _do(self, pop: Any, other: Any, is_duplicate: Bools) -> Bools:
        points = pop.get("X")
        if other is not None:
            tree = KDTree(other.get("X"))
            distances, _ = tree.query(points, distance_upper_bound=2 * self.epsilon)
            return np.asarray(is_duplicate | (distances <= self.epsilon))
        distinct, first_rows = np.unique(points, axis=0, return_index=True)
        close_pairs = KDTree(distinct).query_pairs(self.epsilon, output_type="ndarray")
        is_repeat = np.ones(len(points), dtype=bool)
        is_repeat[first_rows] = False
        is_repeat[first_rows[close_pairs].max(axis=1)] = True
        return is_duplicate | is_repeat


class TreeNicheSurvival(ReferenceDirectionSurvival):  # type: ignore[misc]
    """NSGA-III's survival, without a matrix of the distances from all designs to all directions."""

    def _do(self, problem: Any, pop: Any, n_survive: int, *, random_state: Any, **_: Any) -> Any:
        costs = pop.get("F")
        ranks = moocore.pareto_rank(costs)
        best_rows = np.flatnonzero(ranks == ranks.min())
        self.norm.update(costs, nds=best_rows)
        self.opt = pop[best_rows]
        if len(pop) <= n_survive:
            return pop

        last_rank = np.sort(ranks)[n_survive - 1]
        kept_rows = np.flatnonzero(ranks < last_rank)
        last_rows = np.flatnonzero(ranks == last_rank)
        cost_range = self.norm.nadir_point - self.norm.ideal_point
        normalized = (costs - self.norm.ideal_point) / np.maximum(cost_range, _SMALLEST_RANGE)
        # The nearest line through the origin is that of the nearest unit vector.
        units = _unit_vectors(self.ref_dirs)
        niches = np.asarray(KDTree(units).query(_unit_vectors(normalized))[1])
        along = (normalized * units[niches]).sum(axis=1, keepdims=True)
        distances = np.linalg.norm(normalized - along * units[niches], axis=1)
        chosen = niching(
            pop[last_rows],
            n_survive - len(kept_rows),
            np.bincount(niches[kept_rows], minlength=len(units)),
            niches[last_rows],
            distances[last_rows],
            random_state=random_state,
        )
        return pop[np.concatenate([kept_rows, last_rows[chosen]])]


def _unit_vectors(vectors: Floats) -> Floats:
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return np.asarray(np.nan_to_num(vectors / np.where(lengths > 0, lengths, 1)))
