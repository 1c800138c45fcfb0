"""Write a ROSS rotor as the text of a machine file."""

import re
import unicodedata
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from spinward import units as u
from spinward.caveats import texts_of
from spinward.errors import InputError
from spinward.models.machine_file import materials
from spinward.models.ross_import import node_mapping
from spinward.models.ross_import.elements import (
    DIRECTIONS,
    Coupling,
    LumpedMass,
    Material,
    RossRotor,
    Spring,
    Tube,
)
from spinward.models.ross_import.node_mapping import Section
from spinward.models.ross_import.toml_text import format_comment, format_table, format_value
from spinward.version import FORMAT

# The keys of one TOML table, in the order in which they are written.
_Entries = dict[str, object]

# For the first letter of each of ROSS's coefficients: the machine file's key, and its kind.
_COEFFICIENT_KEYS = {
    "k": ("stiffness", u.STIFFNESS),
    "c": ("damping", u.DAMPING),
    "m": ("added_mass", u.MASS),
}
_COUPLING_KEYS = {
    "stiffness": u.STIFFNESS,
    "tilt_stiffness": u.TILT_STIFFNESS,
    "damping": u.DAMPING,
    "tilt_damping": u.TILT_DAMPING,
}


@dataclass(frozen=True)
class _NodePosition:
    """A node as the key `at` names it, and the comment that ties it to ROSS's numbering."""

    at: str
    comment: str


def format_machine_file(rotor: RossRotor, path: Path) -> str:
    """Write a rotor as a machine file with the same mesh.

    Parameters
    ----------
    rotor
        The elements. Its warnings become the comment at the top.
    path
        The file that it came from, which gives the machine its name.

    Returns
    -------
    TOML text, which is not yet checked as a machine.
    """
    if not rotor.shaft:
        raise InputError(f"{path}: has no shaft element.")
    last_node = max(element.node for element in rotor.shaft) + 1
    bearings, pedestal_springs = node_mapping.bearings_and_pedestals(rotor, last_node)
    bodies = [mass for mass in rotor.masses if mass.node <= last_node]
    occupied_nodes = {part.node for part in (*bodies, *bearings)}
    sections = node_mapping.shaft_sections(rotor.shaft, occupied_nodes)
    material_names = _name_materials(rotor)
    positions = _node_positions(sections)

    blocks = [_preamble(rotor, path)]
    if rotor.operating_speeds:
        speeds = {key: _quantity(speed, u.SPEED) for key, speed in rotor.operating_speeds.items()}
        blocks.append(format_table("[operation]", speeds))
    for material, name in material_names.items():
        blocks.append(_material_table(material, name))
    for section in sections:
        blocks += _section_tables(section, material_names)
    blocks += _part_tables("body", bodies, positions)
    blocks += _part_tables("bearing", bearings, positions)
    for node in sorted(pedestal_springs):
        blocks.append(_pedestal_table(rotor, node, pedestal_springs[node]))
    return "\n\n".join(blocks) + "\n"


def _preamble(rotor: RossRotor, path: Path) -> str:
    """The opening comment with the warnings, and the keys before the first table."""
    origin = (
        f"Converted from the ROSS rotor {format_value(path.name)}, with its mesh. Node 0 is at "
        "0 mm."
    )
    comment = format_comment(origin, *texts_of(rotor.caveats))
    return f"{comment}\nformat = {FORMAT}\nname = {format_value(path.stem)}"


def _name_materials(rotor: RossRotor) -> dict[Material, str]:
    """A name for each material. Under a library material's, it would inherit that one's values."""
    names: dict[Material, str] = {}
    tubes = [element.tube for element in rotor.shaft if isinstance(element.tube, Tube)]
    for material in dict.fromkeys(tube.material for tube in tubes):
        taken = [*names.values(), *materials.library()]
        names[material] = _unique_name(material.name, taken, default="material")
    return names


