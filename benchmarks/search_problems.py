"""Searches and sensitivity analyses with known answers, as models and studies.

The reliability-based problem is Youn and Choi's (2004). The truss and the welded beam are as pymoo
states them. Ishigami's function, Sobol's G and the borehole are as otbenchmark states them.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import moocore
import numpy as np
from scipy.special import ndtr


def as_arrays(table):
    """A model's numeric inputs by name. This is quicker than one pandas look-up for each."""
    return dict(zip(table.columns, table.to_numpy().T, strict=True))


def two_variable(table):
    """A cost, and three limit states, each of which fails at or below 0."""
    columns = as_arrays(table)
    x1 = columns["x1"]
    x2 = columns["x2"]
    return {
        "cost": x1 + x2,
        "g1": x1**2 * x2 / 20 - 1,
        "g2": (x1 + x2 - 5) ** 2 / 30 + (x1 - x2 - 12) ** 2 / 120 - 1,
        "g3": 80 / (x1**2 + 8 * x2 + 5) - 1,
    }


# The least cost with exact probabilities, by the standard deviation and the reliability index.
OPTIMA = {(0.3, 3): 6.7289, (0.6, 2): 7.2750}


def two_variable_study(std, reliability_index, **optimize):
    """The tables of a study that has a chance constraint on each limit state."""
    limit = ndtr(-reliability_index)
    constraints = [f"probability({name} <= 0) <= {limit:.9g}" for name in ("g1", "g2", "g3")]
    return {
        "variables": {name: {"min": 0, "max": 10} for name in ("x1", "x2")},
        "uncertain": {name: {"distribution": "normal", "std": std} for name in ("x1", "x2")},
        "optimize": {"minimize": ["cost"], "require": constraints, **optimize},
    }


def truss(table):
    """The volume and the greater stress of two bars, from their areas and the truss's height."""
    long_area = table["x1"]
    short_area = table["x2"]
    height = table["y"]
    long_length = np.sqrt(16 + height**2)
    short_length = np.sqrt(1 + height**2)
    volume = long_area * long_length + short_area * short_length
    stress = np.maximum(20 * long_length / long_area, 80 * short_length / short_area) / height
    return {"f1": volume, "f2": stress}


def welded_beam(table):
    """The cost and the deflection of a welded cantilever, in inches and pounds."""
    weld_size = table["h"]
    weld_length = table["l"]
    depth = table["t"]
    width = table["b"]
    weld_area = np.sqrt(2) * weld_size * weld_length
    radius = np.hypot(weld_length, weld_size + depth) / 2
    polar_moment = weld_area * (weld_length**2 / 12 + (weld_size + depth) ** 2 / 4)
    direct = 6000 / weld_area
    torsional = 6000 * (14 + weld_length / 2) * radius / polar_moment
    return {
        "f1": 1.10471 * weld_size**2 * weld_length + 0.04811 * depth * width * (14 + weld_length),
        "f2": 2.1952 / (width * depth**3),
        "shear": np.sqrt(direct**2 + torsional**2 + direct * torsional * weld_length / radius),
        "bending": 504_000 / (width * depth**2),
        "buckling": 64746.022 * (1 - 0.0282346 * depth) * depth * width**3,
    }


class FrontProblem(NamedTuple):
    """A problem with two objectives. `hypervolume` is the true front's, at `reference_point`."""

    model: Callable
    bounds: dict[str, tuple[float, float]]
    constraints: list[str]
    reference_point: tuple[float, float]
    hypervolume: float


FRONTS = {
    "truss": FrontProblem(
        model=truss,
        bounds={"x1": (0, 0.01), "x2": (0, 0.01), "y": (1, 3)},
        constraints=["f2 <= 1e5"],
        reference_point=(0.06, 1.1e5),
        hypervolume=5064.2,
    ),
    "welded beam": FrontProblem(
        model=welded_beam,
        bounds={"h": (0.125, 5), "l": (0.1, 10), "t": (0.1, 10), "b": (0.125, 5)},
        constraints=["shear <= 13600", "bending <= 30000", "h <= b", "buckling >= 6000"],
        reference_point=(40, 0.02),
        hypervolume=0.7004,
    ),
}


