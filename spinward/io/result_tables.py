"""Result tables on disk: people's units in the file, with each in its heading; SI in memory."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any, TypedDict

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv, parquet

from spinward.arrays import Floats
from spinward.errors import InputError
from spinward.units import Kind

# A spreadsheet runs a text that starts like this, unless an apostrophe goes before it.
_FORMULA_START = re.compile(r"'*\s*(?:[=@\t\r]|[+-](?![0-9.,]*(?:[eE][+-]?[0-9]+)?\Z))")
_ILLEGAL_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# NumPy's codes for booleans, signed and unsigned integers, and floats.
_NUMERIC_DTYPE_KINDS = "biuf"
_LAST_BITS = 2 * np.finfo(float).eps


class TableShape(TypedDict):
    """What is stored about a table, so that `read_table` can read it back and check it.

    `texts` names the columns of text, in which a cell such as "304" has to stay a text.
    """

    rows: int
    columns: list[str]
    texts: list[str]


def table_shape(piece: pd.DataFrame, rows: int) -> TableShape:
    """The shape of a table of so many `rows`, from any one of its pieces."""
    return {"rows": rows, "columns": list(piece.columns), "texts": _text_columns(piece)}


def heading(name: str, kind: Kind) -> str:
    """A column's heading, as in `shaft.neck.diameter [mm]`."""
    return f"{name} [{kind.shown}]" if kind.shown else name


def write_table(pieces: Iterable[pd.DataFrame], kinds: Mapping[str, Kind], path: Path) -> None:
    """Write a table in the units that people see, with only one piece in memory at a time.

    Parameters
    ----------
    pieces
        Consecutive rows in SI, all with the same columns. There must be at least one piece.
    kinds
        The kind of each column that has a unit.
    path
        The file. Its suffix, .csv, .parquet or .xlsx, selects the format.
    """
    writers = {".csv": _write_csv, ".parquet": _write_parquet, ".xlsx": _write_xlsx}
    converted_pieces = (_to_shown_units(piece, kinds) for piece in pieces)
    writers[path.suffix.lower()](converted_pieces, path)


def read_table(
    path: Path, kinds: Mapping[str, Kind], rows: int, columns: Sequence[str], texts: Sequence[str]
) -> pd.DataFrame:
    """Read back a CSV or Parquet file that `write_table` wrote.

    Parameters
    ----------
    path, kinds
        As they were given to `write_table`.
    rows, columns, texts
        The table's `TableShape`.

    Returns
    -------
    The table in SI, with no units in its column names.

    Raises
    ------
    InputError
        If the file is damaged, lacks a column, or has another number of rows.
    """
    with _explain_damage(path):
        table = pd.read_parquet(path) if path.suffix == ".parquet" else _read_csv(path, texts)
        table = _to_si(table, kinds, texts)
    _check_columns(table, path, kinds, columns)
    _check_row_count(len(table), path, rows)
    return table


def read_csv_pieces(
    path: Path, kinds: Mapping[str, Kind], rows: int, columns: Sequence[str], texts: Sequence[str]
) -> Iterator[pd.DataFrame]:
    """As `read_table`, for a CSV file, but with only one piece in memory at a time."""
    # The first piece may have no number in a column, so its type cannot be left to the reader.
    numbers = [heading(name, kinds[name]) for name in columns if name in kinds]
    count = 0
    with _explain_damage(path), csv.open_csv(path, **_csv_options(texts, numbers)) as batches:
        for batch in batches:
            piece = _to_si(_unescaped(batch.to_pandas(), texts), kinds, texts)
            _check_columns(piece, path, kinds, columns)
            count += len(piece)
            yield piece
    _check_row_count(count, path, rows)


@contextmanager
def _explain_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: is damaged, or was saved in another form: {error}") from None


def _to_si(table: pd.DataFrame, kinds: Mapping[str, Kind], texts: Sequence[str]) -> pd.DataFrame:
    for name, kind in kinds.items():
        if name not in texts and heading(name, kind) in table.columns:
            table = table.rename(columns={heading(name, kind): name})
            table[name] = table[name].astype(float) * kind.factor
    return table


def _check_columns(
    table: pd.DataFrame, path: Path, kinds: Mapping[str, Kind], columns: Sequence[str]
) -> None:
    for name in columns:
        if name not in table.columns:
            missing = heading(name, kinds[name]) if name in kinds else name
            raise InputError(f'{path}: has lost its column "{missing}".')


def _check_row_count(count: int, path: Path, rows: int) -> None:
    if count != rows:
        raise InputError(f"{path}: has {count} rows, where {rows} were written.")


