"""The finite-element stresses of a study with cases: each case's rotor has its own."""

from dataclasses import replace
from functools import partial

from spinward.caveats import Caveat
from spinward.errors import InputError, SolveError, under
from spinward.models.case_outputs import merge_caveats
from spinward.models.cases import about_cases, with_cases
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.cases import case_study
from spinward.studies.problem.study import Study
from spinward.studies.stress.planning import Planner, plan_stresses
from spinward.studies.stress.preparation import prepare_stresses
from spinward.studies.stress.sample_points import shape_ranges

UNVERIFIED_HEADER = (
    "# NOT VERIFIED: a direct solve has not confirmed its stresses. See the report.\n"
)


def plan_case_stresses(study: Study, plan_sections: Planner, solves: int | None) -> Study:
    """The study with the `StressPlan` of each case, and with their warnings."""
    caveats: dict[str, tuple[Caveat, ...]] = {}
    is_solves_used = False
    for name in study.cases:
        own = case_study(study, name)
        makes_table = own.machine.stresses.table is None and bool(shape_ranges(own))
        is_solves_used |= makes_table
        planner = partial(_plan_with_case, study, name, plan_sections)
        with under(f"case.{name}"):
            own = plan_stresses(own, planner, solves if makes_table else None)
        study = replace(with_case(study, name, own), plans=own.plans)
        caveats[name] = own.stress.caveats if own.stress else ()
    if solves is not None and not is_solves_used:
        raise InputError("stress_solves: has no effect, since no case needs a new stress table.")
    return replace(study, caveats=(*study.caveats, *merge_caveats(caveats)))


def _plan_with_case(study: Study, name: str, plan_sections: Planner, own: Study) -> Study:
    return replace(own, plans=plan_sections(with_case(study, name, own)).plans)


def prepare_all_stresses(study: Study, workers: Workers) -> Study:
    """The study with the stresses that it needs, for its own machine and for each case."""
    return _prepare_case_stresses(prepare_stresses(study, workers), workers)


def _prepare_case_stresses(study: Study, workers: Workers) -> Study:
    """The study with a fitted table in the machine of each case that has stresses."""
    for name in study.cases:
        try:
            study = with_case(study, name, prepare_stresses(case_study(study, name), workers))
        except SolveError as error:
            raise SolveError(f"{about_cases([name])}{error}") from None
    return study


def with_case(study: Study, name: str, own: Study) -> Study:
    """The study with the machine and the stresses that one of its cases has got."""
    case = replace(study.cases[name], stress=own.stress, has_solved_table=own.has_solved_table)
    machine = with_cases(study.machine, {name: own.machine})
    return replace(study, machine=machine, cases={**study.cases, name: case})
