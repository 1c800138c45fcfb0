"""The results of a study, in memory."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from spinward.caveats import Caveat
from spinward.errors import InputError
from spinward.studies.storage.disk_table import Spool
from spinward.studies.storage.stored_caveats import load_caveats
from spinward.units import Kind


class Tables(Mapping[str, pd.DataFrame]):
    """Tables by their files' names. A large one comes into memory only when it is asked for."""

    def __init__(
        self, held: Mapping[str, pd.DataFrame | Spool | Callable[[], pd.DataFrame]]
    ) -> None:
        self.held = dict(held)

    def __getitem__(self, name: str) -> pd.DataFrame:
        table = self.held[name]
        if isinstance(table, Spool):
            return table.frame()
        if not isinstance(table, pd.DataFrame):
            table = self.held[name] = table()
        return table

    def __contains__(self, name: object) -> bool:
        return name in self.held

    def __iter__(self) -> Iterator[str]:
        return iter(self.held)

    def __len__(self) -> int:
        return len(self.held)

    def settle(self, readers: Mapping[str, Callable[[], pd.DataFrame]]) -> None:
        """Let go of every spool. What has no reader comes into memory."""
        for name, table in self.held.items():
            if isinstance(table, Spool):
                self.held[name] = readers.get(name) or table.frame()
                table.close()

    def pieces(self, name: str) -> Iterator[pd.DataFrame]:
        table = self.held[name]
        return table.pieces() if isinstance(table, Spool) else iter([self[name]])


@dataclass(frozen=True, eq=False)
class Results:
    """What `run_study` and `load_results` return. All numbers are SI.

    Attributes:
        summary: The content of `summary.json`, with one key for each section of the study.
        designs: The content of `designs.json`: the starting and the recommended design in full.
        tables: Each table by its file's name, with columns named by their paths.
    """

    summary: dict[str, Any] = field(repr=False)
    designs: dict[str, Any] = field(repr=False)
    tables: Tables = field(repr=False)

    def __repr__(self) -> str:
        return f"Results({self.summary['name']!r}, tables={list(self.tables)})"

    @property
    def pareto(self) -> pd.DataFrame:
        """The front: feasible designs that no other beats. It is empty if there are none."""
        return self._table("pareto.csv", "optimize")

    @property
    def sensitivity(self) -> pd.DataFrame:
        """Sensitivity indices: a row for each output and input."""
        return self._table("sensitivity.csv", "sensitivity")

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
        values, variables = search["recommended"]["values"], search["variables"]
        return {
            p: values[p] if "choices" in each else number(values[p])
            for p, each in variables.items()
        }

    @property
    def problems(self) -> list[str]:
        """What the study was asked for and could not deliver, such as a feasible design."""
        return list(self.summary["problems"])

    @property
    def warnings(self) -> list[str]:
        """What a reader must know before trusting the numbers."""
        return list(self.summary["warnings"])

    @property
    def caveats(self) -> list[Caveat]:
        """The same warnings, each with its `code`, `severity`, `text` and `outputs`."""
        return load_caveats(self.summary)

    def _table(self, name: str, section: str) -> pd.DataFrame:
        if name not in self.tables:
            raise InputError(f"There is no {name}: the study has no [{section}].")
        return self.tables[name]


def kinds(summary: Mapping[str, Any]) -> dict[str, Kind]:
    """The kind of every named quantity in some results."""
    return {
        name: Kind(entry["kind"], entry["unit"], entry["shown_in"], entry["factor"])
        for name, entry in summary["quantities"].items()
    }


def plain(value: Any) -> Any:
    """A value as valid JSON can hold it: NaN becomes null, and infinity "inf" or "-inf"."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def number(value: float | str | None) -> float:
    """The number that `plain` stored."""
    return math.nan if value is None else float(value)