def front_study(name, **optimize):
    """The tables of a study that searches for one of the `FRONTS`."""
    problem = FRONTS[name]
    variables = {path: {"min": low, "max": high} for path, (low, high) in problem.bounds.items()}
    return {
        "variables": variables,
        "optimize": {"minimize": ["f1", "f2"], "require": problem.constraints, **optimize},
    }


def hypervolume_share(name, pareto):
    """The hypervolume of a table of designs, over that of the true front."""
    problem = FRONTS[name]
    costs = pareto[["f1", "f2"]].to_numpy()
    return moocore.hypervolume(costs, ref=problem.reference_point) / problem.hypervolume


def uniform(low, high):
    return {"distribution": "uniform", "min": low, "max": high}


def ishigami(table):
    return {"y": np.sin(table["x1"]) * (1 + 0.1 * table["x3"] ** 4) + 7 * np.sin(table["x2"]) ** 2}


G_COEFFICIENTS = np.array([0, 1, 4.5, 9, 99, 99, 99, 99])
G_PARTIAL_VARIANCES = 1 / (3 * (1 + G_COEFFICIENTS) ** 2)
G_VARIANCE = np.prod(1 + G_PARTIAL_VARIANCES) - 1


def sobol_g(table):
    factors = (abs(4 * table.to_numpy() - 2) + G_COEFFICIENTS) / (1 + G_COEFFICIENTS)
    return {"y": np.prod(factors, axis=1)}


def borehole(table):
    """The flow of water through a borehole between an upper and a lower aquifer."""
    rw, r, tu, hu, tl, hl, length, kw = table.to_numpy().T
    log_radii = np.log(r / rw)
    resistance = log_radii * (1 + 2 * length * tu / (log_radii * rw**2 * kw) + tu / tl)
    return {"y": 2 * np.pi * tu * (hu - hl) / resistance}


class SensitivityProblem(NamedTuple):
    """A model, the distributions of its inputs, and their exact Sobol' indices."""

    model: Callable
    uncertain: dict[str, dict]
    first_order: Sequence[float]
    total: Sequence[float]


INDICES = {
    "Ishigami": SensitivityProblem(
        model=ishigami,
        uncertain={f"x{n}": uniform(-np.pi, np.pi) for n in (1, 2, 3)},
        first_order=[0.3139, 0.4424, 0],
        total=[0.5576, 0.4424, 0.2437],
    ),
    "G": SensitivityProblem(
        model=sobol_g,
        uncertain={f"x{n}": uniform(0, 1) for n in range(1, 9)},
        first_order=G_PARTIAL_VARIANCES / G_VARIANCE,
        total=G_PARTIAL_VARIANCES * (G_VARIANCE + 1) / (1 + G_PARTIAL_VARIANCES) / G_VARIANCE,
    ),
    "borehole": SensitivityProblem(
        model=borehole,
        uncertain={
            "rw": {"distribution": "normal", "mean": 0.1, "std": 0.0161812},
            "r": {
                "distribution": "lognormal",
                "mean": float(np.exp(7.71 + 1.0056**2 / 2)),
                "cov": float(np.sqrt(np.expm1(1.0056**2))),
            },
            "Tu": uniform(63070, 115600),
            "Hu": uniform(990, 1110),
            "Tl": uniform(63.1, 116),
            "Hl": uniform(700, 820),
            "L": uniform(1120, 1680),
            "Kw": uniform(9855, 12045),
        },
        first_order=[0.6635, 0, 0, 0.0949, 0, 0.0949, 0.0907, 0.0220],
        total=[0.6938, 0, 0, 0.1061, 0, 0.1063, 0.1028, 0.0251],
    ),
}
