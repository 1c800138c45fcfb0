"""The `[sensitivity]` section, checked and in SI."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from spinward.arrays import Floats
from spinward.models.model import Output
from spinward.studies.problem.design_variables import Variable
from spinward.studies.sensitivity.effects.plan import EffectsPlan
from spinward.studies.uncertainty.joint_distribution import Scatter

FEWEST_FOR_PAWN = 256


@dataclass(frozen=True)
class SensitivityPlan:
    """What is varied, in which groups, and by which method.

    Attributes
    ----------
    outputs
        Those that get indices. A statistic gets none.
    samples
        The base sample's size. Most methods evaluate a multiple of it.
    factors
        The names of the `variables`, and then of the inputs of the `scatter`.
    groups
        For each factor, the name under which it gets an index.
    stored
        A column for each factor and output, if the samples exist already.
    effects
        None for stored samples, or if they are not wanted.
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
    effects: EffectsPlan | None = None

    @property
    def evaluations(self) -> int:
        """The number of points."""
        group_count = len(self.group_names)
        if self.method == "pawn":
            return self.samples
        if self.method == "morris":
            return self.samples * (group_count + 1)
        return self.samples * ((2 if self.second_order else 1) * group_count + 2)

    @property
    def group_names(self) -> list[str]:
        """The name of each index, in order."""
        return list(dict.fromkeys(self.groups))
