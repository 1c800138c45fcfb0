"""Write a ROSS rotor as a machine file that a person can read and go on editing."""

import json
import re
import textwrap
import unicodedata
from collections.abc import Container, Mapping, Sequence
from pathlib import Path

from spinward import units as u
from spinward.errors import InputError
from spinward.io.documents import read_bytes
from spinward.io.spreadsheet.cells import file_and_sheet
from spinward.io.spreadsheet.excel_file import SIGNATURES
from spinward.limits import MOST_DOCUMENT_BYTES
from spinward.models.machine_file import materials
from spinward.models.machine_file.load import parse_machine
from spinward.models.ross_import import elements as e
from spinward.models.ross_import import node_mapping, workbook
from spinward.models.ross_import.saved_rotor import read_saved
from spinward.version import FORMAT

Keys = dict[str, object]

_LAWS = {"k": ("stiffness", u.STIFFNESS), "c": ("damping", u.DAMPING), "m": ("added_mass", u.MASS)}


def import_ross(
    file: str, bearings: Sequence[tuple[int, str]] = (), disks: str | None = None
) -> tuple[str, list[str]]:
    """The machine file's text, and notes for its owner. `bearings` are nodes and workbooks."""
    path = Path(file_and_sheet(file)[0])
    content = read_bytes(path, MOST_DOCUMENT_BYTES)
    is_table = content.startswith(SIGNATURES) or path.suffix.lower() in (".csv", ".tsv", ".txt")
    source = workbook.read_workbook(file) if is_table else read_saved(content, path)
    if disks:
        workbook.add_disks(source, disks)
    for node, given in bearings:
        workbook.add_bearing(source, node, given)
    if not source.springs:
        source.note("There are no bearings, so the shaft is not held. Add them, or use --bearing.")
    if not source.speeds:
        source.note(
            "The source has no running speed. Outputs that need one wait for operation.speed."
        )
    source.note("ROSS stores no unbalance. Add an [[unbalance]] to get a response.")
    text = _text(source, path)
    try:
        parse_machine(text.encode(), path)
    except InputError as error:
        raise InputError(f"{error}\nThat is in the machine that this file converts to.") from None
    return text, source.notes


def _text(source: e.Source, path: Path) -> str:
    if not source.shaft:
        raise InputError(f"{path}: has no shaft element.")
    last = max(element.node for element in source.shaft) + 1
    bearings, under = node_mapping.supports(source, last)
    bodies = [mass for mass in source.masses if mass.node <= last]
    sections = node_mapping.sections(source.shaft, {part.node for part in (*bodies, *bearings)})

    about = f"Converted from the ROSS rotor {_quoted(path.name)}, with its mesh. Node 0 is at 0 mm."
    blocks = [f"{_comment(about, *source.notes)}\nformat = {FORMAT}\nname = {_quoted(path.stem)}"]
    if source.speeds:
        blocks.append(
            _table("[operation]", {k: _value(v, u.SPEED) for k, v in source.speeds.items()})
        )
    named: dict[e.Material, str] = {}
    for material in dict.fromkeys(element.tube.material for element in source.shaft):
        # Under a library material's name it would inherit that one's other values.
        named[material] = _name(material.name, [*named.values(), *materials.library()], "material")
        keys: Keys = {"density": _value(material.density, u.DENSITY)}
        keys |= {
            k: _value(getattr(material, k), u.STRESS) for k in ("youngs_modulus", "shear_modulus")
        }
        name = named[material]
        blocks.append(_table(f"[materials.{name if name.isascii() else _quoted(name)}]", keys))

    places, height = dict[int, tuple[str, str]](), 0.0
    for section in sections:
        end, length = section.first + section.count, section.count * section.element_length
        name, height = f"nodes-{section.first}-{end}", height + length
        places.setdefault(0, (f"{name}.start", "Node 0"))
        places[end] = f"{name}.end", f"Node {end}, at {u.show(height, u.LENGTH, 7)}"
        keys = {"name": name, "length": _value(length, u.LENGTH), "elements": section.count}
        blocks.append(_table("[[shaft]]", keys | _tube(section.tubes[0], named, False)))
        blocks += [
            _table("[[shaft.layer]]", _tube(tube, named, True)) for tube in section.tubes[1:]
        ]

    for table, parts in (("body", bodies), ("bearing", bearings)):
        names: list[str] = []
        for part in parts:
            names.append(_name(part.name, names, table))
            keys = {"name": names[-1], "at": places[part.node][0]}
            keys |= _mass(part) if isinstance(part, e.Mass) else _spring(part)
            blocks.append(f"{_comment(places[part.node][1])}\n{_table(f'[[{table}]]', keys)}")
    for node, spring in sorted(under.items()):
        mass = sum(each.mass for each in source.masses if each.node == node)
        keys = {"name": f"node-{node}", "mass": _value(mass, u.MASS)}
        blocks.append(_table("[[pedestal]]", keys | (_spring(spring) if spring else {})))
    return "\n\n".join(blocks) + "\n"


