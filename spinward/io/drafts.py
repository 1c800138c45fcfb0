"""Write a file beside its place and then move it there, so that a full disk leaves no half."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from spinward.errors import InputError


@contextmanager
def drafted(path: Path) -> Iterator[Path]:
    """A file to write, with the same suffix, which becomes `path` if the block finishes."""
    draft = path.parent / f".spinward-{uuid4().hex}{path.suffix}"
    with explain_write_errors(path):
        try:
            yield draft
            flush_to_disk(draft)
            draft.replace(path)
        finally:
            with suppress(OSError):
                draft.unlink()


def flush_to_disk(path: Path) -> None:
    """Wait until a file is stored. A network's disk may say only then that it is full."""
    with path.open("r+b") as file:
        os.fsync(file.fileno())


@contextmanager
def explain_write_errors(place: Path | str) -> Iterator[None]:
    """Turn an `OSError` into an `InputError` that names the place and the cause."""
    try:
        yield
    except OSError as error:
        text = f"{place}: cannot be written: {error.strerror or error}."
        if error.errno == errno.ENOSPC:
            text += " Make room, and give the same command again."
        raise InputError(text) from None
