"""The results folder: writing it, and reading it back."""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from spinward.errors import InputError
from spinward.io.documents import check_format, read_bytes
from spinward.io.drafts import drafted
from spinward.io.result_tables import write_table
from spinward.limits import MOST_SHEET_ROWS
from spinward.studies.registry import KINDS
from spinward.studies.storage.atomic_writes import staged
from spinward.studies.storage.file_names import (
    DESIGNS,
    PROGRESS,
    RECOMMENDED,
    SOLVED_STRESSES,
    SUMMARY,
)
from spinward.studies.storage.input_copies import Sources
from spinward.studies.storage.results import Results, TableFile, TableReader, Tables, stored_kinds

# A table with more rows is read only when it is asked for.
_MOST_ROWS_READ_AT_ONCE = 200_000
_REQUIRED_KEYS = {"format", "inputs", "seed", "tables", "quantities"}


def save_results(results: Results, sources: Sources, folder: Path) -> None:
    """Write all but the report, and add the hash of each file to the summary."""
    kinds = stored_kinds(results.summary)
    with staged(folder) as staging:
        _write_json(results.designs, staging / DESIGNS)
        for role, copy in results.summary["inputs"].items():
            (staging / copy["file"]).write_bytes(sources[role].content)
        recommended_text = results.designs.get("recommended_file")
        if recommended_text:
            (staging / RECOMMENDED).write_bytes(recommended_text.encode())
        stresses_text = results.designs.get("solved_stresses_file")
        if stresses_text:
            (staging / SOLVED_STRESSES).write_bytes(stresses_text.encode())
        for file_name, text in results.designs.get("case_files", {}).items():
            (staging / file_name).write_bytes(text.encode())
        for file_name, table_name in _table_files(results).items():
            write_table(results.tables.pieces(table_name), kinds, staging / file_name)
        written = sorted(staging.iterdir())
        results.summary["files"] = {path.name: file_hash(path) for path in written}
        _write_json(results.summary, staging / SUMMARY)


def _table_files(results: Results) -> dict[str, str]:
    """For each file, the table that it holds: its own, or the one that it is an export of."""
    files = {name: name for name in results.tables}
    for section in KINDS:
        for export in results.summary.get(section, {}).get("exports", ()):
            files[export] = f"{Path(export).stem}.csv"
    return files


def _write_json(document: Mapping[str, Any], path: Path) -> None:
    path.write_text(json.dumps(document, indent=1, allow_nan=False) + "\n", encoding="utf-8")


@contextmanager
def explain_damaged_results(folder: Path | str) -> Iterator[None]:
    """Around whatever relies on the shape of stored results, which a user may have edited."""
    try:
        yield
    except (KeyError, TypeError) as error:
        raise InputError(
            f"{folder}: its results have been edited or damaged: {error!r}."
        ) from error


def export_table(results: Results, name: str, path: Path) -> None:
    """Write a table into a new file, in the form that its suffix names."""
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".parquet", ".xlsx"):
        raise InputError(f"{path}: must end in .csv, .parquet or .xlsx.")
    if path.exists():
        raise InputError(f"{path}: exists. Move it away.")
    rows = results.summary["tables"][name]["rows"]
    if suffix == ".xlsx" and rows > MOST_SHEET_ROWS:
        raise InputError(f"{path}: would have {rows:,} rows; allowed: at most {MOST_SHEET_ROWS:,}.")
    with drafted(path) as draft:
        write_table(results.tables.pieces(name), stored_kinds(results.summary), draft)


def load_results(folder: str | os.PathLike[str]) -> Results:
    """Read a results folder.

    Parameters
    ----------
    folder
        One that `run_study`, `analyze` or a command has written.

    Returns
    -------
    The `Results`, in SI.

    Raises
    ------
    InputError
        If it is none, or a file in it is missing or damaged.
    """
    folder = Path(folder)
    summary = read_summary(folder)
    readers = large_table_readers(folder, summary)
    tables: dict[str, Any] = {}
    for name in summary["tables"]:
        if name in readers:
            tables[name] = readers[name]
        else:
            read = _table_reader(folder, summary, name)
            tables[name] = read()
    return Results(summary, read_json(folder / DESIGNS), Tables(tables))


def large_table_readers(folder: Path, summary: Mapping[str, Any]) -> dict[str, TableReader]:
    """For each table that is too large to read at once, the function that reads it."""
    return {
        name: _table_reader(folder.absolute(), summary, name)
        for name, shape in summary["tables"].items()
        if shape["rows"] > _MOST_ROWS_READ_AT_ONCE and (folder / name).is_file()
    }


def _table_reader(folder: Path, summary: Mapping[str, Any], name: str) -> TableReader:
    path = folder / Path(name).name
    return TableFile(path, stored_kinds(summary), summary["tables"][name])


def load_if_finished(folder: Path, run_fingerprint: str) -> Results | None:
    """The results of the run with this fingerprint, if the folder has every file as written."""
    try:
        summary = read_summary(folder)
        if summary["fingerprint"] != run_fingerprint:
            return None
        for name, stored_hash in summary["files"].items():
            if file_hash(folder / name) != stored_hash:
                return None
        return load_results(folder)
    except (InputError, OSError, KeyError):
        return None


def file_hash(path: Path) -> str:
    """The SHA-256 of a file's content."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_summary(folder: Path) -> dict[str, Any]:
    """A folder's `summary.json`, checked to be Spinward's and of a format that is known."""
    if not (folder / SUMMARY).is_file():
        if (folder / PROGRESS).is_dir():
            raise InputError(
                f"{folder}: its run is not finished. The same command goes on with it."
            )
        raise InputError(f"{folder}: is no results folder: it has no {SUMMARY}.")
    summary = read_json(folder / SUMMARY)
    missing = _REQUIRED_KEYS - summary.keys()
    if missing:
        raise InputError(f"{folder / SUMMARY}: is not Spinward's: it has no {min(missing)}.")
    check_format(summary, folder / SUMMARY)
    return summary


def read_json(path: Path) -> dict[str, Any]:
    """The object in a JSON file of a results folder."""
    content = read_bytes(path)
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid JSON: {error}.") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: is not Spinward's: it holds no JSON object.")
    return document
