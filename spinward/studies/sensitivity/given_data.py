"""Samples that exist already: `samples.parquet` of a Monte Carlo run, or a user's own table."""

import io
from collections.abc import Iterable

import numpy as np
import pandas as pd
from pyarrow import parquet

from spinward import units as u
from spinward.arrays import Floats
from spinward.errors import InputError, suggest
from spinward.io.spreadsheet.headings import known_spelling, split_heading
from spinward.io.spreadsheet.number_parsing import is_numeral
from spinward.limits import MOST_PARQUET_VALUES
from spinward.models.evaluation import declared_outputs
from spinward.models.model import Output
from spinward.studies.problem.held_inputs import INPUTS_NOT_VARIED
from spinward.studies.problem.input_files import Reader
from spinward.studies.problem.study import Study
from spinward.studies.sensitivity.plan import FEWEST_FOR_PAWN, SensitivityPlan
from spinward.studies.sensitivity.schema import SensitivityTable

_STATUS_COLUMNS = ("status", "reason")


def plan_for_stored_samples(
    study: Study, table: SensitivityTable, reader: Reader
) -> SensitivityPlan:
    """Read the samples. PAWN rests on ranks alone, so the units of the columns do not matter."""
    file = str(table.stored)
    known_outputs = declared_outputs(study.machine)
    samples: _ParquetSamples | _SpreadsheetSamples
    if file.lower().endswith(".parquet"):
        samples = _ParquetSamples(file, reader)
    else:
        samples = _SpreadsheetSamples(file, table, reader, [*known_outputs, *study.machine.inputs])
    for name in (*table.outputs, *(table.inputs or ())):
        if name not in samples.names:
            raise InputError(f'{file}: has no column "{name}". {suggest(name, samples.names)}')

    not_inputs = (*table.outputs, *known_outputs, *_STATUS_COLUMNS)
    input_names = table.inputs or [name for name in samples.input_names if name not in not_inputs]
    output_columns = {name: samples.column(name, is_output=True) for name in table.outputs}
    input_columns = {name: samples.column(name, is_output=False) for name in input_names}
    for name, column in input_columns.items():
        if np.isnan(column).any():
            raise InputError(f"{file}: {name} has no value in row {np.isnan(column).argmax() + 1}.")
    factors = tuple(name for name, column in input_columns.items() if (column != column[0]).any())
    rows = len(output_columns[table.outputs[0]])
    if rows < FEWEST_FOR_PAWN or not factors:
        raise InputError(
            f"{file}: has {rows} rows and {len(factors)} inputs that vary; PAWN needs at least "
            f"{FEWEST_FOR_PAWN} rows and one such input."
        )
    constant = [name for name in input_columns if name not in factors]
    if constant:
        text = f"{file} has one value throughout, and so no index, for {', '.join(constant)}."
        reader.caveats.append(INPUTS_NOT_VARIED(text))
    return SensitivityPlan(
        outputs={name: known_outputs.get(name, Output(u.NUMBER, name)) for name in table.outputs},
        method="pawn",
        over="stored",
        samples=rows,
        factors=factors,
        groups=factors,
        stored=input_columns | output_columns,
    )


class _ParquetSamples:
    """A Parquet file. One that Spinward wrote says which of its columns are inputs."""

    def __init__(self, file: str, reader: Reader) -> None:
        self._file = file
        self._frame = _read_parquet(file, reader.read("stored", reader.path(file)))
        self._headings = {split_heading(str(heading))[0]: heading for heading in self._frame}
        self.names = list(self._headings)
        stated_inputs = self._frame.attrs.get("inputs", self.names)
        self.input_names = [name for name in stated_inputs if name in self._headings]

    def column(self, name: str, is_output: bool) -> Floats:
        column = self._frame[self._headings[name]]
        if column.dtype.kind in "biuf":
            return np.asarray(column.to_numpy(float, na_value=np.nan))
        if is_output:
            raise InputError(f"{self._file}: {name} holds {column.dtype}; expected numbers.")
        return _category_codes(list(column.fillna("").astype(str)))


def _read_parquet(file: str, content: bytes) -> pd.DataFrame:
    try:
        shape = parquet.read_metadata(io.BytesIO(content))
        count = shape.num_rows * shape.num_columns
        if count > MOST_PARQUET_VALUES:
            raise InputError(
                f"{file}: has {count:,} values; allowed: at most {MOST_PARQUET_VALUES:,}."
            )
        return pd.read_parquet(io.BytesIO(content))
    except InputError:
        raise
    except Exception as error:  # The reader raises many unrelated types for a damaged file.
        raise InputError(f"{file}: is no Parquet file: {error}") from None


class _SpreadsheetSamples:
    """A CSV file or a workbook. Any of its columns may be an input."""

    def __init__(
        self, file: str, section: SensitivityTable, reader: Reader, known_names: Iterable[str]
    ) -> None:
        self._table = reader.table("stored", file, section.outputs)
        reader.caveats += self._table.grid.caveats
        # A column goes by the study's own spelling of it, whatever the case of its heading.
        spellings = [*section.outputs, *(section.inputs or ()), *known_names, *_STATUS_COLUMNS]
        self.names = [known_spelling(name, spellings) for name in self._table.names]
        self.input_names = self.names

    def column(self, name: str, is_output: bool) -> Floats:
        texts = self._table.texts(name)
        if not is_output and not any(map(is_numeral, texts)):
            return _category_codes(texts)
        values, _ = self._table.numbers(name, blanks=True, special=True)
        return values


def _category_codes(texts: list[str]) -> Floats:
    """A number for each distinct text, and NaN for an empty one."""
    _, codes = np.unique(texts, return_inverse=True)
    return np.where(np.array(texts) == "", np.nan, codes)
