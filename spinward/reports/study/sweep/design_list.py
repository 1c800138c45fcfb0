"""The data of the table of designs, which `templates/study/design_list.js` sorts and filters.

Each column is compressed alone, so that the page unpacks 100,000 designs in a moment.
"""

import json
import zlib
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NotRequired, TypedDict

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from spinward.arrays import Ints
from spinward.reports.study.sweep.charts import outcome_text
from spinward.reports.study.sweep.view import SweepView, counted, shortened
from spinward.studies.sweep.findings import reason_pattern
from spinward.studies.sweep.survey import FAILED, PASSED

_MOST_CHARACTERS = 7_000_000
_FEWEST_ROWS = 100
# A longer table keeps eight digits of each number, which the first five bytes of a float hold.
_MOST_EXACT_ROWS = 10_000
_LEADING_BYTES = 5
_INPUT_DIGITS = 6
_OUTPUT_DIGITS = 4
_LONGEST_FILTER = 100


class ListColumn(TypedDict):
    """A column in JSON.

    Attributes
    ----------
    label, unit, path
        Its heading, and what that shows on hover.
    numbers
        Packed: its values in the unit shown, or else indices into `texts`.
    digits
        How many significant digits a number is shown with. 0 for a count.
    texts
        Packed: its distinct texts, as a JSON array.
    role
        "result" for the outcome, "name" for the user's names, or "note" for any other text.
    """

    label: str
    unit: str
    path: str
    numbers: str
    digits: NotRequired[int]
    texts: NotRequired[str]
    role: NotRequired[str]


class ListFilter(TypedDict):
    """An entry of the menu. `designs` is how many of the whole sweep have one of its `outcomes`."""

    label: str
    designs: int
    outcomes: list[int]


class ListData(TypedDict):
    """All that the script reads, as JSON.

    Attributes
    ----------
    designs, held
        How many the sweep has, and how many of them are here.
    places, outcomes
        Packed: where each stands at first, and which filters it passes.
    """

    designs: int
    held: int
    places: str
    outcomes: str
    filters: list[ListFilter]
    columns: list[ListColumn]


@dataclass(frozen=True)
class DesignList:
    """The view of the table in `study/sweep.html`. `note` says what it leaves out."""

    data: ListData
    note: str


def design_list(view: SweepView) -> DesignList:
    """As many designs as fit into a page that is quick to open."""
    count = len(view.held)
    while True:
        data = _list_data(view, view.held.head(count).sort_index())
        size = sum(
            len(column["numbers"]) + len(column.get("texts", "")) for column in data["columns"]
        )
        if size <= _MOST_CHARACTERS or count <= _FEWEST_ROWS:
            return DesignList(data, _note(view, view.held.index[:count].to_numpy()))
        count = max(int(0.9 * count * _MOST_CHARACTERS / size), _FEWEST_ROWS)


def _note(view: SweepView, rows: Ints) -> str:
    summary = view.summary
    files = " and ".join(["sweep.csv", *summary["exports"]])
    numbering = "Designs count from 1, as its rows do under the heading."
    left_out = summary["designs"] - len(rows)
    if not left_out:
        return f"This table holds every design, as does sweep.csv. {numbering}"

    choice = "the extremes of each output, and others drawn at random"
    if view.best:
        places = np.sort(view.places[rows])
        leading = int((places == np.arange(len(places))).sum())
        if summary["meeting"]:
            choice = f"the best {min(leading, summary['meeting']):,}, {choice}"
        else:
            choice = f"the nearest {leading:,} misses, and others drawn at random"
    outcomes = view.stored.survey.outcomes[rows]
    passing = summary["meeting"] - int((outcomes == PASSED).sum())
    failed = summary["failed"] - int((outcomes == FAILED).sum())
    kinds = f"{failed:,} could not be evaluated"
    if view.requirements:
        kinds = f"{passing:,} pass, {left_out - passing - failed:,} miss a requirement, and {kinds}"
    return (
        f"This table holds {len(rows):,} of the {summary['designs']:,} designs: {choice}. "
        f"It leaves out {counted(left_out, 'design')}, of which {kinds}. All are in "
        f"{files}, in the folder of results, where they count from 1 under the heading."
    )


def _list_data(view: SweepView, designs: pd.DataFrame) -> ListData:
    rows = designs.index.to_numpy()
    outcomes = view.stored.survey.outcomes[rows]
    places = view.places[rows] if view.best else rows
    name_column = view.findings["name_column"]

    columns = []
    if view.best and view.summary["meeting"]:
        ranks = np.where(outcomes == PASSED, places + 1, np.nan)
        columns.append(_count_column("Rank", "Among the designs that pass", ranks))
    columns.append(_count_column("Design", "Its row in sweep.csv", rows + 1))
    if name_column:
        columns.append(_column(view, designs, name_column))
    columns.append(_result_column(view, designs, outcomes))
    outputs = [
        column
        for name in view.main_outputs
        for column in (name, f"lower({name})", f"upper({name})")
        if column in designs
    ]
    names = dict.fromkeys([*view.summary["inputs"], *outputs, *view.summary["extra_columns"]])
    columns += [_column(view, designs, name) for name in names if name != name_column]
    return ListData(
        designs=view.summary["designs"],
        held=len(designs),
        places=_packed_numbers(places),
        outcomes=_packed_numbers(_with_kinds_of_failure(view, designs, outcomes)),
        filters=_filters(view),
        columns=columns,
    )


