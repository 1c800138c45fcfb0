"""Put the rows that a user's solver returns beside the designs that they belong to.

A solver may sort, group or merge its table. The index and any inputs that it returns say where each
row belongs. Where they leave that open, a few designs are solved again, in another order.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from spinward.arrays import Floats, Ints
from spinward.errors import InputError

_EVENLY_SPACED_PROBES = 4
# Beside a call of so many rows, a probe costs next to nothing.
_ALWAYS_PROBED_ROWS = 512
# Relative differences: within the first, two values are one; beyond the second, they are not.
_SAME_VALUE = 1e-9
_OTHER_VALUE = 1e-6
_CURE = (
    "Return the rows in the order in which they came, or keep the table's index, or return all "
    "input columns, unchanged, beside the outputs."
)

# The calls in this process that left the order open, for each solver.
_open_calls: Counter[str] = Counter()


@dataclass(frozen=True)
class Answer:
    """A solver's table, with a row for each design, and whether that order is certain."""

    table: pd.DataFrame
    is_certain: bool


def result_table(result: Any, design_count: int) -> pd.DataFrame:
    """What a function returned, as a table in the order of its index, if that is the designs'."""
    if isinstance(result, pd.Series) and result.name is not None:
        result = result.to_frame()
    if not isinstance(result, pd.DataFrame | Mapping):
        raise InputError(f"returned {type(result).__name__}; expected a DataFrame of outputs.")
    try:
        table = pd.DataFrame(result, copy=False)
    except ValueError as error:
        raise InputError(f"returned columns that make no table: {error}.") from None
    if len(table) != design_count or table.columns.has_duplicates:
        raise InputError(
            f"returned {len(table)} rows of {', '.join(map(str, table.columns))} for "
            f"{design_count} designs; expected each output once, and a row for each design, NaN "
            "where it fails."
        )
    asked_index = pd.RangeIndex(design_count)
    is_shuffled = not table.index.equals(asked_index) and asked_index.isin(table.index).all()
    return table.loc[asked_index] if is_shuffled else table


def match_rows(result: Any, asked: pd.DataFrame, given: pd.DataFrame) -> Answer:
    """Order a function's result as the designs were.

    Parameters
    ----------
    asked
        The inputs that differ between the designs, which the function has not had in its hands.
    given
        The table that it was called with, and may have changed. It began with the same index.

    Raises
    ------
    InputError
        If the rows have moved, and nothing says where each belongs.
    """
    table = result_table(result, len(asked))
    if asked.columns.empty:
        return Answer(table, is_certain=True)
    returned = _returned_inputs(table, asked)
    keys = list(returned)
    is_in_order = all(np.array_equal(returned[key], asked[key]) for key in keys)
    if _has_index(result, asked.index):
        is_untouched = all(path in given and given[path].equals(asked[path]) for path in asked)
        return Answer(table, is_certain=is_untouched and is_in_order)
    if not keys:
        return Answer(table, is_certain=False)

    tells_apart = len(keys) == len(asked.columns) or not asked.duplicated(keys).any()
    if is_in_order:
        return Answer(table, is_certain=tells_apart and isinstance(result, pd.DataFrame))
    rows = np.empty(len(asked), dtype=int)
    rows[np.lexsort([asked[key].to_numpy() for key in keys])] = np.lexsort(list(returned.values()))
    is_match = all(np.array_equal(returned[key][rows], asked[key]) for key in keys)
    if not (tells_apart and is_match):
        raise InputError(f"returned its rows in another order, which cannot be undone. {_CURE}")
    return Answer(table.iloc[rows], is_certain=False)


def _has_index(result: Any, index: "pd.Index[int]") -> bool:
    """Whether all of a result carries the very index. One that was reset only looks the same."""
    parts = result.values() if isinstance(result, Mapping) else [result]
    return all(
        part.index.is_(index) if isinstance(part, pd.Series | pd.DataFrame) else np.isscalar(part)
        for part in parts
    )


def _returned_inputs(table: pd.DataFrame, asked: pd.DataFrame) -> dict[str, Floats]:
    """The inputs among a table's columns or in its index whose values are unchanged."""
    returned = {}
    for path in asked.columns:
        if path in table:
            values = table[path].to_numpy()
        elif path in table.index.names:
            values = table.index.get_level_values(path).to_numpy()
        else:
            continue
        numbers = np.asarray(pd.to_numeric(values, errors="coerce"), dtype=float)
        if np.array_equal(np.sort(numbers), np.sort(asked[path])):
            returned[path] = numbers
    return returned


def is_probe_due(solver_id: str, design_count: int) -> bool:
    """Large calls are all probed. Of small ones, only the 1st, 2nd, 4th, 8th and so on."""
    _open_calls[solver_id] += 1
    return design_count >= _ALWAYS_PROBED_ROWS or _open_calls[solver_id].bit_count() == 1


def probe_order(
    table: pd.DataFrame,
    headings: Sequence[Hashable],
    solve: Callable[[Ints], pd.DataFrame | None],
) -> None:
    """Solve a few designs again, and refuse a `table` that has their values in other rows.

    Values that merely differ are no evidence, since a solver may have noise.

    Parameters
    ----------
    headings
        The outputs to compare.
    solve
        The table of the designs in some rows, or None if the solver raises.
    """
    values = _numbers(table, headings)
    _probe(values, _probe_rows(values[:, 0]), headings, solve)
    if len(values) == 2:
        # A solver that reverses its rows would undo the only other order.
        _probe(values, np.array([1]), headings, solve)


def _probe(
    values: Floats,
    rows: Ints,
    headings: Sequence[Hashable],
    solve: Callable[[Ints], pd.DataFrame | None],
) -> None:
    again = _numbers(solve(rows), headings)
    if len(again) == 0:
        return
    for position, heading in enumerate(headings):
        column = values[:, position]
        probed = again[:, position]
        if _are_close(probed, column[rows], _OTHER_VALUE):
            continue
        is_found = [np.isclose(column, value, _SAME_VALUE, 0, True).any() for value in probed]
        if not all(is_found):
            continue
        # A noisy output with few distinct values is found too, but does not repeat.
        repeated = _numbers(solve(rows), headings)[:, position]
        if len(repeated) and _are_close(np.sort(repeated), np.sort(probed), _SAME_VALUE):
            raise InputError(
                f'gives a design the "{heading}" of another one when the rows come in another '
                f"order, so it reorders them, or is not deterministic. {_CURE}"
            )


def _probe_rows(values: Floats) -> Ints:
    """The ends, some rows between and the extremes, in an order that no sort or group leaves."""
    spaced = np.linspace(0, len(values) - 1, _EVENLY_SPACED_PROBES).astype(int)
    finite = np.nan_to_num(values)
    rows = np.unique([*spaced, finite.argmin(), finite.argmax()])
    return np.concatenate([rows[1::2], rows[::2]])


def _numbers(table: pd.DataFrame | None, headings: Sequence[Hashable]) -> Floats:
    """Shape (rows, headings). Without a table, there are no rows."""
    if table is None:
        return np.empty((0, len(headings)))
    columns = table.reindex(columns=list(headings)).apply(pd.to_numeric, errors="coerce")
    return np.asarray(columns.to_numpy(float, na_value=np.nan))


def _are_close(one: Floats, other: Floats, tolerance: float) -> bool:
    return bool(np.allclose(one, other, tolerance, 0, equal_nan=True))
