"""Arguments that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from spinward import units as u
from spinward.errors import InputError

if TYPE_CHECKING:
    from spinward.models.batch import Batch

MachineFile = Annotated[Path, typer.Argument(metavar="MACHINE", help="A machine file.")]
Table = Annotated[
    str, typer.Argument(metavar="TABLE", help="A CSV file, a workbook, or WORKBOOK#SHEET.")
]
Notes = Annotated[
    list[str] | None,
    typer.Option("--notes", metavar="COLUMN", help="A column that holds only notes. Repeatable."),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="PATH=VALUE",
        help='Change an input, as in "bucket.load=0.6 kg". Repeatable.',
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, in SI units.")]
AllWarnings = Annotated[
    bool, typer.Option("--all-warnings", help="Print every warning in full, whatever it bears on.")
]
UpTo = Annotated[str | None, typer.Option(metavar="S", help="By default, twice the top speed.")]
Jobs = Annotated[
    int | None, typer.Option(help="Processes to use. By default, one for each core.", metavar="N")
]


def open_design(path: Path, settings: list[str] | None = None) -> "Batch":
    """The machine in a file, with the changes of `--set`, as a batch of one."""
    from spinward.analyses import arguments

    return arguments.open_design(path, parse_settings(settings))


def parse_settings(settings: list[str] | None) -> dict[str, str]:
    """The value of each `--set PATH=VALUE`, as it was typed, by path."""
    changes = {}
    for setting in settings or []:
        path, equals, value = (part.strip() for part in setting.partition("="))
        if not (path and equals and value):
            raise InputError(
                f'--set: found {u.quote(setting)}; expected the form "bucket.load=0.6 kg".'
            )
        changes[path] = value
    return changes