def _node_positions(sections: Sequence[Section]) -> dict[int, _NodePosition]:
    """The position of node 0, and of the node at the end of each section."""
    positions = {0: _NodePosition(f"{sections[0].name}.start", "Node 0")}
    height = 0.0
    for section in sections:
        height += section.length
        comment = f"Node {section.last_node}, at {u.show(height, u.LENGTH, count=7)}"
        positions[section.last_node] = _NodePosition(f"{section.name}.end", comment)
    return positions


def _material_table(material: Material, name: str) -> str:
    key = name if name.isascii() else format_value(name)
    entries = {
        "density": _quantity(material.density, u.DENSITY),
        "youngs_modulus": _quantity(material.youngs_modulus, u.STRESS),
        "shear_modulus": _quantity(material.shear_modulus, u.STRESS),
    }
    return format_table(f"[materials.{key}]", entries)


def _section_tables(section: Section, material_names: Mapping[Material, str]) -> list[str]:
    """A `[[shaft]]` for the section's first tube, and a `[[shaft.layer]]` for each other."""
    core = section.tubes[0]
    entries: _Entries = {"name": section.name, "length": _quantity(section.length, u.LENGTH)}
    if isinstance(core, Coupling):
        entries["diameter"] = _quantity(core.diameter, u.LENGTH)
        coupling = format_table("[shaft.coupling]", _coupling_entries(core))
        return [format_table("[[shaft]]", entries), coupling]
    entries["elements"] = section.element_count
    entries |= _tube_entries(core, material_names, is_layer=False)
    entries |= _damping_entries(core, default=None)
    layers = [tube for tube in section.tubes[1:] if isinstance(tube, Tube)]
    tables = [format_table("[[shaft]]", entries)]
    for layer in layers:
        layer_entries = _tube_entries(layer, material_names, is_layer=True)
        layer_entries |= _damping_entries(layer, default=core)
        tables.append(format_table("[[shaft.layer]]", layer_entries))
    return tables


def _part_tables(
    table: str, parts: Sequence[LumpedMass | Spring], positions: Mapping[int, _NodePosition]
) -> list[str]:
    """A `[[body]]` or a `[[bearing]]` for each part, under a comment that names its node."""
    tables = []
    names: list[str] = []
    for part in parts:
        name = _unique_name(part.name, names, default=table)
        names.append(name)
        position = positions[part.node]
        entries: _Entries = {"name": name, "at": position.at}
        entries |= _mass_entries(part) if isinstance(part, LumpedMass) else _spring_entries(part)
        tables.append(
            format_comment(position.comment) + "\n" + format_table(f"[[{table}]]", entries)
        )
    return tables


def _pedestal_table(rotor: RossRotor, node: int, spring: Spring | None) -> str:
    parts = [part for part in rotor.masses if part.node == node]
    mass_x = sum(part.mass + part.excess_mass[0] for part in parts)
    mass_y = sum(part.mass + part.excess_mass[1] for part in parts)
    mass = min(mass_x, mass_y)
    entries: _Entries = {"name": _pedestal_name(node), "mass": _quantity(mass, u.MASS)}
    for key, value in (("mass_x", mass_x), ("mass_y", mass_y)):
        if value != mass:
            entries[key] = _quantity(value, u.MASS)
    if spring:
        entries |= _spring_entries(spring)
    return format_table("[[pedestal]]", entries)


def _tube_entries(tube: Tube, material_names: Mapping[Material, str], is_layer: bool) -> _Entries:
    """The keys of a tube that differ from a machine file's defaults."""
    entries: _Entries = {"diameter": _quantity(tube.diameter, u.LENGTH)}
    if tube.bore or is_layer:  # A layer's bore defaults to the diameter under it, and not to 0.
        entries["bore"] = _quantity(tube.bore, u.LENGTH)
    if tube.end_diameter != tube.diameter:
        entries["end_diameter"] = _quantity(tube.end_diameter, u.LENGTH)
    if tube.end_bore != tube.bore:
        entries["end_bore"] = _quantity(tube.end_bore, u.LENGTH)
    entries["material"] = material_names[tube.material]
    for switch in ("shear_deformation", "rotary_inertia", "gyroscopic"):
        if not getattr(tube, switch):
            entries[switch] = False
    if tube.shear_factor:
        entries["shear_factor"] = round(tube.shear_factor, 10)
    if tube.axial_force:
        entries["axial_force"] = _quantity(tube.axial_force, u.FORCE)
    return entries


