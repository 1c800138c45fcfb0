"""What a summary and a report need of a sweep, which may be far too large to show."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from spinward.studies.problem.study import Study
from spinward.studies.storage.disk_table import Spool
from spinward.studies.storage.section_result import SectionResult
from spinward.studies.sweep.plan import Sweep
from spinward.studies.uncertainty.random_samples import stream

SHOWN, _REASONS = 2000, 10


def digest(
    study: Study, plan: Sweep, inputs: Sequence[str], table: Spool, section: SectionResult
) -> None:
    """Rows count from 0."""
    meets, reasons, misses = (table.column(name) for name in ("meets", "reason", "misses"))
    failed, missed = np.flatnonzero(reasons != ""), Counter(misses)
    commonest = Counter(reasons[failed]).most_common(_REASONS)
    names = [each.name for each in plan.judged.measures]
    ranges = {name: _range(table.column(name), reasons == "", meets) for name in names}
    section.summary |= {
        "sampling": plan.sampling,
        "designs": plan.size,
        "meeting": meets.sum(),
        "failed": len(failed),
        "inputs": inputs,
        "extra_columns": [plan.extra_name(each) for each in plan.rows.extras] if plan.rows else [],
        "outputs": ranges,
        "missed": {
            each.text: sum(n for texts, n in missed.items() if each.text in texts.split("; "))
            for each in plan.judged.requirements
        },
        "reasons": [
            {"reason": text, "designs": n, "first": failed[(reasons[failed] == text).argmax()]}
            for text, n in commonest
        ],
        "exports": [f"sweep.{kind}" for kind in plan.exports if kind != "csv"],
    }
    if len(failed):
        text = (
            f"{len(failed):,} of the sweep's {plan.size:,} designs failed. The first, design "
            f"{failed[0] + 1}: {reasons[failed[0]]}"
        )
        (section.problems if len(failed) == plan.size else section.caveats).append(text)
    if len(failed) < plan.size and not meets.any():
        section.problems.append("No design of the sweep meets its requirements.")
    if extra := section.summary["extra_columns"]:
        section.caveats.append(
            f"The sweep carries these columns along, unread: {', '.join(extra)}."
        )
    if plan.size > SHOWN:
        ends = [e[key]["row"] for e in ranges.values() for key in ("least", "most") if key in e]
        drawn = stream(study.seed, "sweep", 1).choice(plan.size, SHOWN, replace=False)
        section.tables["sweep-sample.csv"] = _picked(table, np.unique([*drawn, *ends]))


def _range(values: Any, solved: Any, meets: Any) -> dict[str, Any]:
    """Over the designs that were solved; and the `least` and `most` that meet the requirements."""
    found: dict[str, Any] = {}
    if solved.any():
        known = values[solved]
        with np.errstate(all="ignore"):
            found |= {"min": known.min(), "median": np.median(known), "max": known.max()}
    rows = np.flatnonzero(meets)
    for key, pick in (("least", np.argmin), ("most", np.argmax)) if len(rows) else ():
        row = rows[pick(values[rows])]
        found[key] = {"row": row, "value": values[row]}
    return found


def _picked(table: Spool, rows: Any) -> pd.DataFrame:
    parts, first = list[pd.DataFrame](), 0
    for piece in table.pieces():
        inside = rows[(first <= rows) & (rows < first + len(piece))]
        parts.append(piece.iloc[inside - first].assign(**{"sweep.row": inside}))
        first += len(piece)
    return pd.concat(parts, ignore_index=True)
