"""The parts of a results folder that a study and the analysis of one design share."""

import platform
from collections.abc import Iterable, Mapping, Sequence
from importlib.metadata import version
from typing import TypedDict

from spinward.models.batch import Batch
from spinward.models.evaluation import available_outputs
from spinward.models.machine import Machine
from spinward.models.model import Output
from spinward.studies.storage.input_copies import InputCopy, Sources, describe_sources
from spinward.studies.storage.section_result import SectionResult
from spinward.version import FORMAT, __version__

_LIBRARIES = ("numpy", "scipy", "pandas", "pymoo", "SALib", "joblib")


class Provenance(TypedDict):
    """The first keys of `summary.json`: what was run, and with what."""

    format: int
    name: str
    machine: str
    model: str | None
    seed: int | None
    inputs: dict[str, InputCopy]
    versions: dict[str, str]


class MachineRecord(TypedDict):
    """The first keys of `designs.json`: what all designs of a machine have in common."""

    parts: Mapping[str, Sequence[str]]
    choices: Mapping[str, object]
    origins: Mapping[str, str]


class QuantityRecord(TypedDict):
    """An entry of `quantities` in `summary.json`. A value in SI over `factor` is in `shown_in`."""

    description: str
    kind: str
    unit: str
    shown_in: str
    factor: float
    logarithmic: bool


def provenance(name: str, machine: Machine, seed: int | None, sources: Sources) -> Provenance:
    """The study's name and seed, its input files, and the versions of the libraries."""
    versions = {"spinward": __version__, "python": platform.python_version()}
    for library in _LIBRARIES:
        versions[library] = version(library)
    return Provenance(
        format=FORMAT,
        name=name,
        machine=machine.name,
        model=model_name(machine),
        seed=seed,
        inputs=describe_sources(sources),
        versions=versions,
    )


def model_name(machine: Machine) -> str | None:
    """The name of the user's own model, if the machine has one."""
    return machine.solver.name if machine.solver else None


def machine_record(machine: Machine) -> MachineRecord:
    """The machine's parts, its choices by name, and the sources of its constants."""
    return MachineRecord(parts=machine.parts, choices=machine.choices, origins=machine.origins)


def quantity_records(
    designs: Sequence[Batch],
    sections: Iterable[SectionResult],
    named: Mapping[str, Output] | None = None,
) -> dict[str, QuantityRecord]:
    """The units and meaning of every name, so that the folder can be read without the machine."""
    quantities = {
        path: Output(declared.kind, declared.description)
        for path, declared in designs[0].machine.inputs.items()
    }
    quantities |= named or {}
    for design in designs:
        quantities |= available_outputs(design)
    for section in sections:
        quantities |= section.quantities
    return {
        name: QuantityRecord(
            description=quantity.description,
            kind=quantity.kind.name,
            unit=quantity.kind.si,
            shown_in=quantity.kind.shown,
            factor=quantity.kind.factor,
            logarithmic=quantity.logarithmic,
        )
        for name, quantity in quantities.items()
    }
