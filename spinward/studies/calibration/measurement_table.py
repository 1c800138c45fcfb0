"""Gather the measurements as they are written: in the study file, and in the rows of a table."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from spinward.errors import InputError, under
from spinward.io.spreadsheet.lookalike_columns import KnownColumn
from spinward.io.spreadsheet.number_parsing import is_numeral
from spinward.io.spreadsheet.user_table import UserTable
from spinward.io.validation import validate
from spinward.studies.calibration.schema import (
    ROTORDYNAMIC_MEASURANDS,
    CalibrateTable,
    MeasurementTable,
)
from spinward.studies.problem.input_files import Reader

# The headings that are keys of a measurement. Any other column with numbers sets an input.
_MEASUREMENT_KEYS = MeasurementTable.model_fields.keys() - {"set"}
_COLUMNS_OF_WORDS = (
    KnownColumn("whirl", None, options=("forward", "backward")),
    KnownColumn("at", None, aliases=("position", "location")),
)


@dataclass(frozen=True)
class WrittenMeasurement:
    """A measurement's keys, not yet in SI, and its `place` in the file or the table, for errors."""

    place: str
    table: MeasurementTable


def read_measurements(section: CalibrateTable, reader: Reader) -> list[WrittenMeasurement]:
    """The section's own measurements, and then the rows of the table that it names.

    Raises
    ------
    InputError
        If there are none, or a row is no measurement.
    """
    measurements = [
        WrittenMeasurement(f"calibrate.measured.{number}", measurement)
        for number, measurement in enumerate(section.measured, start=1)
    ]
    if section.table:
        with under("calibrate.table"):
            table = reader.table("calibration", section.table, ["of", "value"], notes=section.notes)
            columns = _read_columns(table)
            reader.caveats += table.check_columns(_COLUMNS_OF_WORDS, also_read=columns)
            measurements += [_read_row(table, columns, row) for row in range(len(table))]
    if not measurements:
        raise InputError("calibrate: has no measurements. Give measured, or a table.")
    return measurements


def _read_columns(table: UserTable) -> dict[str, list[str]]:
    """The cells as a study file would have them, by key or input path. Notes are left out."""
    columns = {}
    for column in table.unread_columns([]):
        heading = column.name
        is_key = heading.casefold() in _MEASUREMENT_KEYS
        is_path = re.fullmatch(r"\w+(\.\w+)+", heading) is not None
        if not (is_key or is_path) and column.is_plainly_a_note:
            continue
        texts = table.texts(heading)
        key = heading.casefold() if is_key else heading
        if key == "of":
            columns[key] = [_measurand_name(text) for text in texts]
        elif key == "whirl":
            columns[key] = [text.casefold() for text in texts]
        elif key == "at" and not all(is_numeral(text) for text in texts if text):
            # Positions by name, such as "neck.end".
            columns[key] = texts
        elif is_key or is_path or any(is_numeral(text) for text in texts):
            columns[key] = table.quantities(heading)
    return columns


def _measurand_name(text: str) -> str:
    """A word such as "Frequency" in lower case. An output's name stays as it is."""
    return text.casefold() if text.casefold() in ROTORDYNAMIC_MEASURANDS else text


def _read_row(table: UserTable, columns: Mapping[str, list[str]], row: int) -> WrittenMeasurement:
    keys: dict[str, object] = {}
    settings = {}
    for key, cells in columns.items():
        cell = cells[row]
        if not cell:
            continue
        if key not in _MEASUREMENT_KEYS:
            settings[key] = cell
        elif key == "mode" and cell.removesuffix(".0").isdigit():
            keys[key] = int(float(cell))
        else:
            keys[key] = cell
    keys["set"] = settings
    place = f"{table.source}, row {table.rows[row] + 1}"
    return WrittenMeasurement(place, validate(MeasurementTable, keys, place))
