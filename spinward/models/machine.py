"""A checked machine: named SI inputs, the choices that are not numbers, and its parts."""

import os
import pickle
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from itertools import count, takewhile
from pathlib import Path
from typing import Any, Protocol, SupportsIndex

from spinward.errors import InputError, suggest
from spinward.io.mappings import as_path
from spinward.models.formula import Formulas
from spinward.models.inputs import Derived, Input, Limits
from spinward.models.memo import Memo
from spinward.models.stress_table import StressSource
from spinward.models.user_solver import Solver
from spinward.units import MASS

__all__ = ["DEFAULT", "Choice", "Derived", "Input", "Limits", "Machine", "MachineText"]

# What is not a number of the machine: a name, a switch, a count of elements, a table's axis.
Choice = str | int | bool | tuple[float, ...]
# The origin of a constant that a file leaves at its default.
DEFAULT = "Assumed: the default †"


class MachineText(Protocol):
    """The text that a machine was built from. `machine_file` knows how to change and write it."""

    @property
    def content(self) -> bytes: ...

    def replaced(self, machine: "Machine", changes: Mapping[str, object] | str) -> "Machine": ...

    def document(self, machine: "Machine") -> dict[str, Any]: ...

    def derived_value(self, machine: "Machine", path: str) -> float: ...

    def save(self, machine: "Machine", path: Path, overwrite: bool) -> None: ...


