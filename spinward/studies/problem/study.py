"""A checked study, in SI."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from spinward.caveats import Caveat, texts_of
from spinward.errors import InputError
from spinward.models.batch import Batch
from spinward.models.case_names import in_case
from spinward.models.case_outputs import CaseOutput, cases_differ, differing_text
from spinward.models.cases import case_batch
from spinward.models.evaluation import CASES, evaluate_batch, find_outputs, one_design
from spinward.models.formula import underlying_names
from spinward.models.machine import Machine
from spinward.models.model import Output
from spinward.studies.problem.design_variables import Variable, at_points, design_at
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
class Case:
    """One `[[case]]` of a study. Its machine is in the `cases` of the study's.

    Attributes
    ----------
    file
        The name of its machine file. Empty if it has only a user's model.
    settings
        What it sets, by path, as written.
    stress_table_role
        That of its stress table among the study's sources. Empty if its machine names none.
    stress, has_solved_table
        As for a `Study` without cases.
    """

    file: str
    settings: Mapping[str, str]
    stress_table_role: str = ""
    stress: StressPlan | None = None
    has_solved_table: bool = False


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
    cases
        The rotors or loads that each design must serve, by name. Most studies have none.
    base_machine
        Beside cases, the study's own machine file, which is what its burst tests are of.
    named_outputs
        Beside cases, the declaration of each output that its sections name.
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
    cases: Mapping[str, Case] = field(default_factory=dict, repr=False)
    base_machine: Machine | None = field(default=None, repr=False)
    named_outputs: Mapping[str, Output] = field(default_factory=dict, repr=False)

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
        for meaning in self.case_outputs([name]).values():
            if not meaning.extreme and len(meaning.cases) > 1 and self._differs(meaning):
                raise InputError(differing_text(meaning))
        return declarations[0][name]

    def each_case(self, output: str) -> list[str]:
        """The names of an output in all cases, or without cases its own."""
        return [in_case(case, output) for case in self.cases] or [output]

    def case_outputs(self, names: Iterable[str]) -> dict[str, CaseOutput]:
        """Which output of which cases each name stands for. Empty for a study without cases.

        A derived output of all cases gives way to the names in it.
        """
        if not self.machine.cases:
            return {}
        underlying = underlying_names(self.machine.formulas, names)
        return {name: CASES.meaning(self.machine, name) for name in underlying}

    def _differs(self, meaning: CaseOutput) -> bool:
        """By trial, in the middle of the variables' ranges. Every evaluation checks it again."""
        name = meaning.output
        middle = at_points(self.variables, np.full((1, len(self.variables)), 0.5))
        for design in (design_at(middle, 0), {}):
            batches = [case_batch(self.nominal(design), case) for case in meaning.cases]
            needs = [need for own in batches for need in find_outputs(own, [name])[name].needs]
            if any(need.endswith(".stress_table") for need in needs):
                return True  # A trial might take a finite-element solve.
            values = [evaluate_batch(own, [name]).values[name] for own in batches]
            if not np.isnan(values).any():
                return bool(cases_differ(values)[0])
        return False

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
