"""Tables on disk: people's units in the file, with each in its heading; SI in memory."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv, parquet

from spinward.arrays import Floats
from spinward.errors import InputError
from spinward.units import Kind

# A spreadsheet runs a text that starts like this, unless an apostrophe goes before it.
_FORMULA = re.compile(r"'*\s*(?:[=@\t\r]|[+-](?![0-9.,]*(?:[eE][+-]?[0-9]+)?\Z))")
_CONTROL = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def heading(name: str, kind: Kind) -> str:
    """A column's heading, as in `shaft.neck.diameter [mm]`."""
    return f"{name} [{kind.shown}]" if kind.shown else name


def write_table(pieces: Iterable[pd.DataFrame], kinds: Mapping[str, Kind], path: Path) -> None:
    """Write the pieces of an SI table as one CSV, Parquet or xlsx file."""
    write = {".csv": _write_csv, ".parquet": _write_parquet, ".xlsx": _write_xlsx}[path.suffix]
    write((_shown(piece, kinds) for piece in pieces), path)


def _shown(table: pd.DataFrame, kinds: Mapping[str, Kind]) -> pd.DataFrame:
    columns: dict[str, Any] = {}
    for name in table.columns:
        if (kind := kinds.get(name)) is None or table[name].dtype.kind not in "biuf":
            columns[name] = table[name].to_numpy()
        else:
            columns[heading(name, kind)] = _divided(table[name].to_numpy(float), kind.factor)
    shown = pd.DataFrame(columns, copy=False)
    shown.attrs = table.attrs
    return shown


def _divided(values: Floats, factor: float) -> Floats:
    """With all digits, but as 0.7 and not 0.7000000000000001 where both give the same SI value."""
    with np.errstate(all="ignore"):
        short = (values / factor).round(9)
        return np.where(short * factor == values, short, values / factor)


def _texts(table: pd.DataFrame) -> list[str]:
    return [name for name in table.columns if table[name].dtype.kind not in "biuf"]


def _guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def _unguarded(text: str) -> str:
    return text.removeprefix("'") if _FORMULA.match(text) else text


def _write_csv(pieces: Iterator[pd.DataFrame], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        for number, piece in enumerate(pieces):
            for name in _texts(piece):
                # A lone carriage return would get no quotes, and end the row.
                safe = {t: _guarded(re.sub("\r(?!\n)", "\n", t)) for t in piece[name].unique()}
                piece[name] = piece[name].map(safe)
            piece.rename(columns=_guarded).to_csv(
                file, index=False, header=number == 0, lineterminator="\n"
            )


def _write_parquet(pieces: Iterator[pd.DataFrame], path: Path) -> None:
    first = next(pieces)
    schema = pa.Table.from_pandas(first, preserve_index=False).schema
    schema = schema.with_metadata(schema.metadata | {b"PANDAS_ATTRS": json.dumps(first.attrs)})
    with parquet.ParquetWriter(path, schema, use_dictionary=_texts(first)) as writer:
        for piece in chain([first], pieces):
            writer.write_table(
                pa.Table.from_pandas(piece, schema, preserve_index=False, nthreads=1)
            )


def _write_xlsx(pieces: Iterator[pd.DataFrame], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("results")
    sheet.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if value == "" or value != value:
            return None
        if not isinstance(value, str) and np.isfinite(value):
            return value
        text = WriteOnlyCell(sheet, _CONTROL.sub("\ufffd", str(value)))
        text.data_type, text.quotePrefix = "s", bool(_FORMULA.match(str(value)))
        return text

    for number, piece in enumerate(pieces):
        heading = [tuple(piece.columns)] * (number == 0)
        for row in chain(heading, piece.itertuples(False, None)):
            sheet.append([cell(value) for value in row])
    book.save(path)


def shape(piece: pd.DataFrame, rows: int) -> dict[str, Any]:
    """What `read_table` must know of a table. A text such as "304" has to stay a text."""
    return {"rows": rows, "columns": list(piece.columns), "texts": _texts(piece)}


def read_table(
    path: Path, kinds: Mapping[str, Kind], rows: int, columns: Sequence[str], texts: Sequence[str]
) -> pd.DataFrame:
    """Read the rows and columns that `write_table` wrote, back into SI under plain names."""
    try:
        if path.suffix == ".parquet":
            table = pd.read_parquet(path)
        else:
            as_text = csv.ConvertOptions(column_types=dict.fromkeys(map(_guarded, texts), "string"))
            lines = csv.ParseOptions(newlines_in_values=True)
            # Unlike that of pandas, this reader loses no digit.
            table = csv.read_csv(path, parse_options=lines, convert_options=as_text).to_pandas()
            table = table.rename(columns=_unguarded)
            for name in (name for name in texts if name in table and len(table)):
                table[name] = table[name].map({t: _unguarded(t) for t in table[name].unique()})
        for name, kind in kinds.items():
            if name not in texts and heading(name, kind) in table.columns:
                table = table.rename(columns={heading(name, kind): name})
                table[name] = table[name].astype(float) * kind.factor
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: is damaged, or was saved in another form: {error}") from None
    for name in columns:
        if name not in table.columns:
            wanted = heading(name, kinds[name]) if name in kinds else name
            raise InputError(f'{path}: has lost its column "{wanted}".')
    if len(table) != rows:
        raise InputError(f"{path}: has {len(table)} rows, where {rows} were written.")
    return table
