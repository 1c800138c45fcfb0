"""The files that a study reads. Its results keep a copy of each."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from spinward.caveats import Caveat
from spinward.io.documents import read_bytes
from spinward.io.spreadsheet.cells import Grid
from spinward.io.spreadsheet.reader import parse_table
from spinward.io.spreadsheet.sheet_reference import split_sheet_reference
from spinward.io.spreadsheet.user_table import UserTable
from spinward.limits import MOST_DOCUMENT_BYTES
from spinward.models.machine import Machine
from spinward.models.machine_file.cross_checks_stress import stress_table_path

STRESS_TABLE_ROLE = "stresses"
"""The role of the stress table that a machine file names."""


@dataclass(frozen=True)
class Source:
    """An input file's name and content, as a results folder keeps them."""

    name: str
    content: bytes = field(repr=False)


def stress_table_file(machine: Machine) -> Path | None:
    """Where the stress table lies that a machine's file names, if it names one."""
    written = machine.choices.get(f"{machine.carrier}.stress_table")
    if written is None:
        return None
    path, _ = stress_table_path(Path(machine.source).parent, str(written))
    return path


class Reader:
    """Reads each file of a study once, relative to the study's `folder`.

    Attributes
    ----------
    sources
        The files that were read, by their role.
    caveats
        The warnings about the study's input.
    stress_tables
        For each machine that was given as an object: its stress table's content, by its own path.
    grids
        The cells of each table that was given as a DataFrame, by its path.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.sources: dict[str, Source] = {}
        self.caveats: list[Caveat] = []
        self.stress_tables: dict[Path, bytes] = {}
        self.grids: dict[Path, Grid] = {}
        self._contents: dict[Path, bytes] = {}
        self._provided: dict[Path, bytes] = {}
        self._provided_paths: dict[str, Path] = {}

    def provide(self, path: Path, content: bytes, named: str = "") -> None:
        """Have this content at a path, whatever the disk holds. The study has it as `named`."""
        self._provided[path] = content
        if named:
            self._provided_paths[named] = path

    def path(self, given: str) -> Path:
        """Where a file lies that the study names, with either kind of slash."""
        if given in self._provided_paths:
            return self._provided_paths[given]
        return self.folder / given.replace("\\", "/")

    def read(self, role: str, path: Path) -> bytes:
        """A file's content. A second file in the same role gets a number."""
        if path not in self._contents:
            size_limit = MOST_DOCUMENT_BYTES if role in ("study", "machine") else None
            self._contents[path] = self._provided.get(path) or read_bytes(path, size_limit)
            same_role = sum(other.partition("-")[0] == role for other in self.sources)
            key = f"{role}-{same_role + 1}" if same_role else role
            self.sources[key] = Source(path.name, self._contents[path])
        return self._contents[path]

    def table(
        self,
        role: str,
        given: str,
        required: Sequence[str] = (),
        *,
        any_of: Sequence[str] = (),
        notes: Sequence[str] = (),
        has_named_rows: bool = False,
    ) -> UserTable:
        """The table in `FILE`, or in `WORKBOOK#SHEET`. `parse_table` describes the rest."""
        name, sheet = split_sheet_reference(str(self.path(given)))
        content = self.read(role, Path(name))
        grid = self.grids.get(Path(name))
        if grid is not None:
            # A DataFrame's headings and rows need not be searched for.
            table = UserTable(grid, 0, None, list(range(1, len(grid.cells))), tuple(notes))
            for column in required:
                table.heading(column)  # It raises the error for a column that is missing.
            return table
        return parse_table(
            content,
            name,
            required,
            sheet,
            any_of=any_of,
            notes=notes,
            has_named_rows=has_named_rows,
        )
