"""The disks, gears, point masses and couplings of a saved ROSS rotor."""

import math

from spinward.caveats import CaveatType, Severity
from spinward.errors import InputError, under
from spinward.io.documents import Document
from spinward.models.ross_import.elements import Coupling, LumpedMass, RossRotor, ShaftElement
from spinward.models.ross_import.saved_values import (
    SavedElement,
    read_material,
    read_node,
    read_number,
    refuse_other_keys,
)

COUPLING_IGNORES_LENGTH = CaveatType(
    "ross-coupling-ignores-length",
    Severity.CAUTION,
    "An imported coupling keeps ROSS's springs, which resist a tilt of the whole shaft.",
)

# What describes a gear's teeth, which act only in a mesh with another shaft.
_TOOTH_KEYS = (
    *("n_teeth", "pitch_diameter", "base_diameter", "bore_diameter", "module", "width"),
    *("pr_angle", "pressure_angle", "helix_angle", "addendum_coeff", "tip_clearance_coeff"),
    "material",
)
_COUPLING_KEYS = (
    *("n", "L", "o_d", "m_l", "m_r", "Ip_l", "Ip_r", "Id_l", "Id_r"),
    *(f"{term}_{axis}" for term in ("kt", "kr", "ct", "cr") for axis in "xyz"),
)
# In m: ROSS's length and diameter of a coupling that states none.
_DEFAULT_COUPLING_SIZE = 0.2


def read_disk(element: SavedElement, other_keys: tuple[str, ...] = ()) -> LumpedMass:
    """A disk. Its table may also have the `other_keys`, which have no effect."""
    table = element.table
    refuse_other_keys(table, ("n", "m", "Id", "Ip", *other_keys))
    return LumpedMass(
        location=element.location,
        name=element.tag,
        node=read_node(table),
        mass=read_number(table, "m"),
        diametral_inertia=read_number(table, "Id"),
        polar_inertia=read_number(table, "Ip"),
    )


def read_gear(element: SavedElement) -> LumpedMass:
    """A gear that meshes with nothing is a disk. Without a mass, it ends at its pitch circle."""
    table = element.table
    if "m" in table or "module" not in table:
        return read_disk(element, _TOOTH_KEYS)
    refuse_other_keys(table, ("n", *_TOOTH_KEYS))
    with under("material"):
        density = read_material(table.get("material")).density
    outer = read_number(table, "module") * read_number(table, "n_teeth")
    inner = read_number(table, "bore_diameter")
    width = read_number(table, "width")
    mass = density * math.pi / 4 * (outer**2 - inner**2) * width
    polar = mass * (outer**2 + inner**2) / 8
    diametral = polar / 2 + mass * width**2 / 12
    return LumpedMass(element.location, element.tag, read_node(table), mass, diametral, polar)


def read_point_mass(element: SavedElement) -> LumpedMass:
    """A mass without inertia, which may differ between x and y."""
    table = element.table
    refuse_other_keys(table, ("n", "m", "mx", "my"))
    mass_x = read_number(table, "mx" if "mx" in table else "m")
    mass_y = read_number(table, "my" if "my" in table else "m")
    mass = min(mass_x, mass_y)
    excess = (mass_x - mass, mass_y - mass)
    return LumpedMass(element.location, element.tag, read_node(table), mass, excess_mass=excess)


def add_coupling(rotor: RossRotor, element: SavedElement) -> None:
    """Add a coupling as an element of the shaft, and its two hubs as masses."""
    table = element.table
    refuse_other_keys(table, _COUPLING_KEYS)
    node = read_node(table)
    length = read_number(table, "L", default=_DEFAULT_COUPLING_SIZE)
    if length < 0:
        raise InputError(f"L: found {length:g}; allowed: a length of at least 0.")
    coupling = Coupling(
        diameter=read_number(table, "o_d", default=_DEFAULT_COUPLING_SIZE),
        stiffness=_read_pair(table, "kt_x", "kt_y"),
        damping=_read_pair(table, "ct_x", "ct_y"),
        # ROSS names a rotation by its axis: that about y goes with a deflection in x.
        tilt_stiffness=_read_pair(table, "kr_y", "kr_x"),
        tilt_damping=_read_pair(table, "cr_y", "cr_x"),
        torsional_stiffness=read_number(table, "kr_z", default=0.0),
    )
    rotor.shaft.append(ShaftElement(element.location, element.tag, node, length, coupling))
    for side, end, hub_node in (("l", "lower", node), ("r", "upper", node + 1)):
        polar = read_number(table, f"Ip_{side}")
        hub = LumpedMass(
            location=element.location,
            name=f"{element.tag} {end} hub",
            node=hub_node,
            mass=read_number(table, f"m_{side}"),
            diametral_inertia=read_number(table, f"Id_{side}", default=0.0) or polar / 2,
            polar_inertia=polar,
        )
        rotor.masses.append(hub)
    if length and any(coupling.stiffness):
        text = (
            "Each coupling has `ignore_length = true`, as in ROSS, where its radial spring resists "
            "a tilt of the whole shaft. No real coupling does: remove that key to model one."
        )
        rotor.warn(COUPLING_IGNORES_LENGTH(text))


def _read_pair(table: Document, key_for_x: str, key_for_y: str) -> tuple[float, float]:
    return read_number(table, key_for_x, default=0.0), read_number(table, key_for_y, default=0.0)