def _tube(tube: e.Tube, named: Mapping[e.Material, str], is_layer: bool) -> Keys:
    sizes = {
        "diameter": True,
        "bore": is_layer or tube.bore,
        "end_diameter": tube.end_diameter != tube.diameter,
        "end_bore": tube.end_bore != tube.bore,
    }
    keys: Keys = {key: _value(getattr(tube, key), u.LENGTH) for key in sizes if sizes[key]}
    keys["material"] = named[tube.material]
    switches = ("shear_deformation", "rotary_inertia", "gyroscopic")
    keys |= {key: False for key in switches if not getattr(tube, key)}
    return keys | ({"shear_factor": round(tube.shear_factor, 10)} if tube.shear_factor else {})


def _mass(part: e.Mass) -> Keys:
    inertias = {"diametral_inertia": part.diametral, "polar_inertia": part.polar}
    keys: Keys = {"mass": _value(part.mass, u.MASS)}
    return keys | {key: _value(value, u.INERTIA) for key, value in inertias.items() if value}


def _spring(spring: e.Spring) -> Keys:
    keys: Keys = {}
    for letter, (law, kind) in _LAWS.items():
        xx, xy, yx, yy = (spring.coefficients[letter + axes] for axes in e.AXES)
        alike = letter != "m" and xx == yy and min(xx) >= 0
        direct = {law: xx} if alike else {f"{law}_xx": xx, f"{law}_yy": yy}
        terms = direct if any(xx + yy) else {}
        terms |= {
            f"{law}_{axes}": values for axes, values in (("xy", xy), ("yx", yx)) if any(values)
        }
        for key, values in terms.items():
            texts = [_value(value, kind) for value in values]
            keys[key] = texts if len(set(texts)) > 1 else texts[0]
    if any(isinstance(value, list) for value in keys.values()):
        axis: Keys = {"speeds": [_value(speed, u.SPEED) for speed in spring.speeds]}
        keys = axis | ({"interpolation": "linear"} if spring.linear else {}) | keys
    return keys if spring.link is None else {"on": f"node-{spring.link}", **keys}


def _value(value: float, kind: u.Kind) -> str:
    return f"{value / kind.factor + 0.0:.10g} {kind.shown}"


def _name(tag: str, taken: Container[str], otherwise: str) -> str:
    """A name of letters, digits and hyphens that is not taken."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", tag).lower())
    name = base = "-".join(words) or otherwise
    number = 1
    while name in taken:
        number += 1
        name = f"{base}-{number}"
    return name


def _quoted(value: object) -> str:
    """JSON's strings, numbers and lists are TOML's too, once only printable characters remain."""
    if isinstance(value, str):
        value = "".join(character for character in value if character.isprintable())
    return json.dumps(value, ensure_ascii=False)


def _table(header: str, keys: Keys) -> str:
    lines = [header]
    for key, value in keys.items():
        lines.append(f"{key} = {_quoted(value)}")
        if isinstance(value, list) and len(lines[-1]) > 100:
            rows = (_quoted(value[start : start + 4])[1:-1] for start in range(0, len(value), 4))
            lines[-1] = f"{key} = [\n" + "".join(f"  {row},\n" for row in rows) + "]"
    return "\n".join(lines)


def _comment(*paragraphs: str) -> str:
    printable = ("".join(filter(str.isprintable, text)) for text in paragraphs)
    return "\n".join(f"# {line}" for text in printable for line in textwrap.wrap(text, 98))
