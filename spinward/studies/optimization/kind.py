"""`[optimize]`: a search for the Pareto front, and a design to recommend."""

from spinward.studies.optimization.plan import Search
from spinward.studies.optimization.planning import search_plan
from spinward.studies.optimization.schema import OptimizeTable
from spinward.studies.problem.study import Study
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.study_kind import RunContext, StudyKind


class OptimizationKind(StudyKind[OptimizeTable, Search]):
    schema = OptimizeTable
    result_files = ("pareto.csv", "nearest.csv", "rejected.csv", "convergence.csv")

    def plan(self, study: Study) -> Search:
        return search_plan(study, self.table)

    @staticmethod
    def run(study: Study, plan: Search, context: RunContext) -> SectionResult:
        # Imported here, so that checking a study file does not wait for it.
        from spinward.studies.optimization.run import optimize

        return optimize(study, plan, context.workers)


KIND = OptimizationKind
