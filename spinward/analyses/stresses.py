"""Shapes solved by finite elements: one design, or a table of many."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from spinward.analyses.arguments import (
    Changes,
    FilePath,
    MachineLike,
    open_design,
    optional_path,
    parse_whole,
)
from spinward.analyses.from_python import as_data_frame, public
from spinward.analyses.result import Key, Result, TableKey
from spinward.errors import SolveError
from spinward.limits import MOST_JOBS, MOST_STRESS_SAMPLES
from spinward.models.stress_table import StressTable
from spinward.reports.components import Figure, TerminalBlock
from spinward.reports.stress.summary import terminal_blocks
from spinward.studies.stress.one_design import DesignStress, solve_design

if TYPE_CHECKING:
    import pandas as pd

    from spinward.studies.problem.study import Study


class PartStress(Result):
    """What `stress` returns, in SI. Its figure is "stress", the part in three dimensions.

    Attributes
    ----------
    hot_spots
        A DataFrame of each one's `name`, `principal_stress`, `position` and more, highest first.
    part, speed, load
        What was solved: "bucket" or "disc", at the top speed and with its load.
    mass, radius, centre_height, polar_inertia, diametral_inertia
        Of the empty part. A bucket has the first two, and a rotor all but `radius`.
    mesh_error, unknowns
        The relative error of the stresses, and the size of the solve.
    warning_codes
        The code of each warning.
    """

    hot_spots: "Key[pd.DataFrame]" = TableKey()
    part = Key[str]()
    speed = Key[float]()
    load = Key[float]()
    mass = Key[float]()
    radius = Key[float | None]()
    centre_height = Key[float | None]()
    polar_inertia = Key[float | None]()
    diametral_inertia = Key[float | None]()
    mesh_error = Key[float]()
    unknowns = Key[int]()
    warning_codes = Key[list[str]]()

    def __init__(self, solved: DesignStress) -> None:
        super().__init__(solved.as_json(), solved.caveats)
        self._solved = solved

    def _summary(self) -> list[TerminalBlock]:
        return terminal_blocks(self._solved)

    def _draw(self) -> dict[str, Figure]:
        from spinward.reports.stress.figure import stress_figure

        surface = self._solved.solution.surface
        if surface is None:
            raise SolveError("The solution has no surface to draw.")
        return {"stress": stress_figure(self._solved, surface)}


@public
def stress(
    machine: MachineLike, *, set: Changes | None = None, out: FilePath | None = None
) -> PartStress:
    """The stresses of a shaped bucket or rotor, by finite elements. It needs the extra `fem`.

    Parameters
    ----------
    machine
        A `Machine` with a shape, or what `load_machine` takes.
    set
        New values of inputs by path, as for `Machine.replace`.
    out
        A folder for a report and a VTK file.

    Returns
    -------
    A `PartStress`.
    """
    from spinward.reports.stress.files import write_files

    folder = optional_path(out, "--out")
    solved = solve_design(open_design(machine, set), with_surface=True)
    if folder is not None:
        write_files(solved, folder)
    return PartStress(solved)


@public
def stress_table(
    study: "Study | FilePath | Mapping[str, Any]",
    out: FilePath | None = None,
    *,
    samples: int | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> "pd.DataFrame":
    """Solve a sample of a study's shapes into a stress table. It needs the extra `fem`.

    Parameters
    ----------
    study
        A `Study`, or what `load_study` takes, whose machine may name a table that is still to make.
    out
        The CSV file to write or to extend, which a machine can name as its `stress_table`.
    samples
        The shapes in all. By default, 7 times the square of the dimensions that vary.
    jobs
        The solves at a time. By default, one for each core.
    progress
        Whether to show a progress bar.

    Returns
    -------
    A DataFrame with the columns of that file, in SI. A shape that failed has NaN and a `reason`.
    """
    table = sample_table(study, out, samples, jobs, progress)
    rows = [
        {name: column[row] for name, column in table.columns.items()} | {"reason": reason}
        for row, reason in enumerate(table.reasons)
    ]
    return as_data_frame(rows, [*table.columns, "reason"], table.caveats)


def sample_table(
    study: "Study | FilePath | Mapping[str, Any]",
    out: FilePath | None,
    samples: int | None,
    jobs: int | None,
    progress: bool,
) -> StressTable:
    """The table behind `stress_table`."""
    from spinward.studies.execution.parallel import Workers
    from spinward.studies.problem.study import Study
    from spinward.studies.stress.sampling import sample_stress_table
    from spinward.studies.study_file.load import load_study_to_sample

    if samples is not None:
        samples = parse_whole(samples, "--samples", 1, MOST_STRESS_SAMPLES)
    jobs = -1 if jobs is None else parse_whole(jobs, "--jobs", 1, MOST_JOBS)
    if not isinstance(study, Study):
        study = load_study_to_sample(study)
    with Workers(jobs, progress) as pool:
        return sample_stress_table(study, pool, optional_path(out, "--out"), samples)
