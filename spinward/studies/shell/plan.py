"""The `[shell]` section, checked and in SI."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from spinward.caveats import Caveat
from spinward.models.batch import Batch
from spinward.models.evaluation import one_design
from spinward.models.machine import Machine
from spinward.optimize.design_space import Range
from spinward.studies.problem.study import Design
from spinward.studies.shell.paths import MATERIAL
from spinward.studies.shell.summary import MaterialCalibration
from spinward.studies.uncertainty.distributions import Distribution


@dataclass(frozen=True)
class Candidate:
    """One shell that the study judges.

    Attributes
    ----------
    machine
        The study's machine, with the shell's material chosen.
    inputs
        The inputs in which the shell differs from that machine's, by path, in SI.
    name
        Its name in the catalogue, if it has one.
    cost
        In the catalogue's currency. None if there are no costs.
    scatter
        Distributions that replace the study's: that of a calibrated model uncertainty factor.
    """

    machine: Machine
    inputs: Mapping[str, float] = field(default_factory=dict)
    name: str = ""
    cost: float | None = None
    scatter: Mapping[str, Distribution] = field(default_factory=dict)

    @property
    def material(self) -> str:
        """The name of its material, such as "S355"."""
        return str(self.machine.choices[MATERIAL])

    def nominal(self, design: Design) -> Batch:
        """A design in this shell, without scatter, as a batch of one."""
        return one_design(self.machine, {**design, **self.inputs})


@dataclass(frozen=True)
class ShellPlan:
    """All that a `[shell]` study needs to run.

    Attributes
    ----------
    candidates
        The shells on offer.
    present_shells
        The studied design's own shell, for each material that a search may give it.
    confidence
        The share of fragments that the shell must stop.
    failure_probability
        The share of rotors that may fail before they are retired.
    required_life
        The least retirement limit that will do, in runs. None if the study gives none.
    stated_retirement
        The runs after which the user retires the rotor. None to use the limit that is found.
    risk
        The share of rotors that may both fail before retirement and breach the shell.
    resized_input
        The path of the rotor's input through which life is traded against the shell's mass.
    resized_range
        Its range in SI. None for a range about the studied design's value.
    samples
        The number of samples of both breaches and lives. None to derive it from the probabilities.
    calibrations
        The model uncertainty factor of each material that has burst tests.
    currency
        The unit of the candidates' costs.
    caveats
        The warnings about the catalogue and the burst tests.
    cases
        In a study with cases, the plan of each. The other attributes are then the first's.
    """

    candidates: tuple[Candidate, ...]
    present_shells: Mapping[str, Candidate]
    confidence: float
    failure_probability: float
    required_life: float | None
    stated_retirement: float | None
    risk: float
    resized_input: str
    resized_range: Range | None
    samples: int | None
    calibrations: Mapping[str, MaterialCalibration]
    currency: str
    caveats: tuple[Caveat, ...]
    cases: Mapping[str, "ShellPlan"] = field(default_factory=dict)

    @property
    def allowed_breach_probability(self) -> float:
        """The share of fragments that may get through a shell that holds."""
        return 1 - self.confidence
