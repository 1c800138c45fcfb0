"""The scatter of a study: which inputs are uncertain, random numbers, and scattered designs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.evaluation import find_outputs, one_design
from spinward.models.machine import Machine
from spinward.studies.distributions import Distribution, Weakest

Scatter = Mapping[str, Distribution]

# Each use of random numbers has its own stream, so that adding one section changes no other.
_STREAMS = ("search", "common", "check", "sensitivity", "monte_carlo", "spread")


@dataclass(frozen=True)
class Uncertainty:
    """The study's own distributions, and whether the material's life scatter joins them."""

    inputs: Scatter
    life_scatter: bool

    def affecting(self, nominal: Batch, outputs: Iterable[str]) -> Scatter:
        """The distributions to sample for these outputs."""
        scatter = dict(self.inputs)
        if self.life_scatter:
            for output in find_outputs(nominal, outputs).values():
                for path in output.scatter:
                    scatter.setdefault(path, Weakest("bucket.count"))
        return scatter


def stream(seed: int, use: str, chunk: int = 0) -> np.random.Generator:
    """The random numbers of one chunk of one use, whichever worker asks for them."""
    key = (_STREAMS.index(use), chunk)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


def normal_scores(shares: Floats) -> Floats:
    """Standard normal scores for points of the unit cube. Its faces map to finite scores."""
    return np.asarray(ndtri(shares.clip(1e-15, 1 - 1e-15)))


def sobol_scores(count: int, inputs: int, random: np.random.Generator) -> Floats:
    """Scores, (count, inputs), from scrambled Sobol' points. `count` is a power of two."""
    from scipy.stats import qmc  # Slow to import, and workers never need it.

    return normal_scores(qmc.Sobol(inputs, rng=random).random(count))


def scattered(
    machine: Machine, design: Mapping[str, float], scatter: Scatter, scores: Floats
) -> Batch:
    """One design, once for each row of `scores`, which has a column for each uncertain input."""
    nominal = one_design(machine, design)
    columns = dict(nominal.columns)
    with np.errstate(all="ignore"):  # A value that is not finite fails its sample, with a reason.
        for index, (path, distribution) in enumerate(scatter.items()):
            centre = distribution.count if isinstance(distribution, Weakest) else path
            known = nominal[centre] if centre in nominal else np.array([np.nan])
            columns[path] = distribution.values(scores[:, index], known)
    return Batch(machine, columns, len(scores))
