"""Open a machine file or a mapping, with or without changes such as those of `--set`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from spinward.errors import InputError, under
from spinward.io.documents import parse_toml, read_bytes
from spinward.io.mappings import as_path, mapping_as_toml
from spinward.limits import MOST_DOCUMENT_BYTES
from spinward.models.batch import Batch
from spinward.models.machine import Machine
from spinward.models.machine_file.build import build_machine
from spinward.models.machine_file.editing import (
    by_dotted_path,
    plain_changes,
    save_machine,
    with_values,
)
from spinward.models.machine_file.overrides import apply_setting
from spinward.models.machine_file.superseded import superseded_keys
from spinward.models.stress_table import StressTable
from spinward.units import SHARE, show

# Equal values that are written in different units may differ by rounding.
_ROUNDING_TOLERANCE = 1e-12
# Three runs of 33 % each pass.
_DUTY_SHARE_TOLERANCE = 0.011
# How messages name a machine that has no file.
_SOURCE_OF_MAPPING = "machine"

MachineLike = Machine | Mapping[str, Any] | str | os.PathLike[str]
"""A machine, a mapping with the structure of its file, or that file's path."""


def load_machine(path: MachineLike) -> Machine:
    """Read and check a machine file, or a mapping with its structure.

    Parameters
    ----------
    path
        The TOML file, or the mapping. As in a file, a quantity is a text with its unit. A stress
        table that a mapping names is relative to the working folder. A `Machine` is returned as
        it is.

    Returns
    -------
    The machine, with every input in SI.

    Raises
    ------
    InputError
        With the file, the key, what was found and what is allowed.
    """
    if isinstance(path, Machine):
        return path
    if isinstance(path, Mapping):
        return parse_machine(mapping_as_toml(path, _SOURCE_OF_MAPPING), Path(_SOURCE_OF_MAPPING))
    file = as_path(path, "machine", ", a mapping, or what load_machine returns")
    return parse_machine(read_bytes(file, MOST_DOCUMENT_BYTES), file)


@dataclass(frozen=True)
class _Text:
    """The `MachineText` of a machine that `parse_machine` has built."""

    content: bytes = field(repr=False)

    def replaced(self, machine: Machine, changes: Mapping[str, object] | str) -> Machine:
        path = Path(machine.source)
        with under("replace"):
            nested = plain_changes(changes)
            values = by_dotted_path(nested)
            removed = superseded_keys(parse_toml(self.content, path), nested)
        # A change may belong to the material that another brings in.
        materials = [str(values[key]) for key in values if key.endswith(".material")]
        table = machine.stresses.table
        before = parse_machine(self.content, path, spare=materials, stress_table=table)
        with under("replace"):
            content = with_values(self.content, before, values, removed)
            return parse_machine(content, path, stress_table=_table_after(machine, values))

    def document(self, machine: Machine) -> dict[str, Any]:
        path = Path(machine.source)
        document: dict[str, Any] = {"name": machine.name, **parse_toml(self.content, path)}
        rotor = document.get(machine.carrier, {})
        if "stress_table" in rotor:
            rotor["stress_table"] = (path.parent / rotor["stress_table"]).absolute().as_posix()
        return document

    def derived_value(self, machine: Machine, path: str) -> float:
        return float(Batch(machine, {})[path][0])

    def save(self, machine: Machine, path: Path, overwrite: bool) -> None:
        save_machine(self.content, machine, path, overwrite)


def _table_after(machine: Machine, changes: Mapping[str, object]) -> StressTable | bytes | None:
    """The stress table of a changed machine. It keeps its fitted surface where that is the same."""
    table = machine.stresses.table
    if table is None or f"{machine.carrier}.stress_table" in changes:
        return None
    # Which rows of a table are possible depends on the rotor's other dimensions.
    changes_rotor = any(path.startswith(f"{machine.carrier}.") for path in changes)
    return table.content if changes_rotor else table


# A position or a sum that overflows fails its check, and needs no warning as well.
@np.errstate(over="ignore", invalid="ignore")
def parse_machine(
    content: bytes,
    path: Path,
    settings: Mapping[str, str] | None = None,
    spare: Sequence[str] = (),
    stress_table: StressTable | bytes | None = None,
) -> Machine:
    """Check the content of a machine file, and apply any changes to it.

    Parameters
    ----------
    content, path
        The file's bytes, and its name.
    settings
        New values by dotted path, such as {"operation.speed": "4000 rpm"}. They act as if the file
        were edited.
    spare
        Materials to load besides those that the machine is made of.
    stress_table
        The table that the file names, or its content, if it has been read already.

    Returns
    -------
    The machine, with every input in SI.
    """
    document = parse_toml(content, path)
    if "machine" in document:
        raise InputError(f"{path}: is a study file, where a machine file is expected.")
    machine = build_machine(document, str(path), spare, stress_table)
    # These are slips in a file. In a design, where scatter or a search may cause them, the models
    # judge them.
    _check_ordered_inputs(machine)
    _check_duty_shares(machine)
    if not settings:
        return replace(machine, text=_Text(content))

    name = machine.name
    changed_source = f"{path} with --set"
    names_other_table = f"{machine.carrier}.stress_table" in settings
    table = None if names_other_table else stress_table
    # Choices of material come first: a setting may belong to the material that another brings in.
    for key in sorted(settings, key=lambda key: not key.endswith(".material")):
        if key.startswith("materials.") and key not in machine.inputs:
            machine = build_machine(document, changed_source, stress_table=table)
        apply_setting(document, machine, key, settings[key])
    changed = build_machine(document, changed_source, spare, table)
    return replace(changed, name=name, source=str(path))


def _check_ordered_inputs(machine: Machine) -> None:
    """Refuse an input above another that must bound it, as a yield above the ultimate strength."""
    upper_bounds = {"operation.min_speed": "operation.speed"}
    for material in machine.parts["materials"]:
        upper_bounds[f"{material}.yield_strength"] = f"{material}.ultimate_strength"
    for duty in machine.parts["duty"]:
        upper_bounds[f"{duty}.speed"] = "operation.speed"
    for radius in machine.swept_radii:
        upper_bounds[radius] = "containment.inner_radius"

    batch = Batch(machine, {})
    for path, bound_path in upper_bounds.items():
        if path not in batch or bound_path not in batch:
            continue
        value = batch[path][0]
        bound = batch[bound_path][0]
        if value > bound * (1 + _ROUNDING_TOLERANCE):
            kind = machine.inputs[bound_path].kind
            raise InputError(
                f"{machine.source}: {path}: found {show(value, kind)}; "
                f"allowed: at most {bound_path}, {show(bound, kind)}."
            )


def _check_duty_shares(machine: Machine) -> None:
    """Refuse a mix of runs whose shares do not add up to 100 %."""
    batch = Batch(machine, {})
    shares = [batch[f"{duty}.share"][0] for duty in machine.parts["duty"]]
    if shares and abs(sum(shares) - 1) > _DUTY_SHARE_TOLERANCE:
        total = show(sum(shares), SHARE)
        raise InputError(f"{machine.source}: duty: the shares add up to {total}; expected 100 %.")
