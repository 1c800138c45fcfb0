"""A machine file's stress table, with the parameters of its own that the table runs over."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from spinward import units as u
from spinward.arrays import stack
from spinward.errors import InputError, under
from spinward.io.documents import read_bytes
from spinward.io.spreadsheet.sheet_reference import split_sheet_reference
from spinward.models.geometry.shapes import FILL_DENSITY
from spinward.models.machine import Derived, Input
from spinward.models.machine_file.fields import ANY
from spinward.models.machine_file.flatten import MachineDraft
from spinward.models.machine_file.schema_rotor import Bucket, Disc
from spinward.models.stress.surface.stress_surface import at_reference, fewest_rows, load_columns
from spinward.models.stress.tabulated_mass import bucket_mass, bucket_radius
from spinward.models.stress_table import StressTable

_PARAMETER_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
# Two meshes of one design do not differ by more than this share.
_MOST_REPEAT_DIFFERENCE = 0.1
_FINITE_ELEMENT_KEYS = ("stress_scale", "surface_score")
# The keys that give the stresses of a part without finite elements.
_FORMULA_KEYS = (
    "reference",
    "hot_spot",
    "concentration",
    "second_stress_ratio",
    "third_stress_ratio",
)


def stress_table_path(folder: Path, written: str) -> tuple[Path, str]:
    """The file and any sheet that a machine file in this `folder` names, with either slash."""
    file, sheet = split_sheet_reference(str(folder / written.replace("\\", "/")))
    return Path(file), sheet


def link_stress(
    draft: MachineDraft, folder: Path, known: StressTable | bytes | None = None
) -> StressTable | None:
    """Add the rotor's own parameters as inputs, and read and check its stress table.

    Parameters
    ----------
    draft
        The machine.
    folder
        That of the machine file.
    known
        The table that the file names, or its content, if it need not be read again.
    """
    part = "disc" if draft.file.disc else "bucket"
    carrier = draft.file.disc or draft.file.bucket
    if carrier is None:
        return None
    _add_parameters(draft, part, carrier)
    if carrier.stress_table is None:
        if carrier.shape is None:
            _remove_keys(draft, part, carrier, _FINITE_ELEMENT_KEYS, "without a shape or a table")
        return None

    if isinstance(known, StressTable):
        table = known
    else:
        with under(f"{part}.stress_table"):
            table = _read_table(draft, part, folder, carrier.stress_table, known)
            check_table(table, has_cavities=FILL_DENSITY in draft.inputs)
            _check_repeated_rows(table)
    if carrier.shape is None:
        _remove_keys(draft, part, carrier, _FORMULA_KEYS, f"beside {part}.stress_table")
    if carrier.shape is None and isinstance(carrier, Bucket):
        _take_mass_from_table(draft, carrier, table)
        return table
    return _without_mass(table)


def check_table(table: StressTable, has_cavities: bool) -> None:
    """Raise an `InputError` if a table has too few rows for a surface, or its loads are unclear."""
    rows = stack(len(table), [table.columns[path] for path in table.varied])[table.solved]
    distinct = len(np.unique(rows, axis=0))
    needed = fewest_rows(len(table.varied))
    if table.varied and distinct < needed:
        raise InputError(
            f"{table.source}: has stresses for {distinct} different designs, which are too few "
            f"for a surface over {', '.join(table.varied)}. It needs at least {needed}, and "
            f"some {10 * len(table.varied)} or more for a good fit."
        )
    if "fill_density" in table.columns and not has_cavities:
        raise InputError(f"{table.source}: has a fill_density, but this part has no cavities.")
    _check_loads(table, "fill_density [kg/m^3]" if has_cavities else "load [kg]")


def _check_repeated_rows(table: StressTable) -> None:
    """Rows that differ only in a column that is not read would be averaged into one stress."""
    # Imported here, so that a machine without a table does not wait for Arrow.
    from spinward.io.spreadsheet.unread_columns import COLUMNS_NOT_READ

    unread = [caveat.text for caveat in table.caveats if caveat.code == COLUMNS_NOT_READ.code]
    if not unread:
        return
    rows = stack(len(table), [table.columns[path] for path in table.varied])[table.solved]
    _, first_rows, groups = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    for spot in table.hot_spots:
        _, loaded = at_reference(table, spot)
        ratios = loaded / loaded[first_rows][groups.ravel()]
        difference = max(ratios.max(), 1 / ratios.min()) - 1
        if difference > _MOST_REPEAT_DIFFERENCE:
            raise InputError(
                f"{unread[0]} Without it, rows of one design differ by "
                f"{u.show(difference, u.SHARE, 2)} at {spot}."
            )


def _check_loads(table: StressTable, heading: str) -> None:
    """What a load adds can only be scaled if the table says what that load was."""
    columns = load_columns(table)
    loads = table.columns[columns[0]][table.solved] if columns else np.zeros(1)
    for spot in table.hot_spots:
        empty = table.columns[f"{spot}.empty"][table.solved]
        is_loaded = ~np.isclose(table.columns[f"{spot}.loaded"][table.solved], empty, rtol=1e-4)
        if not loads.all() and (is_loaded.any() or table.part == "bucket" or columns):
            raise InputError(
                f'{table.source}: needs a column "{heading}" that is above 0 in every row: the '
                "load with which the loaded stresses were found."
            )
        if (at_reference(table, spot)[1] <= 0).any():
            raise InputError(
                f"{table.source}: {spot} has no tension left when some rows are scaled to the "
                "table's median load. Solve all rows with one load."
            )


def _read_table(
    draft: MachineDraft, part: str, folder: Path, written: str, content: bytes | None
) -> StressTable:
    # Imported here, so that a machine without a table does not wait for Arrow.
    from spinward.models.stress.table_file import parse_stress_table

    path, sheet = stress_table_path(folder, written)
    if content is None:
        content = read_bytes(path)
    table = parse_stress_table(content, path.name, part, draft.inputs, sheet)
    return replace(table, content=content)


def _take_mass_from_table(draft: MachineDraft, bucket: Bucket, table: StressTable) -> None:
    """A column "mass" or "radius" takes the place of the bucket's key of that name."""
    density = f"materials.{bucket.material}.density"
    for key, formula in (("mass", bucket_mass), ("radius", bucket_radius)):
        if key not in table.columns:
            continue
        _remove_keys(
            draft, "bucket", bucket, (key,), f'beside the column "{key}" of {table.source}'
        )
        why = f"follows from {table.source}. Set a parameter of that table instead."
        needs = (density,) if key == "mass" and "density" in table.columns else ()
        draft.derived[f"bucket.{key}"] = Derived(why, formula, needs)


