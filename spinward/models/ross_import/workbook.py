"""The shaft, disk and bearing tables that ROSS reads from Excel. Their stations count from 1."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path

from spinward import units as u
from spinward.caveats import CaveatType, Severity
from spinward.errors import InputError, suggest
from spinward.io.spreadsheet.headings import known_spelling
from spinward.io.spreadsheet.lookalike_columns import KnownColumn, refuse_lookalikes
from spinward.io.spreadsheet.sheet_reference import split_sheet_reference
from spinward.io.spreadsheet.unread_columns import COLUMNS_NOT_READ
from spinward.models.ross_import.elements import (
    LumpedMass,
    Material,
    RossRotor,
    ShaftElement,
    Spring,
    Tube,
    with_default_coefficients,
)
from spinward.models.ross_import.sheets import Row, Sheet, TableLayout
from spinward.models.ross_import.sources import Sources
from spinward.models.ross_import.workbook_layouts import (
    BEARING,
    BOOKKEEPING_HEADINGS,
    DISKS,
    FIXED_COLUMNS,
    MATERIALS,
    ROSS_MATERIALS,
    SHAFT,
    SHAFT_LINES,
)

BEARING_WITHOUT_NODE = CaveatType(
    "ross-bearing-without-node",
    Severity.CAUTION,
    "A workbook has a bearing's sheet, which counts only if it is given a node with --bearing.",
)
UNITS_ASSUMED = CaveatType(
    "ross-units-assumed", Severity.CAUTION, "A ROSS table states no units, so it is read as SI."
)
BUILT_IN_MATERIAL = CaveatType(
    "ross-built-in-material",
    Severity.NOTICE,
    "A ROSS table only names a material, which gets the values that ROSS ships.",
)

_DISK_TITLE = re.compile(r"(?i)dis[ck]|wheel|impeller|mass|scheibe")


def read_workbook_rotor(sources: Sources, reference: str) -> RossRotor:
    """Read the shaft in `FILE` or `FILE#SHEET`, with the disks on any of its sheets."""
    sheets = sources.open(reference, SHAFT, DISKS, BEARING)
    if not _sheets_with(sheets, SHAFT):
        _refuse_file_of_parts(sheets, reference)
    rotor = RossRotor()
    _add_shaft(rotor, _use_only_sheet_with(sources, sheets, SHAFT, reference))
    if _sheets_with(sheets, DISKS):
        _add_disks(rotor, _use_only_sheet_with(sources, sheets, DISKS, reference))
    for sheet in sheets:
        _refuse_unread_disks(sheet)
    return rotor


def warn_of_bearings_without_node(rotor: RossRotor, sources: Sources, reference: str) -> None:
    """Name each bearing in the shaft's workbook that `add_bearing` has not been given."""
    for sheet in _sheets_with(sources.open(reference, BEARING), BEARING):
        if not any(spring.location == sheet.source for spring in rotor.springs):
            text = f"{sheet.source} is a bearing without a node. It counts only through --bearing."
            rotor.warn(BEARING_WITHOUT_NODE(text))
            sources.mark_used(sheet)


def add_disks(rotor: RossRotor, sources: Sources, reference: str) -> None:
    """Add the disks in `FILE` or `FILE#SHEET` to a rotor."""
    sheets = sources.open(reference, DISKS)
    _add_disks(rotor, _use_only_sheet_with(sources, sheets, DISKS, reference))


def add_bearing(rotor: RossRotor, sources: Sources, node: int, reference: str) -> None:
    """Add the bearing in `FILE` or `FILE#SHEET` to a rotor, at a node that counts from 0."""
    sheet = _use_only_sheet_with(sources, sources.open(reference, BEARING), BEARING, reference)
    rows = _read_rows(rotor, sheet, BEARING)
    columns = {}
    for key in rows[0].numbers:
        columns[key] = tuple(row.numbers[key] for row in rows)
    speeds = columns.pop("speed", ())
    has_rising_speeds = bool(speeds) and all(low < high for low, high in pairwise(speeds))
    if len(rows) > 1 and not has_rising_speeds:
        raise InputError(
            f"{sheet.source}: has several rows, so it needs a column of rising speeds."
        )
    file, _ = split_sheet_reference(reference)
    name = f"{Path(file).stem}-{node}"
    coefficients = with_default_coefficients(columns)
    rotor.springs.append(Spring(sheet.source, name, node, coefficients, speeds))


