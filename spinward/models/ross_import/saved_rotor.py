"""Rotors that ROSS 1.x to 3.x saved as TOML or JSON: one table for each element, in SI."""

import re
from itertools import pairwise
from pathlib import Path

from spinward.caveats import CaveatType, Severity
from spinward.errors import InputError, all_at_once, under
from spinward.io.documents import Document, parse_toml_or_json
from spinward.models.ross_import.elements import (
    COEFFICIENTS,
    Material,
    RossRotor,
    ShaftElement,
    Spring,
    Tube,
    with_default_coefficients,
)
from spinward.models.ross_import.rotor_damping import damp_whole_rotor
from spinward.models.ross_import.saved_parts import (
    add_coupling,
    read_disk,
    read_gear,
    read_point_mass,
)
from spinward.models.ross_import.saved_values import (
    AXIAL_KEYS,
    SavedElement,
    is_zero,
    read_material,
    read_node,
    read_number,
    read_numbers,
    refuse_other_keys,
)
from spinward.units import quote

SHEAR_FACTOR_CHANGED = CaveatType(
    "ross-shear-factor-changed",
    Severity.NOTICE,
    "A shaft from an early ROSS gets Cowper's shear factor, where that version used Hutchinson's.",
)
HUTCHINSON_SHEAR_FACTOR = CaveatType(
    "ross-hutchinson-shear-factor",
    Severity.NOTICE,
    "An imported shaft keeps ROSS's form of Hutchinson's shear factor, which is not the paper's.",
)
INTERPOLATION_CHANGED = CaveatType(
    "ross-interpolation-changed",
    Severity.NOTICE,
    "A bearing's table from before ROSS 3 is interpolated by PCHIP, and not by splines.",
)
FREQUENCY_READ_AS_SPEED = CaveatType(
    "ross-frequency-read-as-speed",
    Severity.NOTICE,
    "An imported table against frequency is read at the running speed.",
)

# These classes all act through the table of coefficients that they save.
_SPRING_CLASS = re.compile(
    r"BearingElement|SealElement|(Ball|Roller)BearingElement|BearingFluidFlow|PlainJournal"
    r"|TiltingPad|ThrustPad|SqueezeFilmDamper|(Labyrinth|HolePattern|Hybrid)Seal|(Cylindrical"
    r"|FluidFilm|FixedGeometry|PartialArc|Elliptical|OffsetHalves|MultiLobe|PressureDam)Bearing"
)
# A spring saves much besides its coefficients. Only keys of this form act on the rotor.
_ACTIVE_SPRING_KEY = re.compile("[kcm][xyzabrt]{2}|sensor_node")
_SHAFT_KEYS = ("n", "L", "material", "shear_method_calc", "axial_force", "alpha", "beta")
_DIAMETER_KEYS = ("odl", "idl", "odr", "idr")
_SWITCH_KEYS = ("shear_effects", "rotary_inertia", "gyroscopic")
_KEYS_SHOWN = 5


def read_saved_rotor(content: bytes, path: Path) -> RossRotor:
    """Read a rotor that ROSS saved.

    Parameters
    ----------
    content, path
        The bytes and the name of a TOML or JSON file.

    Raises
    ------
    InputError
        With a line for each element that cannot be carried over.
    """
    document = parse_toml_or_json(content, path)
    if not any(name.startswith(("ShaftElement", "CouplingElement")) for name in document):
        keys = ", ".join(list(document)[:_KEYS_SHOWN]) or "nothing"
        raise InputError(f"{path}: is no single ROSS rotor: it has no ShaftElement, but {keys}.")
    is_version_3_or_later = bool(re.match(r"[3-9]\.", str(document.get("ross_version"))))

    rotor = RossRotor()
    problems = []
    for name, table in document.items():
        if name == "ross_version" or name.startswith("_"):
            continue
        location = f"{path}: {name}"
        try:
            _add_table(rotor, location, name, table, is_version_3_or_later)
        except InputError as error:
            problems.append(f"{location}: {error}")
    if problems:
        raise all_at_once(problems)
    parameters = document.get("parameters", {})
    with under(f"{path}: parameters"):
        alpha = read_number(parameters, "alpha") if parameters.get("alpha") else 0.0
        beta = read_number(parameters, "beta") if parameters.get("beta") else 0.0
    damp_whole_rotor(rotor, f"{path}: parameters", alpha, beta)
    return rotor


