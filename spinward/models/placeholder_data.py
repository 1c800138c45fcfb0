"""Warnings for constants that were assumed or borrowed, because the user has given no data."""

from collections.abc import Iterable
from dataclasses import replace

from spinward import units as u
from spinward.caveats import PLACEHOLDER_DATA, Caveat, UncheckedConstant
from spinward.models.batch import Batch
from spinward.models.machine import DEFAULT

# How the origin of such a constant starts, in `Machine.origins`.
_PLACEHOLDER_ORIGINS = ("Placeholder: ", "Stand-in: ", "Assumed: ")
_MOST_LISTED_PATHS = 8


def placeholder_caveats(
    batch: Batch, subject: str, paths: Iterable[str], outputs: Iterable[str] = ()
) -> list[Caveat]:
    """Warn of the inputs that are placeholder data, with one warning for each origin.

    Parameters
    ----------
    batch
        The designs. An input that one of its columns sets is the user's own, and no placeholder.
    subject
        What rests on the inputs, as the start of a sentence: "Fatigue life".
    paths
        The inputs to look at.
    outputs
        The outputs that the warnings bear on.

    Returns
    -------
    Warnings of the type `PLACEHOLDER_DATA`.
    """
    outputs = tuple(outputs)
    paths_by_origin: dict[str, list[str]] = {}
    for path in dict.fromkeys(paths):
        origin = batch.machine.origins.get(path, "")
        if origin.startswith(_PLACEHOLDER_ORIGINS) and path not in batch.columns:
            paths_by_origin.setdefault(origin, []).append(path)

    caveats = []
    for origin, placeholders in paths_by_origin.items():
        text = (
            f"{subject} rests on a placeholder for {_list_paths(placeholders)}: "
            f"{_describe_origin(origin)}."
        )
        constants = tuple(
            UncheckedConstant(path, _value(batch, path), _describe_origin(origin), subject)
            for path in placeholders
        )
        caveats.append(replace(PLACEHOLDER_DATA(text, outputs), constants=constants))
    return caveats


def constant_caveat(constant: UncheckedConstant, outputs: Iterable[str]) -> Caveat:
    """The warning for placeholder data that is no input of the machine, such as an estimate."""
    text = (
        f"{constant.subject} rests on a placeholder for {constant.name}: {constant.value}, "
        f"{constant.origin}."
    )
    return replace(PLACEHOLDER_DATA(text, outputs), constants=(constant,))


def _value(batch: Batch, path: str) -> str:
    return u.show(batch[path][0], batch.machine.inputs[path].kind) if path in batch else ""


def _describe_origin(origin: str) -> str:
    """An origin without its leading label and without the † that marks it as unchecked."""
    if origin == DEFAULT:
        return "an unchecked default"
    return origin.partition(": ")[2].rstrip(" †")


def _list_paths(paths: list[str]) -> str:
    """Paths in words. One in the same table as the one before goes by its key alone."""
    names = []
    previous_table = None
    for path in paths:
        table, _, key = path.rpartition(".")
        names.append(key if table == previous_table else path)
        previous_table = table
    if len(names) > _MOST_LISTED_PATHS:
        shown = _MOST_LISTED_PATHS - 1
        names = [*names[:shown], f"and {len(names) - shown} more"]
    return ", ".join(names)
