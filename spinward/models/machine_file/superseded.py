"""What must go from a machine file when the block of a fit comes in, so that two never mix."""

import warnings
from collections.abc import Mapping
from typing import Any

from spinward.errors import InputError, SpinwardWarning

Keys = tuple[str, ...]

_DIRECTIONS = ("xx", "yy", "xy", "yx")
_AXES = ("speeds", "frequencies")
# What `fit_mount` writes where it has not been told the mounts' position.
_PLACEHOLDER_POSITION = "0 mm"


def superseded_keys(document: Mapping[str, Any], changes: Mapping[str, Any]) -> list[Keys]:
    """The keys to remove from a parsed file, before some nested `changes` are merged into it."""
    removed: list[Keys] = []
    for name, material in _tables_in(changes.get("materials")).items():
        present = _tables_in(document.get("materials", {}).get(name))
        for law, constants in _tables_in(material).items():
            if "fit" not in constants or law not in present:
                continue
            if law == "sn_curve":
                removed.append(("materials", name, law))
            elif "fit" in present[law]:
                removed.append(("materials", name, law, "fit"))
    mounts = _tables_in(changes).get("mounts", {})
    is_fit = "at" in mounts and ("stiffness" in mounts or "axial_stiffness" in mounts)
    if is_fit and "mounts" in document:
        removed += [("mounts", key) for key in _superseded_in_mounts(document["mounts"], mounts)]
    return removed


def _tables_in(table: object) -> dict[str, Any]:
    if not isinstance(table, Mapping):
        return {}
    return {key: value for key, value in table.items() if isinstance(value, Mapping)}


def _superseded_in_mounts(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    """A measured loss factor is all of the damping, so the old dampers must not add to it."""
    keys = list(_AXES)
    if "stiffness" in new:
        keys += ["stiffness_scale", *(f"stiffness_{ends}" for ends in _DIRECTIONS)]
    if "loss_factor" in new or "damping" in new:
        keys += ["loss_factor", "damping", "damping_scale"]
        keys += [f"damping_{ends}" for ends in _DIRECTIONS]
    if "loss_factor" in new:
        keys.append("tilt_damping")

    for key, value in old.items():
        if isinstance(value, list) and key not in keys and key not in new:
            raise InputError(
                f"mounts.{key}: is a list over the old speeds or frequencies, which the new "
                "[mounts] replaces. Give it too, or first replace it with one value."
            )
    if new["at"] == _PLACEHOLDER_POSITION and old["at"] not in (0, _PLACEHOLDER_POSITION):
        text = (
            f'replace: moves the mounts from "{old["at"]}" to "{_PLACEHOLDER_POSITION}", which is '
            f'what a fit writes if it has no position. To keep theirs, give it at="{old["at"]}".'
        )
        warnings.warn(text, SpinwardWarning, stacklevel=5)
    return [key for key in keys if key in old and key not in new]
