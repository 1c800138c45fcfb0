"""The machine file of a study, which is parsed again for each material or choice that it needs."""

from collections.abc import Iterable, Mapping
from copy import copy
from pathlib import Path

import tomlkit

from spinward.errors import InputError, under
from spinward.io.documents import parse_toml
from spinward.models.machine import Machine
from spinward.models.machine_file.load import parse_machine
from spinward.studies.problem.input_files import Reader
from spinward.studies.problem.schema import CommonKeys
from spinward.studies.study_kind import AnyKind


class MachineSource:
    """A machine file's content, and the machine that it gives.

    Attributes
    ----------
    path
        None for a study with no machine file, whose `machine` is then empty.
    machine
        Set by `load`.
    """

    machine: Machine

    def __init__(
        self, path: Path | None, content: bytes = b"", stress_table: bytes | None = None
    ) -> None:
        self.path = path
        self._content = content
        self._stress_table = stress_table
        self._spare_materials: list[str] = []

    @property
    def content(self) -> bytes:
        """The file's text."""
        return self._content

    def edited(self, content: bytes) -> "MachineSource":
        """The same file with another text, and not yet loaded."""
        source = copy(self)
        source._content = content
        return source

    def load(self, study_name: str, study_path: Path, more_materials: Iterable[str]) -> None:
        """Parse the machine, with the constants of further materials that a design may choose."""
        self._spare_materials = list(dict.fromkeys([*self._spare_materials, *more_materials]))
        if self.path is None:
            self.machine = Machine(study_name, study_path.name, {}, {}, {}, {})
        else:
            self.machine = parse_machine(
                self._content,
                self.path,
                spare=self._spare_materials,
                stress_table=self._stress_table,
            )

    def forget_stress_table(self) -> None:
        """Parse the machine from here on as if it named no table, if it has a shape to solve."""
        if self.path is None:
            return
        document = parse_toml(self._content, self.path)
        for part in ("bucket", "disc"):
            rotor = document.get(part)
            if isinstance(rotor, dict) and "shape" in rotor and rotor.pop("stress_table", None):
                self._content = tomlkit.dumps(document).encode()

    def check_choice(self, path: str, name: str) -> None:
        """Raise an `InputError` unless a study can give this `name` to the choice at `path`.

        A study swaps the name alone. That must give the very machine that a file with the name in
        it would give.
        """
        if self.path is None or path not in self.machine.choices:
            return
        if path.endswith(".stress_table"):
            raise InputError("a study has one stress table. Run a study for each.")
        materials = list(self._spare_materials)
        for key, choice in self.machine.choices.items():
            if key.endswith(".material"):
                materials.append(str(choice))
        try:
            parsed = parse_machine(
                self._content, self.path, {path: name}, materials, self._stress_table
            )
        except InputError as error:
            raise InputError(str(error).replace(f"{self.path} with --set: ", "")) from None
        swapped = self.machine.choosing({path: name})
        changed = [
            key for key, value in parsed.choices.items() if swapped.choices.get(key) != value
        ]
        changed += [key for key, value in parsed.inputs.items() if swapped.inputs.get(key) != value]
        if changed:
            raise InputError(
                f"changes {changed[0]} too, so it cannot vary within one study. "
                "Run a study for each."
            )


def open_machine_source(
    file: CommonKeys, sections: Mapping[str, AnyKind], reader: Reader, has_user_model: bool
) -> MachineSource:
    """Read the machine file that a study names, or check that the study can do without one."""
    if file.machine:
        path = reader.path(file.machine)
        with under("machine"):
            return MachineSource(path, reader.read("machine", path), reader.stress_tables.get(path))
    evaluates_designs = any(section.evaluates_designs() for section in sections.values())
    if not has_user_model and (evaluates_designs or file.variables or file.uncertain):
        raise InputError("machine: is missing. Name a machine file, or give your own --model.")
    for key, section in sections.items():
        if section.machine_file_needed_for:
            raise InputError(
                f"machine: is missing, and [{key}] needs one for {section.machine_file_needed_for}."
            )
    return MachineSource(None)
