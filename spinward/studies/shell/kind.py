"""`[shell]`: the lightest containment shell that stops a fragment, and a retirement limit."""

from collections.abc import Iterable, Sequence

from spinward.studies.problem.study import Study
from spinward.studies.shell.paths import CAPACITY, LIFE, MARGIN, MASS, REQUIRED_THICKNESS
from spinward.studies.shell.plan import ShellPlan
from spinward.studies.shell.planning import (
    ShellFiles,
    materials_named,
    plan_shell,
    plan_shell_cases,
    read_files,
)
from spinward.studies.shell.schema import ShellTable
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.study_kind import RunContext, StudyKind


class ShellKind(StudyKind[ShellTable, ShellPlan]):
    """The `[shell]` section. The package's docstring walks through its steps."""

    schema = ShellTable
    result_files = ("shell.csv",)
    machine_file_needed_for = "the shell's geometry"

    files: ShellFiles

    def read_files(self, known_headings: Sequence[str]) -> None:
        self.files = read_files(self.table, self.reader)

    def materials(self) -> Iterable[str]:
        return materials_named(self.table, self.files)

    def plan(self, study: Study) -> ShellPlan:
        if study.cases:
            return plan_shell_cases(study, self.table, self.files)
        return plan_shell(study, self.table, self.files)

    @staticmethod
    def outputs_asked(plan: ShellPlan) -> list[str]:
        return [MASS, MARGIN, CAPACITY, REQUIRED_THICKNESS, LIFE]

    @staticmethod
    def run(study: Study, plan: ShellPlan, context: RunContext) -> SectionResult:
        # Imported here, so that checking a study file does not wait for it.
        from spinward.studies.shell.cases import run_shell_cases
        from spinward.studies.shell.run import run_shell_study

        if study.cases:
            return run_shell_cases(study, plan, context.studied_design, context.workers)
        return run_shell_study(study, plan, context.studied_design, context.workers)


KIND = ShellKind
