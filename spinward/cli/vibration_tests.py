"""The commands for measurements on real machines: balancing runs and shaker tests."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from spinward import units as u
from spinward.cli.arguments import Json, Table, parse_share
from spinward.cli.fitting import Block
from spinward.cli.printing import print_json, print_table, warn
from spinward.errors import InputError, under
from spinward.io.documents import write_new

Report = Annotated[Path | None, typer.Option(metavar="FILE", help="An HTML page with the plots.")]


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
    report: Report = None,
    json: Json = False,
) -> None:
    """Find the mass that balances a rotor, from trial runs with or without phases."""
    from spinward.io.spreadsheet.reader import read_table
    from spinward.reports.fitting import balancing as shown
    from spinward.studies.fitting.balancing import run as balancing
    from spinward.studies.fitting.balancing.summary import hole_angles, summary
    from spinward.studies.fitting.balancing.trial_runs import REQUIRED, read_runs

    share = parse_share(error, "--error", 1e-4, 0.3)
    with under("--hole"):
        given = [u.to_si(each, u.ANGLE) for each in hole or ()]
    angles = hole_angles(holes, given)
    runs, warnings = read_runs(read_table(table, REQUIRED))
    result = balancing.balance(runs, share, lag, angles)
    found = summary(runs, result, share, angles)
    found["warnings"] += warnings
    files = {report: shown.page(runs, result, found, angles).encode()} if report else {}
    write_new(files)
    if json:
        print_json(found)
    else:
        print(shown.headline(runs, found), end="\n\n")
        print_table(shown.corrections(runs, found), right=range(1, 5))
        print("", *shown.notes(runs, found), *(f"Wrote {path}" for path in files), sep="\n")
    warn(found["warnings"])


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
        str, typer.Option(metavar="C", help="The least with which a band of a record counts.")
    ] = "0.9",
    out: Block = None,
    report: Report = None,
    json: Json = False,
) -> None:
    """Fit a mount's stiffness and damping against frequency to a shaker test."""
    from spinward.reports.fitting import mounts as shown
    from spinward.studies.fitting.mounts import run as mount
    from spinward.studies.fitting.mounts import toml_export
    from spinward.studies.fitting.mounts.shaker_table import read_test

    diameter = _positive(bolt_circle, "--bolt-circle", u.LENGTH) if bolt_circle else None
    layout = toml_export.Layout(mounts or count, direction is Direction.AXIAL, at, diameter)
    asked = [_positive(each, "--frequency", u.FREQUENCY) for each in frequency or ()]
    least = parse_share(coherence, "--coherence", 0.5, 0.9999)
    share = parse_share(error, "--error", 1e-4, 0.2)
    test = read_test(table, _positive(mass, "--mass", u.MASS), lag, share, least)
    fit = mount.fit_test(test)
    found = mount.summary(test, fit, mount.knots(fit, asked), count)
    found["block"] = toml_export.block(found["curve"], layout, Path(table).name)
    files = {out: found["block"].encode()} if out else {}
    if report:
        files[report] = shown.page(fit, found, Path(table).name).encode()
    write_new(files)
    if json:
        print_json(found)
    else:
        print(shown.headline(found), *found["notes"], "", sep="\n")
        print_table(shown.curve(found), right=range(6))
        print(f"\n{found['block']}", *(f"Wrote {path}\n" for path in files), sep="", end="")
    warn(found["warnings"])


def _positive(text: str, option: str, kind: u.Kind) -> float:
    with under(option):
        value = u.to_si(text, kind)
        if not 1e-6 <= value <= 1e7:
            allowed = f"{u.show(1e-6, kind, 1)} to {u.show(1e7, kind, 1)}"
            raise InputError(f"found {u.quote(text)}; allowed: {allowed}.")
    return value
