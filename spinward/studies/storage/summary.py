"""The parts of a results folder that a study and the analysis of one design share."""

import platform
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from typing import Any

from spinward.models.batch import Batch
from spinward.models.evaluation import available_outputs
from spinward.models.machine import Machine
from spinward.models.model import Output
from spinward.studies.storage.folder import Sources, describe_sources
from spinward.studies.storage.section_result import SectionResult
from spinward.version import FORMAT, __version__

_LIBRARIES = ("numpy", "scipy", "pandas", "pymoo", "SALib", "joblib")


def heading(name: str, machine: Machine, seed: int | None, sources: Sources) -> dict[str, Any]:
    """What was run, and with what."""
    return {
        "format": FORMAT,
        "name": name,
        "machine": machine.name,
        "model": model_name(machine),
        "seed": seed,
        "inputs": describe_sources(sources),
        "versions": {"spinward": __version__, "python": platform.python_version()}
        | {library: version(library) for library in _LIBRARIES},
    }


def model_name(machine: Machine) -> str | None:
    return machine.solver.name if machine.solver else None


def described(machine: Machine) -> dict[str, Any]:
    """What all designs of a machine have in common."""
    return {"parts": machine.parts, "choices": machine.choices, "origins": machine.origins}


def quantities(
    designs: Sequence[Batch], sections: Iterable[SectionResult]
) -> dict[str, dict[str, Any]]:
    """The units and meaning of every name, so that the folder can be read without the machine."""
    known = {path: Output(i.kind, i.description) for path, i in designs[0].machine.inputs.items()}
    for design in designs:
        known |= available_outputs(design)
    for section in sections:
        known |= section.quantities
    return {
        name: {
            "description": output.description,
            "kind": output.kind.name,
            "unit": output.kind.si,
            "shown_in": output.kind.shown,
            "factor": output.kind.factor,
            "logarithmic": output.logarithmic,
        }
        for name, output in known.items()
    }
