"""Each method, as the points of the unit cube to evaluate, and the indices from them.

SALib gets the unit cube: its `bounds` mean something else for each of its distributions.
"""

from itertools import combinations
from typing import Any

import numpy as np
from SALib.analyze import pawn as pawn_analysis
from SALib.analyze import sobol as sobol_analysis
from SALib.sample import sobol as sobol_sample
from scipy.special import stdtrit

from spinward.arrays import Floats
from spinward.studies.sensitivity.plan import SensitivityPlan
from spinward.studies.uncertainty.random_samples import cube

Indices = dict[str, dict[str, float]]

COLUMNS = {
    "sobol": ("S1", "S1_conf", "ST", "ST_conf"),
    "morris": ("mu_star", "mu_star_conf", "mu", "sigma"),
    "pawn": ("median", "median_conf", "maximum"),
}
_SLICES, _BATCHES = 10, 8


def _problem(plan: SensitivityPlan) -> dict[str, Any]:
    size = len(plan.factors)
    problem = {"num_vars": size, "names": list(plan.factors), "bounds": [[0, 1]] * size}
    return problem | ({"groups": list(plan.groups)} if len(set(plan.groups)) < size else {})


def points(plan: SensitivityPlan, seed: int) -> Floats:
    """To SALib, a `seed` of 0 is no seed."""
    problem, size = _problem(plan), len(plan.factors)
    if plan.method == "pawn":
        return cube("sobol", plan.samples, size, np.random.default_rng(seed))
    if plan.method == "morris":
        return _stars(plan, np.random.default_rng(seed))
    if len(set(plan.groups)) == 1:  # SALib takes one group for none.
        one = {"num_vars": 2 * size, "names": [*map(str, range(2 * size))]}
        problem = one | {"bounds": [[0, 1]] * 2 * size, "groups": ["all"] * size + ["none"] * size}
    pairs = plan.second_order
    return np.asarray(
        sobol_sample.sample(problem, plan.samples, calc_second_order=pairs, seed=seed)[:, :size]
    )


def _stars(plan: SensitivityPlan, random: np.random.Generator) -> Floats:
    """Each base point, and then that point with one group moved by 0.1 to 0.9 of the range.

    SALib's step is always half the range, which hides any effect with that period.
    """
    base, step = np.hsplit(cube("sobol", plan.samples, 2 * len(plan.factors), random), 2)
    moved = np.array([None, *_names(plan)])[:, None] == np.array(plan.groups)
    return np.asarray((base[:, None] + moved * (0.1 + 0.8 * step[:, None])) % 1).reshape(
        -1, len(plan.factors)
    )


def _names(plan: SensitivityPlan) -> list[str]:
    return list(dict.fromkeys(plan.groups))


def _ungrouped(plan: SensitivityPlan) -> dict[str, Any]:
    """A problem with an input for each group, as `points` has sampled them."""
    size = max(len(_names(plan)), 2)
    return {"num_vars": size, "names": [*map(str, range(size))], "bounds": [[0, 1]] * size}


def sobol(plan: SensitivityPlan, values: Floats, seed: int) -> tuple[Indices, list[dict[str, Any]]]:
    """First-order and total indices, and those of each pair, with 95 % bootstrap intervals."""
    scaled, names = values / abs(values).max(), _names(plan)
    found = sobol_analysis.analyze(_ungrouped(plan), scaled, plan.second_order, seed=seed)
    pairs = [
        {"input": names[i], "other": names[j]} | {k: found[k][i, j] for k in ("S2", "S2_conf")}
        for i, j in combinations(range(len(names) * plan.second_order), 2)
    ]
    keys = COLUMNS["sobol"]
    return {
        name: {k: float(found[k][n]) + 0.0 for k in keys} for n, name in enumerate(names)
    }, pairs


def morris(plan: SensitivityPlan, at: Floats, values: Floats) -> Indices:
    """Elementary effects, in standard deviations of the output over an input's whole range.

    The inputs of a group move by different steps, so its effects have no sign.
    """
    scaled = values / abs(values).max()
    outputs, stars = (
        (scaled / scaled.std()).reshape(plan.samples, -1),
        at.reshape(plan.samples, -1, at.shape[1]),
    )
    indices = {}
    for n, name in enumerate(_names(plan), start=1):
        moves, members = stars[:, n] - stars[:, 0], plan.groups.count(name)
        step = moves.sum(axis=1) if members == 1 else abs(moves).sum(axis=1) / members
        effects = (outputs[:, n] - outputs[:, 0]) / step
        half = stdtrit(plan.samples - 1, 0.975) * abs(effects).std(ddof=1) / np.sqrt(plan.samples)
        signed = (effects.mean(), effects.std(ddof=1)) if members == 1 else (np.nan, np.nan)
        row = map(float, (abs(effects).mean(), half, *signed))
        indices[name] = dict(zip(COLUMNS["morris"], row, strict=True))
    return indices


def pawn(plan: SensitivityPlan, at: Floats, values: Floats, seed: int) -> tuple[Indices, float]:
    """How far fixing an input shifts the output's distribution, and what chance alone gives.

    The intervals come from the scatter between disjoint batches of the sample.
    """
    random, size = np.random.default_rng(seed), len(values)
    at = np.column_stack([at, random.random(size)])  # An input that does nothing.
    names = [*map(str, range(at.shape[1]))]

    def analysed(rows: Any) -> Any:
        # Random ranks among equal values, so that a stepped input leaves no slice empty.
        ranks = at[rows].argsort(axis=0, kind="stable").argsort(axis=0).astype(float)
        problem = {"num_vars": len(names), "names": names}
        return pawn_analysis.analyze(problem, ranks, values[rows], S=_SLICES)

    order = random.permutation(size)
    found = analysed(order)
    batches = np.array([analysed(rows)["median"] for rows in np.array_split(order, _BATCHES)])
    half = stdtrit(_BATCHES - 1, 0.975) * batches.std(axis=0, ddof=1) / np.sqrt(_BATCHES)
    columns = zip(found["median"], half, found["maximum"], strict=True)
    rows = [dict(zip(COLUMNS["pawn"], map(float, row), strict=True)) for row in columns]
    return dict(zip(plan.factors, rows[:-1], strict=True)), rows[-1]["median"]
