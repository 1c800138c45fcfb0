"""Taking a results folder for one run: only if that destroys nothing, and nobody else has it."""

import json
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from spinward.errors import InputError
from spinward.io.drafts import drafted, explain_write_errors
from spinward.studies.storage.file_names import PROGRESS, STAGING, SUMMARY
from spinward.studies.storage.folder import file_hash, read_json, read_summary
from spinward.studies.storage.input_copies import Sources, describe_sources
from spinward.studies.storage.owner_lock import has_system_locks, owner_lock

# In the progress folder: what an unfinished run is of, and the lock.
_MANIFEST = "inputs.json"
_LOCK = "lock"
# A folder with only these counts as empty. File managers leave the last three.
_IGNORED = {PROGRESS, STAGING, ".DS_Store", "Thumbs.db", "desktop.ini"}


def folders_for_studies(folder: Path, studies: Sequence[Path]) -> dict[Path, Path]:
    """Each study by its folder: the one given, or for several, one within it by the file's name."""
    if len(studies) == 1:
        return {folder: studies[0]}
    if (folder / SUMMARY).exists() or (folder / PROGRESS).exists():
        raise InputError(f"{folder}: holds the results of one study. Choose another for several.")
    stems = [path.stem.casefold() for path in studies]
    clashing = [str(path) for path in studies if stems.count(path.stem.casefold()) > 1]
    if clashing:
        raise InputError(f"{' and '.join(clashing)}: would share a folder. Rename one.")
    return {folder / path.stem: path for path in studies}


def check_folder(folder: Path, sources: Sources, settings: Mapping[str, Any]) -> None:
    """Refuse a folder that holds anything but the work of these inputs. It changes nothing.

    `settings` are the keys of the summary that, with the sources, decide the results.
    """
    manifest = folder / PROGRESS / _MANIFEST
    with explain_write_errors(folder):
        if folder.is_file():
            raise InputError(f"{folder}: is a file, where a folder for the results is expected.")
        is_unfinished = manifest.is_file()
        if not is_unfinished and not (folder.exists() and _contents(folder)):
            return
    try:
        earlier = read_json(manifest) if is_unfinished else read_summary(folder)
    except InputError:
        raise InputError(
            f"{folder}: is not empty, and holds no results that this version can replace. Choose "
            "a new or empty folder."
        ) from None
    if any(earlier.get(key) != value for key, value in _manifest(sources, settings).items()):
        content = "unfinished run" if is_unfinished else "results"
        raise InputError(
            f"{folder}: holds the {content} of other input files or settings. Choose another "
            "folder, or delete this one."
        )
    _refuse_edited_files(folder, earlier)
    if is_unfinished and (folder / SUMMARY).is_file():
        # An interrupted run may stand beside the files of one that finished.
        _refuse_edited_files(folder, read_summary(folder))


def _contents(folder: Path) -> set[str]:
    return {path.name for path in folder.iterdir()} - _IGNORED


def _manifest(sources: Sources, settings: Mapping[str, Any]) -> dict[str, Any]:
    return {"inputs": describe_sources(sources), **settings}


def _refuse_edited_files(folder: Path, earlier: Mapping[str, Any]) -> None:
    """People go on to edit the copies of their inputs, the tables and the recommended machine."""
    hashes = {copy["file"]: copy["sha256"] for copy in earlier["inputs"].values()}
    hashes |= earlier.get("files", {})
    for name, stored_hash in hashes.items():
        path = folder / name
        with explain_write_errors(folder):
            is_edited = path.is_file() and file_hash(path) != stored_hash
        if is_edited:
            raise InputError(f"{path}: has been edited, and a run would replace it. Move it away.")


@contextmanager
def lock_folder(folder: Path, sources: Sources, settings: Mapping[str, Any]) -> Iterator[Path]:
    """Lock the folder, and yield the place for the run's checkpoints.

    That place stays after an interruption, and goes once the block has finished.
    """
    check_folder(folder, sources, settings)
    progress = folder / PROGRESS
    lock = _acquire(folder)
    has_finished = False
    try:
        # Another run may have finished between the first check and the lock.
        check_folder(folder, sources, settings)
        with explain_write_errors(folder):
            with drafted(progress / _MANIFEST) as draft:
                draft.write_text(json.dumps(_manifest(sources, settings)), "utf-8")
            yield progress
        has_finished = True
    finally:
        is_progress_obsolete = has_finished or not _has_work_to_resume(folder)
        if is_progress_obsolete:
            for path in set(progress.glob("*")) - set(progress.glob(f"{_LOCK}*")):
                with suppress(OSError):
                    path.unlink()
        lock.close()
        if is_progress_obsolete:
            shutil.rmtree(progress, ignore_errors=True)


def _acquire(folder: Path) -> ExitStack:
    """The lock, to be closed. It is also free once the process has ended, in whatever way."""
    progress = folder / PROGRESS
    lock = ExitStack()
    with explain_write_errors(folder):
        progress.mkdir(parents=True, exist_ok=True)
        if not has_system_locks(progress):
            lock.enter_context(owner_lock(progress, folder))
            return lock
        try:
            lock.enter_context(FileLock(progress / _LOCK, blocking=False))
        except Timeout:
            raise InputError(
                f"{folder}: is in use by another run. Wait, or choose another."
            ) from None
    return lock


def _has_work_to_resume(folder: Path) -> bool:
    """Whether a run that stopped has left checkpoints, or some of its files without a summary."""
    delivered = {path.name for path in folder.glob("*")} - _IGNORED
    is_half_delivered = bool(delivered) and SUMMARY not in delivered
    return is_half_delivered or any((folder / PROGRESS).glob("*.npz"))
