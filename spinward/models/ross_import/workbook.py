"""The shaft, disk and bearing tables that ROSS reads from Excel. Their stations count from 1."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path

from spinward import units as u
from spinward.errors import InputError, suggest
from spinward.io.spreadsheet.cells import file_and_sheet
from spinward.models.ross_import import elements as e
from spinward.models.ross_import.sheets import Column, Row, Sheet, read_sheets

_SHAFT = {
    "length": Column(("length",), u.LENGTH, True),
    "diameter": Column(("od_left", "odl", "o_d_l"), u.LENGTH, True),
    "bore": Column(("id_left", "idl", "i_d_l"), u.LENGTH),
    "end_diameter": Column(("od_right", "odr", "o_d_r"), u.LENGTH),
    "end_bore": Column(("id_right", "idr", "i_d_r"), u.LENGTH),
    "material": Column(("matnum", "material"), None, True),
    "n": Column(("elemnum", "n")),
    "shear_deformation": Column(("shear", "shear_effects")),
    "rotary_inertia": Column(("rotary_inertia",)),
    "gyroscopic": Column(("gyroscopic",)),
    "shear_method_calc": Column(("shear_method_calc",), None),
    "axial_force": Column(("axial", "axial_force")),
    **{key: Column((key,)) for key in ("torque", "linenum", "selmnum", "alpha", "beta")},
}
_MATERIALS = {
    "matno": Column(("matno",), required=True),
    "density": Column(("rhoa",), u.DENSITY, True),
    "youngs_modulus": Column(("ea",), u.STRESS, True),
    "shear_modulus": Column(("ga",), u.STRESS, True),
    **{key: Column((key,)) for key in ("shpfac", "axfac")},
}
_LINES = {
    "lineno": Column(("lineno",), required=True),
    "rottype": Column(("rottype",), None),
    **{key: Column((key,)) for key in ("eta_h", "eta_v", "rotvalue")},
}
_DISKS = {
    "n": Column(("n", "addstn", "stn", ""), required=True),
    "mass": Column(("mass", "m", "addwt"), u.MASS, True),
    "diametral": Column(("it", "id", "addit"), u.INERTIA, True),
    "polar": Column(("ip", "addip"), u.INERTIA, True),
}
_KINDS = {"k": u.STIFFNESS, "c": u.DAMPING, "m": u.MASS}
_BEARING = {key: Column((key,), _KINDS[key[0]], key == "kxx") for key in e.COEFFICIENTS}
_BEARING["speed"] = Column(("speed", "frequency"), u.SPEED)
_BOOKKEEPING = ("laynum", "lstnno", "rstnno", "startx", "starty", "wh_sp", "color")
# The only value that each of these columns may have, and what any other would mean.
_UNMODELLED = {
    "axial_force": (0, "stiffening by an axial force"),
    "axfac": (0, "stiffening by an axial force"),
    "torque": (0, "coupling by a torque"),
    **dict.fromkeys(("alpha", "beta", "eta_h", "eta_v"), (0, "internal damping in the shaft")),
    **dict.fromkeys(("linenum", "lineno"), (1, "second shaft")),
    "selmnum": (1, "sub-elements"),
    "rotvalue": (1, "shaft that turns at another speed"),
    "shpfac": (-1, "shear constant for a material"),
    "rottype": ("ratio", "shaft that turns at another speed"),
    "shear_method_calc": ("cowper", "other method for a workbook"),
}
# What a simple sheet may name, with the values that ROSS ships.
_NAMED = {
    "Steel": (7810.0, 211e9, 81.2e9),
    "AISI4140": (7850.0, 203.2e9, 80e9),
    "A216WCB": (7820.0, 210e9, 210e9 / 2.58),
    "brass": (8600.0, 105e9, 39.3e9),
}


def read_workbook(given: str) -> e.Source:
    """The shaft in a workbook, with the disks on any of its sheets."""
    sheets, source = read_sheets(given, _SHAFT, _DISKS, _BEARING), e.Source()
    if all(sheet.header(_SHAFT) is None for sheet in sheets):
        for columns, option in ((_BEARING, "--bearing NODE="), (_DISKS, "--disks ")):
            if any(sheet.header(columns) is not None for sheet in sheets):
                raise InputError(
                    f"{given}: has no shaft, only a table of parts for one. Import the shaft's "
                    f"file, and add {option}{given}."
                )
    sheet = _only(sheets, _SHAFT, given)
    materials = {name: e.Material(name, *values) for name, values in _NAMED.items()}
    end = sheet.header(_SHAFT)
    if sheet.header(_LINES) is not None:
        _rows(source, sheet, _LINES, end)
    if sheet.header(_MATERIALS) is not None:
        materials = {}
        for row in _rows(source, sheet, _MATERIALS, end):
            number, *values = (row.numbers[key] for key in list(_MATERIALS)[:4])
            materials[f"{number:g}"] = e.Material(f"material-{number:g}", *values)
    for index, row in enumerate(_rows(source, sheet, _SHAFT, sheet.header(_MATERIALS))):
        node = _node(row) if "n" in row.numbers else index
        tube = _tube(source, row, materials)
        source.shaft.append(e.ShaftElement(row.source, "", node, row.numbers["length"], tube))
    if any(sheet.header(_DISKS) is not None for sheet in sheets):
        _add_disks(source, _only(sheets, _DISKS, given))
    for each in (sheet for sheet in sheets if sheet.header(_BEARING) is not None):
        source.note(f"{each.source} is a bearing without a node. It counts only through --bearing.")
    return source


def add_disks(source: e.Source, given: str) -> None:
    _add_disks(source, _only(read_sheets(given, _DISKS), _DISKS, given))


def add_bearing(source: e.Source, node: int, given: str) -> None:
    sheet = _only(read_sheets(given, _BEARING), _BEARING, given)
    rows = _rows(source, sheet, _BEARING)
    table = {key: tuple(row.numbers[key] for row in rows) for key in rows[0].numbers}
    speeds = table.pop("speed", ())
    if len(rows) > 1 and not (speeds and all(low < high for low, high in pairwise(speeds))):
        raise InputError(
            f"{sheet.source}: has several rows, so it needs a column of rising speeds."
        )
    name = f"{Path(file_and_sheet(given)[0]).stem}-{node}"
    source.springs.append(e.Spring(sheet.source, name, node, e.completed(table), speeds))


def _add_disks(source: e.Source, sheet: Sheet) -> None:
    for row in _rows(source, sheet, _DISKS):
        inertias = (row.numbers[key] for key in ("mass", "diametral", "polar"))
        disk = e.Mass(row.source, f"disk-{_node(row)}", _node(row), *inertias)
        if any(other.source == disk.source for other in source.masses):
            raise InputError(f"{sheet.source}: is read with the shaft already. Leave out --disks.")
        source.masses.append(disk)


def _only(sheets: Sequence[Sheet], columns: Mapping[str, Column], given: str) -> Sheet:
    found = [sheet for sheet in sheets if sheet.header(columns) is not None]
    if not found:
        headings = ", ".join(column.headings[0] for column in columns.values() if column.required)
        raise InputError(f"{given}: has no table with the headings {headings}.")
    if len(found) > 1:
        raise InputError(
            f"{found[0].source} and {found[1].source} hold the same kind of table. Name one, as in "
            "FILE#SHEET."
        )
    return found[0]


def _rows(
    source: e.Source, sheet: Sheet, columns: Mapping[str, Column], end: int | None = None
) -> list[Row]:
    rows, has_units = sheet.rows(columns, end)
    if not has_units and columns is not _LINES:
        source.note(f"{sheet.source} states no units. As in ROSS, they are taken as SI and rad/s.")
    # The tables of shaft lines and of materials share one header.
    unread = [] if columns is _LINES else sheet.unread(columns)
    if unread := [name for name in unread if name.lower() not in (*_LINES, *_BOOKKEEPING)]:
        source.note(
            f"{sheet.source} has columns that neither ROSS nor Spinward reads: {', '.join(unread)}."
        )
    for row in rows:
        values = {**row.numbers, **{key: text.lower() for key, text in row.texts.items()}}
        for key, (allowed, effect) in _UNMODELLED.items():
            if values.get(key, allowed) != allowed:
                raise InputError(
                    f"{row.source}: {key}: found {u.quote(values[key])}, which cannot be carried "
                    f"over: Spinward has no {effect}."
                )
    return rows


def _tube(source: e.Source, row: Row, materials: Mapping[str, e.Material]) -> e.Tube:
    name, cells = row.texts["material"].removesuffix(".0"), row.numbers
    if name not in materials:
        raise InputError(
            f'{row.source}: the material "{name}" is unknown. {suggest(name, materials)}'
        )
    if name in _NAMED:
        source.note(f'The material "{name}" has the values that ROSS ships. Check them.')
    diameter, bore = cells["diameter"], cells.get("bore", 0.0)
    ends = cells.get("end_diameter", diameter), cells.get("end_bore", bore)
    switches = (
        bool(cells.get(key, 1)) for key in ("shear_deformation", "rotary_inertia", "gyroscopic")
    )
    return e.Tube(diameter, bore, *ends, materials[name], None, *switches)


def _node(row: Row) -> int:
    station = row.numbers["n"]
    if station < 1 or not station.is_integer():
        raise InputError(f"{row.source}: found the station {station:g}; they count from 1.")
    return int(station) - 1
