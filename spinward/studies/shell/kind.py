"""`[shell]`: the lightest containment shell that stops a fragment, and a retirement limit."""

from collections.abc import Iterable, Sequence

from spinward.studies.problem.study import Study
from spinward.studies.shell.plan import ShellPlan
from spinward.studies.shell.planning import read_offer, shell_plan
from spinward.studies.shell.schema import ShellTable
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.study_kind import RunContext, StudyKind


class ShellKind(StudyKind[ShellTable, ShellPlan]):
    schema = ShellTable
    result_files = ("shell.csv",)
    machine_file_needed_for = "the shell's geometry"

    def read_files(self, known_headings: Sequence[str]) -> None:
        self.offer = read_offer(self.table, self.reader)

    def materials(self) -> Iterable[str]:
        return self.offer.materials

    def plan(self, study: Study) -> ShellPlan:
        return shell_plan(study, self.offer)

    @staticmethod
    def run(study: Study, plan: ShellPlan, context: RunContext) -> SectionResult:
        # Imported here, so that checking a study file does not wait for it.
        from spinward.studies.shell.run import shell

        return shell(study, plan, context.studied_design, context.workers)


KIND = ShellKind