def _count_column(label: str, meaning: str, values: ArrayLike) -> ListColumn:
    return ListColumn(label=label, unit="", path=meaning, numbers=_packed_numbers(values), digits=0)


def _column(view: SweepView, designs: pd.DataFrame, name: str) -> ListColumn:
    cells = designs[name]
    if cells.dtype.kind not in "iuf":
        role = "name" if name == view.findings["name_column"] else "note"
        return _text_column(view.label(name), name, cells.tolist(), role)
    quantities = view.quantities
    is_known = name in quantities
    values = quantities.in_units(name, cells) if is_known else cells.to_numpy()
    # A probability may differ from 1 only in its ninth digit.
    is_exact = len(designs) <= _MOST_EXACT_ROWS or "probability(" in name
    return ListColumn(
        label=view.label(name),
        unit=quantities.unit(name) if is_known else "",
        path=name,
        numbers=_packed_numbers(values, 8 if is_exact else _LEADING_BYTES),
        digits=_INPUT_DIGITS if name in view.summary["inputs"] else _OUTPUT_DIGITS,
    )


def _result_column(view: SweepView, designs: pd.DataFrame, outcomes: Ints) -> ListColumn:
    words = {outcome: outcome_text(view, outcome) for outcome in np.unique(outcomes).tolist()}
    texts = [
        f"Failed: {reason}" if outcome == FAILED else words[outcome]
        for outcome, reason in zip(outcomes.tolist(), designs["reason"].tolist(), strict=True)
    ]
    return _text_column("Result", "meets, misses and reason in sweep.csv", texts, "result")


def _text_column(label: str, path: str, texts: Sequence[str], role: str) -> ListColumn:
    codes, distinct = pd.factorize(np.array(texts, dtype=object))
    packed_texts = _packed(json.dumps(distinct.tolist(), separators=(",", ":")).encode())
    numbers = _packed_numbers(codes)
    return ListColumn(
        label=label, unit="", path=path, numbers=numbers, texts=packed_texts, role=role
    )


def _with_kinds_of_failure(view: SweepView, designs: pd.DataFrame, outcomes: Ints) -> Ints:
    """The outcomes, with a further one for each listed kind of failure."""
    exact = {}
    alike = {}
    for outcome, failure in enumerate(view.findings["failures"], len(view.stored.survey.missed)):
        if failure["varies"]:
            alike[reason_pattern(failure["reason"])] = outcome
        else:
            exact[failure["reason"]] = outcome
    is_failed = outcomes == FAILED
    detailed = outcomes.copy()
    detailed[is_failed] = [
        exact.get(reason) or alike.get(reason_pattern(reason), FAILED)
        for reason in designs["reason"][is_failed]
    ]
    return detailed


def _filters(view: SweepView) -> list[ListFilter]:
    summary = view.summary
    missed = view.stored.survey.missed
    failures = view.findings["failures"]
    every = list(range(len(missed) + len(failures)))
    filters = [ListFilter(label="All designs", designs=summary["designs"], outcomes=every)]

    def add(label: str, designs: int, outcomes: list[int]) -> None:
        label = shortened(label, _LONGEST_FILTER)
        filters.append(ListFilter(label=label, designs=designs, outcomes=outcomes))

    add(outcome_text(view, PASSED), summary["meeting"], [PASSED])
    if view.requirements:
        add("Does not pass", summary["designs"] - summary["meeting"], every[PASSED + 1 :])
    for text in view.stopping_requirements:
        index = view.requirements.index(text)
        missing = [outcome for outcome, indices in enumerate(missed) if index in indices]
        add(f"Misses: {view.requirement(text)}", summary["missed"][text], missing)
        alone = view.findings["stopped_alone"][text]
        if alone and len(view.requirements) > 1:
            add(f"Misses only: {view.requirement(text)}", alone, [missed.index((index,))])
    if failures:
        add(outcome_text(view, FAILED), summary["failed"], [FAILED, *every[len(missed) :]])
    for outcome, failure in enumerate(failures, len(missed)):
        opening = "Failed, such as" if failure["varies"] else "Failed"
        add(f"{opening}: {failure['reason']}", failure["designs"], [outcome])
    return filters


def _packed_numbers(values: ArrayLike, byte_count: int = _LEADING_BYTES) -> str:
    """The first byte of every big-endian float, then the second, and so on, to compress well."""
    planes = np.array(values, dtype=">f8").view(np.uint8).reshape(-1, 8).T
    return _packed(planes[:byte_count].tobytes())


def _packed(content: bytes) -> str:
    return b64encode(zlib.compress(content)).decode()
