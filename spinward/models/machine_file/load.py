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
from spinward.models.machine_file.overrides import apply
from spinward.units import SHARE, show


def load_machine(path: str | os.PathLike[str]) -> Machine:
    """Read and check a machine file.

    Raises:
        InputError: With the file, the key, what was found and what is allowed.
    """
    return parse_machine(read_bytes(Path(path), MOST_DOCUMENT_BYTES), Path(path))


# A position or a sum that overflows fails its check, and needs no warning as well.
@np.errstate(over="ignore", invalid="ignore")
def parse_machine(
    content: bytes, path: Path, settings: Mapping[str, str] | None = None, spare: Sequence[str] = ()
) -> Machine:
    """The machine in a file's content. `settings` replace values, as if the file were edited.

    `spare` names materials to load beside those that it is made of.
    """
    document = parse_toml(content, path)
    if "machine" in document:
        raise InputError(f"{path}: is a study file, where a machine file is expected.")
    machine = build_machine(document, str(path), spare)
    _check_contradictions(machine)
    if not settings:
        return machine
    name = machine.name
    # Materials first: a setting may belong to the material that another brings in.
    for key in sorted(settings, key=lambda key: not key.endswith(".material")):
        if key.startswith("materials.") and key not in machine.inputs:
            machine = build_machine(document, f"{path} with --set")
        apply(document, machine, key, settings[key])
    changed = build_machine(document, f"{path} with --set", spare)
    return replace(changed, name=name, source=str(path))


def _check_contradictions(machine: Machine) -> None:
    """Slips in a file. In a design, where scatter or a search may cause them, its models judge."""
    batch = Batch(machine, {})
    pairs = [("operation.min_speed", "operation.speed")]
    pairs += [(f"{m}.yield_strength", f"{m}.ultimate_strength") for m in machine.parts["materials"]]
    pairs += [(f"{run}.speed", "operation.speed") for run in machine.parts["duty"]]
    pairs += [(radius, "containment.inner_radius") for radius in machine.swept_radii]
    for low, high in pairs:
        if low in batch and high in batch and batch[low][0] > batch[high][0] * (1 + 1e-12):
            found, most = (show(batch[p][0], machine.inputs[p].kind) for p in (low, high))
            raise InputError(
                f"{machine.source}: {low}: found {found}; allowed: at most {high}, {most}."
            )
    shares = [batch[f"{run}.share"][0] for run in machine.parts["duty"]]
    # Three runs of 33 % each pass.
    if shares and abs(sum(shares) - 1) > 0.011:
        total = show(sum(shares), SHARE)
        raise InputError(f"{machine.source}: duty: the shares add up to {total}; expected 100 %.")
