"""Run each section of a study, and gather the results."""

import platform
from importlib.metadata import version
from typing import Any

from spinward.models.evaluation import available_outputs
from spinward.models.model import Output
from spinward.studies.folder import describe_sources
from spinward.studies.monte_carlo import monte_carlo
from spinward.studies.optimization import optimize
from spinward.studies.parallel import Workers
from spinward.studies.portraits import portrait
from spinward.studies.results import Results, plain
from spinward.studies.section import Section
from spinward.studies.sensitivity import sensitivity
from spinward.studies.study import Design, Study
from spinward.version import FORMAT, __version__

_LIBRARIES = ("numpy", "scipy", "pandas", "pymoo", "SALib", "joblib")


def run(study: Study, workers: Workers) -> Results:
    """After `[optimize]`, the other sections study the design that it recommends."""
    designs: dict[str, Design] = {"starting": {}}
    sections: dict[str, Section] = {}
    if study.optimize:
        sections["optimize"], recommended = optimize(study, study.optimize, workers)
        if recommended is not None:
            designs["recommended"] = recommended
    studied = list(designs)[-1]
    if study.sensitivity:
        sections["sensitivity"] = sensitivity(study, study.sensitivity, designs[studied], workers)
    if study.monte_carlo:
        sections["monte_carlo"] = monte_carlo(study, study.monte_carlo, designs, workers)

    portraits = {role: portrait(study.nominal(design)) for role, design in designs.items()}
    tables = {name: t for section in sections.values() for name, t in section.tables.items()}
    machine = study.machine
    summary = {
        "format": FORMAT,
        "name": study.name,
        "machine": machine.name,
        "seed": study.seed,
        "inputs": describe_sources(study),
        "versions": {"spinward": __version__, "python": platform.python_version()}
        | {name: version(name) for name in _LIBRARIES},
        "studied_design": studied,
        "problems": [text for section in sections.values() for text in section.problems],
        "warnings": _blind_spots(study)
        + portraits[studied]["warnings"]
        + [text for section in sections.values() for text in section.warnings],
        **{name: section.summary for name, section in sections.items()},
        "tables": {name: {"rows": len(t), "columns": list(t)} for name, t in tables.items()},
        "uncertain": _scatter(study),
        "quantities": _quantities(study, sections),
    }
    described = {"parts": machine.parts, "choices": machine.choices, "origins": machine.origins}
    return Results(plain(summary), plain(described | portraits), tables)


def _blind_spots(study: Study) -> list[str]:
    """A search exploits an input that a model does not see, and sensitivity calls it harmless."""
    outputs, warnings = available_outputs(study.nominal()), []
    for path in {**study.variables, **study.uncertainty.inputs}:
        if blind := [name for name, output in outputs.items() if path in output.blind_to]:
            warnings.append(
                f"The study varies {path}, but the model of {', '.join(blind)} does not see it. "
                "In a real machine they would change with it."
            )
    return warnings


def _scatter(study: Study) -> dict[str, str]:
    """Every distribution that some section sampled, in words."""
    outputs = [n for plan in (study.sensitivity, study.monte_carlo) if plan for n in plan.outputs]
    if study.optimize:
        outputs += [name for m in study.optimize.measures for name in m.outputs]
    scatter = study.uncertainty.affecting(study.nominal(), outputs) if outputs else {}
    return {path: each.describe(study.machine.inputs[path].kind) for path, each in scatter.items()}


def _quantities(study: Study, sections: dict[str, Section]) -> dict[str, dict[str, Any]]:
    """The units and meaning of every name, so that the folder can be read without the machine."""
    known = {path: Output(i.kind, i.description) for path, i in study.machine.inputs.items()}
    known |= available_outputs(study.nominal())
    for section in sections.values():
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
