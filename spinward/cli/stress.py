"""The commands that solve shapes by finite elements."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from spinward.cli.arguments import Json, MachineFile, Settings, open_design
from spinward.cli.printing import print_blocks, print_json, warn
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
    from spinward.reports.stress.summary import terminal_blocks
    from spinward.studies.stress.one_design import solve_design

    result = solve_design(open_design(machine, settings), with_surface=out is not None)
    if json:
        print_json(result.as_json())
    else:
        print_blocks(terminal_blocks(result))
    warn(result.caveats)
    if out is not None:
        from spinward.reports.stress.files import write_files

        report, vtk_file = write_files(result, out)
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
    from spinward.reports.stress.summary import table_blocks
    from spinward.studies.execution.parallel import Workers
    from spinward.studies.stress.sampling import sample_stress_table
    from spinward.studies.study_file.load import load_study_to_sample

    loaded = load_study_to_sample(study)
    try:
        with Workers(jobs or -1, progress=True) as pool:
            table = sample_stress_table(loaded, pool, out, samples)
    except KeyboardInterrupt:
        print("Stopped. The same command goes on from here.", file=sys.stderr)
        raise
    print_blocks(table_blocks(table))
    warn(table.caveats)