def _to_shown_units(table: pd.DataFrame, kinds: Mapping[str, Kind]) -> pd.DataFrame:
    """A table with each column of a known kind converted, under a heading with its unit."""
    columns: dict[str, Any] = {}
    for name in table.columns:
        if name in kinds and table[name].dtype.kind in _NUMERIC_DTYPE_KINDS:
            kind = kinds[name]
            columns[heading(name, kind)] = _from_si(table[name].to_numpy(float), kind.factor)
        else:
            columns[name] = table[name].to_numpy()
    converted = pd.DataFrame(columns, copy=False)
    converted.attrs = table.attrs
    return converted


def _from_si(values: Floats, factor: float) -> Floats:
    """With all digits, but as 0.7 and not 0.7000000000000001 where the unit's factor made that."""
    with np.errstate(all="ignore"):
        exact = values / factor
        rounded = exact.round(decimals=9)
        is_same = rounded * factor == values
        if factor != 1:  # A value that was given in another unit is off in its last bits.
            short = exact.round(decimals=6)
            is_short = (abs(short - exact) <= _LAST_BITS * abs(exact)) & (abs(exact) < 1e6)
            exact = np.where(is_short, short, exact)
        return np.where(is_same, rounded, exact)


def _text_columns(table: pd.DataFrame) -> list[str]:
    return [name for name in table.columns if table[name].dtype.kind not in _NUMERIC_DTYPE_KINDS]


def _escape_formula(text: str) -> str:
    """A text that no spreadsheet will run."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def _unescape_formula(text: str) -> str:
    """The inverse of `_escape_formula`."""
    return text.removeprefix("'") if _FORMULA_START.match(text) else text


def _to_csv_text(text: str) -> str:
    """A cell that is safe in a CSV file. A lone carriage return would get no quotes."""
    return _escape_formula(re.sub("\r(?!\n)", "\n", text))


def _write_csv(pieces: Iterator[pd.DataFrame], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        for index, piece in enumerate(pieces):
            for name in _text_columns(piece):
                escaped = {text: _to_csv_text(text) for text in piece[name].unique()}
                piece[name] = piece[name].map(escaped)
            piece = piece.rename(columns=_escape_formula)
            piece.to_csv(file, index=False, header=index == 0, lineterminator="\n")


def _read_csv(path: Path, text_columns: Sequence[str]) -> pd.DataFrame:
    """By Arrow's reader, which loses no digit, unlike that of pandas."""
    return _unescaped(csv.read_csv(path, **_csv_options(text_columns)).to_pandas(), text_columns)


def _csv_options(text_columns: Sequence[str], number_columns: Sequence[str] = ()) -> dict[str, Any]:
    column_types = dict.fromkeys(map(_escape_formula, number_columns), "float64")
    column_types |= dict.fromkeys(map(_escape_formula, text_columns), "string")
    return {
        "parse_options": csv.ParseOptions(newlines_in_values=True),
        "convert_options": csv.ConvertOptions(column_types=column_types),
    }


def _unescaped(table: pd.DataFrame, text_columns: Sequence[str]) -> pd.DataFrame:
    table = table.rename(columns=_unescape_formula)
    for name in text_columns:
        if name in table and len(table):
            unescaped = {text: _unescape_formula(text) for text in table[name].unique()}
            table[name] = table[name].map(unescaped)
    return table


def _write_parquet(pieces: Iterator[pd.DataFrame], path: Path) -> None:
    first = next(pieces)
    schema = pa.Table.from_pandas(first, preserve_index=False).schema
    schema = schema.with_metadata(schema.metadata | {b"PANDAS_ATTRS": json.dumps(first.attrs)})
    with parquet.ParquetWriter(path, schema, use_dictionary=_text_columns(first)) as writer:
        for piece in chain([first], pieces):
            arrow_table = pa.Table.from_pandas(piece, schema, preserve_index=False, nthreads=1)
            writer.write_table(arrow_table)


def _write_xlsx(pieces: Iterator[pd.DataFrame], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("results")
    sheet.freeze_panes = "A2"

    def to_cell(value: Any) -> Any:
        """Empty for NaN, a number if it is finite, or else a text that is never a formula."""
        is_nan = value != value
        if value == "" or is_nan:
            return None
        if not isinstance(value, str) and np.isfinite(value):
            return value
        cell = WriteOnlyCell(sheet, _ILLEGAL_IN_XML.sub("\ufffd", str(value)))
        cell.data_type = "s"
        cell.quotePrefix = bool(_FORMULA_START.match(str(value)))
        return cell

    for index, piece in enumerate(pieces):
        if index == 0:
            sheet.append([to_cell(name) for name in piece.columns])
        for row in piece.itertuples(index=False, name=None):
            sheet.append([to_cell(value) for value in row])
    book.save(path)
