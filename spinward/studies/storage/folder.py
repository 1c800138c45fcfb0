"""The results folder: writing it, and reading it back."""

import errno
import hashlib
import json
import os
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from spinward.errors import InputError
from spinward.io.documents import check_format, read_bytes
from spinward.io.result_tables import read_table, write_table
from spinward.limits import MOST_SHEET_ROWS
from spinward.studies.problem.input_files import Source
from spinward.studies.registry import KINDS, result_files
from spinward.studies.storage.results import Results, Tables, kinds

Sources = Mapping[str, Source]

SUMMARY, DESIGNS, RECOMMENDED = "summary.json", "designs.json", "recommended.toml"
_COMMON_FILES = (SUMMARY, DESIGNS, RECOMMENDED, "report.html")
PROGRESS, STAGING = ".spinward-progress", ".spinward-staging"
# A table with more rows is read only when it is asked for.
_LARGE = 200_000


def describe_sources(sources: Sources) -> dict[str, dict[str, str]]:
    """The name of each input file's copy, and a hash of its content."""
    described: dict[str, dict[str, str]] = {}
    for role, source in sources.items():
        name, is_table = source.name, role not in ("study", "machine")
        name = name if is_table or name.lower().endswith(".toml") else f"{name}.toml"
        reserved = {*_COMMON_FILES, *(other["file"].lower() for other in described.values())}
        if is_table:
            reserved |= result_files()
        taken = name.lower() in reserved
        digest = hashlib.sha256(source.content).hexdigest()
        described[role] = {"file": f"{role}-{name}" if taken else name, "sha256": digest}
    return described


def save(results: Results, sources: Sources, folder: Path) -> None:
    """Write all but the report. No file is ever seen half written."""
    with staged(folder) as staging:
        _write_json(results.designs, staging / DESIGNS)
        for role, copy in results.summary["inputs"].items():
            (staging / copy["file"]).write_bytes(sources[role].content)
        if text := results.designs.get("recommended_file"):
            (staging / RECOMMENDED).write_bytes(text.encode())
        exports = {}
        for section in KINDS:
            for name in results.summary.get(section, {}).get("exports", ()):
                exports[name] = f"{Path(name).stem}.csv"
        for name, table in ({name: name for name in results.tables} | exports).items():
            write_table(results.tables.pieces(table), kinds(results.summary), staging / name)
        results.summary["files"] = {
            path.name: file_hash(path) for path in sorted(staging.iterdir())
        }
        _write_json(results.summary, staging / SUMMARY)


def _write_json(document: Mapping[str, Any], path: Path) -> None:
    path.write_text(json.dumps(document, indent=1, allow_nan=False) + "\n", encoding="utf-8")


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A place to write files, which move into the folder once all of them are complete."""
    staging = folder / STAGING
    with writing(folder):
        shutil.rmtree(staging, ignore_errors=True)
        staging.mkdir(parents=True)
        try:
            yield staging
            # A folder with a summary is complete, so the old one goes first and the new one last.
            paths = sorted(staging.iterdir(), key=lambda path: path.name == SUMMARY)
            for path in paths:
                with path.open("r+b") as file:
                    os.fsync(file.fileno())
            if paths[-1].name == SUMMARY:
                (folder / SUMMARY).unlink(missing_ok=True)
            for path in paths:
                path.replace(folder / path.name)
        finally:
            shutil.rmtree(staging, ignore_errors=True)


@contextmanager
def writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        hint = " Make room, and give the same command again." * (error.errno == errno.ENOSPC)
        raise InputError(f"{folder}: cannot be written: {error.strerror or error}.{hint}") from None


@contextmanager
def undamaged(folder: Path | str) -> Iterator[None]:
    """Around whatever relies on the shape of stored results."""
    try:
        yield
    except (KeyError, TypeError) as error:
        raise InputError(
            f"{folder}: its results have been edited or damaged: {error!r}."
        ) from error


def export_table(results: Results, name: str, path: Path) -> None:
    """Write a table into a new file, in the form that its suffix names."""
    if path.suffix not in (".csv", ".parquet", ".xlsx"):
        raise InputError(f"{path}: must end in .csv, .parquet or .xlsx.")
    if path.exists():
        raise InputError(f"{path}: exists. Move it away.")
    if (
        path.suffix == ".xlsx"
        and (rows := results.summary["tables"][name]["rows"]) > MOST_SHEET_ROWS
    ):
        raise InputError(f"{path}: would have {rows:,} rows; allowed: at most {MOST_SHEET_ROWS:,}.")
    with writing(path), TemporaryDirectory(prefix=STAGING, dir=path.parent) as scratch:
        write_table(results.tables.pieces(name), kinds(results.summary), Path(scratch, path.name))
        Path(scratch, path.name).replace(path)


def load_results(folder: str | os.PathLike[str]) -> Results:
    """Read a results folder.

    Raises:
        InputError: If it is none, or a file in it is missing or damaged.
    """
    folder = Path(folder)
    summary = read_summary(folder)
    large = large_tables(folder, summary)
    tables = {n: large.get(n) or _reader(folder, summary, n)() for n in summary["tables"]}
    return Results(summary, read_json(folder / DESIGNS), Tables(tables))


def large_tables(folder: Path, summary: Mapping[str, Any]) -> dict[str, Callable[[], Any]]:
    """The function that reads each of them."""
    return {
        name: _reader(folder.absolute(), summary, name)
        for name, shape in summary["tables"].items()
        if shape["rows"] > _LARGE and (folder / name).is_file()
    }


def _reader(folder: Path, summary: Mapping[str, Any], name: str) -> Callable[[], Any]:
    return partial(read_table, folder / Path(name).name, kinds(summary), **summary["tables"][name])


def finished(folder: Path, identity: str) -> Results | None:
    """The results of the run with this identity, if the folder has every file as it was written."""
    with suppress(InputError, OSError, KeyError):
        summary = read_summary(folder)
        written = summary["files"].items()
        if summary["fingerprint"] == identity and all(
            file_hash(folder / n) == h for n, h in written
        ):
            return load_results(folder)
    return None


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_summary(folder: Path) -> dict[str, Any]:
    if not (folder / SUMMARY).is_file():
        if (folder / PROGRESS).is_dir():
            raise InputError(
                f"{folder}: its run is not finished. The same command goes on with it."
            )
        raise InputError(f"{folder}: is no results folder: it has no {SUMMARY}.")
    summary = read_json(folder / SUMMARY)
    if lacking := {"format", "inputs", "seed", "tables", "quantities"} - summary.keys():
        raise InputError(f"{folder / SUMMARY}: is not Spinward's: it has no {min(lacking)}.")
    check_format(summary, folder / SUMMARY)
    return summary


def read_json(path: Path) -> dict[str, Any]:
    content = read_bytes(path)
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid JSON: {error}.") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: is not Spinward's: it holds no JSON object.")
    return document
