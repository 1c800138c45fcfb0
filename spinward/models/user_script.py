"""Run a user's code: import its file, and keep its changes of the working folder to itself."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import pandas as pd

from spinward.errors import InputError, suggest
from spinward.models.user_solver import Function


@dataclass(frozen=True)
class Script:
    """A function in a file. It travels as text, so every worker runs the very same code."""

    path: Path
    name: str
    content: bytes = field(repr=False)

    def __call__(self, table: pd.DataFrame) -> Any:
        function, own_folder = _import_function(self)
        with working_folder_restored():
            if own_folder:
                os.chdir(own_folder)
            return function(table)


@contextmanager
def working_folder_restored() -> Iterator[None]:
    """Come back to the working folder, from which the paths of inputs and results start."""
    folder = _working_folder()
    try:
        yield
    finally:
        if folder and folder != _working_folder():
            with suppress(FileNotFoundError):
                os.chdir(folder)


def _working_folder() -> Path | None:
    """None if it has been deleted."""
    try:
        return Path.cwd()
    except FileNotFoundError:
        return None


@cache
def _import_function(script: Script) -> tuple[Function, Path | None]:
    """Run the script as a module, once in each process.

    Returns
    -------
    Its function, and the folder that it has changed to, if any, on which the function may rely.
    """
    module = ModuleType(f"spinward_model_{abs(hash(script))}")
    module.__file__ = str(script.path)
    sys.modules[module.__name__] = module
    if str(script.path.parent) not in sys.path:
        sys.path.append(str(script.path.parent))
    with working_folder_restored():
        try:
            exec(compile(script.content, script.path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            raise InputError(f"cannot be imported: {describe_error(error)}") from error
        folder = _working_folder()

    function = getattr(module, script.name, None)
    if not callable(function):
        public = [name for name, item in vars(module).items() if callable(item) and name[0] != "_"]
        raise InputError(f'has no function "{script.name}". {suggest(script.name, public)}')
    return function, None if folder == _working_folder() else folder


def describe_error(error: BaseException) -> str:
    """The error, and the first line of the user's code on the way to it."""
    text = f"{type(error).__name__}: {error}"
    for frame in traceback.extract_tb(error.__traceback__):
        if Path(frame.filename).parent != Path(__file__).parent:
            return f"{text} (line {frame.lineno} of {Path(frame.filename).name})."
    return f"{text}."
