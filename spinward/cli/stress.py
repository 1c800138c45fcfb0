"""The commands that solve shapes by finite elements."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from spinward.cli.arguments import (
    Json,
    MachineFile,
    Settings,
    open_design,
)
from spinward.cli.printing import (
    print_blocks,
    print_result,
    warn,
)
from spinward.limits import MOST_JOBS, MOST_STRESS_SAMPLES


def stress(
    machine: MachineFile,
    settings: Settings = None,
    json: Json = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder for a report and a VTK file.")
    ] = None,
) -> None:
    """Find the stresses of a shaped bucket or rotor by finite elements."""
    from spinward.analyses.stresses import PartStress
    from spinward.studies.stress.one_design import solve_design

    # Unlike the function, it needs the surface only for files, and prints before it writes them.
    solved = solve_design(open_design(machine, settings), with_surface=out is not None)
    print_result(PartStress(solved), json)
    if out is not None:
        from spinward.reports.stress.files import write_files

        report, vtk_file = write_files(solved, out)
        print(f"\nReport: {report}\nVTK file: {vtk_file}", file=sys.stderr if json else sys.stdout)


def stress_table(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="A study file.")],
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="The table to write or extend, as CSV.")
    ],
    samples: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=MOST_STRESS_SAMPLES,
            metavar="N",
            help="Shapes in all. By default, 7 times the square of the dimensions that vary.",
        ),
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=MOST_JOBS,
            metavar="N",
            help="Solves at a time. By default, one for each core.",
        ),
    ] = None,
) -> None:
    """Solve a sample of a study's shapes into a stress table, or go on with one."""
    from spinward.analyses.stresses import sample_table
    from spinward.reports.stress.summary import table_blocks

    try:
        table = sample_table(study, out, samples, jobs, progress=True)
    except KeyboardInterrupt:
        print("Stopped. The same command goes on from here.", file=sys.stderr)
        raise
    print_blocks(table_blocks(table))
    warn(table.caveats)
