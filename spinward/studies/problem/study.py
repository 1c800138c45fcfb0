"""A checked study, in SI."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar

from spinward.caveats import Caveat, texts_of
from spinward.errors import InputError
from spinward.models.batch import Batch
from spinward.models.evaluation import find_outputs, one_design
from spinward.models.machine import Machine
from spinward.models.model import Output
from spinward.studies.problem.design_variables import Variable
from spinward.studies.problem.input_files import Source
from spinward.studies.registry import KINDS
from spinward.studies.uncertainty.joint_distribution import Scatter, Uncertainty

Design = Mapping[str, float | str]
"""The inputs and the choices, by path, in which a design differs from its machine file."""

PlanType = TypeVar("PlanType")


@dataclass(frozen=True)
class StressPlan:
    """How a study gets the stresses of a rotor that has a shape or a stress table.

    Attributes
    ----------
    is_needed
        Whether any section's results rest on them.
    ranges
        Where the machine has no table: the ends in SI of each dimension that varies, by path.
    solves
        The rows of the table to make over those, if the study file says.
    can_solve
        Whether there is a shape, and the finite elements to solve it.
    caveats
        The warnings about the machine's table, which a user should see before the study runs.
    """

    is_needed: bool
    ranges: Mapping[str, tuple[float, float]]
    solves: int | None
    can_solve: bool
    caveats: tuple[Caveat, ...]


@dataclass(frozen=True)
class Study:
    """A study as its file describes it. Make one with `load_study`, and give it to `run_study`.

    Attributes
    ----------
    name
        The name in the file, or else the file's stem.
    machine
        The machine whose designs it studies.
    seed
        What all its random numbers derive from.
    variables
        The design variables, by name.
    uncertainty
        The distributions of the uncertain inputs.
    sources
        The files that it was read from, by their role.
    plans
        The checked content of each section that the file has, in the order in which they run.
        Each is also an attribute, such as `study.optimize`, which is None without that section.
    caveats
        The warnings about its input files.
    stress
        None unless its rotor has finite-element stresses.
    has_solved_table
        Whether, while it runs, it has made the machine's stress table or added to it.
    """

    name: str
    machine: Machine
    seed: int
    variables: Mapping[str, Variable] = field(repr=False)
    uncertainty: Uncertainty = field(repr=False)
    sources: Mapping[str, Source] = field(repr=False)
    plans: Mapping[str, object] = field(default_factory=dict, repr=False)
    caveats: tuple[Caveat, ...] = field(default=(), repr=False)
    stress: StressPlan | None = field(default=None, repr=False)
    has_solved_table: bool = field(default=False, repr=False)

    # Hidden from mypy, which would otherwise accept any misspelt attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            if name not in KINDS:
                raise AttributeError(f"'Study' object has no attribute '{name}'")
            return self.plans.get(name)

    def _repr_html_(self) -> str:
        """Its summary in a notebook."""
        from spinward.reports.notebook import study_html

        return study_html(self)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings about its input files, as text."""
        return tuple(texts_of(self.caveats))

    def plan_of_type(self, plan_type: type[PlanType]) -> PlanType | None:
        """The plan of another section, or None if the study has no such section."""
        for plan in self.plans.values():
            if isinstance(plan, plan_type):
                return plan
        return None

    def nominal(self, design: Design | None = None) -> Batch:
        """One design without scatter: by default, the machine as its file has it."""
        return one_design(self.machine, design or {})

    def options(self, path: str) -> list[str]:
        """The names that the variables may give to a choice, such as a part's material."""
        names: list[str] = []
        for variable in self.variables.values():
            names.extend(variable.reach.get(path, ()))
        return list(dict.fromkeys(names))

    def lookup(self, name: str) -> Output:
        """The declaration of an output.

        Raises
        ------
        InputError
            If the machine lacks it, or would with a material that the variables may choose.
        """
        declarations = [find_outputs(variant, [name]) for variant in self._variants()]
        return declarations[0][name]

    def scatter(self, outputs: Iterable[str]) -> Scatter:
        """The distributions that bear on these outputs, for any choice of the variables."""
        names = list(outputs)
        scatter = self.uncertainty.inputs
        for variant in self._variants():
            scatter = scatter.having(self.uncertainty.affecting(variant, names))
        return scatter

    def require_scatter(self, outputs: Iterable[str]) -> None:
        """Raise an `InputError` if no uncertain input bears on these outputs."""
        if not self.scatter(outputs):
            raise InputError("nothing in this study scatters. Add inputs to [uncertain].")

    def _variants(self) -> list[Batch]:
        """The machine as it is, and with each single choice that the variables may make."""
        variants = [self.nominal()]
        for path in self.machine.choices:
            variants += [self.nominal({path: name}) for name in self.options(path)]
        return variants
