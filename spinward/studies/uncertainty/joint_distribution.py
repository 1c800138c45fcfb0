"""The scatter of a study: which inputs are uncertain, how they correlate, and scattered designs."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.evaluation import Settings, find_outputs, one_design
from spinward.models.machine import Machine
from spinward.studies.uncertainty.distributions import Distribution, Standard, Weakest

Correlations = Mapping[tuple[str, str], float]


@dataclass(frozen=True)
class Scatter(Mapping[str, Distribution]):
    """Each uncertain input's distribution, joined by a Gaussian copula."""

    inputs: Mapping[str, Distribution] = field(default_factory=dict)
    correlations: Correlations = field(default_factory=dict)

    def __getitem__(self, path: str) -> Distribution:
        return self.inputs[path]

    def __iter__(self) -> Iterator[str]:
        return iter(self.inputs)

    def __len__(self) -> int:
        return len(self.inputs)

    def having(self, others: Mapping[str, Distribution]) -> "Scatter":
        """With these distributions too. One that replaces another keeps its place."""
        return replace(self, inputs={**self.inputs, **others})

    @cached_property
    def factor(self) -> Floats:
        """The lower triangle L by which independent scores u become correlated ones, L u."""
        matrix, place = np.eye(len(self)), list(self).index
        for (one, other), coefficient in self.correlations.items():
            matrix[place(one), place(other)] = matrix[place(other), place(one)] = coefficient
        return np.asarray(np.linalg.cholesky(matrix), dtype=float)


@dataclass(frozen=True)
class Uncertainty:
    """The study's own distributions, and whether life scatter and the errors of fits join them."""

    inputs: Scatter = field(default_factory=Scatter)
    life_scatter: bool = True
    fit_uncertainty: bool = True

    def affecting(self, nominal: Batch, outputs: Iterable[str]) -> Scatter:
        """The distributions to sample for these outputs."""
        own: dict[str, Distribution] = {}
        for output in find_outputs(nominal, outputs).values():
            for score in output.scatter:
                wanted = self.fit_uncertainty if score.fitted else self.life_scatter
                if wanted and score.path not in self.inputs:
                    drawn = Weakest(score.count) if score.count else Standard(score.fitted)
                    own.setdefault(score.path, drawn)
        return self.inputs.having(own)


def scattered(
    machine: Machine,
    design: Settings,
    scatter: Scatter,
    scores: Floats,
    only: Collection[str] | None = None,
    drawn: dict[tuple[str, bytes], Floats] | None = None,
) -> Batch:
    """A design, once for each row of independent `scores`, which has a column for each input.

    With `only`, the other inputs are not drawn. Calls on the same scores may share `drawn`, so that
    what their designs have in common is drawn once.
    """
    nominal = one_design(machine, design)
    columns, drawn = dict(nominal.columns), {} if drawn is None else drawn
    if scatter.correlations:
        scores = scores @ scatter.factor.T
    with np.errstate(all="ignore"):  # A value that is not finite fails its sample, with a reason.
        for index, (path, distribution) in enumerate(scatter.items()):
            if only is None or path in only:
                centre = distribution.count if isinstance(distribution, Weakest) else path
                known = nominal[centre] if centre in nominal else np.array([np.nan])
                if (key := (path, known.tobytes())) not in drawn:
                    drawn[key] = distribution.values(scores[:, index], known)
                columns[path] = drawn[key]
    return Batch(nominal.machine, columns, len(scores))
