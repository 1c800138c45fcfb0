"""The commands that convert other programs' files."""

import re
from pathlib import Path
from typing import Annotated

import typer

from spinward.cli.arguments import Notes
from spinward.cli.printing import warn
from spinward.errors import InputError
from spinward.io.documents import write_new
from spinward.units import quote

app = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, help="Convert another program's rotor."
)


@app.command()
def ross(
    file: Annotated[str, typer.Argument(help="A saved rotor (TOML or JSON), or a shaft workbook.")],
    out: Annotated[Path, typer.Option(metavar="MACHINE", help="The machine file to write.")],
    bearing: Annotated[
        list[str] | None,
        typer.Option(metavar="NODE=WORKBOOK", help="A bearing at a node, from 0. Repeatable."),
    ] = None,
    disks: Annotated[
        str | None, typer.Option(metavar="WORKBOOK", help="Disks that are in another workbook.")
    ] = None,
    notes: Notes = None,
) -> None:
    """Convert a ROSS rotor to a machine file. WORKBOOK#SHEET names one sheet of several."""
    from spinward.models.ross_import.convert import import_ross

    bearings = [_parse_bearing_option(option) for option in bearing or []]
    text, caveats = import_ross(file, bearings, disks, notes or ())
    write_new({out: text.encode()})
    print(f"Wrote {out}")
    warn(caveats)


def _parse_bearing_option(option: str) -> tuple[int, str]:
    """The node and the workbook in `NODE=WORKBOOK`."""
    match = re.fullmatch(r" *(?P<node>[0-9]{1,9}) *= *(?P<workbook>.+)", option)
    if match is None:
        raise InputError(f'--bearing: found {quote(option)}; expected the form "7=bearing.xls".')
    return int(match["node"]), match["workbook"]
