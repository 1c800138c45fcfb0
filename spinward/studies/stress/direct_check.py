"""Solve a search's recommended design directly, and search again while the two disagree."""

import math
from dataclasses import dataclass, replace

import numpy as np

from spinward import units as u
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import SolveError
from spinward.models.geometry import shape_paths
from spinward.models.stress import finite_elements
from spinward.models.stress.finite_elements.installation import FemLoadError
from spinward.models.stress.peaks import poisson_difference, table_in_use
from spinward.models.stress.source import solve_directly, table_for
from spinward.models.stress.validity import SAME_POISSON_RATIO
from spinward.models.stress_table import StressTable
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.plan import OptimizationPlan
from spinward.studies.problem.study import Design, Study
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.stress.comparison import compare
from spinward.studies.stress.preparation import as_stored, with_table
from spinward.studies.stress.summary import CheckStatus, Comparison, DirectCheck
from spinward.studies.stress.table_bias import TABLE_RESCALED, rescaled_table, rescaling_text

MOST_SEARCHES = 4
"""The first search, and those after a disagreement."""

NOT_SOLVED_DIRECTLY = CaveatType(
    "design-not-solved-directly",
    Severity.CAUTION,
    "No finite-element solve of the recommended design has confirmed its stresses.",
)
DIRECT_SOLVE_DISAGREES = CaveatType(
    "direct-solve-disagrees",
    Severity.SERIOUS,
    "A direct solve of the recommended design fails, or still disagrees with the stress surface.",
)

# What a search adds to the stress beyond the shortfall that it has met, for each disagreement. It
# lets the next design keep a requirement that it presses against, in spite of the mesh's noise.
_ALLOWANCE_STEP = 0.005


@dataclass(frozen=True)
class CheckedSearch:
    """The last search's `section`, the `study` with the table that it used, and the `check`."""

    study: Study
    section: SectionResult
    check: DirectCheck | None


def check_search(
    study: Study, plan: OptimizationPlan, section: SectionResult, workers: Workers
) -> CheckedSearch:
    """Confirm the design that a search recommends, if it has finite-element stresses.

    After a disagreement, the solve joins the table, and the search runs again with an allowance on
    its stresses. A table whose own rows are wrong is rescaled first. The section gets a warning
    unless its design is confirmed, and a problem if its true stress is known to be too high.
    """
    if study.stress is None or section.recommended is None:
        return CheckedSearch(study, section, None)
    obstacle = why_not_solved(study)
    if obstacle:
        text = f"The recommended design was not solved directly by finite elements{obstacle}"
        return _finish(study, section, "not solved", text)

    first_table = study.machine.stresses.table
    comparisons: list[Comparison] = []
    table_caveats: list[Caveat] = []
    while section.recommended is not None:
        workers.print_status("Solving the recommended design by finite elements.")
        nominal = study.nominal(section.recommended)
        try:
            direct = solve_directly(nominal) if first_table else table_for(nominal)
        except FemLoadError as error:
            text = f"The recommended design was not solved directly by finite elements. {error}."
            return _finish(study, section, "not solved", text)
        except SolveError as error:
            text = f"The recommended design is not verified: its direct solve failed. {error}"
            return _finish(study, section, "failed", text, comparisons, plan)
        if first_table is None or not has_surface_value(study, section.recommended):
            text = "The recommended design was solved directly. The search used no stresses."
            return _finish(study, section, "confirmed", text)

        comparison = compare(study, plan, section.recommended, direct, first_table, workers)
        comparisons.append(comparison)
        if comparison["agrees"]:
            text = confirmed_text(comparison)
            return _finish(study, section, "confirmed", text, comparisons, plan)
        if len(comparisons) == MOST_SEARCHES or not study.stress or not study.stress.is_needed:
            break
        workers.print_status(f"{_disagreement(comparison)} Searching again.")
        rescaled = None
        if not study.has_solved_table:
            rescaled = rescaled_table(study, section.recommended, direct, comparison)
        if rescaled is None:
            allowance = next_allowance(plan, comparison)
        else:
            table_caveats.append(TABLE_RESCALED(rescaling_text(first_table, comparison)))
            study = _on_solved_table(study, rescaled)
            allowance = _ALLOWANCE_STEP
        study = with_solve(study, section.recommended, direct)
        plan = replace(plan, stress_allowance=allowance)
        section = search_again(study, plan, workers)
        section.caveats.extend(table_caveats)

    if section.recommended is None:
        text = f"{_disagreement(comparisons[-1])} After that, the search found no feasible design."
        return _finish(study, section, "disagrees", text, comparisons, plan)
    text = unverified_text(comparisons[-1])
    if comparisons[-1]["misses"] or comparisons[-1]["direct"] > comparisons[-1]["by_surface"]:
        section.problems.append(text)
    return _finish(study, section, "disagrees", text, comparisons, plan)


