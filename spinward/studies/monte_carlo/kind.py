"""`[monte_carlo]`: the distribution of outputs, by sampling the uncertain inputs."""

from spinward.errors import under
from spinward.studies.monte_carlo.schema import MonteCarloTable
from spinward.studies.problem.held_inputs import held_variables_in_sampling
from spinward.studies.problem.study import Study
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.study_kind import RunContext, StudyKind


class MonteCarloKind(StudyKind[MonteCarloTable, MonteCarloTable]):
    schema = MonteCarloTable
    result_files = ("samples.parquet",)

    def plan(self, study: Study) -> MonteCarloTable:
        with under("monte_carlo.outputs"):
            study.require_scatter(self.table.outputs)
        self.reader.caveats += held_variables_in_sampling(study, "monte_carlo")
        return self.table

    @staticmethod
    def outputs_asked(plan: MonteCarloTable) -> list[str]:
        return list(plan.outputs)

    @staticmethod
    def run(study: Study, plan: MonteCarloTable, context: RunContext) -> SectionResult:
        # Imported here, so that checking a study file does not wait for it.
        from spinward.studies.monte_carlo.run import run_monte_carlo

        return run_monte_carlo(study, plan, context.designs, context.workers)


KIND = MonteCarloKind