def _damping_entries(tube: Tube, default: Tube | None) -> _Entries:
    """ROSS's alpha and beta. By default a section has none, and a layer has its section's."""
    entries: _Entries = {}
    for key, kind in (("mass_damping", u.RATE), ("stiffness_damping", u.TIME)):
        if getattr(tube, key) != getattr(default, key, 0):
            entries[key] = _quantity(getattr(tube, key), kind)
    return entries


def _coupling_entries(coupling: Coupling) -> _Entries:
    entries: _Entries = {}
    for key, kind in _COUPLING_KEYS.items():
        in_x, in_y = getattr(coupling, key)
        if in_x or "stiffness" in key:
            entries[key] = _quantity(in_x, kind)
        if in_y != in_x:
            entries[f"{key}_yy"] = _quantity(in_y, kind)
    if coupling.torsional_stiffness:
        entries["torsional_stiffness"] = _quantity(coupling.torsional_stiffness, u.TILT_STIFFNESS)
    entries["ignore_length"] = True
    return entries


def _mass_entries(part: LumpedMass) -> _Entries:
    entries: _Entries = {"mass": _quantity(part.mass, u.MASS)}
    if part.diametral_inertia:
        entries["diametral_inertia"] = _quantity(part.diametral_inertia, u.INERTIA)
    if part.polar_inertia:
        entries["polar_inertia"] = _quantity(part.polar_inertia, u.INERTIA)
    return entries


def _spring_entries(spring: Spring) -> _Entries:
    """What a spring stands on, the speeds of any table, and its coefficients."""
    coefficients: _Entries = {}
    for letter, (key, kind) in _COEFFICIENT_KEYS.items():
        for suffix, values in _nonzero_terms(spring, letter).items():
            texts = [_quantity(value, kind) for value in values]
            varies_with_speed = len(set(texts)) > 1
            coefficients[key + suffix] = texts if varies_with_speed else texts[0]

    if spring.tilt_damping:
        coefficients["tilt_damping"] = _quantity(spring.tilt_damping, u.TILT_DAMPING)

    entries: _Entries = {}
    if spring.linked_node is not None:
        entries["on"] = _pedestal_name(spring.linked_node)
    if any(isinstance(value, list) for value in coefficients.values()):
        entries["speeds"] = [_quantity(speed, u.SPEED) for speed in spring.speeds]
        if spring.interpolation == "linear":
            entries["interpolation"] = "linear"
    return entries | coefficients


def _nonzero_terms(spring: Spring, letter: str) -> dict[str, tuple[float, ...]]:
    """The terms of the matrix k, c or m, by the suffix of their key. An isotropic one has none."""
    xx, xy, yx, yy = (spring.coefficients[letter + direction] for direction in DIRECTIONS)
    terms = {}
    if any(xx) or any(yy):
        # The key without a suffix takes no negative value, and does not exist for a mass.
        if xx == yy and min(xx) >= 0 and letter != "m":
            terms[""] = xx
        else:
            terms["_xx"] = xx
            terms["_yy"] = yy
    if any(xy):
        terms["_xy"] = xy
    if any(yx):
        terms["_yx"] = yx
    return terms


def _pedestal_name(node: int) -> str:
    return f"node-{node}"


def _quantity(value: float, kind: u.Kind) -> str:
    """An SI value with ten digits, in the unit that people see."""
    shown_value = value / kind.factor + 0.0  # Adding 0.0 turns -0.0 into 0.0.
    return f"{shown_value:.10g} {kind.shown}"


def _unique_name(tag: str, taken: Container[str], default: str) -> str:
    """One of ROSS's tags as a name of letters, digits and hyphens, numbered if it is taken."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", tag).lower())
    base = "-".join(words) or default
    name = base
    number = 1
    while name in taken:
        number += 1
        name = f"{base}-{number}"
    return name
