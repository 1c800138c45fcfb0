"""Convert another program's rotor."""

import os
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path

from spinward import units as u
from spinward.analyses.arguments import FilePath, listed, optional_path, parse_whole
from spinward.analyses.from_python import public
from spinward.analyses.result import Key, Result
from spinward.analyses.tables import Names, parse_notes
from spinward.caveats import Caveat
from spinward.errors import InputError
from spinward.io.documents import write_new
from spinward.io.mappings import as_path
from spinward.models.batch import Batch
from spinward.models.machine import Machine
from spinward.models.machine_file.load import parse_machine
from spinward.models.ross_import import convert
from spinward.reports.components import Figure, Table, TerminalBlock

_LAST_NODE = 999_999_999


class ImportedRotor(Result):
    """What `import_ross` returns. Its figure is "drawing".

    Attributes
    ----------
    machine
        The `Machine`, for the other functions.
    text
        Its machine file.
    """

    text = Key[str]()

    def __init__(self, text: str, caveats: list[Caveat], path: Path) -> None:
        super().__init__({"text": text}, caveats)
        self._path = path

    @cached_property
    def machine(self) -> Machine:
        return parse_machine(self.text.encode(), self._path)

    def _summary(self) -> list[TerminalBlock]:
        rows = [["Part", "Count"]]
        for part in ("shaft", "body", "bearing", "pedestal"):
            rows.append([f"[[{part}]]", str(len(self.machine.parts[part]))])
        return [f"{self.machine.name}, imported from ROSS", Table(rows)]

    def _draw(self) -> dict[str, Figure]:
        from spinward.reports.design.figures.drawing import machine_drawings
        from spinward.studies.design.recording import bare_record
        from spinward.studies.storage.summary import machine_record

        designs = {"starting": bare_record(Batch(self.machine, {}))}
        return {"drawing": machine_drawings(machine_record(self.machine), designs)["starting"]}


@public
def import_ross(
    file: FilePath,
    out: FilePath | None = None,
    *,
    bearing: Mapping[int, FilePath] | str | Iterable[str] | None = None,
    disks: FilePath | None = None,
    notes: Names | None = None,
) -> ImportedRotor:
    """Convert a ROSS rotor to a machine.

    Parameters
    ----------
    file
        A saved rotor, as TOML or JSON, or a shaft's workbook. "WORKBOOK#SHEET" names one sheet.
    out
        A machine file to write.
    bearing
        The workbook of each bearing to add, by its node from 0: `{7: "bearing.xls"}`.
    disks
        A workbook of disks to add.
    notes
        The columns, in any of those workbooks, that hold only notes.

    Returns
    -------
    An `ImportedRotor`.
    """
    machine_file = optional_path(out, "--out")
    if isinstance(bearing, Mapping):
        bearings = [
            (parse_whole(node, "--bearing", 0, _LAST_NODE), _reference(workbook, "--bearing"))
            for node, workbook in bearing.items()
        ]
    else:
        bearings = [_parse_bearing(str(text)) for text in listed(bearing)]
    disk_table = None if disks is None else _reference(disks, "--disks")
    rotor_file = _reference(file, "file")
    text, caveats = convert.import_ross(rotor_file, bearings, disk_table, parse_notes(notes))
    if machine_file:
        write_new({machine_file: text.encode()})
    return ImportedRotor(text, caveats, machine_file or Path(rotor_file))


def _reference(found: object, option: str) -> str:
    """`FILE` or `WORKBOOK#SHEET`, as it was written."""
    return found if isinstance(found, str) else os.fspath(as_path(found, option))


def _parse_bearing(text: str) -> tuple[int, str]:
    """The node and the workbook in `NODE=WORKBOOK`."""
    match = re.fullmatch(r" *(?P<node>[0-9]{1,9}) *= *(?P<workbook>.+)", text)
    if match is None:
        raise InputError(f'--bearing: found {u.quote(text)}; expected the form "7=bearing.xls".')
    return int(match["node"]), match["workbook"]
