"""What a sweep has found: its best designs, and what stops the others."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pandas as pd

from spinward.io.spreadsheet.number_parsing import is_numeral
from spinward.studies.sweep.summary import (
    FailureGroup,
    RankedBy,
    RankedDesign,
    SweepFindings,
    SweepSummary,
)
from spinward.studies.sweep.survey import Criteria, Survey, take_rows

Pieces = Callable[[], Iterator[pd.DataFrame]]
"""Goes through the table of results from its start, in pieces that fit in memory."""

_LISTED_DESIGNS = 5
_LISTED_REASONS = 10
_ROWS_INSPECTED = 1000
_LONGEST_NAME = 60
# The words that head a column of names, the likeliest first.
_NAME_HEADINGS = (
    re.compile(r"\b(name|label)\b"),
    re.compile(r"\b(id|design|drawing|variant|candidate|part|serial|no|nr|number|index)\b"),
)
_NOTE_HEADING = re.compile(r"(notes?|comments?|remarks?)$|given |.*\]$")
# What differs between rows that fail alike: a cell's address, a quoted value, or a number.
_PARTICULARS = re.compile(r'cell [A-Z]+\d+|"[^"]*"|(?<![\w.])[-−]?\d[\d,.]*(e[-+]?\d+)?')


def sweep_findings(
    pieces: Pieces, sweep: SweepSummary, criteria: Criteria, survey: Survey
) -> SweepFindings:
    """The best designs, or the nearest misses, and the counts of what stops the rest."""
    stopped_alone = dict.fromkeys(criteria.requirements, 0)
    counts = np.bincount(survey.outcomes, minlength=len(survey.missed))
    for missed, count in zip(survey.missed, counts.tolist(), strict=True):
        if len(missed) == 1:
            stopped_alone[criteria.requirements[missed[0]]] += count

    ranked_by = _ranked_by(sweep, criteria)
    name_column = _name_column(next(pieces()).head(_ROWS_INSPECTED), sweep)
    best = []
    if ranked_by != "nothing":
        ranked_count = sweep["meeting"] or sweep["designs"] - sweep["failed"]
        rows = survey.order[: min(ranked_count, _LISTED_DESIGNS)].tolist()
        table = take_rows(pieces(), rows)
        for row in rows:
            missed = survey.missed[survey.outcomes[row]]
            misses = [criteria.requirements[index] for index in missed]
            best.append(_ranked_design(table, row, misses, sweep, name_column))
    return SweepFindings(
        objectives=list(criteria.objectives),
        ranked_by=ranked_by,
        best=best,
        equally_good=survey.equally_good if ranked_by != "nothing" else 0,
        name_column=name_column,
        stopped_alone=stopped_alone,
        failures=_failure_groups(pieces()) if sweep["failed"] else [],
    )


def reason_pattern(reason: str) -> str:
    """A reason for failure without the values of its own row."""
    return _PARTICULARS.sub("…", reason)


def _ranked_by(sweep: SweepSummary, criteria: Criteria) -> RankedBy:
    if sweep["failed"] == sweep["designs"]:
        return "nothing"
    if sweep["meeting"] and criteria.objectives:
        return "objectives"
    if not criteria.conditions:
        return "nothing"
    return "margin" if sweep["meeting"] else "violation"


def _ranked_design(
    table: pd.DataFrame, row: int, misses: list[str], sweep: SweepSummary, name_column: str | None
) -> RankedDesign:
    cells = table.loc[[row]].to_dict("records")[0]
    return RankedDesign(
        row=row,
        name=cells[name_column].strip() if name_column else "",
        values={name: cells[name] for name in (*sweep["inputs"], *sweep["outputs"])},
        intervals={
            name: [cells[f"lower({name})"], cells[f"upper({name})"]]
            for name in sweep["outputs"]
            if f"lower({name})" in cells
        },
        misses=misses,
    )


def _name_column(first_rows: pd.DataFrame, sweep: SweepSummary) -> str | None:
    """The user's column that tells the designs apart, or else a catalogue or choice that does."""
    distinctive = [
        heading
        for heading in sweep["extra_columns"]
        if 2 * len(set(first_rows[heading]) - {""}) > len(first_rows)
    ]
    for pattern in _NAME_HEADINGS:
        for heading in distinctive:
            if pattern.search(heading.casefold().replace("_", " ")):
                return heading
    for heading in distinctive:
        texts = [text for text in first_rows[heading] if text]
        is_short = np.median([len(text) for text in texts]) <= _LONGEST_NAME
        is_note = _NOTE_HEADING.match(heading.casefold())
        if is_short and not is_note and not all(map(is_numeral, texts)):
            return heading
    if len(first_rows) == sweep["designs"]:
        for name in sweep["inputs"]:
            if first_rows[name].dtype.kind not in "biuf" and first_rows[name].is_unique:
                return name
    return None


def _failure_groups(pieces: Iterable[pd.DataFrame]) -> list[FailureGroup]:
    """The commonest reasons. If they are too many to list, those that are alike count as one."""
    exact: dict[str, FailureGroup] = {}
    alike: dict[str, FailureGroup] = {}
    first_row = 0
    for piece in pieces:
        rows = np.flatnonzero((piece["status"] != "ok").to_numpy())
        reasons = piece["reason"].iloc[rows].tolist()
        first_rows = dict(zip(reversed(reasons), reversed(rows.tolist()), strict=True))
        for reason, count in Counter(reasons).items():
            row = first_row + first_rows[reason]
            _add_to_group(alike, reason_pattern(reason), reason, count, row)
            if len(exact) <= _LISTED_REASONS:
                _add_to_group(exact, reason, reason, count, row)
        first_row += len(piece)
    groups = exact if len(exact) <= _LISTED_REASONS else alike
    return sorted(groups.values(), key=lambda group: -group["designs"])[:_LISTED_REASONS]


def _add_to_group(
    groups: dict[str, FailureGroup], key: str, reason: str, count: int, row: int
) -> None:
    group = groups.setdefault(key, FailureGroup(reason=reason, designs=0, first=row, varies=False))
    group["designs"] += count
    if reason != group["reason"]:
        group["varies"] = True
