"""`[optimize]`: a search for the Pareto front, and a design to recommend."""

from spinward.studies.optimization.plan import OptimizationPlan
from spinward.studies.optimization.planning import plan_optimization
from spinward.studies.optimization.schema import OptimizeTable
from spinward.studies.problem.study import Study
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.study_kind import RunContext, StudyKind


class OptimizationKind(StudyKind[OptimizeTable, OptimizationPlan]):
    """The section's entry in the registry."""

    schema = OptimizeTable
    result_files = ("pareto.csv", "nearest.csv", "rejected.csv", "convergence.csv")

    def plan(self, study: Study) -> OptimizationPlan:
        return plan_optimization(study, self.table)

    @staticmethod
    def run(study: Study, plan: OptimizationPlan, context: RunContext) -> SectionResult:
        # Imported here, so that checking a study file does not wait for pymoo.
        from spinward.studies.optimization.run import run_optimization

        return run_optimization(study, plan, context.workers)


KIND = OptimizationKind
