"""`[reliability]`: the probability of a failure, however rare."""

from spinward.studies.problem.held_inputs import held_variables_in_sampling
from spinward.studies.problem.study import Study
from spinward.studies.reliability.plan import ReliabilityPlan, reliability_plan
from spinward.studies.reliability.schema import ReliabilityTable
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.study_kind import RunContext, StudyKind


class ReliabilityKind(StudyKind[ReliabilityTable, ReliabilityPlan]):
    schema = ReliabilityTable

    def plan(self, study: Study) -> ReliabilityPlan:
        self.reader.caveats += held_variables_in_sampling(study, "reliability")
        return reliability_plan(study, self.table)

    @staticmethod
    def outputs_asked(plan: ReliabilityPlan) -> list[str]:
        return list(plan.failure.outputs)

    @staticmethod
    def run(study: Study, plan: ReliabilityPlan, context: RunContext) -> SectionResult:
        # Imported here, so that checking a study file does not wait for it.
        from spinward.studies.reliability.run import run_reliability

        return run_reliability(study, plan, context.studied_design, context.workers)


KIND = ReliabilityKind
