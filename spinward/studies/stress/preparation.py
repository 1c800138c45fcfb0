"""Give a study's machine its stresses before any section runs, so that no worker solves or fits."""

from dataclasses import replace

from spinward.errors import InputError, SolveError
from spinward.models.geometry.shapes import FILL_DENSITY
from spinward.models.machine import Machine
from spinward.models.machine_file.cross_checks_stress import check_table
from spinward.models.stress.source import table_for, with_stresses
from spinward.models.stress.surface.stress_surface import surface_of
from spinward.models.stress.table_file import parse_stress_table, table_csv
from spinward.models.stress.tabulation import without_impossible_shapes
from spinward.models.stress_table import StressTable
from spinward.studies.execution.parallel import Workers
from spinward.studies.problem.study import StressPlan, Study
from spinward.studies.storage.file_names import SOLVED_STRESSES
from spinward.studies.stress.sampling import sample_stress_table


def prepare_stresses(study: Study, workers: Workers) -> Study:
    """The study with a fitted table in its machine: its own, a new one, or one direct solve.

    Raises
    ------
    SolveError
        If it needs stresses, and its one shape or too many of its sample cannot be solved.
    """
    plan = study.stress
    source = study.machine.stresses
    if plan is None or source.mode == "withheld":
        return study
    if source.table is not None:
        return with_table(study, source.table)
    if source.mode == "to be sampled":
        return replace(with_table(study, _sample(study, plan, workers)), has_solved_table=True)
    if not plan.can_solve:
        return study
    workers.print_status("Solving the shape by finite elements.")
    try:
        return with_table(study, table_for(study.nominal()))
    except SolveError:
        if plan.is_needed:
            raise
        return replace(study, machine=with_stresses(study.machine, mode="withheld"))


def with_table(study: Study, table: StressTable) -> Study:
    """The study on a table, whose surfaces are fitted now and then travel with the machine."""
    is_multiaxial = study.machine.choices["life.stress_state"] == "multiaxial"
    surface_of(table).fit_all(with_stress_ratios=is_multiaxial)
    return replace(study, machine=with_stresses(study.machine, table=table, mode="given"))


def as_stored(table: StressTable, machine: Machine) -> StressTable:
    """A table as it reads from the results folder, so that `recommended.toml` gives its results."""
    stored = parse_stress_table(table_csv(table), SOLVED_STRESSES, table.part, machine.inputs)
    return replace(stored, caveats=table.caveats)


def _sample(study: Study, plan: StressPlan, workers: Workers) -> StressTable:
    """Each solve is a checkpoint, so a run that is interrupted goes on with the next."""
    machine = study.machine
    sampled = sample_stress_table(study, workers, ranges=plan.ranges)

    # The design's own warnings say what those of the sampling would.
    table = as_stored(replace(without_impossible_shapes(sampled, machine), caveats=()), machine)
    try:
        check_table(table, has_cavities=FILL_DENSITY in machine.inputs)
    except InputError as error:
        failure = next(filter(None, sampled.reasons), "")
        raise SolveError(f"Too few shapes could be solved. {error} {failure}".rstrip()) from None
    return table
