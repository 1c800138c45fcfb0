"""The warning for a search or a sweep that may cut the damping that keeps a machine stable."""

import re
from collections.abc import Set

import numpy as np

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.case_outputs import merge_caveats
from spinward.models.cases import settings_of
from spinward.models.dynamics.outputs import bearable_damping
from spinward.models.dynamics.structure.damping import has_rotating_damping
from spinward.models.evaluation import available_outputs, evaluate_batch
from spinward.models.machine import Machine
from spinward.studies.problem.cases import case_studies, names_in_case
from spinward.studies.problem.design_variables import (
    Designs,
    at_points,
    design_count,
    group_by_choices,
    rows_of,
)
from spinward.studies.problem.study import Study
from spinward.studies.study_kind import kind_of_section
from spinward.studies.sweep.plan import DesignTable, SweepPlan

DAMPING_VARIED_UNGUARDED = CaveatType(
    "damping-varied-without-stability",
    Severity.CAUTION,
    "A search or a sweep varies the damping that keeps a machine stable above a critical speed, "
    "and asks for no output that shows what less of it costs.",
)

_FIRST_CRITICAL = "critical.first"
_SECTIONS = {"optimize": "search", "sweep": "sweep"}
# The paths of damping that stands still, also in a table or in one direction.
_FIXED_DAMPING = re.compile(
    r"(bearing|pedestal|mounts|shaft)\.(.+\.)?(?!rotating_)(\w+_)?(damping(_\w+)?|loss_factor)"
    r"(\.\d+)?"
)
# So many corners of the variables' ranges, or rows of a table, are tried for a critical speed.
_TRIALS = 32
_NAMED_PATHS = 3


def unguarded_damping_caveats(study: Study) -> list[Caveat]:
    """The warning for each search or sweep that varies such damping, and is blind to stability."""
    by_case: dict[str, list[Caveat]] = {}
    for case, own in case_studies(study).items():
        by_case[case] = []
        for key in _SECTIONS:
            if key in study.plans:
                names = kind_of_section(key).outputs_asked(study.plans[key]) or ()
                by_case[case] += _of_section(own, key, names_in_case(study, names, case))
    return merge_caveats(by_case) if study.cases else by_case[""]


def _of_section(study: Study, key: str, asked: Set[str]) -> list[Caveat]:
    designs = settings_of(study.machine, _trial_designs(study, key))
    varied = [path for path in designs if _FIXED_DAMPING.fullmatch(path)]
    if not varied or not asked.isdisjoint(bearable_damping.MEASURES):
        return []
    groups = group_by_choices(study.machine, designs, design_count(designs))
    trials = [Batch(machine, columns, len(rows)) for rows, machine, columns in groups]
    is_given = any(has_rotating_damping(trial).any() for trial in trials)
    if is_given and any(name.startswith("stability.") for name in asked):
        return []
    if not any(map(_may_run_above_critical, trials)):
        return []

    names = ", ".join(varied[:_NAMED_PATHS])
    if len(varied) > _NAMED_PATHS:
        names += f" and {len(varied) - _NAMED_PATHS} more"
    text = (
        f"The {_SECTIONS[key]} varies {names}. Above a forward critical speed, only such damping "
        "keeps the damping in the shaft and its seats from driving the machine unstable. "
    )
    if is_given:
        text += (
            "A design that is only just stable passes. Add a margin to `require`, such as "
            '"stability.margin >= 20 %".'
        )
    else:
        text += (
            "The machine file gives no rotating damping, so a design with too little in its "
            "supports passes as stable. Add what it must bear to `require`, such as "
            f'"{bearable_damping.LOSS_FACTOR} >= 0.05", or give the rotating damping and require '
            "a stability.margin."
        )
    return [DAMPING_VARIED_UNGUARDED(text)]


def _trial_designs(study: Study, key: str) -> Designs:
    """Some of the most extreme designs of a section."""
    plan = study.plans[key]
    if isinstance(plan, SweepPlan) and plan.design_table:
        return _extreme_rows(plan.design_table)
    shape = (_TRIALS, len(study.variables))
    corners = np.random.default_rng(0).integers(2, size=shape).astype(float)
    return at_points(study.variables, corners)


def _extreme_rows(table: DesignTable) -> Designs:
    """Rows from all over the table, and those with the least and the most of each number."""
    readable = np.flatnonzero(table.reasons == "")
    if len(readable) == 0:
        return {}
    picks = list(np.linspace(0, len(readable) - 1, _TRIALS).astype(int))
    for column in table.designs.values():
        if column.dtype != object:
            picks += [column[readable].argmin(), column[readable].argmax()]
    return rows_of(table.designs, readable[np.unique(picks)])


def _may_run_above_critical(trial: Batch) -> bool:
    output = available_outputs(trial).get(_FIRST_CRITICAL)
    if output is None or "operation.speed" not in trial:
        return False
    if _is_costly(trial.machine, output.needs):
        return True
    first = evaluate_batch(trial, [_FIRST_CRITICAL]).values[_FIRST_CRITICAL]
    return bool((first < trial["operation.speed"]).any())


def _is_costly(machine: Machine, needs: tuple[str, ...]) -> bool:
    """Whether a trial might take a finite-element solve, or run the user's own solver."""
    return machine.solver is not None or any(need.endswith(".stress_table") for need in needs)
