"""Check the `[sensitivity]` table: what is varied, in which groups, and by which method."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.sparse.csgraph import connected_components

from spinward.errors import InputError, suggest, under
from spinward.limits import MOST_POINT_VALUES
from spinward.studies.problem.input_files import Reader
from spinward.studies.problem.study import Study
from spinward.studies.sensitivity.given_data import stored_plan
from spinward.studies.sensitivity.plan import SensitivityPlan
from spinward.studies.sensitivity.schema import SensitivityTable
from spinward.studies.uncertainty.joint_distribution import Scatter
from spinward.studies.uncertainty.random_samples import power_of_two

_SAMPLES = {"sobol": 8192, "morris": 128, "pawn": 8192}
FEWEST_FOR_PAWN = 256


def sensitivity_plan(study: Study, table: SensitivityTable, reader: Reader) -> SensitivityPlan:
    method = table.method or ("pawn" if table.stored else "sobol")
    if table.second_order and method != "sobol":
        raise InputError(f'sensitivity.second_order: needs method = "sobol", and not "{method}".')
    if table.groups and method == "pawn":
        raise InputError('sensitivity.groups: PAWN takes each input alone. Use method = "sobol".')
    if table.stored:
        if method != "pawn" or table.over or table.samples:
            raise InputError(
                "sensitivity.stored: those samples are taken as they are, by PAWN. Leave out "
                "method, over and samples."
            )
        with under("sensitivity.stored"):
            return stored_plan(study, table, reader, FEWEST_FOR_PAWN)
    if table.inputs:
        raise InputError("sensitivity.inputs: names columns of stored samples, and there are none.")
    with under("sensitivity.outputs"):
        outputs = {name: study.lookup(name) for name in table.outputs}
        over = table.over or (
            "scatter" if study.scatter(outputs) or not study.variables else "variables"
        )
        if over != "variables":
            study.require_scatter(outputs)
    if over != "scatter" and not study.variables:
        raise InputError(f'sensitivity.over: found "{over}", but the study has no [variables].')
    variables = {} if over == "scatter" else study.variables
    scatter = Scatter() if over == "variables" else study.scatter(outputs)
    own = {path: f"{path} (scatter)" if path in variables else path for path in scatter}
    factors = (*variables, *own.values())
    pairs = [] if method == "pawn" else [(own[a], own[b]) for a, b in scatter.correlations]
    with under("sensitivity.groups"):
        groups = _groups(factors, table.groups, pairs)
    samples = table.samples or _SAMPLES[method]
    samples = samples if method == "morris" else power_of_two(samples)
    samples = max(samples, FEWEST_FOR_PAWN) if method == "pawn" else samples
    runs = 1 if method == "pawn" else (1 + table.second_order) * len(set(groups)) + 2
    if samples > (most := MOST_POINT_VALUES // (runs * len(factors))):
        raise InputError(
            f"sensitivity.samples: found {samples:,}; allowed: at most {most:,} with "
            f"{len(factors)} inputs."
        )
    how = table.second_order and len(set(groups)) > 1, variables, scatter
    return SensitivityPlan(outputs, method, over, samples, factors, groups, *how)


def _groups(
    factors: Sequence[str], given: Mapping[str, Sequence[str]], pairs: Sequence[tuple[str, str]]
) -> tuple[str, ...]:
    """Each factor's group. Correlated ones share one, since these methods need independence."""
    named: dict[str, str] = {}
    for group, members in given.items():
        for member in members:
            if member not in factors:
                raise InputError(f'"{member}" is not varied. {suggest(member, factors)}')
            if named.setdefault(member, group) != group:
                raise InputError(f'"{member}" is in both {named[member]} and {group}.')
    if clash := given.keys() & (set(factors) - named.keys()):
        raise InputError(f'"{min(clash)}" is the name of an input outside the group.')
    labels = np.array([named.get(each, each) for each in factors], dtype=object)
    linked = labels[:, None] == labels
    for one, other in pairs:
        linked[factors.index(one), factors.index(other)] = True
    parts = connected_components(linked, directed=False)[1]
    return tuple(" + ".join(dict.fromkeys(labels[parts == part])) for part in parts)