def _add_table(
    rotor: RossRotor, location: str, name: str, saved: object, is_version_3_or_later: bool
) -> None:
    """Add one table of the file to the rotor, by the class that its name begins with."""
    if not isinstance(saved, dict):
        raise InputError(f"found {quote(saved)}; expected the table of an element.")
    table = {key: value for key, value in saved.items() if value is not None}
    class_name, _, tag = name.partition("_")
    element = SavedElement(location, class_name, tag, table)
    base_class = class_name.removesuffix("6DoF")
    if name == "parameters":
        rotor.operating_speeds = _read_operating_speeds(table)
    elif base_class == "ShaftElement":
        tube = _read_tube(rotor, element)
        node = read_node(table)
        rotor.shaft.append(ShaftElement(location, tag, node, read_number(table, "L"), tube))
    elif base_class == "DiskElement":
        rotor.masses.append(read_disk(element))
    elif base_class in ("GearElement", "GearElementTVMS"):
        rotor.masses.append(read_gear(element))
    elif base_class == "CouplingElement":
        add_coupling(rotor, element)
    elif base_class == "PointMass":
        rotor.masses.append(read_point_mass(element))
    elif _SPRING_CLASS.fullmatch(base_class):
        rotor.springs.append(_read_spring(rotor, element, is_version_3_or_later))
    else:
        raise InputError(f"a {class_name} cannot be carried over: Spinward has no such element.")


def _read_operating_speeds(table: Document) -> dict[str, float]:
    """The top speed and the lowest, in rad/s, as far as the file has them."""
    refuse_other_keys(table, ("min_w", "max_w", "rated_w", "alpha", "beta"))
    min_speed = read_number(table, "min_w", default=0.0)
    max_speed = read_number(table, "max_w", default=0.0)
    rated_speed = read_number(table, "rated_w", default=0.0)
    top_speed = max_speed or rated_speed
    if not top_speed:
        return {}
    if "min_w" in table:
        return {"speed": top_speed, "min_speed": min_speed}
    return {"speed": top_speed}


def _read_tube(rotor: RossRotor, element: SavedElement) -> Tube:
    """The cross-section of a shaft element. Its right end defaults to its left."""
    table = element.table
    refuse_other_keys(table, (*_SHAFT_KEYS, *_DIAMETER_KEYS, *_SWITCH_KEYS))
    diameter = read_number(table, "odl")
    bore = read_number(table, "idl")
    end_diameter = read_number(table, "odr", default=diameter)
    end_bore = read_number(table, "idr", default=bore)
    with under("material"):
        material = read_material(table.get("material"))
    shear_deformation = _read_switch(table, "shear_effects")
    rotary_inertia = _read_switch(table, "rotary_inertia")
    gyroscopic = _read_switch(table, "gyroscopic")

    shear_factor = None
    method = _read_shear_method(rotor, element)
    if method == "hutchinson" and material.shear_modulus > 0 and diameter + end_diameter > 0:
        bore_ratio = (bore + end_bore) / (diameter + end_diameter)
        shear_factor = _ross_hutchinson_factor(bore_ratio, material)
        text = (
            'Each shear_factor is the one that ROSS computes for "hutchinson". That lacks a '
            "factor 1 + ν against Hutchinson's paper. Remove it to get Cowper's."
        )
        rotor.warn(HUTCHINSON_SHEAR_FACTOR(text))
    return Tube(
        diameter=diameter,
        bore=bore,
        end_diameter=end_diameter,
        end_bore=end_bore,
        material=material,
        shear_factor=shear_factor,
        shear_deformation=shear_deformation,
        rotary_inertia=rotary_inertia,
        gyroscopic=gyroscopic,
        axial_force=read_number(table, "axial_force", default=0.0),
        mass_damping=read_number(table, "alpha", default=0.0),
        stiffness_damping=read_number(table, "beta", default=0.0),
    )


