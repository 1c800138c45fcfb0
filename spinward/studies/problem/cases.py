"""A study's cases, each as a study of its own machine."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from spinward.models.case_names import plain_name, split_case
from spinward.models.cases import settings_of
from spinward.models.formula import underlying_names
from spinward.models.machine import Machine
from spinward.studies.problem.design_variables import Discrete, Variable
from spinward.studies.problem.input_files import STRESS_TABLE_ROLE
from spinward.studies.problem.study import Study
from spinward.studies.uncertainty.joint_distribution import Scatter, drawn_paths


def case_role(case: str) -> str:
    """The role, among a study's sources, of a case's machine file with its `set` written in."""
    return f"case-{case}"


def variables_of(machine: Machine, shared: Mapping[str, Variable]) -> dict[str, Variable]:
    """The variables as far as one case's machine has what they set."""
    variables: dict[str, Variable] = {}
    for key, variable in shared.items():
        reach = settings_of(machine, variable.reach)
        if reach and isinstance(variable, Discrete):
            variables[key] = replace(variable, reach=reach)
        elif reach:
            variables[key] = variable
    return variables


def case_study(study: Study, name: str) -> Study:
    """One case alone, with those of the variables and the uncertain inputs that it has.

    It keeps the plans of the whole study, so it serves to describe its case, and not to be run.
    """
    case = study.cases[name]
    machine = study.machine.cases[name]

    shared = study.uncertainty.inputs
    paths = drawn_paths(machine, shared)
    correlations = {pair: rho for pair, rho in shared.correlations.items() if {*pair} <= {*paths}}
    scatter = Scatter({path: shared[path] for path in paths}, correlations)

    roles = {"machine": case_role(name), STRESS_TABLE_ROLE: case.stress_table_role}
    sources = {role: study.sources[own] for role, own in roles.items() if own in study.sources}
    return replace(
        study,
        machine=machine,
        variables=variables_of(machine, study.variables),
        uncertainty=replace(study.uncertainty, inputs=scatter),
        sources=sources,
        cases={},
        stress=case.stress,
        has_solved_table=case.has_solved_table,
    )


def case_studies(study: Study) -> dict[str, Study]:
    """Every case alone. A study without cases stands under an empty name."""
    if not study.cases:
        return {"": study}
    return {name: case_study(study, name) for name in study.cases}


def names_in_case(study: Study, outputs: Iterable[str], case: str) -> set[str]:
    """The plain names of one case's inputs and models' outputs on which these outputs rest.

    Derived outputs give way to what they use. Without cases, `case` is empty.
    """
    names = underlying_names(study.machine.formulas, outputs)
    if not case:
        return set(names)
    own = [plain_name(name) for name in names if split_case(name)[0] in ("", case)]
    return set(underlying_names(study.machine.cases[case].formulas, own))


def names_in_any_case(study: Study, outputs: Sequence[str]) -> set[str]:
    """The same for all cases together."""
    return {name for case in study.cases or [""] for name in names_in_case(study, outputs, case)}
