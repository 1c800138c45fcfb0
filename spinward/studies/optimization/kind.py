"""`[optimize]`: a search for the Pareto front, and a design to recommend."""

from spinward.studies.optimization.plan import HEADLINE_OUTPUTS, OptimizationPlan
from spinward.studies.optimization.planning import plan_optimization
from spinward.studies.optimization.schema import OptimizeTable
from spinward.studies.problem.expressions import measures_in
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
    def outputs_asked(plan: OptimizationPlan) -> list[str]:
        measures = list(plan.measurement.measures)
        for limit in plan.selection_limits:
            measures += measures_in(limit)
        return [*HEADLINE_OUTPUTS, *(name for measure in measures for name in measure.outputs)]

    @staticmethod
    def run(study: Study, plan: OptimizationPlan, context: RunContext) -> SectionResult:
        # Imported here, so that checking a study file does not wait for pymoo.
        from spinward.studies.optimization.run import run_optimization

        return run_optimization(study, plan, context.workers)


KIND = OptimizationKind
