"""Open a study file with its machine, and find every mistake before anything is computed."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from spinward.errors import InputError, under
from spinward.io.documents import parse_toml
from spinward.io.mappings import as_path
from spinward.io.spreadsheet.user_table import UserTable
from spinward.io.validation import validate
from spinward.models.machine import Machine
from spinward.models.user_solver import Function
from spinward.studies.problem.catalogue import catalogue_variable, read_catalogues, with_cost
from spinward.studies.problem.design_variables import Designs, Variable
from spinward.studies.problem.input_files import STRESS_TABLE_ROLE, Reader, stress_table_file
from spinward.studies.problem.named_inputs import is_material_path, materials_in_tables
from spinward.studies.problem.schema import CommonKeys
from spinward.studies.problem.study import Study
from spinward.studies.problem.variable_ranges import parse_variable
from spinward.studies.registry import KINDS
from spinward.studies.stress.cases import plan_case_stresses
from spinward.studies.stress.planning import plan_stresses
from spinward.studies.study_file import case_checks, model_chain, user_model
from spinward.studies.study_file.case_derived import with_derived_outputs_of_cases
from spinward.studies.study_file.cases import CaseSources
from spinward.studies.study_file.correlations import joint_distribution
from spinward.studies.study_file.derived_outputs import check_derived_outputs, with_derived_outputs
from spinward.studies.study_file.from_mapping import STUDY_OF_MAPPING, reader_of_mapping
from spinward.studies.study_file.machine_source import MachineSource, open_machine_source
from spinward.studies.study_file.schema import study_file_schema
from spinward.studies.study_file.uncertain_inputs import parse_distribution
from spinward.studies.study_kind import AnyKind, kind_of_section
from spinward.studies.uncertainty.joint_distribution import Uncertainty


def load_study(
    path: str | os.PathLike[str] | Mapping[str, Any], model: Function | str | None = None
) -> Study:
    """Read and check a study file or a mapping with its structure, and the machine that it names.

    Parameters
    ----------
    path
        The study file, or the mapping. A mapping's `machine` is a path, a mapping or a `Machine`.
        It may have a DataFrame where a file names a table. Its paths are relative to the working
        folder.
    model
        A solver of your own: a function from a DataFrame of inputs to one of outputs, both in SI,
        or "FILE.py:FUNCTION". It is called once, to learn its outputs.

    Returns
    -------
    The study, for `run_study`.

    Raises
    ------
    InputError
        With the file, the key, what was found and what is allowed.
    """
    if isinstance(path, Mapping):
        return _load_study(STUDY_OF_MAPPING, reader_of_mapping(path), model, with_stress_table=True)
    file = as_path(path, "study", " or a mapping")
    return _load_study(file, Reader(file.parent), model, with_stress_table=True)


def load_study_to_sample(path: str | os.PathLike[str] | Mapping[str, Any]) -> Study:
    """A study as if its machine named no stress table, so that one can be made or made again."""
    if isinstance(path, Mapping):
        return _load_study(STUDY_OF_MAPPING, reader_of_mapping(path), None, with_stress_table=False)
    file = as_path(path, "study", " or a mapping")
    return _load_study(file, Reader(file.parent), None, with_stress_table=False)


def _load_study(
    path: Path, reader: Reader, model: Function | str | None, with_stress_table: bool
) -> Study:
    file = _read_study_file(path, reader)
    name = file.name or path.stem
    has_user_model = model is not None

    with under(str(path)):
        model_chain.check_model_table(file, has_user_model)
        sections = _sections(file, reader)
        open_source = CaseSources if file.case else open_machine_source
        source = open_source(file, sections, reader, has_user_model)
        catalogues = read_catalogues(file, reader)
    if not with_stress_table:
        source.forget_stress_table()
    # An error in the machine file names that file, and not the study's.
    source.load(name, path, _materials_of_variables(file, catalogues.values()))

    with under(str(path)):
        # A user's model may give any name to an input, so then no heading is known.
        headings = [*source.machine.inputs, *source.machine.choices, *file.variables]
        materials: list[str] = []
        for section in sections.values():
            section.read_files([] if has_user_model else headings)
            materials += section.materials()
    if materials:
        source.load(name, path, materials)
    table_file = stress_table_file(source.machine)
    if table_file is not None and not file.case:
        reader.read(STRESS_TABLE_ROLE, table_file)

    with under(str(path)):
        for variable_name, table in catalogues.items():
            source.machine = with_cost(source.machine, variable_name, table)
        machine = source.machine
        if has_user_model:
            machine = user_model.declare_inputs(machine, file, catalogues, sections, reader)
        variables = _variables(machine, file, catalogues, reader)
        model_chain.check_set_inputs(machine, file, variables, sections)
        reach = _reach(variables)
        _check_choices(source, reach)
        distributions = {
            input_path: parse_distribution(machine, input_path, table, reach, reader)
            for input_path, table in file.uncertain.items()
        }
        scatter = joint_distribution(distributions, file.correlation)
        for section in sections.values():
            section.convert_inputs(machine, variables, source.check_choice)
        if has_user_model:
            machine = user_model.start_inputs(machine, source.machine, variables, scatter, sections)
    if isinstance(source, CaseSources):
        with under(str(path)):
            cases = source.describe()
            machine = source.complete(machine, model, variables)
    elif model is not None:
        machine = user_model.attach_model(machine, model, file, variables, reader)
    with under(str(path)):
        derive = with_derived_outputs_of_cases if file.case else with_derived_outputs
        machine = derive(machine, file.derived, variables)

    uncertainty = Uncertainty(scatter, file.life_scatter, file.fit_uncertainty)
    study = Study(name, machine, file.seed, variables, uncertainty, reader.sources)
    with under(str(path)):
        check_derived_outputs(study)
        if isinstance(source, CaseSources):
            base = source.base.machine if source.base else None
            study = replace(study, cases=cases, base_machine=base)
            return _with_plans_of_cases(study, sections, reader, file.stress_solves)
        study = _with_plans(study, sections)
        model_chain.check_shell_inputs(study)
        caveats = tuple(reader.caveats)
        study = plan_stresses(study, partial(_with_plans, sections=sections), file.stress_solves)
    return replace(study, caveats=(*caveats, *(study.stress.caveats if study.stress else ())))


def _with_plans_of_cases(
    study: Study, sections: Mapping[str, AnyKind], reader: Reader, stress_solves: int | None
) -> Study:
    if "calibrate" in sections:
        raise InputError(
            "calibrate: fits one machine to its measurements, so it does not go with [[case]]. "
            "Calibrate in a study of its own."
        )
    case_checks.check_before_planning(study)
    study = _with_plans(study, sections)
    model_chain.check_shell_inputs(study)
    study = replace(study, caveats=tuple(reader.caveats))
    study = plan_case_stresses(study, partial(_with_plans, sections=sections), stress_solves)
    return case_checks.check_plans(study, sections)


def _with_plans(study: Study, sections: Mapping[str, AnyKind]) -> Study:
    """Plan the sections in order. Each sees the plans of those before it."""
    study = replace(study, plans={})
    for key, section in sections.items():
        study = replace(study, plans={**study.plans, key: section.plan(study)})
    return study


def _read_study_file(path: Path, reader: Reader) -> CommonKeys:
    document = parse_toml(reader.read("study", path), path)
    if "shaft" in document:
        raise InputError(f"{path}: is a machine file, where a study file is expected.")
    return validate(study_file_schema(), document, str(path))


def _sections(file: CommonKeys, reader: Reader) -> dict[str, AnyKind]:
    """The sections that the file has, in the order in which they run."""
    sections = {}
    for key in KINDS:
        table = getattr(file, key)
        if table is not None:
            sections[key] = kind_of_section(key)(table, reader)
    if not sections:
        listed = ", ".join(f"[{key}]" for key in KINDS)
        raise InputError(f"has nothing to run. Add one of {listed}.")
    return sections


def _materials_of_variables(file: CommonKeys, catalogues: Iterable[UserTable]) -> list[str]:
    """The materials among which the design variables choose."""
    materials: list[str] = []
    for path, variable in file.variables.items():
        if is_material_path(path) and variable.choices:
            materials += [choice for choice in variable.choices if isinstance(choice, str)]
    return materials + materials_in_tables(catalogues)


def _variables(
    machine: Machine, file: CommonKeys, catalogues: Mapping[str, UserTable], reader: Reader
) -> dict[str, Variable]:
    variables: dict[str, Variable] = {}
    for name, table in file.variables.items():
        if name in catalogues:
            with under(f"variables.{name}"):
                variables[name] = catalogue_variable(machine, name, catalogues[name], reader)
        else:
            variables[name] = parse_variable(machine, name, table)
    return variables


def _reach(variables: Mapping[str, Variable]) -> Designs:
    """The values that the variables can give to each input or choice: its bounds, or a list."""
    reach: Designs = {}
    for name, variable in variables.items():
        set_twice = reach.keys() & variable.reach.keys()
        if set_twice:
            raise InputError(
                f"variables.{name}: sets {min(set_twice)}, which another variable sets."
            )
        reach |= variable.reach
    return reach


def _check_choices(source: MachineSource, reach: Designs) -> None:
    for path, names in reach.items():
        if path not in source.machine.choices:
            continue
        for name in dict.fromkeys(names):
            with under(f'variables: {path} = "{name}"'):
                source.check_choice(path, name)