def why_not_solved(study: Study) -> str:
    """The end of a sentence, or "" if the recommended design can be solved."""
    table = study.machine.stresses.table
    if not shape_paths(study.machine):
        return ", since it has no shape. Solve it in the program that made its stress table."
    if table and any(".parameters." in path for path in table.parameters):
        return ", since its shape lacks the table's own parameters. Solve it in your own program."
    if study.stress and not study.stress.can_solve:
        return f', which need the extra "fem". `{finite_elements.INSTALL_COMMAND}` installs it.'
    return ""


def has_surface_value(study: Study, design: Design) -> bool:
    """A search that needs no stresses may recommend a design outside the table."""
    return table_in_use(study.nominal(design)) is not None


def search_again(study: Study, plan: OptimizationPlan, workers: Workers) -> SectionResult:
    """Run the search once more."""
    # Imported here, so that a study without a search does not wait for pymoo.
    from spinward.studies.optimization.run import run_optimization

    return run_optimization(study, plan, workers)


def next_allowance(plan: OptimizationPlan, comparison: Comparison) -> float:
    """None is needed where the surface errs on the safe side and every requirement holds."""
    shortfall = comparison["direct"] / comparison["by_surface"] - 1
    if shortfall <= 0 and not comparison["misses"]:
        return plan.stress_allowance
    return max(plan.stress_allowance, shortfall) + _ALLOWANCE_STEP


def with_solve(study: Study, design: Design, direct: StressTable) -> Study:
    """The study with one more row in its table, if the solve has all that such a row needs."""
    table = study.machine.stresses.table
    assert table is not None
    is_alike = poisson_difference(study.nominal(design), table)[0] <= SAME_POISSON_RATIO
    if not (table.varied and is_alike and table.columns.keys() <= direct.columns.keys()):
        return study
    columns = {name: np.append(rows, direct.columns[name]) for name, rows in table.columns.items()}
    extended = replace(table, columns=columns, reasons=(*table.reasons, ""))
    return _on_solved_table(study, extended)


def _on_solved_table(study: Study, table: StressTable) -> Study:
    """The study on a table that its results folder is to keep."""
    return replace(with_table(study, as_stored(table, study.machine)), has_solved_table=True)


def confirmed_text(comparison: Comparison) -> str:
    """That a solve agrees with the surface."""
    return (
        "A direct solve confirms the recommended design. Of its highest stresses, the one "
        f"that agrees least is {_stresses(comparison)}."
    )


def unverified_text(comparison: Comparison) -> str:
    """That the last solve still disagrees, and what to do."""
    return (
        f"The recommended design is not verified. {_disagreement(comparison)} Make a new "
        "table, with more rows or narrower ranges, and search again."
    )


def _stresses(comparison: Comparison) -> str:
    direct = u.show(comparison["direct"], u.STRESS)
    by_surface = u.show(comparison["by_surface"], u.STRESS)
    return f'{direct} at "{comparison["hot_spot"]}", where the search had {by_surface}'


def _disagreement(comparison: Comparison) -> str:
    text = f"A direct solve gives {_stresses(comparison)}"
    if abs(math.log(comparison["direct"] / comparison["by_surface"])) > comparison["tolerance"]:
        text += f", which is beyond the {u.show(comparison['tolerance'], u.SHARE, 2)} allowed"
    if comparison["misses"]:
        return f"{text}. With that, the design misses {' and '.join(comparison['misses'])}."
    return f"{text}."


def _finish(
    study: Study,
    section: SectionResult,
    status: CheckStatus,
    text: str,
    comparisons: list[Comparison] | None = None,
    plan: OptimizationPlan | None = None,
) -> CheckedSearch:
    if status == "not solved":
        section.caveats.append(NOT_SOLVED_DIRECTLY(text))
    elif status != "confirmed" and text not in section.problems:
        section.caveats.append(DIRECT_SOLVE_DISAGREES(text))
    allowance = plan.stress_allowance if plan else 0.0
    check = DirectCheck(
        status=status, text=text, comparisons=comparisons or [], allowance=allowance
    )
    return CheckedSearch(study, section, check)
