"""Open a study file with its machine, and find every mistake before anything is computed."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path

from spinward.errors import InputError, under
from spinward.io.documents import parse_toml
from spinward.io.validation import validate
from spinward.models.user_model import Function
from spinward.studies.calibration.plan import calibration_plan, read_measured
from spinward.studies.optimization.plan import search_plan
from spinward.studies.problem import design_variables
from spinward.studies.problem import schema as tables
from spinward.studies.problem.catalogue import catalogue, read_catalogues, with_cost
from spinward.studies.problem.input_files import Reader
from spinward.studies.problem.study import Study
from spinward.studies.reliability.run import reliability_plan
from spinward.studies.sensitivity.plan import sensitivity_plan
from spinward.studies.shell.plan import read_offer, shell_plan
from spinward.studies.study_file import machine_setup, uncertain_inputs, user_model_inputs
from spinward.studies.sweep.design_table import read_designs, rows_of_table
from spinward.studies.sweep.plan import sweep_plan
from spinward.studies.uncertainty.joint_distribution import Uncertainty

SECTIONS = ("sweep", "optimize", "sensitivity", "monte_carlo", "reliability", "shell", "calibrate")


def load_study(path: str | os.PathLike[str], model: Function | str | None = None) -> Study:
    """Read and check a study file, and the machine file that it names.

    Args:
        path: The study file.
        model: A solver of your own: a function from a DataFrame of inputs to one of outputs, both
            in SI, or "FILE.py:FUNCTION". It is called once, to learn its outputs.

    Raises:
        InputError: With the file, the key, what was found and what is allowed.
    """
    path = Path(path)
    reader = Reader(path.parent)
    document = parse_toml(reader.read("study", path), path)
    if "shaft" in document:
        raise InputError(f"{path}: is a machine file, where a study file is expected.")
    file = validate(tables.StudyFile, document, str(path))
    with under(str(path)):
        if not any(getattr(file, key) for key in SECTIONS):
            raise InputError(f"has nothing to run. Add one of [{'], ['.join(SECTIONS)}].")
        filed = machine_setup.read_machine(file, reader, model is not None)
        offer = read_offer(file.shell, reader) if file.shell else None
        catalogues, measured = read_catalogues(file, reader), read_measured(file, reader)
    spare = [*(offer.materials if offer else ()), *machine_setup.named(file, catalogues.values())]
    base = machine = machine_setup.machine_of(filed, spare, file.name or path.stem, path)
    with under(f"{path}: sweep.designs"):
        designs = read_designs(file, base if model is None else None, reader)
        spare += machine_setup.named(file, [designs]) if designs else []
    if designs:
        base = machine = machine_setup.machine_of(filed, spare, file.name or path.stem, path)

    with under(str(path)):
        for name, table in catalogues.items():
            base = machine = with_cost(machine, name, table)
        if model is not None:
            machine = user_model_inputs.declared(
                machine, file, catalogues, measured, reader, designs
            )
        varied: dict[str, design_variables.Variable] = {}
        for name, given in file.variables.items():
            if name in catalogues:
                with under(f"variables.{name}"):
                    varied[name] = catalogue(machine, name, catalogues[name], reader)
            else:
                varied[name] = design_variables.variable(machine, name, given)
        reach = machine_setup.reach_of(varied)
        machine_setup.check_choices(filed, spare, base, reach)
        laws = {
            k: uncertain_inputs.distribution(machine, k, t, reach, reader)
            for k, t in file.uncertain.items()
        }
        scatter = uncertain_inputs.correlated(laws, file.correlation)
        spans = {
            name: design_variables.span(machine, name, given, f"calibrate.inputs.{name}")
            for name, given in (file.calibrate.inputs.items() if file.calibrate else ())
        }
        with under("sweep.designs"):
            check = partial(machine_setup.check_choice, filed, spare, base)
            rows = rows_of_table(designs, machine, varied, check) if designs else None
            reader.warnings += designs.grid.warnings if designs else []
    if model is not None:
        fitted = {name: design_variables.Continuous(name, span) for name, span in spans.items()}
        with under(str(path)):
            machine = user_model_inputs.started(
                machine, base, fitted | varied, scatter, measured, rows
            )
        machine = machine_setup.with_model(machine, model, reader)

    with under(str(path)):
        uncertainty = Uncertainty(scatter, file.life_scatter, file.fit_uncertainty)
        name = file.name or path.stem
        study = Study(name, machine, file.seed, varied, uncertainty, reader.sources)
        if file.monte_carlo:
            with under("monte_carlo.outputs"):
                study.require_scatter(file.monte_carlo.outputs)
        if file.optimize:
            study = replace(study, optimize=search_plan(study, file.optimize))
        if file.sweep:
            study = replace(study, sweep=sweep_plan(study, file.sweep, rows))
        if file.sensitivity:
            study = replace(study, sensitivity=sensitivity_plan(study, file.sensitivity, reader))
        if file.reliability:
            study = replace(study, reliability=reliability_plan(study, file.reliability))
        if offer:
            study = replace(study, shell=shell_plan(study, offer))
        if file.calibrate:
            plan = calibration_plan(study, file.calibrate, spans, measured, reader)
            study = replace(study, calibrate=plan)
    return replace(study, monte_carlo=file.monte_carlo, warnings=tuple(reader.warnings))
