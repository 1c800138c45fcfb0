"""The results of a study, in memory."""

import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from spinward.caveats import Caveat
from spinward.errors import InputError
from spinward.io.mappings import as_path
from spinward.io.result_tables import TableShape, read_csv_pieces, read_table
from spinward.studies.storage.disk_table import DiskTable
from spinward.studies.storage.json_values import number
from spinward.studies.storage.stored_caveats import load_caveats
from spinward.units import Kind

TableReader = Callable[[], pd.DataFrame]


@dataclass(frozen=True)
class TableFile:
    """A `TableReader` of a file, which can also give the table in pieces."""

    path: Path
    kinds: Mapping[str, Kind]
    shape: TableShape

    def __call__(self) -> pd.DataFrame:
        """The whole table."""
        return read_table(self.path, self.kinds, **self.shape)

    def pieces(self) -> Iterator[pd.DataFrame]:
        """The table of a CSV file, in pieces that fit in memory."""
        return read_csv_pieces(self.path, self.kinds, **self.shape)


class Tables(Mapping[str, pd.DataFrame]):
    """Tables by their files' names. A large one comes into memory only when it is asked for."""

    def __init__(self, tables: Mapping[str, pd.DataFrame | DiskTable | TableReader]) -> None:
        self._tables = dict(tables)

    def __getitem__(self, name: str) -> pd.DataFrame:
        table = self._tables[name]
        if isinstance(table, DiskTable):
            return table.frame()
        if not isinstance(table, pd.DataFrame):
            table = table()
            self._tables[name] = table
        return table

    def __contains__(self, name: object) -> bool:
        return name in self._tables

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def release_temporary_files(self, readers: Mapping[str, TableReader]) -> None:
        """Close each `DiskTable`. It is replaced by its reader, or else comes into memory."""
        for name, table in self._tables.items():
            if isinstance(table, DiskTable):
                self._tables[name] = readers.get(name) or table.frame()
                table.close()

    def pieces(self, name: str) -> Iterator[pd.DataFrame]:
        """A table in pieces that fit in memory."""
        table = self._tables[name]
        if isinstance(table, TableFile) and table.path.suffix == ".csv":
            return table.pieces()
        return table.pieces() if isinstance(table, DiskTable) else iter([self[name]])


@dataclass(frozen=True, eq=False)
class Results:
    """What `run_study` and `load_results` return. All numbers are SI.

    Attributes
    ----------
    summary
        The content of `summary.json`, with one key for each section of the study.
    designs
        The content of `designs.json`: the starting and the recommended design in full.
    tables
        Each table by its file's name, with columns named by their paths.
    """

    summary: dict[str, Any] = field(repr=False)
    designs: dict[str, Any] = field(repr=False)
    tables: Tables = field(repr=False)
    # Writes the folder of results that have none. None for those that were stored as they ran.
    _writer: Callable[["Results", Path], None] | None = field(default=None, repr=False)

    def __repr__(self) -> str:
        return f"Results({self.summary['name']!r}, tables={list(self.tables)})"

    def _repr_html_(self) -> str:
        """Its summary in a notebook."""
        from spinward.reports.notebook import results_html

        return results_html(self)

    @property
    def pareto(self) -> pd.DataFrame:
        """The Pareto front: feasible designs that no other beats. It is empty if there are none."""
        return self._table("pareto.csv", "optimize")

    @property
    def sensitivity(self) -> pd.DataFrame:
        """Sensitivity indices: a row for each output and input."""
        return self._table("sensitivity.csv", "sensitivity")

    @property
    def effects(self) -> pd.DataFrame:
        """Elasticities and slopes, with their intervals: a row for each output and input."""
        if "sensitivity" in self.summary and "effects.csv" not in self.tables:
            raise InputError(
                "There is no effects.csv: [sensitivity] has effects = false, reads stored samples, "
                "or was run by an earlier release."
            )
        return self._table("effects.csv", "sensitivity")

    @property
    def samples(self) -> pd.DataFrame:
        """Every Monte Carlo sample, with its `status` and `reason`."""
        return self._table("samples.parquet", "monte_carlo")

    @property
    def sweep(self) -> pd.DataFrame:
        """Every design of the sweep, in order, with whether it `meets` the requirements."""
        return self._table("sweep.csv", "sweep")

    @property
    def shell(self) -> pd.DataFrame:
        """Every candidate shell, lightest first, and which is `chosen`."""
        return self._table("shell.csv", "shell")

    @property
    def recommended(self) -> dict[str, float | str] | None:
        """The recommended design's variables, or None if the study recommends none."""
        search = self.summary.get("optimize", {})
        if "recommended" not in search:
            return None
        values = search["recommended"]["values"]
        design = {}
        for path, variable in search["variables"].items():
            is_chosen_by_name = "choices" in variable
            design[path] = values[path] if is_chosen_by_name else number(values[path])
        return design

    @property
    def problems(self) -> list[str]:
        """What the study was asked for and could not deliver, such as a feasible design."""
        return list(self.summary["problems"])

    @property
    def warnings(self) -> list[str]:
        """What a reader must know before trusting the numbers, as text."""
        return list(self.summary["warnings"])

    @property
    def caveats(self) -> list[Caveat]:
        """The same warnings, each with its `code`, `severity`, `text`, `outputs` and more."""
        return load_caveats(self.summary)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the folder, with its report, that `run_study` would have written with `out`.

        Parameters
        ----------
        folder
            New, empty, or from the same input files.

        Raises
        ------
        InputError
            If it holds something else, or these results have been given a folder by `out`.
        """
        if self._writer is None:
            raise InputError(
                "save: these results have a folder already, which out= has named. Copy that folder."
            )
        self._writer(self, as_path(folder, "folder"))

    def _table(self, name: str, section: str) -> pd.DataFrame:
        if name not in self.tables:
            raise InputError(f"There is no {name}: the study has no [{section}].")
        return self.tables[name]


def is_only_in_memory(results: Results) -> bool:
    """Whether a study was run without a folder, so that none of its files need exist."""
    return results._writer is not None


def stored_kinds(summary: Mapping[str, Any]) -> dict[str, Kind]:
    """The kind of every named quantity in some results."""
    return {
        name: Kind(entry["kind"], entry["unit"], entry["shown_in"], entry["factor"])
        for name, entry in summary["quantities"].items()
    }
