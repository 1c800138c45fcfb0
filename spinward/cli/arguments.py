"""Arguments that several commands share, and their way into SI."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from spinward import units as u
from spinward.errors import InputError, under
from spinward.io.documents import read_bytes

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
UpTo = Annotated[str | None, typer.Option(metavar="S", help="By default, twice the top speed.")]
Jobs = Annotated[
    int | None, typer.Option(help="Processes to use. By default, one for each core.", metavar="N")
]


def open_design(path: Path, settings: list[str] | None = None) -> "Batch":
    """The machine in a file, with the changes of `--set`, as a batch of one."""
    from spinward.models.batch import Batch
    from spinward.models.machine_file.load import parse_machine

    machine = parse_machine(read_bytes(path), path, parse_settings(settings))
    return Batch(machine, {})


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


def parse_speed(text: str, option: str) -> float:
    """A speed of at least 0, in rad/s. An error names the `option` that gave the `text`."""
    with under(option):
        speed = u.to_si(text, u.SPEED)
        if speed < 0:
            raise InputError(f"found {u.quote(text)}; allowed: at least 0 rpm.")
    return speed


def parse_speed_or_top(text: str | None, option: str, design: "Batch") -> float:
    """The speed of an option in rad/s, or the design's top speed if the option was left out."""
    return require_top_speed(design, option) if text is None else parse_speed(text, option)


def require_top_speed(design: "Batch", option: str) -> float:
    """The design's top speed in rad/s. If it has none, the error asks for the `option` instead."""
    if "operation.speed" not in design:
        raise InputError(
            f"{option}: is needed, since {design.machine.source} has no operation.speed."
        )
    return float(design["operation.speed"][0])


def parse_share(text: str, option: str, least: float, most: float) -> float:
    """A share such as "1 %", from `least` to `most`. An error names the `option`."""
    with under(option):
        share = u.to_si(text, u.SHARE)
        if not least <= share <= most:
            allowed = f"{u.show(least, u.SHARE, 6)} to {u.show(most, u.SHARE, 6)}"
            raise InputError(f"found {u.quote(text)}; allowed: {allowed}.")
    return share


def parse_position(text: str, design: "Batch") -> float:
    """The position of `--at` on the shaft, in m. It is written as in a machine file."""
    from spinward.models.checks import on_shaft, shaft_length
    from spinward.models.machine_file.fields import Position
    from spinward.models.machine_file.flatten import resolve_position

    sections = design.machine.parts["shaft"]
    length = shaft_length(design)
    with under("--at"):
        offset, length_paths = resolve_position(Position().parse(text), sections)
        height = offset + sum(float(design[path][0]) for path in length_paths)
        if not on_shaft(height, length)[0]:
            allowed = f"a position on the shaft, from 0 to {u.show(length[0], u.LENGTH, 8)}"
            raise InputError(f"found {u.show(height, u.LENGTH, 8)}; allowed: {allowed}.")
    return height
