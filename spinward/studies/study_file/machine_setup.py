"""What a study is of: a machine file with its choices, a user's solver, or both."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from spinward.errors import InputError, under
from spinward.io.spreadsheet.reader import UserTable
from spinward.models.evaluation import declared_outputs
from spinward.models.machine import Machine
from spinward.models.machine_file.load import parse_machine
from spinward.models.user_model import Function, Script, attach
from spinward.studies.problem import schema as tables
from spinward.studies.problem.design_variables import Designs, Variable
from spinward.studies.problem.input_files import Reader

Filed = tuple[bytes, Path] | None
"""A machine file's content and path, if the study has one."""


def read_machine(file: tables.StudyFile, reader: Reader, has_model: bool) -> Filed:
    if file.machine:
        with under("machine"):
            return reader.read("machine", reader.path(file.machine)), reader.path(file.machine)
    is_stored = file.sensitivity and file.sensitivity.stored
    others = (
        file.variables,
        file.uncertain,
        file.monte_carlo,
        file.reliability,
        file.calibrate,
        file.sweep,
    )
    if not has_model and (not is_stored or any(others)):
        raise InputError("machine: is missing. Name a machine file, or give your own --model.")
    if file.shell:
        raise InputError("machine: is missing, and [shell] needs one for the shell's geometry.")
    return None


def machine_of(filed: Filed, spare: Sequence[str], name: str, study: Path) -> Machine:
    if filed is None:
        return Machine(name, study.name, {}, {}, {}, {})
    return parse_machine(*filed, spare=spare)


def named(file: tables.StudyFile, listed: Iterable[UserTable]) -> list[str]:
    """The materials among which the variables choose. The machine must load them."""
    lists = [(path, each.choices or []) for path, each in file.variables.items()]
    for table in listed:
        lists += [(n, table.texts(n)) for n in table.names if n.casefold().endswith(".material")]
    wanted = (names for path, names in lists if path.casefold().endswith(".material"))
    return list(dict.fromkeys(name for names in wanted for name in names if isinstance(name, str)))


def reach_of(variables: Mapping[str, Variable]) -> Designs:
    found: Designs = {}
    for name, variable in variables.items():
        if twice := found.keys() & variable.reach.keys():
            raise InputError(f"variables.{name}: sets {min(twice)}, which another variable sets.")
        found |= variable.reach
    return found


def check_choices(filed: Filed, spare: Sequence[str], machine: Machine, reach: Designs) -> None:
    for path in (path for path in reach if path in machine.choices):
        for name in dict.fromkeys(reach[path]):
            with under(f'variables: {path} = "{name}"'):
                check_choice(filed, spare, machine, path, name)


def check_choice(
    filed: Filed, spare: Sequence[str], machine: Machine, path: str, name: str
) -> None:
    """A name must give the very machine that a file with that name in it would give."""
    if filed is None or path not in machine.choices:
        return
    own = [str(each) for key, each in machine.choices.items() if key.endswith(".material")]
    try:
        parsed = parse_machine(*filed, {path: name}, [*spare, *own])
    except InputError as error:
        raise InputError(str(error).replace(f"{filed[1]} with --set: ", "")) from None
    chosen = machine.choosing({path: name})
    changed = [p for p, c in parsed.choices.items() if chosen.choices.get(p) != c]
    changed += [p for p, i in parsed.inputs.items() if chosen.inputs.get(p) != i]
    if changed:
        raise InputError(
            f"changes {changed[0]} too, so it cannot vary within one study. Run a study for each."
        )


def with_model(machine: Machine, model: Function | str, reader: Reader) -> Machine:
    """A file is relative to the working folder, like any other argument of a command."""
    if isinstance(model, str):
        file, _, function = model.rpartition(":")
        if not (file.endswith(".py") and function.isidentifier()):
            raise InputError(f'--model: found "{model}"; expected FILE.py:FUNCTION.')
        with under("--model"):
            script = Script(Path(file).resolve(), function, reader.read("model", Path(file)))
        model, name = script, f"{Path(file).name}:{function}"
    elif callable(model):
        name = getattr(model, "__name__", type(model).__name__)
    else:
        raise InputError(f'model: found {model!r}; expected a function, or "FILE.py:FUNCTION".')
    return attach(machine, name, model, declared_outputs(machine))
