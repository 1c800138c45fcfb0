"""From a parsed machine file to a checked `Machine`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from spinward.errors import InputError, suggest, under
from spinward.io.documents import Document
from spinward.io.validation import validate
from spinward.models.batch import Batch
from spinward.models.checks import check_designs
from spinward.models.machine import Machine
from spinward.models.machine_file.cross_checks import link_structure
from spinward.models.machine_file.cross_checks_devices import link_devices
from spinward.models.machine_file.cross_checks_life import link_life
from spinward.models.machine_file.cross_checks_shapes import link_shapes
from spinward.models.machine_file.cross_checks_stress import link_stress
from spinward.models.machine_file.flatten import (
    MachineDraft,
    flatten_machine_file,
)
from spinward.models.machine_file.materials import library, resolve_material
from spinward.models.machine_file.schema import MachineFile
from spinward.models.stress.tabulation import without_impossible_shapes
from spinward.models.stress_table import StressSource, StressTable


def build_machine(
    document: Document,
    source: str,
    spare: Sequence[str] = (),
    stress_table: StressTable | bytes | None = None,
) -> Machine:
    """Check a parsed machine file, and convert it to SI.

    Parameters
    ----------
    document
        The parsed TOML.
    source
        The file's name, with which every error begins. A stress table is found beside it.
    spare
        Materials that get inputs although no part is made of them, so that a study can choose
        them. Names that are not known are ignored.
    stress_table
        The table that the file names, or its content, if it has been read already.

    Raises
    ------
    InputError
        With the key, what was found and what is allowed.
    """
    file = validate(MachineFile, document, source)
    with under(source):
        draft = flatten_machine_file(file)
        link_structure(draft)
        link_devices(draft)
        used_materials = _used_materials(draft, spare)
        table = link_stress(draft, Path(source).parent, stress_table)
    link_shapes(draft, source)
    file_materials = document.get("materials", {})
    _add_materials(draft, used_materials, file_materials, source)
    with under(source):
        link_life(draft)

    part_paths = {name: tuple(entries) for name, entries in draft.parts.items()}
    part_paths["materials"] = tuple(f"materials.{name}" for name in used_materials)
    part_paths["unused"] = tuple(name for name in file_materials if name not in used_materials)
    machine = Machine(
        name=file.name or Path(source).stem,
        source=source,
        inputs=draft.inputs,
        choices=draft.choices,
        parts=part_paths,
        origins=draft.origins,
        derived=draft.derived,
        stresses=StressSource(table),
    )
    _check_as_design(machine)
    if table is None:
        return machine
    return replace(machine, stresses=StressSource(without_impossible_shapes(table, machine)))


def _used_materials(draft: MachineDraft, spare: Sequence[str]) -> list[str]:
    """The names of the materials that parts are made of, and then of the known `spare` ones."""
    known = list(dict.fromkeys([*draft.file.materials, *library()]))
    used = []
    for path, choice in draft.choices.items():
        if not path.endswith(".material"):
            continue
        name = str(choice)
        if name not in known:
            hint = suggest(name, known)
            raise InputError(f'{path}: "{name}" is not in the library or in [materials]. {hint}')
        used.append(name)
    used += [name for name in spare if name in known]
    return list(dict.fromkeys(used))


def _add_materials(
    draft: MachineDraft, used: Sequence[str], file_materials: Mapping[str, Document], source: str
) -> None:
    """Add the inputs of the `used` materials. The file's other materials are only checked."""
    for name in dict.fromkeys([*used, *file_materials]):
        material, origins = resolve_material(name, file_materials, source)
        if name in used:
            draft.add_table(f"materials.{name}", material)
            for key, origin in origins.items():
                draft.origins[f"materials.{name}.{key}"] = origin


def _check_as_design(machine: Machine) -> None:
    """Run the checks that every design of a study gets, such as a bore within its diameter."""
    batch = Batch(machine, {})
    check_designs(batch)
    if batch.failed[0]:
        raise InputError(f"{machine.source}: {batch.reasons[0]}")
