"""`[sensitivity]`: which inputs move an output most."""

from spinward.studies.problem.study import Study
from spinward.studies.sensitivity.plan import SensitivityPlan
from spinward.studies.sensitivity.planning import sensitivity_plan
from spinward.studies.sensitivity.schema import SensitivityTable
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.study_kind import RunContext, StudyKind


class SensitivityKind(StudyKind[SensitivityTable, SensitivityPlan]):
    schema = SensitivityTable
    result_files = ("sensitivity.csv", "interactions.csv", "effects.csv")

    def evaluates_designs(self) -> bool:
        return not self.table.stored

    def plan(self, study: Study) -> SensitivityPlan:
        return sensitivity_plan(study, self.table, self.reader)

    @staticmethod
    def outputs_asked(plan: SensitivityPlan) -> list[str]:
        measures = plan.effects.measures.values() if plan.effects else ()
        return [*plan.outputs, *(name for measure in measures for name in measure.outputs)]

    @staticmethod
    def run(study: Study, plan: SensitivityPlan, context: RunContext) -> SectionResult:
        # Imported here, so that checking a study file does not wait for it.
        from spinward.studies.sensitivity.run import run_sensitivity

        return run_sensitivity(study, plan, context.studied_design, context.workers)


KIND = SensitivityKind
