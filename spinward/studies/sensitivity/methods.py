"""Each method, as the points of the unit cube to evaluate, and the indices from them.

Points have the shape (evaluations, factors), and an output's values (evaluations,). SALib gets the
unit cube, because its `bounds` mean something else for each of its distributions. The Sobol'
indices are in `sobol`.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from SALib.analyze import pawn as pawn_analysis
from scipy.special import stdtrit
from scipy.stats import qmc

from spinward.arrays import Bools, Floats, Ints, chunks
from spinward.studies.sensitivity.plan import SensitivityPlan
from spinward.studies.sensitivity.summary import Indices
from spinward.studies.uncertainty.random_samples import unit_cube_points

_PAWN_SLICES = 10
_PAWN_BATCHES = 8


def point_chunks(plan: SensitivityPlan, seed: int, size: int) -> Iterator[Floats]:
    """The points that the plan's method needs, `size` at a time, which is a power of two."""
    if plan.method == "pawn":
        points = pawn_points(plan, seed)
        yield from (points[rows] for rows in chunks(len(points), size))
        return
    is_member = _group_membership(plan)
    nothing = np.zeros_like(is_member[:1])
    if plan.method == "morris":
        yield from _crossed(*_radial_ends(plan, seed), np.vstack([nothing, is_member]), size)
        return

    # Saltelli's scheme, with SALib's very points. `rng` would scramble them in another way.
    patterns = [nothing, is_member, *([~is_member] if plan.second_order else []), ~nothing]
    sequence = qmc.Sobol(2 * len(plan.factors), seed=seed)
    for rows in chunks(plan.samples, size):
        first, second = np.hsplit(sequence.random(rows.stop - rows.start), 2)
        yield from _crossed(first, second, np.vstack(patterns), size)


def pawn_points(plan: SensitivityPlan, seed: int) -> Floats:
    """All the points for PAWN."""
    return unit_cube_points("sobol", plan.samples, len(plan.factors), np.random.default_rng(seed))


def _group_membership(plan: SensitivityPlan) -> Bools:
    """Which factors each group has, (groups, factors)."""
    return np.asarray(np.array(plan.group_names)[:, None] == np.array(plan.groups))


def _crossed(first: Floats, second: Floats, patterns: Bools, size: int) -> Iterator[Floats]:
    """For each sample, a point for each pattern, which says the factors to take from `second`."""
    for rows in chunks(len(first) * len(patterns), size):
        sample, pattern = np.divmod(np.arange(rows.start, rows.stop), len(patterns))
        yield np.where(patterns[pattern], second[sample], first[sample])


def _salib_problem(size: int) -> dict[str, Any]:
    names = [str(index) for index in range(size)]
    return {"num_vars": size, "names": names, "bounds": [[0, 1]] * size}


def _radial_ends(plan: SensitivityPlan, seed: int) -> tuple[Floats, Floats]:
    """Each base point, and that point with every factor moved by 0.1 to 0.9 of the range.

    SALib's step is always half the range, which hides any effect with that period.
    """
    random = np.random.default_rng(seed)
    points = unit_cube_points("sobol", plan.samples, 2 * len(plan.factors), random)
    base, uniform = np.hsplit(points, 2)
    step = 0.1 + 0.8 * uniform
    return base, (base + step) % 1


def morris_indices(plan: SensitivityPlan, values: Floats, seed: int) -> Indices:
    """Elementary effects (Morris, 1991), in standard deviations of the output over a whole range.

    The inputs of a group move by different steps, so its effects have no sign: `mu` and `sigma`
    are NaN for it.
    """
    scaled = values / abs(values).max()
    standardised = (scaled / scaled.std()).reshape(plan.samples, -1)
    base, moved = _radial_ends(plan, seed)
    is_member = _group_membership(plan)
    student = stdtrit(plan.samples - 1, 0.975)
    indices = {}
    for position, name in enumerate(plan.group_names, start=1):
        members = is_member[position - 1]
        moves = moved[:, members] - base[:, members]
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
