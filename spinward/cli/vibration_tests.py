"""The commands for measurements on real machines: balancing runs and shaker tests.

Each imports its work when it is called, so that the other commands start quickly.
"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from spinward import units as u
from spinward.cli.arguments import Json, Notes, Table, parse_share
from spinward.cli.fitting import BlockFile, ReportFile, Where, print_written, require_separate_files
from spinward.cli.printing import print_blocks, print_json, warn
from spinward.errors import InputError, under
from spinward.io.documents import write_new

# In SI: the range of a mass, a length or a frequency that an option gives.
_SMALLEST_VALUE = 1e-6
_LARGEST_VALUE = 1e7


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
    from spinward.io.spreadsheet.reader import read_table
    from spinward.reports.fitting.balancing import html_page, terminal_blocks
    from spinward.studies.fitting.balancing import run
    from spinward.studies.fitting.balancing.holes import hole_angles
    from spinward.studies.fitting.balancing.trial_runs import REQUIRED_COLUMNS, read_trial_runs
    from spinward.studies.fitting.row_selection import parse_conditions

    require_separate_files(table, {"--report": report})
    relative_error = parse_share(error, "--error", 1e-4, 0.3)
    with under("--hole"):
        listed_holes = [u.to_si(angle, u.ANGLE) for angle in hole or ()]
    all_holes = hole_angles(holes, listed_holes)
    runs = read_trial_runs(
        read_table(table, REQUIRED_COLUMNS, notes=notes),
        all_left_on=trials_left_on,
        runs_left_on=left_on_run or (),
        phase_is_lag=lag,
        where=parse_conditions(where or ()),
    )
    result = run.balance(runs, relative_error, phase_is_lag=lag, holes=all_holes)
    files = {}
    if report:
        files[report] = html_page(result).encode()
    write_new(files)
    if json:
        print_json(result.to_json())
    else:
        print_blocks(terminal_blocks(result))
        print_written(files)
    warn(result.warnings)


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
    from spinward.reports.fitting.mounts import html_page, terminal_blocks
    from spinward.studies.fitting.mounts.run import characterise_mount
    from spinward.studies.fitting.mounts.shaker_table import read_shaker_test
    from spinward.studies.fitting.mounts.toml_export import MountLayout
    from spinward.studies.fitting.row_selection import parse_conditions

    require_separate_files(table, {"--out": out, "--report": report})
    layout = MountLayout(
        count=mounts or count,
        is_axial=direction is Direction.AXIAL,
        position=at,
        bolt_circle=_parse_size(bolt_circle, "--bolt-circle", u.LENGTH) if bolt_circle else None,
    )
    frequencies = [_parse_size(text, "--frequency", u.FREQUENCY) for text in frequency or ()]
    test = read_shaker_test(
        table,
        least_coherence=parse_share(coherence, "--coherence", 0.5, 0.9999),
        relative_error=parse_share(error, "--error", 1e-4, 0.2),
        mass=_parse_size(mass, "--mass", u.MASS),
        phase_is_lag=lag,
        direction=direction.value,
        note_columns=notes or (),
        where=parse_conditions(where or ()),
    )
    file_name = Path(table).name
    result = characterise_mount(
        test, tested_count=count, frequencies=frequencies, layout=layout, file_name=file_name
    )
    files = {}
    if out:
        files[out] = result.toml_block.encode()
    if report:
        files[report] = html_page(result, file_name).encode()
    write_new(files)
    if json:
        print_json(result.to_json())
    else:
        print_blocks(terminal_blocks(result))
        print_written(files)
    warn(result.warnings)


def _parse_size(text: str, option: str, kind: u.Kind) -> float:
    """An option's quantity in SI, which must be positive and of a plausible size."""
    with under(option):
        value = u.to_si(text, kind)
        if not _SMALLEST_VALUE <= value <= _LARGEST_VALUE:
            allowed = f"{u.show(_SMALLEST_VALUE, kind, 1)} to {u.show(_LARGEST_VALUE, kind, 1)}"
            raise InputError(f"found {u.quote(text)}; allowed: {allowed}.")
    return value
