"""Decide, before a study runs, where its stresses come from, and whether its table will do."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from spinward import units as u
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError
from spinward.models.evaluation import available_outputs
from spinward.models.geometry import shape_paths
from spinward.models.life.outputs.lives import MACHINE_CYCLES
from spinward.models.stress import finite_elements, validity
from spinward.models.stress.peaks import MOST_POISSON_DIFFERENCE, poisson_difference
from spinward.models.stress.placement import describe_range, uncovered_reasons, within_range
from spinward.models.stress.source import how_to_get_stresses, uses_finite_elements, with_stresses
from spinward.models.stress.surface.stress_surface import fewest_rows
from spinward.models.stress.tabulation import can_exist
from spinward.models.stress_table import StressTable
from spinward.studies.execution.fingerprint import fingerprint
from spinward.studies.problem.design_variables import Continuous, at_points
from spinward.studies.problem.study import StressPlan, Study
from spinward.studies.shell.paths import LIFE
from spinward.studies.stress.reach import SCATTER_SCORE, design_range, sampled_range
from spinward.studies.stress.sample_points import shape_ranges
from spinward.studies.uncertainty.random_samples import random_stream, unit_cube_points

STUDY_BEYOND_TABLE = CaveatType(
    "study-beyond-stress-table",
    Severity.CAUTION,
    "A study's variables or scatter reach beyond its stress table, where designs fail.",
)
STUDY_WITHOUT_STRESSES = CaveatType(
    "study-without-stresses",
    Severity.CAUTION,
    "A study's rotor has a shape, but no table and no finite elements, so its life is not checked.",
)

Planner = Callable[[Study], Study]
"""Gives a study the plans of its sections, or raises an `InputError`."""

_TRIAL_DESIGNS = 256


def plan_stresses(study: Study, plan_sections: Planner, solves: int | None) -> Study:
    """The study with its `StressPlan`, if its rotor has finite-element stresses.

    Parameters
    ----------
    study
        With the plans of its sections.
    plan_sections
        Plans those again, for a machine whose stresses come from elsewhere.
    solves
        The study file's `stress_solves`.

    Raises
    ------
    InputError
        If the study needs stresses, and varies what its table holds fixed.
    """
    machine = study.machine
    table = machine.stresses.table
    is_needed = uses_finite_elements(machine) and _needs_stresses(study, plan_sections)
    ranges = shape_ranges(study) if table is None else {}
    _check_solves(solves, len(ranges) if is_needed else 0)
    if not uses_finite_elements(machine):
        return study

    caveats = []
    if table is not None and is_needed:
        caveats = [*_reach_caveats(study, table), *_material_caveats(study, table)]
        caveats += validity.table_caveats(machine)
    if ranges:
        # The surface's error joins the scatter, which the plans hold.
        to_sample = with_stresses(machine, mode="to be sampled" if is_needed else "withheld")
        study = plan_sections(replace(study, machine=to_sample))
    can_solve = bool(shape_paths(machine)) and finite_elements.fem_is_installed()
    if table is None and not can_solve:
        text = (
            "This study gives no stress and no rotor life, since its machine has no stress table."
        )
        text += f" {how_to_get_stresses(study.nominal())}"
        lacking = [LIFE, MACHINE_CYCLES, f"{machine.carrier}.peak_stress"]
        caveats.append(STUDY_WITHOUT_STRESSES(text, lacking))
    plan = StressPlan(is_needed, ranges, solves, can_solve, tuple(caveats))
    return replace(study, stress=plan)


def _needs_stresses(study: Study, plan_sections: Planner) -> bool:
    """Whether any section would be refused, or planned otherwise, without the stresses."""
    table = study.machine.stresses.table
    if table is not None and table.columns.keys() & {"mass", "radius"}:
        return True
    if "shell" in study.plans and LIFE in available_outputs(study.nominal()):
        return True
    try:
        without = plan_sections(
            replace(study, machine=with_stresses(study.machine, mode="withheld"))
        )
    except InputError:
        return True
    return fingerprint(without.plans) != fingerprint(study.plans)


def _check_solves(solves: int | None, dimensions: int) -> None:
    if solves is None:
        return
    if not dimensions:
        raise InputError(
            "stress_solves: has no effect. A study makes a stress table only if it varies a "
            "shape, needs a stress, and its machine names no table."
        )
    if solves < fewest_rows(dimensions):
        raise InputError(
            f"stress_solves: found {solves}; allowed: at least {fewest_rows(dimensions)}, for "
            "the dimensions that this study varies."
        )


def _reach_caveats(study: Study, table: StressTable) -> list[Caveat]:
    """A warning for each parameter that leaves its range, and one for holes within the ranges."""
    texts = []
    for path, kind in table.parameters.items():
        sampled = sampled_range(study, path)
        if within_range(table, path, np.array(sampled)).all():
            continue
        is_continuous = isinstance(study.variables.get(path), Continuous)
        if path in table.fixed and (is_continuous or path in study.uncertainty.inputs):
            section = "variables" if is_continuous else "uncertain"
            raise InputError(
                f"{section}.{path}: {describe_range(table, path)}, so hardly any design would "
                f"have a stress. {_cure(study)}"
            )
        designed = design_range(study, path)
        if within_range(table, path, np.array(designed)).all():
            low, high = sampled
            subject = f"Out to {SCATTER_SCORE:g} standard deviations, the scatter takes {path}"
            consequence = "Samples beyond that fail, which counts against their design."
        else:
            low, high = designed
            subject = f"The study takes {path}"
            consequence = "Designs beyond that fail."
        span = f"from {u.digits(low / kind.factor)} to {u.show(high, kind)}"
        if low == high:
            span = f"as {u.show(high, kind)}"
        texts.append(
            f"{subject} {span}, but {describe_range(table, path)}. {consequence} {_cure(study)}"
        )
    return [STUDY_BEYOND_TABLE(text) for text in texts or _hole_texts(study, table)]


def _hole_texts(study: Study, table: StressTable) -> list[str]:
    """By trial, since the rows may fill the range of each variable and yet not their box."""
    variables = {
        name: variable
        for name, variable in study.variables.items()
        if variable.reach.keys() & set(table.varied)
    }
    if not variables:
        return []
    random = random_stream(study.seed, "stress table")
    trials = at_points(variables, unit_cube_points("lhs", _TRIAL_DESIGNS, len(variables), random))
    nominal = study.nominal()
    designs = {
        path: trials[path] if path in trials else nominal[path].repeat(_TRIAL_DESIGNS)
        for path in table.parameters
    }
    reasons = uncovered_reasons(table, designs, _TRIAL_DESIGNS)
    uncovered = reasons[(reasons != "") & can_exist(study.machine, designs, _TRIAL_DESIGNS)]
    if len(uncovered) == 0:
        return []
    share = u.show(len(uncovered) / _TRIAL_DESIGNS, u.SHARE, 2)
    return [f"About {share} of the variables' ranges lie in holes of the table. {uncovered[0]}"]


def _material_caveats(study: Study, table: StressTable) -> list[Caveat]:
    caveats = []
    path = f"{table.part}.material"
    for name in study.options(path):
        difference = poisson_difference(study.nominal({path: name}), table)[0]
        if difference > validity.SAME_POISSON_RATIO:
            fails = difference > MOST_POISSON_DIFFERENCE
            consequence = "its designs fail" if fails else "its stresses may be a few per cent off"
            text = f"{table.source} is for another Poisson's ratio than {name}'s, so {consequence}."
            caveats.append(validity.TABLE_OF_OTHER_MATERIAL(text))
    return caveats


def _cure(study: Study) -> str:
    if shape_paths(study.machine):
        return "`spinward stress-table` makes a table that covers this study."
    return "Extend the table, or narrow the study."
