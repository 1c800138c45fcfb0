"""Samples that exist already: `samples.parquet` of a Monte Carlo run, or a user's own table."""

import io
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd
from pyarrow import parquet

from spinward import units as u
from spinward.arrays import Floats
from spinward.errors import InputError, suggest
from spinward.io.spreadsheet.cells import split_heading
from spinward.io.spreadsheet.header_detection import as_known
from spinward.io.spreadsheet.number_parsing import is_numeral
from spinward.limits import MOST_PARQUET_VALUES
from spinward.models.evaluation import declared_outputs
from spinward.models.model import Output
from spinward.studies.problem.input_files import Reader
from spinward.studies.problem.study import Study
from spinward.studies.sensitivity.plan import SensitivityPlan
from spinward.studies.sensitivity.schema import SensitivityTable

_NO_INPUTS = ("status", "reason")


def stored_plan(
    study: Study, table: SensitivityTable, reader: Reader, fewest: int
) -> SensitivityPlan:
    """PAWN rests on ranks alone, so the units of the columns do not matter."""
    given = str(table.stored)
    is_parquet = given.lower().endswith(".parquet")
    known = declared_outputs(study.machine)
    paths = [*known, *study.machine.inputs]
    names, sampled, read = (
        _parquet(given, reader) if is_parquet else _table(given, table, reader, paths)
    )
    for name in (*table.outputs, *(table.inputs or ())):
        if name not in names:
            raise InputError(f'{given}: has no column "{name}". {suggest(name, names)}')
    others = [name for name in sampled if name not in (*table.outputs, *known, *_NO_INPUTS)]
    found = {name: read(name, True) for name in table.outputs}
    inputs = {name: read(name, False) for name in table.inputs or others}
    for name, column in inputs.items():
        if np.isnan(column).any():
            raise InputError(
                f"{given}: {name} has no value in row {np.isnan(column).argmax() + 1}."
            )
    factors = tuple(name for name, column in inputs.items() if (column != column[0]).any())
    rows = len(found[table.outputs[0]])
    if rows < fewest or not factors:
        raise InputError(
            f"{given}: has {rows} rows and {len(factors)} inputs that vary; PAWN needs at least "
            f"{fewest} rows and one such input."
        )
    outputs = {name: known.get(name, Output(u.NUMBER, name)) for name in table.outputs}
    return SensitivityPlan(outputs, "pawn", "stored", rows, factors, factors, stored=inputs | found)


Columns = tuple[list[str], list[str], Callable[[str, bool], Floats]]
"""The names, those that may be inputs, and a function that reads one as an output or not."""


def _parquet(given: str, reader: Reader) -> Columns:
    content = reader.read("stored", reader.path(given))
    try:
        shape = parquet.read_metadata(io.BytesIO(content))
        if (count := shape.num_rows * shape.num_columns) > MOST_PARQUET_VALUES:
            raise InputError(
                f"{given}: has {count:,} values; allowed: at most {MOST_PARQUET_VALUES:,}."
            )
        frame = pd.read_parquet(io.BytesIO(content))
    except InputError:
        raise
    except Exception as error:  # The reader raises many unrelated types for a damaged file.
        raise InputError(f"{given}: is no Parquet file: {error}") from None
    headings = {split_heading(str(each))[0]: each for each in frame.columns}

    def read(name: str, is_output: bool) -> Floats:
        column = frame[headings[name]]
        if column.dtype.kind in "biuf":
            return column.to_numpy(float, na_value=np.nan)
        if is_output:
            raise InputError(f"{given}: {name} holds {column.dtype}; expected numbers.")
        return _codes(list(column.fillna("").astype(str)))

    return list(headings), [n for n in frame.attrs.get("inputs", headings) if n in headings], read


def _table(given: str, plan: SensitivityTable, reader: Reader, known: Iterable[str]) -> Columns:
    table = reader.table("stored", given, plan.outputs)

    def read(name: str, is_output: bool) -> Floats:
        texts = table.texts(name)
        if not (is_output or any(map(is_numeral, texts))):
            return _codes(texts)
        return table.numbers(name, blanks=True, special=True)[0]

    # A column goes by the study's own spelling of it, whatever the case of its heading.
    asked = [*plan.outputs, *(plan.inputs or ()), *known, *_NO_INPUTS]
    names = [as_known(name, asked) for name in table.names]
    reader.caveats += table.grid.warnings
    return names, names, read


def _codes(texts: list[str]) -> Floats:
    return np.where(np.array(texts) == "", np.nan, np.unique(texts, return_inverse=True)[1])