@dataclass(frozen=True)
class Machine(Memo):
    """A centrifuge as its file describes it. Make one with `load_machine`.

    Attributes
    ----------
    name
        The name in the file, or else the file's stem.
    source
        The file, as messages name it.
    inputs
        Every number, by dotted path.
    choices
        What is not a number, by dotted path: materials, theories, fixed meshes.
    parts
        For each table of the file, the path of each entry: `("shaft.motor", ...)`. Under `unused`
        stand the names of the file's materials that no part is made of.
    origins
        Where each material value and each assumed constant comes from, by dotted path.
    solver
        The user's own model, in a study that has one.
    derived
        The keys that a shape replaces, by dotted path. They are not among the `inputs`.
    stresses
        Where its finite-element stresses come from, if it has a shape or a stress table.
    text
        What it was built from. None if it has since been changed in another way than by `replace`.
    formulas
        The outputs that a study defines by arithmetic, by name.
    cases
        In a study with `[[case]]`, the machine of each case. This one then stands for them all.
    """

    name: str
    source: str = field(compare=False)
    inputs: Mapping[str, Input] = field(repr=False)
    choices: Mapping[str, Choice] = field(repr=False)
    parts: Mapping[str, tuple[str, ...]] = field(repr=False)
    origins: Mapping[str, str] = field(repr=False)
    solver: Solver | None = field(default=None, repr=False)
    derived: Mapping[str, Derived] = field(default_factory=dict, repr=False)
    stresses: StressSource = field(default_factory=StressSource, repr=False)
    text: MachineText | None = field(default=None, repr=False, compare=False)
    formulas: Formulas = field(default_factory=dict, repr=False)
    cases: Mapping[str, "Machine"] = field(default_factory=dict, repr=False)

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        """A worker gets the machine with every chunk, so it unpickles it once and keeps it.

        What the worker has cached on the machine then serves the next chunk too.
        """
        if self.solver:
            return super().__reduce_ex__(protocol)
        return _unpickle_machine, (self.once(_pickle_fields),)

    def _repr_html_(self) -> str:
        """Its summary in a notebook."""
        from spinward.reports.notebook import machine_html

        return machine_html(self)

    # Without this, Python would iterate by asking for machine[0], machine[1] and so on.
    __iter__ = None

    def __contains__(self, path: str) -> bool:
        """Whether `machine[path]` has a value."""
        try:
            self[path]
        except InputError:
            return False
        return True

    def __getitem__(self, path: str) -> Any:
        """An input in SI, a tuple for a list of them, or a choice, by its dotted path."""
        if not isinstance(path, str):
            raise InputError(f'found {path!r}; expected a path such as "bucket.load".')
        if self.cases or path in self.set_by_solver:
            raise InputError(f"{path}: may depend on the case or the solver. Call evaluate.")
        if path in self.choices:
            return self.choices[path]
        if path in self.derived and self.derived[path].formula and self.text:
            return self.text.derived_value(self, path)
        if path not in self.inputs and self.entries(path):
            return tuple(self[entry] for entry in self.entries(path))
        declared = self.input(path)
        if declared.value is None:
            raise InputError(f"{self.source}: {path} has no value.")
        return sum((self[leader] for leader in declared.follows), start=declared.value)

    def to_dict(self) -> dict[str, Any]:
        """The machine as a new mapping with the structure of its file, for `load_machine`.

        Quantities are texts with their units. For one value in SI, use `machine["bucket.load"]`.
        """
        return self.file_text().document(self)

    def replace(self, changes: Mapping[str, object] | str) -> "Machine":
        """A new machine, as if its file were edited. This one stays as it is.

        What follows a replaced input still follows it, as a body at "neck.end" does the neck.

        Parameters
        ----------
        changes
            Inputs and choices by dotted path, and any new "name". A value is a text with its unit
            or an SI number, as in `{"bucket.load": "550 g", "containment.thickness": 0.008}`. A
            material may be any of the library or of the file. Nested tables, or TOML such as the
            `block` of a fit, are merged into the machine's. A table that it lacks is added.

        Raises
        ------
        InputError
            For an unknown path, or a value that the machine's file could not have.
        """
        return self.file_text().replaced(self, changes)

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write a machine file that loads to this machine, with the comments of its source.

        Parameters
        ----------
        path
            The TOML file. A stress table is copied beside it, unless it is found from there.
        overwrite
            Whether to replace a file that has another content.

        Raises
        ------
        InputError
            If such a file is in the way, or the place cannot be written.
        """
        self.file_text().save(self, as_path(path, "path"), overwrite)

    def file_text(self) -> MachineText:
        """Its `text`, or an `InputError` if a file cannot describe it."""
        if self.text is None or self.solver:
            raise InputError(
                f"machine: {self.name} has a solver or settings that no machine file holds. Start "
                "from what load_machine returns."
            )
        return self.text

    def has(self, part: str) -> bool:
        """Whether the file has a table of this name."""
        return bool(self.parts.get(part))

    @property
    def supports(self) -> tuple[str, ...]:
        """The paths of the bearings, the pedestals and the mounts, in that order."""
        return (*self.parts["bearing"], *self.parts["pedestal"], *self.parts["mounts"])

    @property
    def couplings(self) -> tuple[str, ...]:
        """The paths of the couplings, such as `shaft.joint.coupling`, from the lower end."""
        return self.parts.get("coupling", ())

    @property
    def tubes(self) -> tuple[str, ...]:
        """The paths of the shaft's sections that are no couplings, and then of all layers."""
        beams = [part for part in self.parts["shaft"] if f"{part}.coupling" not in self.couplings]
        return (*beams, *self.parts["layer"])

    @property
    def carrier(self) -> str:
        """The table of what carries the samples: "disc" if there is one, or else "bucket"."""
        return "disc" if self.has("disc") else "bucket"

    @property
    def swept_radii(self) -> tuple[str, ...]:
        """The paths of the radii that the shell must clear."""
        if self.has("disc"):
            return ("disc.outer_radius",)
        if "bucket.swept_radius" in self.derived:
            return ("bucket.swept_radius",)
        if self.has("bucket"):
            return ("bucket.radius", "bucket.load_radius")
        return ()

    @property
    def set_by_solver(self) -> tuple[str, ...]:
        """The inputs whose values the user's solver gives, for each design."""
        return self.solver.sets if self.solver else ()

    def material(self, part: str) -> str:
        """The path of a part's material, such as `materials.S355`."""
        name = self.choices.get(f"{part}.material")
        return f"materials.{name}"

    def choosing(self, choices: Mapping[str, str]) -> "Machine":
        """The machine with other choices, such as another of its materials for a part."""
        changes = tuple(
            (path, choice)
            for path, choice in choices.items()
            if path in self.choices and (self.cases or self.choices[path] != choice)
        )
        if not changes:
            return self
        variants = self.once(_variant_cache)
        if changes not in variants:
            cases = {name: case.choosing(choices) for name, case in self.cases.items()}
            chosen = {**self.choices, **dict(changes)}
            variants[changes] = replace(self, choices=chosen, cases=cases, text=None)
        return variants[changes]

    def series(self, path: str) -> tuple[float, ...]:
        """A choice that is a list of numbers. It is empty where the file leaves it out."""
        choice = self.choices.get(path)
        return choice if isinstance(choice, tuple) else ()

    def whole(self, path: str) -> int:
        """A choice that is a whole number. It is 0 where the file leaves it out."""
        choice = self.choices.get(path)
        return choice if isinstance(choice, int) else 0

    def entries(self, path: str) -> tuple[str, ...]:
        """The inputs that make up a value: itself, or those of its list, from `path.1` on."""
        if path in self.inputs:
            return (path,)
        numbered = (f"{path}.{number}" for number in count(1))
        return tuple(takewhile(self.inputs.__contains__, numbered))

    def layers(self, section: str) -> tuple[str, ...]:
        """The paths of a shaft section, and then of the layers on it. A coupling has none."""
        if f"{section}.coupling" in self.couplings:
            return ()
        layers = [path for path in self.parts["layer"] if path.rpartition(".layer.")[0] == section]
        return (section, *layers)

    def run_input(self, path: str) -> Input:
        """How to read a run's own value of an input. A shaped rotor's load counts as one here."""
        if path == "disc.load" and path in self.derived:
            return Input(MASS, Limits(at_least=0), "Mass of the filling of all cavities")
        return self.input(path)

    def refuse_derived(self, path: str) -> None:
        """Raise an `InputError` if a shape replaces this key, or the table that it is in."""
        for replaced, derived in self.derived.items():
            if path == replaced or path.startswith(f"{replaced}."):
                raise InputError(f'"{path}" is no input of {self.source}: it {derived.why}')

    def input(self, path: str) -> Input:
        """The input at a path, or an `InputError` that suggests the nearest."""
        if path in self.inputs:
            return self.inputs[path]
        self.refuse_derived(path)
        table = path.partition(".")[0]
        if table in self.parts and not self.has(table):
            hint = f"It has no [{table}]."
        elif self.entries(path):
            hint = f'It is a list: name one value, as in "{path}.1", or use a scale.'
        else:
            hint = suggest(path, self.inputs) or "`spinward outputs` lists them."
        raise InputError(f'"{path}" is no numeric input of {self.source}. {hint}')


def _pickle_fields(machine: Machine) -> bytes:
    return pickle.dumps([getattr(machine, attribute.name) for attribute in fields(machine)])


@lru_cache(maxsize=8)
def _unpickle_machine(content: bytes) -> Machine:
    return Machine(*pickle.loads(content))


def _variant_cache(machine: Machine) -> dict[tuple[tuple[str, str], ...], Machine]:
    """The results of `choosing`, so that what is cached on a variant is computed only once too."""
    return {}
