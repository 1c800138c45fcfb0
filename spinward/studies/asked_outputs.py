"""Which outputs a study is about, and which warnings about its design are therefore held back."""

from collections.abc import Iterable, Mapping, Set

from spinward.caveats import Caveat, held_back_unless_about
from spinward.models.case_names import in_case
from spinward.models.containment.validity import SHELL_BREACHED
from spinward.models.crash import CRASH_MOVES_TOO_FAR
from spinward.models.disc import DISC_BURSTS
from spinward.models.dynamics.outputs.steady_caveats import (
    API_MARGIN_MISSED,
    CRITICAL_IN_RANGE,
)
from spinward.models.formula import underlying_names
from spinward.models.life.outputs.lives import MACHINE_CYCLES, ROTOR_CYCLES
from spinward.studies.problem.cases import case_studies, names_in_any_case, names_in_case
from spinward.studies.problem.expressions import measures_in
from spinward.studies.problem.study import Study
from spinward.studies.study_kind import kind_of_section
from spinward.studies.sweep.plan import SweepPlan

# Each says that one design misses a limit on this output, and nothing about any other design.
_OUTPUT_OF_VERDICT = {
    SHELL_BREACHED.code: "containment.margin",
    CRASH_MOVES_TOO_FAR.code: "crash.movement",
    CRITICAL_IN_RANGE.code: "separation.margin",
    API_MARGIN_MISSED.code: "api684.margin",
    DISC_BURSTS.code: "disc.burst_margin",
}


def asked_outputs(study: Study, sections: Iterable[str] | None = None) -> set[str] | None:
    """The outputs that a study judges or quotes, with all that they are computed from.

    Parameters
    ----------
    sections
        The keys of the sections that count. By default all do, and so does every derived output.

    Returns
    -------
    The names as warnings have them, so with cases `case.NAME.OUTPUT`. None stands for every output.
    """
    names: list[str] = []
    for key in study.plans if sections is None else sections:
        of_section = kind_of_section(key).outputs_asked(study.plans[key])
        if of_section is None:
            return None
        names += of_section
    if sections is None:
        names += study.machine.formulas

    asked = {*names, *underlying_names(study.machine.formulas, names)}
    for case, own in case_studies(study).items():
        plain = names_in_case(study, names, case)
        solver = own.machine.solver
        if solver:
            plain.update(underlying_names(own.machine.formulas, solver.needs))
        asked.update(in_case(case, name) if case else name for name in plain)
    return asked


def with_quoted_lives(
    study: Study, asked: Set[str] | None, outputs_by_case: Mapping[str, Mapping[str, float]]
) -> Set[str] | None:
    """Add the machine's life where it is below the rotor's, since an answer on life says so."""
    if asked is None or not study.plans.keys() & {"optimize", "shell", "monte_carlo"}:
        return asked
    quoted = set(asked)
    for case, outputs in outputs_by_case.items():
        rotor_life, machine_life = (
            in_case(case, life) if case else life for life in (ROTOR_CYCLES, MACHINE_CYCLES)
        )
        has_both = ROTOR_CYCLES in outputs and MACHINE_CYCLES in outputs
        if has_both and rotor_life in asked and outputs[MACHINE_CYCLES] < outputs[ROTOR_CYCLES]:
            quoted.add(machine_life)
    return quoted


def sizes_shell(study: Study, asked: Set[str] | None) -> bool:
    """Whether a study judges the shell, or changes it."""
    if asked is None:
        return True
    paths = names_in_any_case(study, list(asked))
    for variable in study.variables.values():
        paths.update(variable.reach)
    sweep = study.plan_of_type(SweepPlan)
    if sweep and sweep.design_table:
        paths.update(sweep.design_table.designs)
    return any(path.startswith("containment.") for path in paths)


def of_swept_design(study: Study, caveats: Iterable[Caveat]) -> list[Caveat]:
    """Where a sweep alone is run, the machine file's design is only its point of departure.

    That it misses a limit is held back if the sweep judges each of its own designs on that output.
    """
    sweep = study.plan_of_type(SweepPlan)
    if sweep is None or len(study.plans) > 1:
        return list(caveats)
    required = [
        name
        for constraint in sweep.measurement.constraints
        for measure in measures_in(constraint)
        for name in measure.outputs
    ]
    judged_in_all_cases = set.intersection(
        *(names_in_case(study, required, case) for case in case_studies(study))
    )
    marked = []
    for caveat in caveats:
        output = _OUTPUT_OF_VERDICT.get(caveat.code)
        if output is None:
            marked.append(caveat)
            continue
        named = caveat.prefixed("Of the starting design: ")
        marked += held_back_unless_about([named], ()) if output in judged_in_all_cases else [named]
    return marked