def _read_switch(table: Document, key: str) -> bool:
    value = table.get(key, True)
    if value not in (True, False):
        raise InputError(f"{key}: found {quote(value)}; expected true or false.")
    return bool(value)


def _read_shear_method(rotor: RossRotor, element: SavedElement) -> str:
    """The name of an element's shear factor: "cowper" or "hutchinson"."""
    method = element.table.get("shear_method_calc", "cowper")
    if method not in ("cowper", "hutchinson"):
        raise InputError(
            f'shear_method_calc: found {quote(method)}; allowed: "cowper", "hutchinson".'
        )
    if element.class_name.endswith("6DoF") and "shear_method_calc" not in element.table:
        text = (
            "ShaftElement6DoF gets Cowper's shear factor, as in today's ROSS. Early versions used "
            "Hutchinson's, which makes a short thick shaft a little stiffer."
        )
        rotor.warn(SHEAR_FACTOR_CHANGED(text))
    return str(method)


def _ross_hutchinson_factor(bore_ratio: float, material: Material) -> float:
    """The shear factor κ that ROSS computes for "hutchinson". The paper has (1 + ν)² on top.

        κ = 6 (1 + ν) / (7 + 12 ν + 4 ν² + 4 h (5 + 6 ν + 2 ν²)),  h = (r / (1 + r²))²

    r is the `bore_ratio`, the inner diameter over the outer, and ν = E / (2 G) − 1.
    """
    nu = material.youngs_modulus / (2 * material.shear_modulus) - 1
    h = (bore_ratio / (1 + bore_ratio**2)) ** 2
    return 6 * (1 + nu) / (7 + 12 * nu + 4 * nu**2 + 4 * h * (5 + 6 * nu + 2 * nu**2))


def _read_spring(rotor: RossRotor, element: SavedElement, is_version_3_or_later: bool) -> Spring:
    """A bearing or a seal, with any table against speed or frequency."""
    table = element.table
    _check_spring_keys(table)
    axis = "speed" if "speed" in table else "frequency"
    speeds = read_numbers(table, axis) if table.get(axis, []) != [] else ()
    if any(high <= low for low, high in pairwise(speeds)):
        raise InputError(f"{axis}: its values must rise.")
    coefficients = {key: read_numbers(table, key) for key in COEFFICIENTS if key in table}
    for key, values in coefficients.items():
        if len(values) not in (1, len(speeds)):
            raise InputError(f"{key}: has {len(values)} values, but {axis} has {len(speeds)}.")
    interpolation = table.get("interpolation", "pchip")
    if interpolation not in ("pchip", "linear"):
        raise InputError(
            f'interpolation: found {quote(interpolation)}; allowed: "pchip", "linear".'
        )

    if len(speeds) > 2 and not is_version_3_or_later:
        text = (
            "Tables are interpolated by PCHIP, as in ROSS 3. Before that ROSS used splines, so "
            "results between the tabled speeds can differ."
        )
        rotor.warn(INTERPOLATION_CHANGED(text))
    if len(speeds) > 1 and is_version_3_or_later and axis == "frequency":
        text = (
            "Tables against frequency are read at the running speed, as ROSS does by default. To "
            "read them at each mode's own frequency, rename their `speeds` to `frequencies`."
        )
        rotor.warn(FREQUENCY_READ_AS_SPEED(text))
    return Spring(
        location=element.location,
        name=element.tag,
        linked_node=read_node(table, "n_link") if "n_link" in table else None,
        node=read_node(table),
        coefficients=with_default_coefficients(coefficients),
        speeds=speeds,
        interpolation=interpolation,
    )


def _check_spring_keys(table: Document) -> None:
    """Refuse a spring with terms that Spinward lacks, or without its coefficients."""
    for key, value in table.items():
        is_unknown = _ACTIVE_SPRING_KEY.fullmatch(key) and key not in (*COEFFICIENTS, *AXIAL_KEYS)
        if is_unknown and not is_zero(value):
            raise InputError(f"{key}: cannot be carried over: Spinward has no such term.")
    if "speed" in table and "frequency" in table:
        raise InputError("speed and frequency: a table over both cannot be carried over.")
    if "kxx" not in table:
        raise InputError("kxx: is missing. Load the rotor in ROSS 3, and save it again.")
