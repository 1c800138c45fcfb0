"""The commands for measurements on real machines: balancing runs and shaker tests.

Each imports its work when it is called, so that the other commands start quickly.
"""

from enum import StrEnum
from typing import Annotated

import typer

from spinward.cli.arguments import (
    Json,
    Notes,
    Table,
)
from spinward.cli.fitting import BlockFile, ReportFile, Where
from spinward.cli.printing import (
    print_result,
    written,
)


class Direction(StrEnum):
    SHEAR = "shear"
    AXIAL = "axial"


def balance(
    table: Table,
    error: Annotated[
        str, typer.Option(metavar="P", help="The standard error of one reading.")
    ] = "5 %",
    lag: Annotated[
        bool | None,
        typer.Option(
            "--lag/--lead", help="Whether the phase falls or rises as a mass's angle rises."
        ),
    ] = None,
    holes: Annotated[
        int | None, typer.Option(min=2, max=720, metavar="N", help="Split between N even holes.")
    ] = None,
    hole: Annotated[
        list[str] | None,
        typer.Option(metavar="ANGLE", help="A hole; repeatable. With --holes, the first one."),
    ] = None,
    trials_left_on: Annotated[
        bool,
        typer.Option(
            "--trials-left-on", "--left-on", help="Every trial mass stayed on for the later runs."
        ),
    ] = False,
    left_on_run: Annotated[
        list[int] | None,
        typer.Option(
            metavar="N",
            help="Only this run's trial mass stayed on; repeatable. The first run is 1.",
        ),
    ] = None,
    where: Where = None,
    notes: Notes = None,
    report: ReportFile = None,
    json: Json = False,
) -> None:
    """Find the mass that balances a rotor, from trial runs with or without phases."""
    from spinward.analyses import balancing_runs
    from spinward.analyses.from_python import for_command

    result = for_command(balancing_runs.balance)(
        table,
        error=error,
        lag=lag,
        holes=holes,
        hole=hole,
        trials_left_on=trials_left_on,
        left_on_run=left_on_run,
        where=where,
        notes=notes,
        report=report,
    )
    print_result(result, json, then=written(report))


def fit_mount(
    table: Table,
    mass: Annotated[str, typer.Option(metavar="M", help="All the mass that the mounts carried.")],
    count: Annotated[
        int, typer.Option(min=1, max=1000, metavar="N", help="How many mounts shared it.")
    ] = 1,
    mounts: Annotated[
        int | None,
        typer.Option(min=1, max=1000, metavar="N", help="The machine's. By default, --count."),
    ] = None,
    direction: Annotated[
        Direction, typer.Option(help="How the test moved them, as they stand in the machine.")
    ] = Direction.SHEAR,
    bolt_circle: Annotated[
        str | None, typer.Option(metavar="D", help="Its diameter, for the tilt stiffness.")
    ] = None,
    at: Annotated[
        str | None, typer.Option(metavar="POSITION", help="The mounts' height in the machine.")
    ] = None,
    frequency: Annotated[
        list[str] | None, typer.Option(metavar="F", help="One for the block; repeatable.")
    ] = None,
    lag: Annotated[
        bool | None,
        typer.Option("--lag/--lead", help="What the phase is. By default, as the damping shows."),
    ] = None,
    error: Annotated[
        str, typer.Option(metavar="P", help="That of a ratio, in a table too short to show it.")
    ] = "2 %",
    coherence: Annotated[
        str, typer.Option(metavar="C", help="The least with which a band or a row counts.")
    ] = "0.9",
    where: Where = None,
    notes: Notes = None,
    out: BlockFile = None,
    report: ReportFile = None,
    json: Json = False,
) -> None:
    """Fit a mount's stiffness and damping against frequency to a shaker test."""
    from spinward.analyses import shaker_tests
    from spinward.analyses.from_python import for_command

    result = for_command(shaker_tests.fit_mount)(
        table,
        mass=mass,
        count=count,
        mounts=mounts,
        direction=direction,
        bolt_circle=bolt_circle or None,
        at=at,
        frequency=frequency,
        lag=lag,
        error=error,
        coherence=coherence,
        where=where,
        notes=notes,
        out=out,
        report=report,
    )
    print_result(result, json, then=written(out, report))
