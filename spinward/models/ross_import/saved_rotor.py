"""Rotors that ROSS 1.x to 3.x saved as TOML or JSON: one table for each element, in SI."""

import math
import re
from collections.abc import Collection
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

from spinward.errors import InputError, all_at_once, under
from spinward.io.documents import Document, parse_document
from spinward.models.ross_import import elements as e
from spinward.units import quote

# These classes all act through the table of coefficients that they save.
_SPRINGS = re.compile(
    r"BearingElement|SealElement|(Ball|Roller)BearingElement|BearingFluidFlow|PlainJournal"
    r"|TiltingPad|ThrustPad|SqueezeFilmDamper|(Labyrinth|HolePattern|Hybrid)Seal|(Cylindrical"
    r"|FluidFilm|FixedGeometry|PartialArc|Elliptical|OffsetHalves|MultiLobe|PressureDam)Bearing"
)
_COSMETIC = {"tag", "color", "scale_factor"}
_AXIAL = {"kzz", "czz", "mzz", "mz"}
_SWITCHES = ("shear_effects", "rotary_inertia", "gyroscopic")
_UNMODELLED = {
    "axial_force": "stiffening by an axial force",
    "torque": "coupling by a torque",
    "alpha": "damping in proportion to mass",
    "beta": "damping in proportion to stiffness",
    "modal_damping_ratio": "modal damping",
    "default_damping_ratio": "modal damping",
}


def read_saved(content: bytes, path: Path) -> e.Source:
    """The rotor in a file. One error names everything in it that cannot be carried over."""
    document, source, problems = parse_document(content, path), e.Source(), []
    if not any(name.startswith(("ShaftElement", "CouplingElement")) for name in document):
        found = ", ".join(list(document)[:5]) or "nothing"
        raise InputError(f"{path}: is no single ROSS rotor: it has no ShaftElement, but {found}.")
    is_recent = bool(re.match(r"[3-9]\.", str(document.get("ross_version"))))
    for name, table in document.items():
        if name != "ross_version" and not name.startswith("_"):
            try:
                with under(f"{path}: {name}"):
                    _add(source, f"{path}: {name}", name, table, is_recent)
            except InputError as error:
                problems.append(str(error))
    if problems:
        raise all_at_once(problems)
    return source


def _add(source: e.Source, where: str, name: str, found: Any, is_recent: bool) -> None:
    if not isinstance(found, dict):
        raise InputError(f"found {quote(found)}; expected the table of an element.")
    table = {key: value for key, value in found.items() if value is not None}
    kind, _, tag = name.partition("_")
    plain = kind.removesuffix("6DoF")
    if name == "parameters":
        _refuse_others(table, ("min_w", "max_w", "rated_w"))
        given = {key: _number(table, key, 0.0) for key in ("min_w", "max_w", "rated_w")}
        if top := given["max_w"] or given["rated_w"]:
            source.speeds = {"speed": top} | (
                {"min_speed": given["min_w"]} if "min_w" in table else {}
            )
    elif plain == "ShaftElement":
        tube = _tube(source, table, is_early=kind != plain and "shear_method_calc" not in table)
        source.shaft.append(e.ShaftElement(where, tag, _node(table), _number(table, "L"), tube))
    elif plain == "DiskElement":
        _refuse_others(table, ("n", "m", "Id", "Ip"))
        inertias = (_number(table, key) for key in ("m", "Id", "Ip"))
        source.masses.append(e.Mass(where, tag, _node(table), *inertias))
    elif plain == "PointMass":
        _refuse_others(table, ("n", "m", "mx", "my"))
        x, y = (_number(table, key if key in table else "m") for key in ("mx", "my"))
        if x != y:
            raise InputError(
                f"mx and my: found {x:g} and {y:g}; a mass is the same in x and y here."
            )
        source.masses.append(e.Mass(where, tag, _node(table), x))
    elif _SPRINGS.fullmatch(plain):
        source.springs.append(_spring(source, where, tag, table, is_recent))
    else:
        raise InputError(f"a {kind} cannot be carried over: Spinward has no such element.")


