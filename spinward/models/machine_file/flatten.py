"""From a machine file's nested tables to inputs and choices under dotted paths."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pydantic.fields import FieldInfo

from spinward.errors import InputError, suggest, under
from spinward.io.validation import Table
from spinward.models.machine import DEFAULT, Choice, Derived, Input
from spinward.models.machine_file.fields import AnchoredPosition, AssumedQuantity, Quantity
from spinward.models.machine_file.schema import REPEATED_TABLES, SINGLE_TABLES, MachineFile

Parts = Mapping[str, Mapping[str, Table]]
"""For each name of a table, its entries by their paths: `parts["shaft"]["shaft.neck"]`."""


@dataclass
class MachineDraft:
    """A machine while it is being built. The cross-checks change it in place.

    Attributes
    ----------
    file
        The checked file.
    parts
        Its tables, by name and path.
    inputs, choices, origins, derived
        As in `Machine`.
    """

    file: MachineFile
    parts: Parts
    inputs: dict[str, Input] = field(default_factory=dict)
    choices: dict[str, Choice] = field(default_factory=dict)
    origins: dict[str, str] = field(default_factory=dict)
    derived: dict[str, Derived] = field(default_factory=dict)

    def add_table(self, table_path: str, table: Table) -> None:
        """Add a table's keys, and those of the single tables within it."""
        for key, field_info in type(table).model_fields.items():
            path = f"{table_path}.{key}"
            value = getattr(table, key)
            quantity = _declared_quantity(field_info)
            if quantity is not None:
                self._add_quantity(table_path, table, key, quantity)
            elif isinstance(value, Table):
                self.add_table(path, value)
            elif isinstance(value, str | int | tuple) and key != "name":
                self.choices[path] = value

    def follow(self, path: str, leader: str) -> None:
        """Make an input equal to the input `leader`, unless a design sets it."""
        self.inputs[path] = replace(self.inputs[path], value=0.0, follows=(leader,))

    def remove(self, path: str) -> None:
        """Remove an input, or the values of its list, so that no study can vary it to no effect."""
        for candidate in list(self.inputs):
            parent = candidate.rpartition(".")[0]
            if path in (candidate, parent):
                del self.inputs[candidate]

    def names_of(self, table_name: str) -> list[str]:
        """The names of a repeated table's entries, such as those of each `[[body]]`."""
        return [path.removeprefix(f"{table_name}.") for path in self.parts[table_name]]

    def _add_quantity(self, table_path: str, table: Table, key: str, quantity: Quantity) -> None:
        """Add the input for one key, or an input for each value of its list, from `key.1` on."""
        path = f"{table_path}.{key}"
        value = getattr(table, key)
        declared = Input(quantity.kind, quantity.limits, quantity.description)
        if isinstance(quantity, AssumedQuantity) and key not in table.model_fields_set:
            self.origins[path] = DEFAULT

        if isinstance(value, tuple):
            finite_limits = replace(quantity.limits, rigid=False)
            for number, entry in enumerate(value, start=1):
                self.inputs[f"{path}.{number}"] = replace(
                    declared, limits=finite_limits, value=entry
                )
        elif isinstance(value, AnchoredPosition):
            with under(path):
                offset, lengths_below = resolve_position(value, list(self.parts["shaft"]))
            self.inputs[path] = replace(declared, value=offset, follows=lengths_below)
        elif value is None and quantity.follows:
            for suffix in _path_suffixes(getattr(table, quantity.follows)):
                leader = f"{table_path}.{quantity.follows}{suffix}"
                self.inputs[path + suffix] = replace(declared, value=0.0, follows=(leader,))
        else:
            self.inputs[path] = replace(declared, value=value)


def flatten_machine_file(file: MachineFile) -> MachineDraft:
    """The inputs and choices of all of a file's tables but its materials, not yet cross-checked."""
    draft = MachineDraft(file, _collect_parts(file))
    for entries in draft.parts.values():
        for path, table in entries.items():
            draft.add_table(path, table)
    return draft


def resolve_position(
    position: AnchoredPosition, sections: Sequence[str]
) -> tuple[float, tuple[str, ...]]:
    """Express a position so that it moves with the shaft when a design changes its lengths.

    Parameters
    ----------
    position
        As the file gives it.
    sections
        The paths of the shaft's sections, from its lower end.

    Returns
    -------
    An offset in m, and the paths of the lengths that add up with it to the position.
    """
    if position.section is None:
        return position.offset, ()
    names = [section.removeprefix("shaft.") for section in sections]
    if position.section not in names:
        hint = suggest(position.section, names)
        raise InputError(f'"{position.section}" is no shaft section. {hint}')
    count_below = names.index(position.section)
    if position.at_end:
        count_below += 1
    return position.offset, tuple(f"{section}.length" for section in sections[:count_below])


def _collect_parts(file: MachineFile) -> Parts:
    """All tables by name and path, with layers, couplings, hot spots and corners."""
    parts: dict[str, dict[str, Table]] = {}
    for name in SINGLE_TABLES:
        table = getattr(file, name)
        parts[name] = {} if table is None else {name: table}
    for name in REPEATED_TABLES:
        parts[name] = _entries_by_path(name, getattr(file, name))
    parts["layer"] = {}
    for section_path, section in zip(parts["shaft"], file.shaft, strict=True):
        parts["layer"] |= _entries_by_path(f"{section_path}.layer", section.layer)
    for section_path, section in zip(parts["shaft"], file.shaft, strict=True):
        if section.coupling:
            parts.setdefault("coupling", {})[f"{section_path}.coupling"] = section.coupling
    hot_spots = file.bucket.hot_spot if file.bucket else []
    parts["hot_spot"] = _entries_by_path("bucket.hot_spot", hot_spots)
    corners = file.disc.shape.profile if file.disc and file.disc.shape else []
    parts["profile"] = _entries_by_path("disc.shape.profile", corners)
    shell_layers = file.containment.layer if file.containment else []
    parts["shell_layer"] = _entries_by_path("containment.layer", shell_layers)
    return parts


def _entries_by_path(table_path: str, entries: Sequence[Table]) -> dict[str, Table]:
    """The entries of a repeated table. One without a name goes by its number, from 1."""
    by_path = {}
    for number, entry in enumerate(entries, start=1):
        name = getattr(entry, "name", None) or number
        path = f"{table_path}.{name}"
        if path in by_path:
            raise InputError(f"{path}: is a duplicate name. Each [[{table_path}]] needs its own.")
        by_path[path] = entry
    return by_path


def _declared_quantity(field_info: FieldInfo) -> Quantity | None:
    """The annotation that makes a field an input, if it has one."""
    for annotation in field_info.metadata:
        if isinstance(annotation, Quantity):
            return annotation
    return None


def _path_suffixes(value: object) -> list[str]:
    """What follows a key in the paths of its inputs: ".1", ".2" and so on for a list."""
    if isinstance(value, tuple):
        return [f".{number}" for number in range(1, len(value) + 1)]
    return [""]
