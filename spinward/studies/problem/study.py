"""A checked study, in SI."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from spinward.errors import InputError
from spinward.models.batch import Batch
from spinward.models.evaluation import find_outputs, one_design
from spinward.models.machine import Machine
from spinward.models.model import Output
from spinward.studies.problem import schema as tables
from spinward.studies.problem.design_variables import Variable
from spinward.studies.problem.input_files import Source
from spinward.studies.problem.plans import (
    Calibration,
    ReliabilityPlan,
    Search,
    SensitivityPlan,
    ShellPlan,
    Sweep,
)
from spinward.studies.uncertainty.joint_distribution import Scatter, Uncertainty

Design = Mapping[str, float | str]
"""The inputs and the choices, by path, in which a design differs from its machine file."""


@dataclass(frozen=True)
class Study:
    """A study as its file describes it. Make one with `load_study`, and give it to `run_study`.

    Attributes:
        name: The name in the file, or else the file's stem.
        machine: The machine whose designs it studies.
        seed: What all its random numbers derive from.
    """

    name: str
    machine: Machine
    seed: int
    variables: Mapping[str, Variable] = field(repr=False)
    uncertainty: Uncertainty = field(repr=False)
    sources: Mapping[str, Source] = field(repr=False)
    optimize: Search | None = field(default=None, repr=False)
    sensitivity: SensitivityPlan | None = field(default=None, repr=False)
    monte_carlo: tables.MonteCarlo | None = field(default=None, repr=False)
    reliability: ReliabilityPlan | None = field(default=None, repr=False)
    shell: ShellPlan | None = field(default=None, repr=False)
    calibrate: Calibration | None = field(default=None, repr=False)
    sweep: Sweep | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)

    def nominal(self, design: Design | None = None) -> Batch:
        """One design without scatter: by default, the machine as its file has it."""
        return one_design(self.machine, design or {})

    def options(self, path: str) -> list[str]:
        """The names that the variables may give to a choice, such as a part's material."""
        columns = (each.reach.get(path, ()) for each in self.variables.values())
        return list(dict.fromkeys(name for column in columns for name in column))

    def lookup(self, name: str) -> Output:
        """An output that every choice of the variables has."""
        found = [find_outputs(each, [name]) for each in self._variants()]
        return found[0][name]

    def scatter(self, outputs: Iterable[str]) -> Scatter:
        """The distributions that bear on these outputs, for any choice of the variables."""
        names, found = list(outputs), self.uncertainty.inputs
        for each in self._variants():
            found = found.having(self.uncertainty.affecting(each, names))
        return found

    def require_scatter(self, outputs: Iterable[str]) -> None:
        if not self.scatter(outputs):
            raise InputError("nothing in this study scatters. Add inputs to [uncertain].")

    def _variants(self) -> list[Batch]:
        changes = [{path: name} for path in self.machine.choices for name in self.options(path)]
        return [self.nominal(change) for change in ({}, *changes)]