def _tube(source: e.Source, table: Document, is_early: bool) -> e.Tube:
    shape = ("odl", "idl", "odr", "idr")
    _refuse_others(table, ("n", "L", "material", "shear_method_calc", *shape, *_SWITCHES))
    odl, idl, odr, idr = (_number(table, key if key in table else f"{key[:2]}l") for key in shape)
    with under("material"):
        found = table.get("material")
        if not isinstance(found, dict):
            raise InputError(f"found {quote(found)}; expected a table with rho, E and G_s.")
        values = (_number(found, key) for key in ("rho", "E", "G_s"))
        material = e.Material(str(found.get("name") or "material"), *values)
    switches = [table.get(key, True) for key in _SWITCHES]
    for key, value in zip(_SWITCHES, switches, strict=True):
        if value not in (True, False):
            raise InputError(f"{key}: found {quote(value)}; expected true or false.")
    method, factor = table.get("shear_method_calc", "cowper"), None
    if method not in ("cowper", "hutchinson"):
        raise InputError(
            f'shear_method_calc: found {quote(method)}; allowed: "cowper", "hutchinson".'
        )
    if is_early:
        source.note(
            "ShaftElement6DoF gets Cowper's shear factor, as in today's ROSS. Early versions used "
            "Hutchinson's, which makes a short thick shaft a little stiffer."
        )
    if method == "hutchinson" and material.shear_modulus > 0 and odl + odr > 0:
        factor = _hutchinson((idl + idr) / (odl + odr), material)
        source.note(
            'Each shear_factor is the one that ROSS computes for "hutchinson". That lacks a '
            "factor 1 + ν against Hutchinson's paper. Remove it to get Cowper's."
        )
    return e.Tube(odl, idl, odr, idr, material, factor, *map(bool, switches))


def _hutchinson(bore_ratio: float, material: e.Material) -> float:
    nu = material.youngs_modulus / (2 * material.shear_modulus) - 1
    hollow = (bore_ratio / (1 + bore_ratio**2)) ** 2
    return 6 * (1 + nu) / (7 + 12 * nu + 4 * nu**2 + 4 * hollow * (5 + 6 * nu + 2 * nu**2))


def _spring(source: e.Source, where: str, tag: str, table: Document, is_recent: bool) -> e.Spring:
    for key, value in table.items():
        foreign = re.fullmatch("[kcm][xyzabrt]{2}|sensor_node", key)
        if foreign and key not in (*e.COEFFICIENTS, *_AXIAL) and not _is_zero(value):
            raise InputError(f"{key}: cannot be carried over: Spinward has no such term.")
    if "speed" in table and "frequency" in table:
        raise InputError("speed and frequency: a table over both cannot be carried over.")
    if "kxx" not in table:
        raise InputError("kxx: is missing. Load the rotor in ROSS 3, and save it again.")
    axis = "speed" if "speed" in table else "frequency"
    speeds = _numbers(table, axis) if table.get(axis, []) != [] else ()
    if any(high <= low for low, high in pairwise(speeds)):
        raise InputError(f"{axis}: its values must rise.")
    given = {key: _numbers(table, key) for key in e.COEFFICIENTS if key in table}
    for key, values in given.items():
        if len(values) not in (1, len(speeds)):
            raise InputError(f"{key}: has {len(values)} values, but {axis} has {len(speeds)}.")
    if (method := table.get("interpolation", "pchip")) not in ("pchip", "linear"):
        raise InputError(f'interpolation: found {quote(method)}; allowed: "pchip", "linear".')
    if len(speeds) > 2 and not is_recent:
        source.note(
            "Tables are interpolated by PCHIP, as in ROSS 3. Before that ROSS used splines, so "
            "results between the tabled speeds can differ."
        )
    if len(speeds) > 1 and is_recent and axis == "frequency":
        source.note(
            "Tables against frequency are read at the running speed, as ROSS does by default. To "
            "read them at each mode's own frequency, rename their `speeds` to `frequencies`."
        )
    link = _node(table, "n_link") if "n_link" in table else None
    return e.Spring(where, tag, _node(table), e.completed(given), speeds, link, method == "linear")


def _refuse_others(table: Document, carried: Collection[str]) -> None:
    others = [key for key in table if key not in (*carried, *_COSMETIC, *_AXIAL)]
    if refused := [key for key in others if not _is_zero(table[key])]:
        raise InputError(
            " ".join(
                f"{key}: found {quote(table[key])}, which cannot be carried over: Spinward has no "
                f"{_UNMODELLED.get(key, 'such setting')}."
                for key in refused
            )
        )


def _is_zero(value: Any) -> bool:
    return all(map(_is_zero, value)) if isinstance(value, list) else value in (0, "0", "0.0")


def _numbers(table: Document, key: str) -> tuple[float, ...]:
    values = table[key] if isinstance(table[key], list) else [table[key]]
    return tuple(_number({key: value}, key) for value in values or [values])


def _number(table: Document, key: str, default: float | None = None) -> float:
    """Old versions wrote NumPy's numbers as text."""
    found = table.get(key, default)
    if found is None:
        raise InputError(f"{key}: is missing.")
    if isinstance(found, str | int | float) and not isinstance(found, bool):
        with suppress(ValueError, OverflowError):
            if math.isfinite(number := float(re.sub(r"np\.\w+\((.*)\)", r"\1", str(found)))):
                return number
    raise InputError(f"{key}: found {quote(found)}; expected a finite number.")


def _node(table: Document, key: str = "n") -> int:
    number = _number(table, key)
    if number < 0 or not number.is_integer():
        raise InputError(f"{key}: found {number:g}; expected a node's number, from 0.")
    return int(number)
