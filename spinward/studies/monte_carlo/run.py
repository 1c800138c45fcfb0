"""Run the `[monte_carlo]` section: sample each design until its quantiles are precise enough."""

import math
from collections.abc import Mapping
from contextlib import closing

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.studies.execution.parallel import Workers
from spinward.studies.monte_carlo.sample_statistics import (
    describe_sample,
    failure_cause_shares,
    quantile_precision,
)
from spinward.studies.monte_carlo.schema import MonteCarloTable
from spinward.studies.monte_carlo.summary import DesignSamples, MonteCarloSummary
from spinward.studies.problem.propagation import CHUNK, evaluate_samples
from spinward.studies.problem.study import Design, Study
from spinward.studies.storage.disk_table import DiskTable
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.uncertainty.random_samples import chunk_scores, power_of_two

QUANTILES_IMPRECISE = CaveatType(
    "quantiles-imprecise",
    Severity.CAUTION,
    "A Monte Carlo run ended before its quantiles had the precision that was asked for.",
)
MONTE_CARLO_SAMPLES_FAILED = CaveatType(
    "monte-carlo-samples-failed",
    Severity.CAUTION,
    "Some Monte Carlo samples could not be evaluated, and are ranked as the worst.",
)

_USUAL_SAMPLES = 100_000
# With a `precision`, the number of samples starts here, and doubles up to the most.
_FIRST_SAMPLES = 2**13
_MOST_SAMPLES = 2**21
_FEWEST_REPLICATES = 16
# With a larger share of failed samples, more samples cannot narrow the 1 % quantile.
_MOST_FAILED_SHARE = 0.01


class _DesignSampler:
    """The growing table of one design's samples. Every design gets the same random numbers."""

    def __init__(
        self, study: Study, table: MonteCarloTable, role: str, design: Design, workers: Workers
    ) -> None:
        self.role = role
        self.samples = DiskTable(workers.scratch_folder)
        self.failed = 0
        self.first_reason = ""
        self._study = study
        self._design = design
        self._workers = workers
        self._sampling = table.sampling
        self._outputs = {name: study.lookup(name) for name in table.outputs}
        self._scatter = study.scatter(table.outputs)
        self._replicate_size = _replicate_size(table)

    def sample_up_to(self, count: int) -> DesignSamples:
        """Add samples until there are `count`, and sum up all of them."""
        causes = [cause for output in self._outputs.values() for cause in output.causes]
        names = list(dict.fromkeys([*self._outputs, *causes]))
        new_count = count - len(self.samples)
        chunk_size = self._replicate_size or CHUNK
        scores = chunk_scores(
            self._study.seed,
            "monte_carlo",
            new_count,
            len(self._scatter),
            chunk_size,
            self._sampling,
            first=len(self.samples) // chunk_size,
        )
        bar = (f"Monte Carlo, {self.role} design", new_count)
        for chunk in evaluate_samples(
            self._study.machine, self._design, self._scatter, names, scores, self._workers, bar
        ):
            self.samples.append(chunk.columns)
            reasons = chunk.reasons[chunk.failed]
            if len(reasons) and not self.failed:
                self.first_reason = reasons[0]
            self.failed += len(reasons)
        return self._summary()

    def _summary(self) -> DesignSamples:
        distributions = {}
        for name, output in self._outputs.items():
            values = self.samples.column(name)
            distribution = describe_sample(values, output.higher_is_better, self._replicate_size)
            if output.causes and not self.failed:
                lives = {cause: self.samples.column(cause) for cause in output.causes}
                distribution["causes"] = failure_cause_shares(lives)
            distributions[name] = distribution
        return DesignSamples(failed_samples=self.failed, outputs=distributions)

    def failure_text(self) -> str:
        return (
            f"In the Monte Carlo run of the {self.role} design, {self.failed} of "
            f"{len(self.samples)} samples failed. The first: {self.first_reason}"
        )


def _sample_counts(table: MonteCarloTable) -> tuple[int, int]:
    """The number of samples to start with, and the most."""
    if table.precision:
        most = table.samples or _MOST_SAMPLES
        return min(_FIRST_SAMPLES, most), most
    count = table.samples or _USUAL_SAMPLES
    return count, count


def _replicate_size(table: MonteCarloTable) -> int:
    """Balanced points are not independent, so each chunk is a replicate. 0 for random points."""
    if table.sampling == "random":
        return 0
    first_count, _ = _sample_counts(table)
    return min(power_of_two(first_count // _FEWEST_REPLICATES + 1) // 2, CHUNK)


def run_monte_carlo(
    study: Study, table: MonteCarloTable, designs: Mapping[str, Design], workers: Workers
) -> SectionResult:
    """Sample the studied design, which is the last of the `designs`, and then the starting one."""
    studied_role = list(designs)[-1]
    studied = _DesignSampler(study, table, studied_role, designs[studied_role], workers)
    count, most = _sample_counts(table)
    sampled = studied.sample_up_to(count)
    while (
        count < most
        and studied.failed < _MOST_FAILED_SHARE * count
        and quantile_precision(sampled["outputs"]) > (table.precision or 0)
    ):
        count = min(2 * count, most)
        sampled = studied.sample_up_to(count)
    precision = quantile_precision(sampled["outputs"])

    summary = MonteCarloSummary(
        samples=count,
        sampling=table.sampling,
        confidence=0.95,
        precision=precision,
        failed_samples=sampled["failed_samples"],
        outputs=sampled["outputs"],
    )
    scatter = study.scatter(table.outputs)
    studied.samples.attrs = {"inputs": list(scatter)}
    section = SectionResult(summary, {"samples.parquet": studied.samples}, scatter=scatter)
    if table.precision and precision > table.precision:
        section.caveats.append(_imprecise(table, count, precision, table.precision))
    if studied.failed == count:
        section.problems.append(studied.failure_text())
    else:
        section.caveats += _failed_samples(table, studied)

    if studied_role != "starting":
        starting = _DesignSampler(study, table, "starting", designs["starting"], workers)
        with closing(starting.samples):
            summary["starting"] = starting.sample_up_to(count)
        section.caveats += _failed_samples(table, starting)
    return section


def _imprecise(table: MonteCarloTable, count: int, reached: float, target: float) -> Caveat:
    known = f"known to ±{100 * reached:.2g} %" if math.isfinite(reached) else "not all known"
    text = (
        f"After {count:,} Monte Carlo samples the quantiles are {known}, where "
        f"±{100 * target:.2g} % is asked for."
    )
    return QUANTILES_IMPRECISE(text, table.outputs)


def _failed_samples(table: MonteCarloTable, sampler: _DesignSampler) -> list[Caveat]:
    if not sampler.failed:
        return []
    text = f"{sampler.failure_text()} They are ranked as the worst of the samples."
    return [MONTE_CARLO_SAMPLES_FAILED(text, table.outputs)]
