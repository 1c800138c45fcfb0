"""The scatter of a study: which inputs are uncertain, how they correlate, and sampled designs."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.case_names import in_case
from spinward.models.cases import settings_of
from spinward.models.evaluation import Settings, find_outputs, one_design
from spinward.models.machine import Machine
from spinward.studies.uncertainty.distributions import (
    ByMoments,
    Distribution,
    StandardNormal,
    WeakestLink,
)

Correlations = Mapping[tuple[str, str], float]
"""The correlation of the normal scores of each pair of inputs, by their paths."""


@dataclass(frozen=True)
class Scatter(Mapping[str, Distribution]):
    """Each uncertain input's distribution, by its path, joined by a Gaussian copula."""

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
        """The Cholesky factor L, (inputs, inputs): independent scores u correlate as L u."""
        paths = list(self)
        matrix = np.eye(len(paths))
        for (one, other), coefficient in self.correlations.items():
            row = paths.index(one)
            column = paths.index(other)
            matrix[row, column] = coefficient
            matrix[column, row] = coefficient
        return np.asarray(np.linalg.cholesky(matrix), dtype=float)


@dataclass(frozen=True)
class Uncertainty:
    """The study's own distributions, and whether life scatter and the errors of fits join them."""

    inputs: Scatter = field(default_factory=Scatter)
    life_scatter: bool = True
    fit_uncertainty: bool = True

    def affecting(self, nominal: Batch, outputs: Iterable[str]) -> Scatter:
        """The distributions to sample for these outputs: the study's, and then the models' own."""
        of_models: dict[str, Distribution] = {}
        for output in find_outputs(nominal, outputs).values():
            for score in output.scatter:
                is_wanted = self.fit_uncertainty if score.fitted else self.life_scatter
                if not is_wanted or score.path in self.inputs or score.path in of_models:
                    continue
                if score.count:
                    of_models[score.path] = WeakestLink(score.count)
                else:
                    of_models[score.path] = StandardNormal(score.fitted, score.meaning)
        return self.inputs.having(of_models)


def sample_design(
    machine: Machine,
    design: Settings,
    scatter: Scatter,
    scores: Floats,
    only: Collection[str] | None = None,
    drawn: dict[tuple[str, bytes], Floats] | None = None,
) -> Batch:
    """A batch with one row for each sample of a design's uncertain inputs.

    Parameters
    ----------
    scores
        Independent standard normal scores, of shape (samples, inputs of the `scatter`).
    only
        The inputs to draw, if not all.
    drawn
        A cache that calls on the same scores may share, so that what their designs have in common
        is drawn once. Its keys are an input's path and the bytes of its centre.
    """
    nominal = one_design(machine, design)
    columns = dict(nominal.columns)
    if drawn is None:
        drawn = {}
    if machine.cases:
        return _sample_cases(nominal, scatter, scores, only, drawn)
    if scatter.correlations:
        scores = scores @ scatter.factor.T
    with np.errstate(all="ignore"):  # A value that is not finite fails its sample, with a reason.
        for index, (path, distribution) in enumerate(scatter.items()):
            if only is not None and path not in only:
                continue
            centre_path = distribution.count_path if isinstance(distribution, WeakestLink) else path
            centre = nominal[centre_path] if centre_path in nominal else np.array([np.nan])
            key = (path, centre.tobytes())
            if key not in drawn:
                drawn[key] = distribution.values(scores[:, index], centre)
            columns[path] = drawn[key]
    return Batch(nominal.machine, columns, len(scores))


def is_centred(distribution: Distribution) -> bool:
    """Whether it scatters about the design's value, and has no mean or values of its own."""
    return isinstance(distribution, ByMoments) and distribution.mean is None


def drawn_paths(machine: Machine, scatter: Scatter) -> list[str]:
    """The uncertain inputs that one case's machine has, with a value if they are centred on it."""
    nominal = Batch(machine, {})
    return [
        path
        for path, distribution in scatter.items()
        if path in machine.inputs and (path in nominal or not is_centred(distribution))
    ]


def _sample_cases(
    nominal: Batch,
    scatter: Scatter,
    scores: Floats,
    only: Collection[str] | None,
    drawn: dict[tuple[str, bytes], Floats],
) -> Batch:
    """Every case on the same scores. An input's plain path gets the first case's values."""
    columns = dict(nominal.columns)
    for case, machine in reversed(list(nominal.machine.cases.items())):
        design = settings_of(machine, nominal.columns)
        available = {*drawn_paths(machine, scatter), *design}
        paths = [path for path in scatter if path in available and (only is None or path in only)]
        sampled = sample_design(machine, design, scatter, scores, paths, drawn)
        for path in paths:
            columns[path] = columns[in_case(case, path)] = sampled.columns[path]
    return Batch(nominal.machine, columns, len(scores))
