"""Arguments that several functions share, and their way into SI.

A number is SI, and a text has its unit, as on the command line. An error names the `option`.
"""

import os
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from pathlib import Path
from typing import Any, TypeAlias

from spinward import units as u
from spinward.errors import InputError, suggest, under
from spinward.io.documents import read_bytes
from spinward.io.mappings import as_path
from spinward.models.batch import Batch
from spinward.models.checks import on_shaft, shaft_length
from spinward.models.machine import Machine
from spinward.models.machine_file.fields import Position
from spinward.models.machine_file.flatten import resolve_position
from spinward.models.machine_file.load import MachineLike as MachineLike
from spinward.models.machine_file.load import load_machine, parse_machine

FilePath: TypeAlias = str | os.PathLike[str]
Changes: TypeAlias = Mapping[str, Any]
Quantity: TypeAlias = float | str
Quantities: TypeAlias = Quantity | Iterable[Quantity]


def open_design(machine: MachineLike, changes: Changes | None = None) -> Batch:
    """A machine with the changes of `--set`, as a batch of one."""
    return Batch(open_machine(machine, changes), {})


def open_machine(
    machine: MachineLike, changes: Changes | None = None, spare: Sequence[str] = ()
) -> Machine:
    """A machine with the changes of `--set`, and with `spare` materials beside its own."""
    if is_file_with_settings(machine, changes):
        path = as_path(machine, "machine")
        return parse_machine(read_bytes(path), path, changes, spare)
    opened = load_machine(machine)
    if changes is not None and (not isinstance(changes, Mapping) or changes):
        try:
            opened = opened.replace(changes)
        except InputError as error:
            raise InputError(f"--set: {str(error).removeprefix('replace: ')}") from None
    if all(f"materials.{name}" in opened.parts["materials"] for name in spare):
        return opened
    content = opened.file_text().content
    return parse_machine(content, Path(opened.source), None, spare, opened.stresses.table)


def is_file_with_settings(machine: MachineLike, changes: Changes | None) -> bool:
    """Whether these are what a command has: a machine's file, and any changes as texts."""
    if not isinstance(machine, str | os.PathLike):
        return False
    if changes is None:
        return True
    return isinstance(changes, Mapping) and all(isinstance(each, str) for each in changes.values())


def optional_path(found: object, option: str) -> Path | None:
    """A path, or None if there is none."""
    return None if found is None else as_path(found, option)


def listed(found: object) -> list[Any]:
    """The values of a repeatable option, of which there may be none, or one without a list."""
    if found is None:
        return []
    if hasattr(found, "tolist"):
        found = found.tolist()
    if isinstance(found, str) or not isinstance(found, Iterable):
        return [found]
    return list(found)


def as_written(found: object, kind: u.Kind) -> str:
    """A quantity as the command line has it: a number gets its SI unit, and keeps every digit."""
    if isinstance(found, str):
        return found
    if isinstance(found, bool) or not isinstance(found, Real):
        example = f"1 {kind.shown}".strip()
        expected = f"a number in {kind.si}" if kind.si else "a number"
        raise InputError(
            f'found {type(found).__name__}; expected {expected}, or a text such as "{example}".'
        )
    return f"{float(found)!r} {kind.si}".strip()


def parse_quantity(found: object, option: str, kind: u.Kind) -> float:
    """Any finite quantity of a kind, in SI."""
    with under(option):
        return u.to_si(as_written(found, kind), kind)


def parse_number(found: object, option: str) -> float | None:
    """A plain number, if there is one. Its limits are left to the code that uses it."""
    if found is None:
        return None
    if isinstance(found, Real) and not isinstance(found, bool):
        return float(found)
    return parse_quantity(found, option, u.NUMBER)


def parse_whole(found: object, option: str, least: int, most: int) -> int:
    """A whole number from `least` to `most`."""
    is_whole = isinstance(found, Integral) or (isinstance(found, float) and found.is_integer())
    if is_whole and isinstance(found, Real) and not isinstance(found, bool):
        number = round(float(found))
        if least <= number <= most:
            return number
    raise InputError(f"{option}: found {found!r}; allowed: a whole number from {least} to {most}.")


def parse_switch(found: object, option: str) -> bool:
    """True or False. A text such as "no" would otherwise count as true."""
    if getattr(found, "ndim", 0) or found not in (True, False):
        raise InputError(f"{option}: found {found!r}; expected True or False.")
    return bool(found)


def parse_choice(found: object, option: str, allowed: Sequence[str]) -> str:
    """One of some words, in any letter case, and with an underscore for a hyphen or not."""
    word = str(found).lower().replace("_", "-")
    if word not in allowed:
        raise InputError(f'{option}: found "{found}". {suggest(word, allowed)}')
    return word


def parse_speed(found: object, option: str) -> float:
    """A speed of at least 0, in rad/s."""
    speed = parse_quantity(found, option, u.SPEED)
    if speed < 0:
        written = u.quote(as_written(found, u.SPEED))
        raise InputError(f"{option}: found {written}; allowed: at least 0 rpm.")
    return speed


def parse_speed_or_top(found: object, option: str, design: Batch) -> float:
    """The speed of an option in rad/s, or the design's top speed if the option was left out."""
    return require_top_speed(design, option) if found is None else parse_speed(found, option)


def require_top_speed(design: Batch, option: str) -> float:
    """The design's top speed in rad/s. If it has none, the error asks for the `option` instead."""
    if "operation.speed" not in design:
        raise InputError(
            f"{option}: is needed, since {design.machine.source} has no operation.speed."
        )
    return float(design["operation.speed"][0])


def parse_share(found: object, option: str, least: float, most: float) -> float:
    """A share such as "1 %" or 0.01, from `least` to `most`."""
    share = parse_quantity(found, option, u.SHARE)
    if not least <= share <= most:
        written = u.quote(as_written(found, u.SHARE))
        allowed = f"{u.show(least, u.SHARE, 6)} to {u.show(most, u.SHARE, 6)}"
        raise InputError(f"{option}: found {written}; allowed: {allowed}.")
    return share


def parse_confidence(found: object) -> float:
    """That of two-sided intervals."""
    return parse_share(found, "--confidence", 0.5, 0.999)


def parse_position(found: object, design: Batch) -> float:
    """The position of `--at` on the shaft, in m. A text is written as in a machine file."""
    sections = design.machine.parts["shaft"]
    length = shaft_length(design)
    with under("--at"):
        position = Position().parse(as_written(found, u.LENGTH))
        offset, length_paths = resolve_position(position, sections)
        height = offset + sum(float(design[path][0]) for path in length_paths)
        if not on_shaft(height, length)[0]:
            allowed = f"a position on the shaft, from 0 to {u.show(length[0], u.LENGTH, 8)}"
            raise InputError(f"found {u.show(height, u.LENGTH, 8)}; allowed: {allowed}.")
    return height