def _refuse_file_of_parts(sheets: Sequence[Sheet], reference: str) -> None:
    """Name the option that takes a file of bearings or disks, if that is what this one is."""
    for layout, option in ((BEARING, "--bearing NODE="), (DISKS, "--disks ")):
        if _sheets_with(sheets, layout):
            raise InputError(
                f"{reference}: has no shaft, only a table of parts for one. Import the shaft's "
                f"file, and add {option}{reference}."
            )


def _refuse_unread_disks(sheet: Sheet) -> None:
    """Refuse a sheet that is plainly meant to hold disks, but lacks some of their headings."""
    if sheet.has_table(DISKS):
        return
    row, missing = sheet.nearest_header(DISKS)
    found_count = len(DISKS) - len(missing)
    is_titled = _DISK_TITLE.search(sheet.grid.title) and not sheet.has_table(SHAFT)
    # A shaft's table has "n" and may have "id" too, but never these.
    has_inertia_and_mass = not {"mass", "ip"} & set(missing)
    if has_inertia_and_mass or found_count >= len(DISKS) - 1 or (is_titled and found_count):
        raise InputError(
            f"{sheet.source}, row {row + 1}: looks like a table of disks, but lacks the headings "
            f"{', '.join(missing)}. Disks need n, their station from 1, and mass, it and ip. If "
            "the sheet is not to be read, hide it."
        )


def _add_shaft(rotor: RossRotor, sheet: Sheet) -> None:
    """Add the shaft elements of a sheet, which may also have tables of lines and of materials."""
    shaft_header = sheet.find_header(SHAFT)
    if sheet.has_table(SHAFT_LINES):
        _refuse_unmodelled_values(sheet.read_table(SHAFT_LINES, next_header=shaft_header).rows)
    materials = ROSS_MATERIALS
    if sheet.has_table(MATERIALS):
        materials = _to_materials(_read_rows(rotor, sheet, MATERIALS, next_header=shaft_header))
    rows = _read_rows(rotor, sheet, SHAFT, next_header=sheet.find_header(MATERIALS))
    for index, row in enumerate(rows):
        node = _node_of(row) if "station" in row.numbers else index
        tube = _to_tube(row, _material_of(rotor, row, materials))
        element = ShaftElement(row.location, "", node, length=row.numbers["length"], tube=tube)
        rotor.shaft.append(element)


def _add_disks(rotor: RossRotor, sheet: Sheet) -> None:
    for row in _read_rows(rotor, sheet, DISKS):
        node = _node_of(row)
        if any(mass.location == row.location for mass in rotor.masses):
            raise InputError(f"{sheet.source}: is read with the shaft already. Leave out --disks.")
        disk = LumpedMass(
            location=row.location,
            name=f"disk-{node}",
            node=node,
            mass=row.numbers["mass"],
            diametral_inertia=row.numbers["diametral_inertia"],
            polar_inertia=row.numbers["polar_inertia"],
        )
        rotor.masses.append(disk)


def _sheets_with(sheets: Sequence[Sheet], layout: TableLayout) -> list[Sheet]:
    return [sheet for sheet in sheets if sheet.has_table(layout)]


def _use_only_sheet_with(
    sources: Sources, sheets: Sequence[Sheet], layout: TableLayout, reference: str
) -> Sheet:
    """The one sheet that has such a table, or an `InputError`."""
    matches = _sheets_with(sheets, layout)
    if not matches:
        headings = ", ".join(spec.headings[0] for spec in layout.values() if spec.required)
        raise InputError(f"{reference}: has no table with the headings {headings}.")
    if len(matches) > 1:
        raise InputError(
            f"{matches[0].source} and {matches[1].source} hold the same kind of table. Name one, "
            "as in FILE#SHEET."
        )
    sources.mark_used(matches[0])
    return matches[0]


