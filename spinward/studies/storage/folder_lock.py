"""Taking a results folder for one run: only if that destroys nothing, and nobody else has it."""

import json
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from spinward.errors import InputError
from spinward.studies.storage.folder import (
    PROGRESS,
    RECOMMENDED,
    STAGING,
    SUMMARY,
    Sources,
    describe_sources,
    file_hash,
    read_json,
    read_summary,
    writing,
)

_MANIFEST, _LOCK = "inputs.json", "lock"
# With what file managers leave in a folder that its owner takes for empty.
_LITTER = {PROGRESS, STAGING, ".DS_Store", "Thumbs.db", "desktop.ini"}


def shared_out(folder: Path, studies: Sequence[Path]) -> dict[Path, Path]:
    """Each study by its folder: the one given, or for several, one within it by the file's name."""
    if len(studies) == 1:
        return {folder: studies[0]}
    if (folder / SUMMARY).exists() or (folder / PROGRESS).exists():
        raise InputError(f"{folder}: holds the results of one study. Choose another for several.")
    stems = [path.stem.casefold() for path in studies]
    if twice := [str(path) for path in studies if stems.count(path.stem.casefold()) > 1]:
        raise InputError(f"{' and '.join(twice)}: would share a folder. Rename one.")
    return {folder / path.stem: path for path in studies}


def inspect(folder: Path, sources: Sources, settings: Mapping[str, Any]) -> None:
    """Refuse a folder that holds anything but the work of these inputs. It changes nothing.

    `settings` are the keys of the summary that, with the sources, decide the results.
    """
    with writing(folder):
        if folder.is_file():
            raise InputError(f"{folder}: is a file, where a folder for the results is expected.")
        begun = (folder / PROGRESS / _MANIFEST).is_file()
        if not (begun or (folder.exists() and {each.name for each in folder.iterdir()} - _LITTER)):
            return
    try:
        found = read_json(folder / PROGRESS / _MANIFEST) if begun else read_summary(folder)
    except InputError:
        raise InputError(
            f"{folder}: is not empty, and holds no results that this version can replace. Choose "
            "a new or empty folder."
        ) from None
    wanted = {"inputs": describe_sources(sources), **settings}
    if any(found.get(key) != value for key, value in wanted.items()):
        raise InputError(
            f"{folder}: holds the {'unfinished run' if begun else 'results'} of other input files "
            "or settings. Choose another folder, or delete this one."
        )
    # The files that people go on to edit.
    written = {copy["file"]: copy["sha256"] for copy in found["inputs"].values()}
    written |= {name: mark for name, mark in found.get("files", {}).items() if name == RECOMMENDED}
    for name, mark in written.items():
        path = folder / name
        with writing(folder):
            is_edited = path.is_file() and file_hash(path) != mark
        if is_edited:
            raise InputError(f"{path}: has been edited, and a run would replace it. Move it away.")


@contextmanager
def claim(folder: Path, sources: Sources, settings: Mapping[str, Any]) -> Iterator[Path]:
    """Lock the folder, and give the place for the run's chunks, which an interruption leaves."""
    inspect(folder, sources, settings)
    progress = folder / PROGRESS
    with writing(folder):
        progress.mkdir(parents=True, exist_ok=True)
        # The system frees this lock when the process ends, in whatever way.
        lock = FileLock(progress / _LOCK, blocking=False)
        try:
            lock.acquire()
        except Timeout:
            raise InputError(
                f"{folder}: is in use by another run. Wait, or choose another."
            ) from None
    is_spent = False
    try:
        inspect(folder, sources, settings)
        with writing(folder):
            draft = progress / f"{_MANIFEST}.part"
            draft.write_text(json.dumps({"inputs": describe_sources(sources), **settings}), "utf-8")
            draft.replace(progress / _MANIFEST)
            yield progress
        is_spent = True
    finally:
        # A run that has no chunk to show leaves no claim behind, unless it had begun to deliver.
        others = {each.name for each in folder.glob("*")} - _LITTER
        is_whole = not others or SUMMARY in others
        if is_spent := is_spent or (is_whole and not any(progress.glob("*.npz"))):
            for path in set(progress.glob("*")) - {progress / _LOCK}:
                with suppress(OSError):
                    path.unlink()
        lock.release()
        if is_spent:
            shutil.rmtree(progress, ignore_errors=True)
