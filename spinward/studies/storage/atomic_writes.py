"""Writing into a results folder so that no file is ever seen half written."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from spinward.io.drafts import explain_write_errors, flush_to_disk
from spinward.studies.storage.file_names import STAGING, SUMMARY


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A place to write files, which move into the folder once all of them are complete."""
    staging = folder / STAGING
    with explain_write_errors(folder):
        shutil.rmtree(staging, ignore_errors=True)
        staging.mkdir(parents=True)
        try:
            yield staging
            _move_into_place(staging, folder)
        finally:
            shutil.rmtree(staging, ignore_errors=True)


def _move_into_place(staging: Path, folder: Path) -> None:
    """A folder with a summary is complete, so the old summary goes first and the new one last."""
    paths = sorted(staging.iterdir(), key=lambda path: path.name == SUMMARY)
    for path in paths:
        flush_to_disk(path)
    if paths[-1].name == SUMMARY:
        (folder / SUMMARY).unlink(missing_ok=True)
    for path in paths:
        path.replace(folder / path.name)
