"""Random numbers: a stream for each use, and standard normal scores by each sampling plan."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np
from scipy.special import ndtri

from spinward.arrays import Floats, chunks

Plan = Literal["sobol", "lhs", "random"]

# Each use of random numbers has its own stream, so that adding one section changes no other.
_STREAMS = (
    *("search", "common", "check", "sensitivity", "monte_carlo", "spread", "shell", "worth"),
    *("life", "reliability", "regions", "verify", "calibrate", "sweep"),
)


def stream(seed: int, use: str, *chunk: int) -> np.random.Generator:
    """The random numbers of one chunk of one use, whichever worker asks for them."""
    key = (_STREAMS.index(use), *(chunk or (0,)))
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


def power_of_two(count: float) -> int:
    """The least power of two that is at least `count`: Sobol' points are balanced only there."""
    return 1 << math.ceil(math.log2(count))


def normal_scores(shares: Floats) -> Floats:
    """Standard normal scores for points of the unit cube. Its faces map to finite scores."""
    return np.asarray(ndtri(shares.clip(1e-15, 1 - 1e-15)))


def cube(plan: Plan, count: int, inputs: int, random: np.random.Generator) -> Floats:
    """Points, (count, inputs), each of which is uniform in the unit cube."""
    if plan == "random":
        return random.random((count, inputs))
    from scipy.stats import qmc  # Slow to import, and few workers need it.

    if plan == "lhs":
        return np.asarray(qmc.LatinHypercube(inputs, rng=random).random(count))
    return np.asarray(qmc.Sobol(inputs, rng=random).random(power_of_two(count))[:count])


def sobol_scores(count: int, inputs: int, random: np.random.Generator) -> Floats:
    """Scores, (count, inputs), from scrambled Sobol' points. `count` is a power of two."""
    return normal_scores(cube("sobol", count, inputs, random))


def chunk_scores(
    seed: int, use: str, count: int, inputs: int, size: int, plan: Plan = "random", first: int = 0
) -> Iterator[Floats]:
    """Scores in independent chunks of `size` rows, numbered from `first`, the same each time."""
    for chunk, rows in enumerate(chunks(count, size), start=first):
        random, length = stream(seed, use, chunk), rows.stop - rows.start
        if plan == "random":
            yield random.standard_normal((length, inputs))
        else:
            yield normal_scores(cube(plan, length, inputs, random))
