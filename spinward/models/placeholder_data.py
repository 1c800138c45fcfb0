"""Warnings for constants that stand in for data which the user has not given."""

from collections.abc import Iterable

from spinward.models.batch import Batch
from spinward.models.machine import DEFAULT
from spinward.models.model import Remark

# Each such warning has these words, by which it is listed after the others.
STAND_IN = "rests on a placeholder for"


def stand_ins(batch: Batch, subject: str, paths: Iterable[str]) -> list[Remark]:
    """One warning for each origin of those `paths` that are a stand-in or an assumption."""
    by_origin: dict[str, list[str]] = {}
    for path in dict.fromkeys(paths):
        origin = batch.machine.origins.get(path, "")
        if (
            origin.startswith(("Placeholder: ", "Stand-in: ", "Assumed: "))
            and path not in batch.columns
        ):
            by_origin.setdefault(origin, []).append(path)
    remarks = []
    for origin, used in by_origin.items():
        what = "an unchecked default" if origin == DEFAULT else origin.partition(": ")[2]
        text = f"{subject} {STAND_IN} {_listed(used)}: {what.rstrip(' †')}."
        remarks.append(Remark(text, True))
    return remarks


def stand_ins_last(warnings: Iterable[str]) -> list[str]:
    """Each warning once, with those about this design before those about its constants."""
    return sorted(dict.fromkeys(warnings), key=lambda text: STAND_IN in text)


def _listed(paths: list[str]) -> str:
    """Paths in words. Those in the same table as the one before go by their key alone."""
    tables = [path.rpartition(".")[0] for path in paths]
    names = [
        path.rpartition(".")[2] if index and tables[index] == tables[index - 1] else path
        for index, path in enumerate(paths)
    ]
    return ", ".join(names if len(names) <= 8 else [*names[:7], f"and {len(names) - 7} more"])