def _without_mass(table: StressTable) -> StressTable:
    """A disc or a shape has its mass from its dimensions, so the reader must know that it wins."""
    unused = [name for name in ("mass", "radius") if name in table.columns]
    if not unused:
        return table
    text = (
        f"{table.source}: these columns are not read: {', '.join(unused)}. This part's mass "
        "follows from its dimensions in the machine file."
    )
    # Imported here, so that a machine without a table does not wait for Arrow.
    from spinward.io.spreadsheet.unread_columns import COLUMNS_NOT_READ

    columns = {name: column for name, column in table.columns.items() if name not in unused}
    return replace(table, columns=columns, caveats=(*table.caveats, COLUMNS_NOT_READ(text)))


def _add_parameters(draft: MachineDraft, part: str, carrier: Bucket | Disc) -> None:
    """Each becomes an input of the kind that its unit shows."""
    if carrier.parameters and carrier.stress_table is None:
        raise InputError(f"{part}.parameters: have no effect without a {part}.stress_table.")
    for name, written in carrier.parameters.items():
        path = f"{part}.parameters.{name}"
        with under(path):
            if not _PARAMETER_NAME.fullmatch(name):
                raise InputError("a name has only letters, digits and underscores, a letter first.")
            kind = u.kind_of(written)
            description = f"{name.replace('_', ' ').capitalize()}, a parameter of the stress table"
            draft.inputs[path] = Input(kind, ANY, description, u.to_si(written, kind))


def _remove_keys(
    draft: MachineDraft, part: str, carrier: Bucket | Disc, keys: tuple[str, ...], where: str
) -> None:
    """Refuse keys that would have no effect, and take away their defaults."""
    for key in keys:
        if key in carrier.model_fields_set:
            raise InputError(f"{part}.{key}: has no effect {where}. Delete it.")
        draft.remove(f"{part}.{key}")
