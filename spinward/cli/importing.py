"""The commands that convert other programs' files."""

from pathlib import Path
from typing import Annotated

import typer

from spinward.cli.arguments import Notes
from spinward.cli.printing import warn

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
    from spinward.analyses.from_python import for_command
    from spinward.analyses.importing import import_ross
    from spinward.analyses.result import caveats_of

    result = for_command(import_ross)(file, out, bearing=bearing, disks=disks, notes=notes)
    print(f"Wrote {out}")
    warn(caveats_of(result, beside_summary=False))
