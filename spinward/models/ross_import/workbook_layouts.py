"""The columns of the tables that ROSS reads from Excel, and the values that Spinward can model."""

from spinward import units as u
from spinward.models.ross_import.elements import COEFFICIENTS, Material
from spinward.models.ross_import.sheets import ColumnSpec, TableLayout


def _optional_numbers(*headings: str) -> dict[str, ColumnSpec]:
    """Columns of plain numbers, each with its one heading as its key."""
    return {heading: ColumnSpec((heading,)) for heading in headings}


SHAFT: TableLayout = {
    "length": ColumnSpec(("length",), u.LENGTH, required=True),
    "diameter": ColumnSpec(("od_left", "odl", "o_d_l"), u.LENGTH, required=True),
    "bore": ColumnSpec(("id_left", "idl", "i_d_l"), u.LENGTH, aliases=("bore", "id", "inner")),
    "end_diameter": ColumnSpec(("od_right", "odr", "o_d_r"), u.LENGTH, aliases=("outer right",)),
    "end_bore": ColumnSpec(("id_right", "idr", "i_d_r"), u.LENGTH, aliases=("inner right",)),
    "material": ColumnSpec(("matnum", "material"), kind=None, required=True),
    "station": ColumnSpec(("elemnum", "n"), aliases=("station", "node")),
    "shear_deformation": ColumnSpec(("shear", "shear_effects")),
    "rotary_inertia": ColumnSpec(("rotary_inertia",)),
    "gyroscopic": ColumnSpec(("gyroscopic",)),
    "shear_method_calc": ColumnSpec(("shear_method_calc",), kind=None),
    "axial_force": ColumnSpec(("axial", "axial_force"), u.FORCE, aliases=("preload", "thrust")),
    "alpha": ColumnSpec(("alpha",), u.RATE, the_same_in_us_units=True),
    "beta": ColumnSpec(("beta",), u.TIME, the_same_in_us_units=True),
    **_optional_numbers("torque", "linenum", "selmnum"),
}
MATERIALS: TableLayout = {
    "number": ColumnSpec(("matno",), required=True),
    "density": ColumnSpec(("rhoa",), u.DENSITY, required=True),
    "youngs_modulus": ColumnSpec(("ea",), u.STRESS, required=True),
    "shear_modulus": ColumnSpec(("ga",), u.STRESS, required=True),
    **_optional_numbers("shpfac", "axfac"),
}
# This table shares its header row with that of the materials.
SHAFT_LINES: TableLayout = {
    "lineno": ColumnSpec(("lineno",), required=True),
    "rottype": ColumnSpec(("rottype",), kind=None),
    **_optional_numbers("eta_h", "eta_v", "rotvalue"),
}
DISKS: TableLayout = {
    "station": ColumnSpec(("n", "station", "addstn", "stn", ""), required=True),
    "mass": ColumnSpec(("mass", "m", "addwt"), u.MASS, required=True),
    "diametral_inertia": ColumnSpec(("it", "id", "addit"), u.INERTIA, required=True),
    "polar_inertia": ColumnSpec(("ip", "addip"), u.INERTIA, required=True),
}
_KIND_BY_LETTER = {"k": u.STIFFNESS, "c": u.DAMPING, "m": u.MASS}
_ALIASES = {"cxx": ("damping",), "kyy": ("ky",), "cyy": ("cy",)}
BEARING: TableLayout = {
    **{
        key: ColumnSpec(
            (key,), _KIND_BY_LETTER[key[0]], required=key == "kxx", aliases=_ALIASES.get(key, ())
        )
        for key in COEFFICIENTS
    },
    "speed": ColumnSpec(("speed", "frequency"), u.SPEED),
}

BOOKKEEPING_HEADINGS = ("laynum", "lstnno", "rstnno", "startx", "starty", "wh_sp", "color")
"""Columns that have no effect on the model, and so need no warning."""

FIXED_COLUMNS: dict[str, tuple[float | str, str]] = {
    "axfac": (0, "factor on a material's axial force"),
    "torque": (0, "coupling by a torque"),
    "eta_h": (0, "rule for this column. Give the sections a rotating_loss_factor"),
    "eta_v": (0, "rule for this column. Give the sections a rotating_damping"),
    "linenum": (1, "second shaft"),
    "lineno": (1, "second shaft"),
    "selmnum": (1, "sub-elements"),
    "rotvalue": (1, "shaft that turns at another speed"),
    "shpfac": (-1, "shear constant for a material"),
    "rottype": ("ratio", "shaft that turns at another speed"),
    "shear_method_calc": ("cowper", "other method for a workbook"),
}
"""The only value that each of these columns may have, and what any other would need."""

ROSS_MATERIALS = {
    material.name: material
    for material in (
        Material("Steel", density=7810.0, youngs_modulus=211e9, shear_modulus=81.2e9),
        Material("AISI4140", density=7850.0, youngs_modulus=203.2e9, shear_modulus=80e9),
        # G = E / (2 (1 + ν)), with ν = 0.29.
        Material("A216WCB", density=7820.0, youngs_modulus=210e9, shear_modulus=210e9 / 2.58),
        Material("brass", density=8600.0, youngs_modulus=105e9, shear_modulus=39.3e9),
    )
}
"""What a sheet without a table of materials may name, with the values that ROSS ships."""
