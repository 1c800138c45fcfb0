"""Each method, as the points of the unit cube to evaluate, and the indices from them.

Points have the shape (evaluations, factors), and an output's values (evaluations,). SALib gets the
unit cube, because its `bounds` mean something else for each of its distributions. To SALib, a
`seed` of 0 is no seed.
"""

from itertools import combinations
from typing import Any

import numpy as np
from SALib.analyze import pawn as pawn_analysis
from SALib.analyze import sobol as sobol_analysis
from SALib.sample import sobol as sobol_sample
from scipy.special import stdtrit

from spinward.arrays import Floats, Ints
from spinward.studies.sensitivity.plan import SensitivityPlan
from spinward.studies.sensitivity.summary import INDEX_NAMES, Indices, Interaction
from spinward.studies.uncertainty.random_samples import unit_cube_points

_PAWN_SLICES = 10
_PAWN_BATCHES = 8


def sample_points(plan: SensitivityPlan, seed: int) -> Floats:
    """The points that the plan's method needs."""
    if plan.method == "pawn":
        random = np.random.default_rng(seed)
        return unit_cube_points("sobol", plan.samples, len(plan.factors), random)
    if plan.method == "morris":
        return _radial_points(plan, np.random.default_rng(seed))
    return _saltelli_points(plan, seed)


def _salib_problem(size: int) -> dict[str, Any]:
    names = [str(index) for index in range(size)]
    return {"num_vars": size, "names": names, "bounds": [[0, 1]] * size}


def _saltelli_points(plan: SensitivityPlan, seed: int) -> Floats:
    size = len(plan.factors)
    problem = _salib_problem(size)
    if len(plan.group_names) == 1:
        # SALib takes one group for none, so it gets a second one, whose columns are dropped.
        problem = _salib_problem(2 * size)
        problem["groups"] = ["all"] * size + ["none"] * size
    elif len(plan.group_names) < size:
        problem["groups"] = list(plan.groups)
    points = sobol_sample.sample(
        problem, plan.samples, calc_second_order=plan.second_order, seed=seed
    )
    return np.asarray(points[:, :size])


def _radial_points(plan: SensitivityPlan, random: np.random.Generator) -> Floats:
    """Each base point, and then that point with one group moved by 0.1 to 0.9 of the range.

    SALib's step is always half the range, which hides any effect with that period.
    """
    size = len(plan.factors)
    base, uniform = np.hsplit(unit_cube_points("sobol", plan.samples, 2 * size, random), 2)
    step = 0.1 + 0.8 * uniform
    # (1 + groups, factors): the first row moves nothing.
    is_moved = np.array([None, *plan.group_names])[:, None] == np.array(plan.groups)
    points = (base[:, None] + is_moved * step[:, None]) % 1
    return np.asarray(points).reshape(-1, size)


def sobol_indices(
    plan: SensitivityPlan, values: Floats, seed: int
) -> tuple[Indices, list[Interaction]]:
    """Shares of the variance (Sobol', 2001), by the estimators of Saltelli et al. (2010).

    Returns
    -------
    The first-order and total indices, and with `second_order` those of each pair. Their 95 %
    intervals are by the bootstrap.
    """
    names = plan.group_names
    # One input for each group, as `_saltelli_points` has sampled them.
    problem = _salib_problem(max(len(names), 2))
    scaled = values / abs(values).max()
    analysis = sobol_analysis.analyze(problem, scaled, plan.second_order, seed=seed)
    indices = {}
    for position, name in enumerate(names):
        # Adding 0 turns −0 to 0.
        indices[name] = {key: float(analysis[key][position]) + 0.0 for key in INDEX_NAMES["sobol"]}
    if not plan.second_order:
        return indices, []
    interactions = [
        Interaction(
            input=names[one],
            other=names[other],
            S2=analysis["S2"][one, other],
            S2_conf=analysis["S2_conf"][one, other],
        )
        for one, other in combinations(range(len(names)), 2)
    ]
    return indices, interactions


def morris_indices(plan: SensitivityPlan, points: Floats, values: Floats) -> Indices:
    """Elementary effects (Morris, 1991), in standard deviations of the output over a whole range.

    The inputs of a group move by different steps, so its effects have no sign: `mu` and `sigma`
    are NaN for it.
    """
    scaled = values / abs(values).max()
    standardised = (scaled / scaled.std()).reshape(plan.samples, -1)
    stars = points.reshape(plan.samples, -1, points.shape[1])
    student = stdtrit(plan.samples - 1, 0.975)
    indices = {}
    for position, name in enumerate(plan.group_names, start=1):
        moves = stars[:, position] - stars[:, 0]
        member_count = plan.groups.count(name)
        is_single = member_count == 1
        step = moves.sum(axis=1) if is_single else abs(moves).sum(axis=1) / member_count
        effects = (standardised[:, position] - standardised[:, 0]) / step
        indices[name] = {
            "mu_star": float(abs(effects).mean()),
            "mu_star_conf": float(student * abs(effects).std(ddof=1) / np.sqrt(plan.samples)),
            "mu": float(effects.mean()) if is_single else np.nan,
            "sigma": float(effects.std(ddof=1)) if is_single else np.nan,
        }
    return indices


def pawn_indices(
    plan: SensitivityPlan, points: Floats, values: Floats, seed: int
) -> tuple[Indices, float]:
    """How far fixing an input shifts the output's distribution (Pianosi and Wagener, 2018).

    Returns
    -------
    The median and the maximum, over an input's slices, of the Kolmogorov-Smirnov distance, with an
    interval from disjoint batches of the sample. Then the median of an input that does nothing.
    """
    random = np.random.default_rng(seed)
    with_dummy = np.column_stack([points, random.random(len(values))])
    problem = _salib_problem(with_dummy.shape[1])

    def analyse(rows: Ints) -> Any:
        # The rows are shuffled, so equal values get random ranks, and no slice is left empty.
        ranks = with_dummy[rows].argsort(axis=0, kind="stable").argsort(axis=0).astype(float)
        return pawn_analysis.analyze(problem, ranks, values[rows], S=_PAWN_SLICES)

    shuffled = random.permutation(len(values))
    analysis = analyse(shuffled)
    batches = np.array_split(shuffled, _PAWN_BATCHES)
    batch_medians = np.array([analyse(rows)["median"] for rows in batches])
    student = stdtrit(_PAWN_BATCHES - 1, 0.975)
    half_widths = student * batch_medians.std(axis=0, ddof=1) / np.sqrt(_PAWN_BATCHES)
    indices = {
        name: {
            "median": float(analysis["median"][position]),
            "median_conf": float(half_widths[position]),
            "maximum": float(analysis["maximum"][position]),
        }
        for position, name in enumerate(plan.factors)
    }
    return indices, float(analysis["median"][-1])
