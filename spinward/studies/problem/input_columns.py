"""A machine's inputs and choices, as the columns that a table of designs may have."""

from spinward.io.spreadsheet.lookalike_columns import WORDS_FOR_MATERIAL, KnownColumn
from spinward.models.machine import Machine
from spinward.models.machine_file.materials import library
from spinward.studies.problem.named_inputs import is_material_path


def known_input_columns(machine: Machine) -> list[KnownColumn]:
    """A column for each input, and for each choice that is a name."""
    # "at" stands in many a heading, such as "force at speed", that is no position.
    columns = [
        KnownColumn(path, declared.kind)
        for path, declared in machine.inputs.items()
        if not path.endswith(".at")
    ]
    loaded = [path.removeprefix("materials.") for path in machine.parts.get("materials", ())]
    for path, choice in machine.choices.items():
        if is_material_path(path):
            columns.append(
                KnownColumn(path, None, WORDS_FOR_MATERIAL, options=(*library(), *loaded))
            )
        elif isinstance(choice, str) and not path.endswith(".on"):
            columns.append(KnownColumn(path, None))
    return columns
