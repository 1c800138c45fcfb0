"""Check the `[sensitivity]` table: what is varied, in which groups, and by which method."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from spinward.caveats import Caveat
from spinward.errors import InputError, suggest, under
from spinward.limits import MOST_POINT_VALUES
from spinward.models.model import Output
from spinward.studies.problem.held_inputs import INPUTS_NOT_VARIED, held_variables
from spinward.studies.problem.input_files import Reader
from spinward.studies.problem.study import Study
from spinward.studies.sensitivity.effects.plan import (
    effects_plan,
    is_statistic,
    parse_outputs,
    underlying_outputs,
)
from spinward.studies.sensitivity.given_data import plan_for_stored_samples
from spinward.studies.sensitivity.plan import FEWEST_FOR_PAWN, SensitivityPlan
from spinward.studies.sensitivity.schema import SensitivityTable
from spinward.studies.uncertainty.joint_distribution import Scatter
from spinward.studies.uncertainty.random_samples import power_of_two

_USUAL_SAMPLES = {"sobol": 8192, "morris": 128, "pawn": 8192}


def sensitivity_plan(study: Study, table: SensitivityTable, reader: Reader) -> SensitivityPlan:
    """The plan, with every default filled in."""
    method = table.method or ("pawn" if table.stored else "sobol")
    _check_keys(table, method)
    if table.stored:
        reader.caveats += _not_varied(study, "stored")
        with under("sensitivity.stored"):
            return plan_for_stored_samples(study, table, reader)

    with under("sensitivity.outputs"):
        measures = parse_outputs(study, table)
        outputs = {name: each.output for name, each in measures.items() if not each.statistic}
        underlying = underlying_outputs(measures.values())
        over = table.over or _usual_over(study, underlying)
        if over != "variables":
            study.require_scatter(underlying)
    if over != "scatter" and not study.variables:
        raise InputError(f'sensitivity.over: found "{over}", but the study has no [variables].')
    reader.caveats += _not_varied(study, over)
    # Built-in scatter that moves only a statistic changes no index of the plain outputs.
    sampled = list(outputs) if outputs and study.scatter(outputs) else underlying
    plan = _plan_of_indices(study, table, outputs, sampled, method, over)
    if not table.effects:
        return plan
    evaluations = plan.evaluations if outputs else 0
    return replace(plan, effects=effects_plan(study, table, measures, over, evaluations))


def _plan_of_indices(
    study: Study,
    table: SensitivityTable,
    outputs: Mapping[str, Output],
    sampled: Sequence[str],
    method: str,
    over: str,
) -> SensitivityPlan:
    """The indices of the `outputs`, over the scatter that bears on those that are `sampled`."""
    variables = {} if over == "scatter" else study.variables
    scatter = Scatter() if over == "variables" else study.scatter(sampled)

    factor_of = {path: f"{path} (scatter)" if path in variables else path for path in scatter}
    factors = (*variables, *factor_of.values())
    correlated = []
    if method != "pawn":
        correlated = [(factor_of[one], factor_of[other]) for one, other in scatter.correlations]
    with under("sensitivity.groups"):
        groups = _groups(factors, table.groups, correlated)
    group_count = len(set(groups))
    return SensitivityPlan(
        outputs,
        method,
        over,
        _sample_size(table, method, len(factors), group_count),
        factors,
        groups,
        second_order=table.second_order and group_count > 1,
        variables=variables,
        scatter=scatter,
    )


def _usual_over(study: Study, outputs: Sequence[str]) -> str:
    """All that the study gives, except variables that are there for a search or a sweep.

    The machine's own scatter of life is not given, so it does not displace the variables.
    """
    if not study.variables:
        return "scatter"
    if "optimize" in study.plans:
        return "scatter" if study.scatter(outputs) else "variables"
    if not study.uncertainty.inputs:
        return "variables"
    return "scatter" if "sweep" in study.plans else "both"


def _not_varied(study: Study, over: str) -> list[Caveat]:
    """The warnings about what the study gives, and the indices leave out."""
    uncertain = list(study.uncertainty.inputs)
    cure = 'To rank them too, set sensitivity.over = "both".'
    if over == "scatter":
        return held_variables(study, "sensitivity", cure)
    if over == "variables" and uncertain:
        text = f"[sensitivity] leaves out the scatter in [uncertain]: {', '.join(uncertain)}."
        return [INPUTS_NOT_VARIED(f"{text} {cure}")]
    given = dict.fromkeys([*study.variables, *uncertain])
    if over == "stored" and given:
        text = (
            "[sensitivity] takes its stored samples as they are, and does not use the study's "
            f"ranges or distributions of {', '.join(given)}."
        )
        return [INPUTS_NOT_VARIED(text)]
    return []


def _check_keys(table: SensitivityTable, method: str) -> None:
    """Refuse keys that would have no effect."""
    if table.second_order and method != "sobol":
        raise InputError(f'sensitivity.second_order: needs method = "sobol", and not "{method}".')
    if table.groups and method == "pawn":
        raise InputError('sensitivity.groups: PAWN takes each input alone. Use method = "sobol".')
    if table.stored and (method != "pawn" or table.over or table.samples):
        raise InputError(
            "sensitivity.stored: those samples are taken as they are, by PAWN. Leave out "
            "method, over and samples."
        )
    statistics = [name for name in table.outputs if is_statistic(name)]
    if statistics and table.stored:
        raise InputError(
            f"sensitivity.outputs: found {statistics[0]}. The effects on a statistic need a model "
            "to evaluate, and stored samples have none. Name the output itself."
        )
    if statistics and not table.effects:
        raise InputError(
            f"sensitivity.effects: is false, so {statistics[0]} would get nothing: a statistic has "
            "effects, and no indices. Leave out one of the two."
        )
    if table.effect_samples and (table.stored or not table.effects):
        raise InputError(
            "sensitivity.effect_samples: there are no effects with stored samples, or with "
            "effects = false. Leave it out."
        )
    if table.inputs and not table.stored:
        raise InputError(
            "sensitivity.inputs: names columns of stored samples, and there are none. Choose what "
            "is varied by [variables], [uncertain] and sensitivity.over."
        )


def _sample_size(table: SensitivityTable, method: str, factor_count: int, group_count: int) -> int:
    samples = table.samples or _USUAL_SAMPLES[method]
    if method != "morris":
        samples = power_of_two(samples)
    if method == "pawn":
        samples = max(samples, FEWEST_FOR_PAWN)
        points_per_sample = 1
    elif table.second_order:
        points_per_sample = 2 * group_count + 2
    else:
        points_per_sample = group_count + 2
    # The points of Sobol' indices are made a chunk at a time, and only their outputs are kept.
    values_per_point = min(len(table.outputs), factor_count) if method == "sobol" else factor_count
    most = MOST_POINT_VALUES // (points_per_sample * values_per_point)
    if samples > most:
        raise InputError(
            f"sensitivity.samples: found {samples:,}; allowed: at most {most:,} with "
            f"{factor_count} inputs."
        )
    return samples


def _groups(
    factors: Sequence[str],
    given: Mapping[str, Sequence[str]],
    correlated: Sequence[tuple[str, str]],
) -> tuple[str, ...]:
    """Each factor's group. Correlated ones share one, since these methods need independence."""
    group_of: dict[str, str] = {}
    for group, members in given.items():
        for member in members:
            if member not in factors:
                raise InputError(f'"{member}" is not varied. {suggest(member, factors)}')
            if group_of.setdefault(member, group) != group:
                raise InputError(f'"{member}" is in both {group_of[member]} and {group}.')
    ungrouped = set(factors) - group_of.keys()
    clashes = given.keys() & ungrouped
    if clashes:
        raise InputError(f'"{min(clashes)}" is the name of an input outside the group.')

    labels = np.array([group_of.get(factor, factor) for factor in factors], dtype=object)
    linked = labels[:, None] == labels
    for one, other in correlated:
        linked[factors.index(one), factors.index(other)] = True
    _, components = connected_components(linked, directed=False)
    return tuple(" + ".join(dict.fromkeys(labels[components == own])) for own in components)
