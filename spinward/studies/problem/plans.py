"""Each section of a study file, checked and in SI."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from spinward.arrays import Floats, Texts
from spinward.models.machine import Machine
from spinward.models.model import Output
from spinward.optimize.design_space import Range
from spinward.studies.problem import schema as tables
from spinward.studies.problem.design_variables import Designs, Variable
from spinward.studies.problem.expressions import Condition, Measure, measures_in
from spinward.studies.problem.failure_event import Failure
from spinward.studies.uncertainty.distributions import Distribution
from spinward.studies.uncertainty.joint_distribution import Scatter


@dataclass(frozen=True)
class Objective:
    measure: Measure
    maximize: bool


@dataclass(frozen=True)
class Tail:
    """A probability in a search. The `failure` is its unwanted side, which `limit` bounds."""

    measure: Measure
    failure: Failure
    limit: float | None


@dataclass(frozen=True)
class Search:
    """The `[optimize]` section.

    Attributes:
        samples: The size of the search's sample behind each statistic.
        limits: What the recommended design must meet, beyond the front's `requirements`.
    """

    table: tables.Optimize
    objectives: tuple[Objective, ...]
    requirements: tuple[Condition, ...]
    samples: Mapping[str, int] = field(default_factory=dict)
    tails: tuple[Tail, ...] = ()
    limits: tuple[Condition, ...] = ()
    weights: tuple[float, ...] | None = None

    @property
    def measures(self) -> list[Measure]:
        """Those of the objectives, then those of the requirements, each once."""
        every = [objective.measure for objective in self.objectives]
        every += [measure for each in self.requirements for measure in measures_in(each)]
        return list({measure.name: measure for measure in every}.values())

    @property
    def plain_outputs(self) -> list[str]:
        """The names of the measures that are judged without scatter."""
        return [each.name for each in self.measures if not each.statistic]


@dataclass(frozen=True)
class SensitivityPlan:
    """The `[sensitivity]` section.

    Attributes:
        factors: The names of the `variables`, and then of the inputs of the `scatter`.
        groups: For each factor, the name under which it gets an index.
        stored: A column for each factor and output, if the samples exist already.
    """

    outputs: Mapping[str, Output]
    method: str
    over: str
    samples: int
    factors: tuple[str, ...]
    groups: tuple[str, ...]
    second_order: bool = False
    variables: Mapping[str, Variable] = field(default_factory=dict)
    scatter: Scatter = field(default_factory=Scatter)
    stored: Mapping[str, Floats] | None = None


@dataclass(frozen=True)
class ReliabilityPlan:
    table: tables.Reliability
    failure: Failure


@dataclass(frozen=True)
class Measurement:
    """A measured `value`, with the standard deviation of its `error`, under some `settings`.

    It is `of` an output, or of a "<frequency>", "<critical>" or "<response>", as the rest describe.
    """

    of: str
    output: Output
    value: float
    error: float
    settings: Mapping[str, float]
    speed: float = 0.0
    mode: int = 1
    backward: bool = False
    at: tuple[float, tuple[str, ...]] = (0.0, ())


@dataclass(frozen=True)
class Calibration:
    """The `[calibrate]` section."""

    inputs: Mapping[str, Range]
    measured: tuple[Measurement, ...]


@dataclass(frozen=True)
class Candidate:
    """A shell: the machine with its material, and the inputs in which it differs.

    Its own `scatter` replaces the study's, where burst tests have calibrated its material.
    """

    name: str
    machine: Machine
    inputs: Mapping[str, float]
    scatter: Mapping[str, Distribution]
    cost: float | None = None


@dataclass(frozen=True)
class ShellPlan:
    """The `[shell]` section, as docs/shell.md describes its keys.

    `resized` is the input through which life and shell mass trade, and `span` its range, if given.
    `present` is the studied design's own shell, for each material that a search may give it.
    """

    candidates: tuple[Candidate, ...]
    present: Mapping[str, Candidate]
    confidence: float
    failure_probability: float
    retirement: float | None
    risk: float
    resized: str
    span: Range | None
    samples: int | None
    facts: Mapping[str, Any]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Rows:
    """A table of designs: its other columns as `extras`, and why a row cannot be evaluated."""

    designs: Designs
    extras: Designs
    reasons: Texts


@dataclass(frozen=True)
class Sweep:
    """The `[sweep]` section. What is `judged` of each design is as for a search's front."""

    sampling: Literal["table", "grid", "lhs", "sobol", "random"]
    size: int
    levels: tuple[int, ...]
    rows: Rows | None
    judged: Search
    exports: tuple[str, ...]

    def extra_name(self, heading: str) -> str:
        """An extra column keeps its heading, unless it would pass for a result."""
        name = heading.partition("[")[0].strip().casefold()
        own = (each.name.casefold() for each in self.judged.measures)
        taken = name in ("meets", "misses", "status", "reason", *own)
        return f"given {heading}" if taken or name.startswith(("lower(", "upper(")) else heading
