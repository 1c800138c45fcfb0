"""Compare a design's stresses by the surface with those of a direct solve."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.cases import settings_of
from spinward.models.stress.peaks import poisson_difference, surface_error, unit_peak
from spinward.models.stress.source import ready_to_solve, with_stresses
from spinward.models.stress_table import StressTable
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.costs import VALUE, constraint_violations
from spinward.studies.optimization.plan import OptimizationPlan
from spinward.studies.optimization.verification import verify_designs
from spinward.studies.problem.constraints import violation
from spinward.studies.problem.expressions import measures_in
from spinward.studies.problem.study import Design, Study
from spinward.studies.stress.summary import Comparison

# A solve agrees within so many of the surface's standard errors, and always within the noise that
# two meshes of nearly one shape show.
_STANDARD_ERRORS = 3
_LEAST_TOLERANCE = 0.01
# A hot spot counts if it has this share of the highest stress, by either account.
_NEAR_HIGHEST = 0.9


def compare(
    study: Study,
    plan: OptimizationPlan,
    design: Design,
    direct: StressTable,
    first_table: StressTable,
    workers: Workers,
    in_whole_study: Callable[[Study], Study] | None = None,
) -> Comparison:
    """Judge a design by its direct solve.

    Parameters
    ----------
    study, plan
        The study on the table that the search used, and its `[optimize]` section.
    direct
        The design's solve, as a table of one row.
    first_table
        The table before any solve was added. Its error sets the tolerance, so that rows which
        disagree with it cannot widen that.
    in_whole_study
        If the `study` is one case, this puts it back among the others, to judge the requirements.
    """
    nominal = study.nominal(settings_of(study.machine, design))
    by_surface = hot_spot_peaks(nominal)
    solved = hot_spot_peaks(Batch(with_stresses(nominal.machine, table=direct), nominal.columns))
    if by_surface.keys() == solved.keys():
        factors = {name: solved[name] / by_surface[name] for name in solved}
        names = [name for name in solved if _is_high(name, solved) or _is_high(name, by_surface)]
    else:
        # A user's table may have hot spots of its own. Then only the highest can be compared.
        names = [max(by_surface, key=lambda name: by_surface[name])]
        factors = dict.fromkeys(by_surface, max(solved.values()) / by_surface[names[0]])

    for_material = float(poisson_difference(nominal, first_table)[0])
    tolerances = {
        name: max(_STANDARD_ERRORS * surface_error(first_table, name), _LEAST_TOLERANCE)
        + for_material
        for name in names
    }
    excess = {name: abs(math.log(factors[name])) / tolerances[name] for name in names}
    worst = max(names, key=lambda name: excess[name])
    misses = _broken_requirements(study, plan, design, factors, workers, in_whole_study)
    return Comparison(
        hot_spot=worst,
        by_surface=by_surface[worst],
        direct=by_surface[worst] * factors[worst],
        tolerance=tolerances[worst],
        misses=misses,
        agrees=excess[worst] <= 1 and not misses,
    )


def hot_spot_peaks(design: Batch) -> dict[str, float]:
    """Each hot spot's peak in Pa, at the speed and the load of a batch of one."""
    table = design.machine.stresses.table
    assert table is not None
    speed = ready_to_solve(design)["operation.speed"]
    load = design[f"{table.part}.load"]
    return {name: float((unit_peak(design, name, load) * speed**2)[0]) for name in table.hot_spots}


def _is_high(name: str, peaks: Mapping[str, float]) -> bool:
    return peaks[name] >= _NEAR_HIGHEST * max(peaks.values())


def _broken_requirements(
    study: Study,
    plan: OptimizationPlan,
    design: Design,
    factors: Mapping[str, float],
    workers: Workers,
    in_whole_study: Callable[[Study], Study] | None,
) -> list[str]:
    """Those that the design misses once its stresses are corrected, and by more than before.

    Both are measured on the same random numbers, so that chance breaks none.
    """
    conditions = (*plan.measurement.constraints, *plan.selection_limits)
    is_needed = study.stress is not None and study.stress.is_needed
    if not (conditions and is_needed):
        return []
    corrected = replace(study, machine=with_stresses(study.machine, factors=factors, is_exact=True))
    if in_whole_study is not None:
        corrected = in_whole_study(corrected)
        study = in_whole_study(study)
    after = np.nan_to_num(_violations(corrected, plan, design, workers), nan=np.inf)
    if not after.any():
        return []
    before = _violations(study, plan, design, workers)
    # A limit that no design on the front keeps to has a warning of its own.
    is_limit = np.arange(len(conditions)) >= len(plan.measurement.constraints)
    is_broken = (after > before * (1 + 1e-9)) & ~(is_limit & (before > 0))
    return [each.text for each, broken in zip(conditions, is_broken, strict=True) if broken]


def _violations(study: Study, plan: OptimizationPlan, design: Design, workers: Workers) -> Floats:
    """By how much a design misses each constraint, and then each limit of the selection."""
    measures = {measure.name: measure for measure in plan.measurement.measures}
    for limit in plan.selection_limits:
        measures |= {measure.name: measure for measure in measures_in(limit)}
    measurement = replace(plan.measurement, measures=tuple(measures.values()))
    designs = {
        path: np.array([value], object if isinstance(value, str) else float)
        for path, value in design.items()
    }
    measured, _ = verify_designs(study, measurement, designs, workers, title="Checking the solve")
    values = measured.column(VALUE)
    of_limits = [violation(limit, values, values)[0] for limit in plan.selection_limits]
    return np.append(constraint_violations(measurement.constraints, measured)[0], of_limits)
