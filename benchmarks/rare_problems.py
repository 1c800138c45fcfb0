"""Rare events with checked probabilities. Each fails where its function is negative.

The RP problems are those of RPRepo, as the otbenchmark project states them. The four-branch one
is from Waarts (2000). The `HARDER` ones have closed forms, and each defeats some method.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import stats

ROOT2, PHI = np.sqrt(2), stats.norm.cdf


@dataclass(frozen=True)
class Problem:
    """`function` takes an array for each input, and `inputs` are entries of `[uncertain]`."""

    function: Callable
    inputs: list[dict]
    exact: float

    def model(self, table):
        return {"g": self.function(*table.to_numpy().T)}

    def study(self, seed=1, **reliability):
        uncertain = {f"x{n}": entry for n, entry in enumerate(self.inputs, start=1)}
        plan = {"failure": "g < 0", "cov": 0.1, **reliability}
        return {"format": 1, "seed": seed, "uncertain": uncertain, "reliability": plan}


def law(distribution, mean, std):
    return {"distribution": distribution, "mean": mean, "std": std}


def normals(count):
    return [law("normal", 0, 1)] * count


def four_branch(a, b):
    curved = 3 + 0.1 * (a - b) ** 2 - abs(a + b) / ROOT2
    return np.minimum(curved, 7 / ROOT2 - abs(a - b))


def rp110(a, b):
    first = np.where(a <= 3.5, 0.85 - 0.1 * a, 4 - a)
    return np.minimum(first, np.where(b <= 2, 2.3 - b, 0.5 - 0.1 * b))


def rp14(strength, diameter, force, length, torque):
    return strength - 32 / (np.pi * diameter**3) * np.hypot(force * length / 4, torque)


PUBLISHED = {
    "RP22": Problem(
        lambda a, b: 2.5 - (a + b) / ROOT2 + 0.1 * (a - b) ** 2, normals(2), 4.2073055e-3
    ),
    "four-branch": Problem(four_branch, normals(2), 2.2227951e-3),
    "RP33": Problem(
        lambda a, b, c: np.minimum(3 * 3**0.5 - a - b - c, 3 - c), normals(3), 2.5755978e-3
    ),
    "RP75": Problem(lambda a, b: 3 - a * b, normals(2), 9.8192987e-3),
    "RP107": Problem(lambda *x: 5 * 10**0.5 - sum(x), normals(10), PHI(-5)),
    "RP110": Problem(rp110, normals(2), 3.1957884e-5),
    "RP111": Problem(lambda a, b: 12.5 - abs(a * b), normals(2), 8.0350860e-7),
    "RP8": Problem(
        lambda *x: np.array([1, 2, 2, 1, -5, -5]) @ x,
        [*[law("lognormal", 120, 12)] * 4, law("lognormal", 50, 10), law("lognormal", 40, 8)],
        7.89e-4,
    ),
    "RP14": Problem(
        rp14,
        [
            {"distribution": "uniform", "min": 70, "max": 80},
            law("normal", 39, 0.1),
            law("gumbel", 1500, 350),
            law("normal", 400, 0.1),
            law("normal", 250_000, 35_000),
        ],
        7.72852e-4,
    ),
}

HARDER = {
    "100 inputs": Problem(lambda *x: 45 - sum(x), normals(100), PHI(-4.5)),
    "20 exponentials": Problem(
        lambda *x: sum(x) - 8.951, [law("weibull", 1, 1)] * 20, stats.gamma(20).cdf(8.951)
    ),
    "sphere": Problem(lambda *x: 45 - sum(np.square(x)), normals(10), stats.chi2(10).sf(45)),
    "12 regions": Problem(
        lambda *x: 4.8 - np.max(np.abs(x), axis=0), normals(6), 1 - (1 - 2 * PHI(-4.8)) ** 6
    ),
    "corner": Problem(lambda *x: 2 - np.min(x, axis=0), normals(4), PHI(-2) ** 4),
    "yes or no": Problem(lambda *x: np.where(sum(x) > 4.5 * 8**0.5, -1, 1), normals(8), PHI(-4.5)),
    "hidden cliff": Problem(
        lambda a, b, *_: np.where(b > 4.2, -1, 5 - a),
        normals(12),
        1 - PHI(4.2) * PHI(5),
    ),
    "thin band": Problem(lambda a, b: abs(a - 3.5) - 0.02, normals(2), PHI(3.52) - PHI(3.48)),
}
