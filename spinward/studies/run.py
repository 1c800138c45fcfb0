"""Run each section of a study, and gather the results."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from spinward.io.result_tables import shape
from spinward.models.evaluation import analyze, available_outputs
from spinward.models.placeholder_data import stand_ins_last
from spinward.studies.calibration.run import calibrate
from spinward.studies.design.report_data import portrait
from spinward.studies.execution.fingerprint import code, fingerprint
from spinward.studies.execution.parallel import Workers
from spinward.studies.monte_carlo.run import monte_carlo
from spinward.studies.optimization.run import optimize
from spinward.studies.problem.study import Design, Study
from spinward.studies.recommendation import files, with_its_shell
from spinward.studies.reliability.run import reliability
from spinward.studies.sensitivity.run import sensitivity
from spinward.studies.shell.run import shell
from spinward.studies.storage.results import Results, Tables, plain
from spinward.studies.storage.section_result import Section
from spinward.studies.storage.summary import described, heading, model_name, quantities
from spinward.studies.sweep.run import sweep


def identity(study: Study) -> str:
    """Two runs with the same identity give the same results."""
    return fingerprint((code(), replace(study, warnings=())))


def settings(study: Study) -> dict[str, Any]:
    """What a folder must share with a study, beside its input files, to take its results."""
    return {"seed": study.seed, "model": model_name(study.machine)}


def run(study: Study, workers: Workers) -> Results:
    """After `[optimize]`, the other sections study the design that it recommends.

    `[calibrate]` does not: measurements are of the machine that was built.
    """
    designs: dict[str, Design] = {"starting": {}}
    sections: dict[str, Section] = {}
    if study.calibrate:
        sections["calibrate"] = calibrate(study, study.calibrate, workers)
    if study.optimize:
        sections["optimize"], recommended = optimize(study, study.optimize, workers)
        if recommended is not None:
            designs["recommended"] = recommended
    studied = list(designs)[-1]
    if study.sweep:
        sections["sweep"] = sweep(study, study.sweep, designs[studied], workers)
    if study.sensitivity:
        sections["sensitivity"] = sensitivity(study, study.sensitivity, designs[studied], workers)
    if study.monte_carlo:
        sections["monte_carlo"] = monte_carlo(study, study.monte_carlo, designs, workers)
    if study.reliability:
        sections["reliability"] = reliability(study, study.reliability, designs[studied], workers)
    whole = design = designs.get("recommended")
    if study.shell:
        sections["shell"] = shell(study, study.shell, designs[studied], workers)
        whole = with_its_shell(study, design, sections["shell"], workers)
    written = files(study, design, whole, sections)

    batches = {role: study.nominal(design) for role, design in designs.items()}
    portraits = {role: portrait(batch, analyze(batch)) for role, batch in batches.items()}
    tables = Tables({n: t for section in sections.values() for n, t in section.tables.items()})
    machine = study.machine
    summary = {
        **heading(study.name, machine, study.seed, study.sources),
        "fingerprint": identity(study),
        "studied_design": studied,
        "problems": [text for section in sections.values() for text in section.problems],
        "warnings": _warnings(study, portraits[studied]["warnings"], sections),
        **{name: section.summary for name, section in sections.items()},
        "tables": {
            n: shape(next(tables.pieces(n)), len(t))
            for s in sections.values()
            for n, t in s.tables.items()
        },
        **_scatter(study, sections.values()),
        "quantities": quantities(list(batches.values()), sections.values()),
    }
    return Results(plain(summary), plain(described(machine) | portraits | written), tables)


def _warnings(study: Study, of_design: list[str], sections: dict[str, Section]) -> list[str]:
    of_shell = sections["shell"].warnings if "shell" in sections else []
    others = [text for name, each in sections.items() if name != "shell" for text in each.warnings]
    found = [*_blind_spots(study), *study.warnings, *of_design, *others]
    if "shell" in sections and sections["shell"].summary["to_build"] == "chosen":
        is_of_shell = ("The shell ", "The perforation formula ")
        found = [f"Of the old shell: {t}" if t.startswith(is_of_shell) else t for t in found]
    return stand_ins_last(found + of_shell)


def _blind_spots(study: Study) -> list[str]:
    """A search exploits an input that a model does not see, and sensitivity calls it harmless."""
    outputs, warnings = available_outputs(study.nominal()), []
    varied = [path for each in study.variables.values() for path in each.reach]
    for path in dict.fromkeys([*varied, *study.uncertainty.inputs]):
        if blind := [name for name, output in outputs.items() if path in output.blind_to]:
            warnings.append(
                f"The study varies {path}, but the model of {', '.join(blind)} does not see it. "
                "In a real machine they would change with it."
            )
        names = study.options(path) if path.endswith(".material") else []
        uncertain = study.uncertainty.inputs
        scattered = [n for n in names if any(p.startswith(f"materials.{n}.") for p in uncertain)]
        if 0 < len(scattered) < len(names):
            warnings.append(
                f"The study scatters values of {', '.join(scattered)}, but not of the other "
                f"choices for {path}, which that favours."
            )
    return warnings


def _scatter(study: Study, sections: Iterable[Section]) -> dict[str, Any]:
    """Every distribution that some section sampled, in words, and the correlations among them."""
    laws = {path: law for section in sections for path, law in section.scatter.items()}
    inputs = study.machine.inputs
    pairs = study.uncertainty.inputs.correlations.items() if laws else ()
    return {
        "uncertain": {path: law.describe(inputs[path].kind) for path, law in laws.items()},
        "correlations": [{"inputs": pair, "coefficient": value} for pair, value in pairs],
    }
