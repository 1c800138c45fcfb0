"""Open a machine file, with or without changes such as those of `--set`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from spinward.errors import InputError
from spinward.io.documents import parse_toml, read_bytes
from spinward.limits import MOST_DOCUMENT_BYTES
from spinward.models.batch import Batch
from spinward.models.machine import Machine
from spinward.models.machine_file.build import build_machine
from spinward.models.machine_file.overrides import apply_setting
from spinward.models.stress_table import StressTable
from spinward.units import SHARE, show

# Equal values that are written in different units may differ by rounding.
_ROUNDING_TOLERANCE = 1e-12
# Three runs of 33 % each pass.
_DUTY_SHARE_TOLERANCE = 0.011


def load_machine(path: str | os.PathLike[str]) -> Machine:
    """Read and check a machine file.

    Parameters
    ----------
    path
        The TOML file.

    Returns
    -------
    The machine, with every input in SI.

    Raises
    ------
    InputError
        With the file, the key, what was found and what is allowed.
    """
    return parse_machine(read_bytes(Path(path), MOST_DOCUMENT_BYTES), Path(path))


# A position or a sum that overflows fails its check, and needs no warning as well.
@np.errstate(over="ignore", invalid="ignore")
def parse_machine(
    content: bytes,
    path: Path,
    settings: Mapping[str, str] | None = None,
    spare: Sequence[str] = (),
    stress_table: StressTable | None = None,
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
        The table that the file names, if it has been read already.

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
        return machine

    name = machine.name
    changed_source = f"{path} with --set"
    # Choices of material come first: a setting may belong to the material that another brings in.
    for key in sorted(settings, key=lambda key: not key.endswith(".material")):
        if key.startswith("materials.") and key not in machine.inputs:
            machine = build_machine(document, changed_source)
        apply_setting(document, machine, key, settings[key])
    changed = build_machine(document, changed_source, spare)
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