def _read_rows(
    rotor: RossRotor, sheet: Sheet, layout: TableLayout, next_header: int | None = None
) -> list[Row]:
    """The rows of a table. The rotor gets warnings of missing units and of unread columns."""
    table = sheet.read_table(layout, next_header)
    if not table.states_units:
        text = f"{sheet.source} states no units. As in ROSS, they are taken as SI and rad/s."
        rotor.warn(UNITS_ASSUMED(text))
    for caveat in table.caveats:
        rotor.warn(caveat)
    harmless_headings = (*SHAFT_LINES, *BOOKKEEPING_HEADINGS)
    unread = [
        column for column in table.unread_columns if column.heading.lower() not in harmless_headings
    ]
    known = [KnownColumn(spec.headings[0], spec.kind, spec.aliases) for spec in layout.values()]
    given = [layout[key].headings[0] for key in (*table.rows[0].numbers, *table.rows[0].texts)]
    refuse_lookalikes(unread, known, given)
    if unread:
        listed = ", ".join(column.heading for column in unread)
        text = f"{sheet.source} has columns that neither ROSS nor Spinward reads: {listed}."
        rotor.warn(COLUMNS_NOT_READ(text))
    _refuse_unmodelled_values(table.rows)
    return table.rows


def _refuse_unmodelled_values(rows: Sequence[Row]) -> None:
    """Refuse any other value in one of the `FIXED_COLUMNS`."""
    for row in rows:
        values: dict[str, float | str] = {key: text.lower() for key, text in row.texts.items()}
        values |= row.numbers
        for key, (allowed, effect) in FIXED_COLUMNS.items():
            if values.get(key, allowed) != allowed:
                raise InputError(
                    f"{row.location}: {key}: found {u.quote(values[key])}, which cannot be carried "
                    f"over: Spinward has no {effect}."
                )


def _to_materials(rows: Sequence[Row]) -> dict[str, Material]:
    """The rows of a table of materials, by the numbers that the shaft's table refers to."""
    materials = {}
    for row in rows:
        number = f"{row.numbers['number']:g}"
        materials[number] = Material(
            name=f"material-{number}",
            density=row.numbers["density"],
            youngs_modulus=row.numbers["youngs_modulus"],
            shear_modulus=row.numbers["shear_modulus"],
        )
    return materials


def _material_of(rotor: RossRotor, row: Row, materials: Mapping[str, Material]) -> Material:
    """The material that a shaft's row names, by its name or its number."""
    name = known_spelling(row.texts["material"].removesuffix(".0"), materials)
    if name not in materials:
        raise InputError(
            f'{row.location}: the material "{name}" is unknown. {suggest(name, materials)}'
        )
    if name in ROSS_MATERIALS:
        text = f'The material "{name}" has the values that ROSS ships. Check them.'
        rotor.warn(BUILT_IN_MATERIAL(text))
    return materials[name]


def _to_tube(row: Row, material: Material) -> Tube:
    """The cross-section in a shaft's row. Its right end defaults to its left."""
    numbers = row.numbers
    diameter = numbers["diameter"]
    bore = numbers.get("bore", 0.0)
    return Tube(
        diameter=diameter,
        bore=bore,
        end_diameter=numbers.get("end_diameter", diameter),
        end_bore=numbers.get("end_bore", bore),
        material=material,
        shear_deformation=bool(numbers.get("shear_deformation", True)),
        rotary_inertia=bool(numbers.get("rotary_inertia", True)),
        gyroscopic=bool(numbers.get("gyroscopic", True)),
        axial_force=numbers.get("axial_force", 0.0),
        mass_damping=numbers.get("alpha", 0.0),
        stiffness_damping=numbers.get("beta", 0.0),
    )


def _node_of(row: Row) -> int:
    """The node, from 0, of a row's station, from 1."""
    station = row.numbers["station"]
    if station < 1 or not station.is_integer():
        raise InputError(f"{row.location}: found the station {station:g}; they count from 1.")
    return int(station) - 1
