"""Check the `[sweep]` table: which designs, which measures, and which requirements."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spinward import limits
from spinward.errors import InputError, suggest, under
from spinward.models.evaluation import available_outputs, find_outputs
from spinward.studies.optimization.plan import Objective, Search
from spinward.studies.optimization.planning import with_statistics
from spinward.studies.optimization.schema import OptimizeTable
from spinward.studies.problem.design_variables import Continuous, Listed, Variable, alike, rows_of
from spinward.studies.problem.expressions import Measure, parse_condition, parse_measure
from spinward.studies.problem.study import Study
from spinward.studies.sweep.plan import Rows, Sweep
from spinward.studies.sweep.schema import SweepTable

_LEVELS = 5


def sweep_plan(study: Study, table: SweepTable, rows: Rows | None) -> Sweep:
    given = table.model_fields_set & {"designs", "sampling", "samples", "levels"}
    sampling = "table" if rows else table.sampling or ("lhs" if table.samples else "grid")
    allowed = {"table": {"designs"}, "grid": {"sampling", "levels"}}
    if stray := given - allowed.get(sampling, {"sampling", "samples"}):
        beside = "designs" if rows else f'sampling = "{sampling}"'
        raise InputError(f"sweep.{min(stray)}: has no effect with {beside}.")
    if not (rows or study.variables):
        raise InputError('sweep: needs [variables] to sample, or designs = "table.csv".')
    levels = _levels(study, table) if sampling == "grid" else ()
    size = len(rows.reasons) if rows else math.prod(levels) if levels else table.samples
    if size is None:
        raise InputError(f'sweep.samples: is missing, and sampling = "{sampling}" needs it.')
    judged = _measures(study, table)
    _require_size(size, table, judged, 0 if rows or levels else len(study.variables))
    if rows:
        _fail_unfit(study, rows, [name for each in judged.measures for name in each.outputs])
    return Sweep(sampling, size, levels, rows, judged, tuple(dict.fromkeys(table.export)))


def choosing(study: Study, rows: Rows | None) -> Study:
    """The study with the names that a table gives to choices, so that their scatter is drawn."""
    names: dict[str, Variable] = {}
    for path, column in rows.designs.items() if rows else ():
        if rows and path in study.machine.choices:
            known = list(dict.fromkeys(column[rows.reasons == ""]))
            names[f"sweep {path}"] = Listed({path: np.array(known, dtype=object)}, False)
    return replace(study, variables={**study.variables, **names})


def _levels(study: Study, table: SweepTable) -> tuple[int, ...]:
    """A variable with steps or choices takes them all, unless it is named."""
    named = dict(table.levels)
    usual = named.pop("", _LEVELS)
    for name, count in named.items():
        if name not in study.variables:
            hint = suggest(name, study.variables)
            raise InputError(f'sweep.levels: "{name}" is no variable. {hint}')
        axis = study.variables[name].axis
        if axis.levels and not (axis.ordered and count <= axis.levels):
            allowed = f"at most its {axis.levels} values" if axis.ordered else "none, for names"
            raise InputError(f"sweep.levels.{name}: found {count}; allowed: {allowed}.")
    return tuple(
        named.get(name, usual if isinstance(each, Continuous) else each.axis.levels)
        for name, each in study.variables.items()
    )


def _measures(study: Study, table: SweepTable) -> Search:
    """Left out, they are the search's. With no search, they are all that the machine has."""
    search = study.plan_of_type(Search)
    with under("sweep.outputs"):
        texts: Sequence[str] = table.outputs or (
            [] if search else [*available_outputs(study.nominal())]
        )
        measures: list[Measure] = [parse_measure(text, study.lookup) for text in texts]
    measures = measures or ([each.measure for each in search.objectives] if search else [])
    requirements = list(search.requirements) if search and table.require is None else []
    for text in table.require or ():
        with under(f'sweep.require: in "{text[:200]}"'):
            requirements.append(parse_condition(text, study.lookup))
    precision = OptimizeTable(cov=table.cov, budget=table.budget)
    objectives = tuple(Objective(each, False) for each in measures)
    plan = Search(precision, objectives, tuple(dict.fromkeys(requirements)))
    return with_statistics(study, plan, "sweep")


def _require_size(size: int, table: SweepTable, judged: Search, sampled: int) -> None:
    for most, why in (
        (limits.MOST_DESIGNS, ""),
        (limits.MOST_POINT_VALUES // max(sampled, 1), f" with {sampled} variables"),
        (limits.MOST_SCATTERED_DESIGNS if judged.samples else size, " with statistics"),
        (limits.MOST_SHEET_ROWS if "xlsx" in table.export else size, " in an xlsx file"),
    ):
        if size > most:
            found = f"{size:,}" if size < 10**15 else f"about 1e{int(math.log10(size))}"
            raise InputError(f"sweep: has {found} designs; allowed: at most {most:,}{why}.")


def _fail_unfit(study: Study, rows: Rows, outputs: Sequence[str]) -> None:
    """A row's material may lack the constants that an output needs."""
    valid = np.flatnonzero(rows.reasons == "")
    named = {path: c for path, c in rows.designs.items() if path in study.machine.choices}
    for some, chosen, _ in alike(study.machine, rows_of(named, valid), len(valid)):
        try:
            find_outputs(replace(study, machine=chosen).nominal(), outputs)
        except InputError as error:
            rows.reasons[valid[some]] = str(error).replace(chosen.source, "the machine")
