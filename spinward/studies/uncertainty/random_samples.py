"""Random numbers: a stream for each use, and standard normal scores by each sampling method."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np
from scipy.special import ndtri

from spinward.arrays import Floats, chunks

SamplingMethod = Literal["sobol", "lhs", "random"]

# These uses are known by their position, which their results depend on: never reorder them. Any
# other use is known by its name, and need not be listed.
_NUMBERED_USES = (
    "search",
    "common",
    "check",
    "sensitivity",
    "monte_carlo",
    "spread",
    "shell",
    "worth",
    "life",
    "reliability",
    "regions",
    "verify",
    "calibrate",
    "sweep",
)
# The faces of the unit cube map to the finite scores of this probability.
_SMALLEST_PROBABILITY = 1e-15


def random_stream(seed: int, use: str, *chunk: int) -> np.random.Generator:
    """The random numbers of one chunk of one use, whichever worker asks for them.

    Each `use`, such as a section's name, has a stream of its own, so that adding one section to a
    study changes no other.
    """
    if use in _NUMBERED_USES:
        use_number = _NUMBERED_USES.index(use)
    else:
        use_number = len(_NUMBERED_USES) + int.from_bytes(use.encode())
    key = (use_number, *(chunk or (0,)))
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


def power_of_two(count: float) -> int:
    """The least power of two that is at least `count`: Sobol' points are balanced only there."""
    return 1 << math.ceil(math.log2(count))


def normal_scores(points: Floats) -> Floats:
    """The standard normal scores Φ⁻¹(p) of points of the unit cube, in the same shape."""
    return np.asarray(ndtri(points.clip(_SMALLEST_PROBABILITY, 1 - _SMALLEST_PROBABILITY)))


def unit_cube_points(
    method: SamplingMethod, count: int, inputs: int, random: np.random.Generator
) -> Floats:
    """Points of shape (count, inputs), each of which is uniform in the unit cube."""
    if method == "random":
        return random.random((count, inputs))
    from scipy.stats import qmc  # Slow to import, and few workers need it.

    if method == "lhs":
        return np.asarray(qmc.LatinHypercube(inputs, rng=random).random(count))
    return np.asarray(qmc.Sobol(inputs, rng=random).random(power_of_two(count))[:count])


def sobol_scores(count: int, inputs: int, random: np.random.Generator) -> Floats:
    """Scores of shape (count, inputs), from scrambled Sobol' points. `count` is a power of two."""
    return normal_scores(unit_cube_points("sobol", count, inputs, random))


def chunk_scores(
    seed: int,
    use: str,
    count: int,
    inputs: int,
    size: int,
    method: SamplingMethod = "random",
    first: int = 0,
) -> Iterator[Floats]:
    """Standard normal scores for `count` samples, in independent chunks, the same each time.

    Parameters
    ----------
    seed, use
        As for `random_stream`.
    size
        The samples in a chunk, which has the shape (size, inputs). The last may be shorter.
    first
        The number of the first chunk, to go on from earlier ones.
    """
    for chunk, rows in enumerate(chunks(count, size), start=first):
        random = random_stream(seed, use, chunk)
        length = rows.stop - rows.start
        if method == "random":
            yield random.standard_normal((length, inputs))
        else:
            yield normal_scores(unit_cube_points(method, length, inputs, random))
