"""The interface of a kind of study. CONTRIBUTING.md has a whole example."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, TypeVar, cast

from spinward.io.validation import Table
from spinward.models.machine import Machine
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.design_variables import Variable
from spinward.studies.problem.input_files import Reader
from spinward.studies.problem.named_inputs import NamedInput
from spinward.studies.problem.study import Design, Study
from spinward.studies.registry import kind_module
from spinward.studies.storage.section_result import SectionResult

TableType = TypeVar("TableType", bound=Table)
PlanType = TypeVar("PlanType")

ChoiceCheck = Callable[[str, str], None]
"""Raises an `InputError` if a choice, given by its path, cannot take the given name."""


@dataclass
class RunContext:
    """What the sections of a running study share.

    Attributes
    ----------
    workers
        They evaluate chunks in parallel, and keep checkpoints.
    designs
        The "starting" design, and after a search that found one, the "recommended" design.
    """

    workers: Workers
    designs: dict[str, Design] = field(default_factory=lambda: {"starting": {}})

    @property
    def studied_role(self) -> str:
        """Which design the next section studies: "recommended" if there is one, or "starting"."""
        return list(self.designs)[-1]

    @property
    def studied_design(self) -> Design:
        """The design that the next section studies."""
        return self.designs[self.studied_role]


class StudyKind(ABC, Generic[TableType, PlanType]):
    """One section of a study file, from its keys to its results.

    A kind must set `schema` and define `plan` and `run`. The other methods are for a section that
    names files, materials or inputs of its own. `load_study` calls them in the order given here,
    and all before `plan`.

    Attributes
    ----------
    schema
        The keys of the section.
    result_files
        The name of every table that `run` may write. No copy of an input file takes one of them.
    machine_file_needed_for
        Set if a user's model alone will not do, as in "the shell's geometry".
    table
        The section as the study file has it, validated against `schema`.
    reader
        Reads the files that the section names, and collects the warnings about its input.
    """

    schema: ClassVar[type[Table]]
    result_files: ClassVar[tuple[str, ...]] = ()
    machine_file_needed_for: ClassVar[str] = ""

    def __init__(self, table: TableType, reader: Reader) -> None:
        self.table = table
        self.reader = reader

    def evaluates_designs(self) -> bool:
        """Whether it needs a machine or a user's model. One that reads stored samples does not."""
        return True

    def read_files(self, known_headings: Sequence[str]) -> None:
        """Read the files that the section names. `known_headings` help to find a table's header."""

    def materials(self) -> Iterable[str]:
        """The materials that it may give to a part. The machine loads them beside its own."""
        return ()

    def named_inputs(self, catalogue_names: Collection[str]) -> Iterable[NamedInput]:
        """The inputs that it names. A user's model without a machine file gets them as columns."""
        return ()

    def convert_inputs(
        self, machine: Machine, variables: Mapping[str, Variable], check_choice: ChoiceCheck
    ) -> None:
        """Convert the values that it gives to inputs into SI, once their units are known."""

    def starting_values(self, machine: Machine) -> Design:
        """Values for its `named_inputs`, with which a user's model is first called."""
        return {}

    @abstractmethod
    def plan(self, study: Study) -> PlanType:
        """Check the section against the study, and return all that `run` needs, in SI.

        Every mistake must raise an `InputError` here, before any work starts. The plan is hashed
        to recognise an interrupted run, so build it of frozen dataclasses, tables and arrays.
        """

    @staticmethod
    def outputs_asked(plan: PlanType) -> Iterable[str] | None:
        """The outputs that it judges or quotes, with those in its statistics. None stands for all.

        The models' warnings about other outputs are held back. Its own warnings never are.
        """
        return None

    @staticmethod
    @abstractmethod
    def run(study: Study, plan: PlanType, context: RunContext) -> SectionResult:
        """Compute the section's results."""


AnyKind = StudyKind[Any, Any]


def kind_of_section(section: str) -> type[AnyKind]:
    """The class that handles a section of a study file, such as "sweep"."""
    return cast(type[AnyKind], kind_module(section).KIND)
