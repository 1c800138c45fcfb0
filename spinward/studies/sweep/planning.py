"""Check the `[sweep]` table: which designs, which outputs, and which constraints."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spinward import limits
from spinward.errors import InputError, suggest, under
from spinward.models.evaluation import available_outputs, find_outputs
from spinward.studies.optimization.plan import (
    MeasurementPlan,
    Objective,
    OptimizationPlan,
    parse_objectives,
)
from spinward.studies.optimization.planning import parse_conditions, plan_measurement
from spinward.studies.problem.design_variables import Continuous, group_by_choices, rows_of
from spinward.studies.problem.expressions import parse_measure
from spinward.studies.problem.study import Study
from spinward.studies.sweep.plan import DesignTable, SweepPlan
from spinward.studies.sweep.schema import ALL_VARIABLES, SweepTable
from spinward.studies.sweep.summary import Sampling

_DEFAULT_LEVELS = 5
# A greater count of designs is given by its order of magnitude.
_LONGEST_COUNT = 10**15


def plan_sweep(study: Study, table: SweepTable, design_table: DesignTable | None) -> SweepPlan:
    """Check `[sweep]` against the study.

    Parameters
    ----------
    table
        The section.
    design_table
        The file that its `designs` names. Rows whose material lacks an output get their reason.

    Raises
    ------
    InputError
        For any mistake in the section, with its key.
    """
    sampling = _sampling(table, has_design_table=design_table is not None)
    if not (design_table or study.variables):
        raise InputError('sweep: needs [variables] to sample, or designs = "table.csv".')

    levels: tuple[int, ...] = ()
    sampled_variables = 0
    if design_table:
        design_count = len(design_table.reasons)
    elif sampling == "grid":
        levels = _grid_levels(study, table)
        design_count = math.prod(levels)
    elif table.samples is None:
        raise InputError(f'sweep.samples: is missing, and sampling = "{sampling}" needs it.')
    else:
        design_count = table.samples
        sampled_variables = len(study.variables)

    by_name = parse_objectives("sweep", table.minimize, table.maximize, study.lookup)
    own_objectives = tuple(by_name.values())
    measurement = _plan_outputs(study, table, own_objectives)
    objectives = own_objectives or _objectives_of_search(study, measurement)
    _check_design_count(design_count, sampled_variables, table, measurement)
    if design_table:
        _fail_rows_without_outputs(study, design_table, measurement)
    exports = tuple(dict.fromkeys(table.export))
    return SweepPlan(sampling, design_count, levels, design_table, measurement, exports, objectives)


def _sampling(table: SweepTable, has_design_table: bool) -> Sampling:
    """Where the designs come from. A key that belongs to another sampling is refused."""
    sampling: Sampling
    if has_design_table:
        sampling = "table"
        allowed_keys = {"designs", "notes"}
    else:
        sampling = table.sampling or ("lhs" if table.samples else "grid")
        allowed_keys = {"sampling", "levels" if sampling == "grid" else "samples"}
    given_keys = table.model_fields_set & {"designs", "notes", "sampling", "samples", "levels"}
    stray_keys = given_keys - allowed_keys
    if stray_keys:
        beside = "designs" if has_design_table else f'sampling = "{sampling}"'
        raise InputError(f"sweep.{min(stray_keys)}: has no effect with {beside}.")
    return sampling


def _grid_levels(study: Study, table: SweepTable) -> tuple[int, ...]:
    """How many values each variable takes. A discrete one takes all, unless it is named."""
    named_levels = dict(table.levels)
    continuous_levels = named_levels.pop(ALL_VARIABLES, _DEFAULT_LEVELS)
    for name, count in named_levels.items():
        if name not in study.variables:
            hint = suggest(name, study.variables)
            raise InputError(f'sweep.levels: "{name}" is no variable. {hint}')
        axis = study.variables[name].axis
        if axis.levels and not (axis.ordered and count <= axis.levels):
            allowed = f"at most its {axis.levels} values" if axis.ordered else "none, for names"
            raise InputError(f"sweep.levels.{name}: found {count}; allowed: {allowed}.")

    levels = []
    for name, variable in study.variables.items():
        default = continuous_levels if isinstance(variable, Continuous) else variable.axis.levels
        levels.append(named_levels.get(name, default))
    return tuple(levels)


def _objectives_of_search(study: Study, measurement: MeasurementPlan) -> tuple[Objective, ...]:
    """Those of `[optimize]` that the sweep measures."""
    search = study.plan_of_type(OptimizationPlan)
    if search is None:
        return ()
    names = {measure.name for measure in measurement.measures}
    return tuple(objective for objective in search.objectives if objective.measure.name in names)


def _plan_outputs(
    study: Study, table: SweepTable, objectives: Sequence[Objective]
) -> MeasurementPlan:
    """Left out, outputs and constraints are the search's. With no objective, all are outputs."""
    search = study.plan_of_type(OptimizationPlan)
    if objectives and not table.outputs:
        outputs = []
    elif search and not table.outputs:
        outputs = [objective.measure for objective in search.objectives]
    else:
        with under("sweep.outputs"):
            texts = table.outputs or list(available_outputs(study.nominal()))
            outputs = [parse_measure(text, study.lookup) for text in texts]
    outputs += [objective.measure for objective in objectives]
    maximized = [objective.measure.name for objective in objectives if objective.maximize]

    if search and table.require is None:
        constraints = search.measurement.constraints
    else:
        constraints = parse_conditions(study, "sweep.require", table.require or ())
    return plan_measurement(
        study,
        "sweep",
        outputs,
        constraints,
        maximized=maximized,
        cov=table.cov,
        budget=table.budget,
    )


def _check_design_count(
    count: int, sampled_variables: int, table: SweepTable, measurement: MeasurementPlan
) -> None:
    """Refuse a sweep that is too large for memory, for a reasonable time, or for its export."""
    maxima = [(limits.MOST_DESIGNS, "")]
    if sampled_variables:
        most_points = limits.MOST_POINT_VALUES // sampled_variables
        maxima.append((most_points, f" with {sampled_variables} variables"))
    if measurement.statistics:
        maxima.append((limits.MOST_SCATTERED_DESIGNS, " with statistics"))
    if "xlsx" in table.export:
        maxima.append((limits.MOST_SHEET_ROWS, " in an xlsx file"))

    for maximum, condition in maxima:
        if count > maximum:
            shown = f"{count:,}" if count < _LONGEST_COUNT else f"about 1e{int(math.log10(count))}"
            raise InputError(
                f"sweep: has {shown} designs; allowed: at most {maximum:,}{condition}."
            )


def _fail_rows_without_outputs(
    study: Study, table: DesignTable, measurement: MeasurementPlan
) -> None:
    """Give its reason to each row whose material lacks the constants that an output needs."""
    outputs = [name for measure in measurement.measures for name in measure.outputs]
    readable = np.flatnonzero(table.reasons == "")
    choices = {
        path: column for path, column in table.designs.items() if path in study.machine.choices
    }
    groups = group_by_choices(study.machine, rows_of(choices, readable), len(readable))
    for rows, machine, _ in groups:
        try:
            find_outputs(replace(study, machine=machine).nominal(), outputs)
        except InputError as error:
            # The results must not depend on where the machine file lies.
            table.reasons[readable[rows]] = str(error).replace(machine.source, "the machine")
