"""Which designs a page holds, where it cannot hold them all."""

import numpy as np
import pandas as pd

from spinward.arrays import Ints
from spinward.studies.sweep.stored import StoredSweep

# A sweep of up to so many designs is held whole, if it has few enough columns.
_MOST_ROWS = 150_000
_ROWS_OF_A_LARGER_SWEEP = 50_000
_MOST_CELLS = 3_000_000
_LEADING_ROWS = 1000
_MOST_OUTCOMES = 200


def rows_by_priority(sweep: StoredSweep, places: Ints) -> Ints:
    """The rows to hold, so ordered that any first part of them is a fair choice.

    First come the best design, each output's extremes among those that pass, and one design of
    each outcome. Then the next best take turns with others that are drawn at random.
    """
    summary = sweep.summary
    count = summary["designs"]
    columns = len(summary["inputs"]) + len(summary["outputs"]) + len(summary["extra_columns"])
    most_rows = count if count <= _MOST_ROWS else _ROWS_OF_A_LARGER_SWEEP
    most_rows = min(most_rows, max(_MOST_CELLS // columns, 2 * _LEADING_ROWS))

    essential = [design["row"] for design in sweep.findings["best"]]
    for output in summary["outputs"].values():
        if "least" in output:
            essential += [output["least"]["row"], output["most"]["row"]]
    essential += [failure["first"] for failure in sweep.findings["failures"]]
    _, first_of_outcome = np.unique(sweep.survey.outcomes, return_index=True)
    essential += first_of_outcome[:_MOST_OUTCOMES].tolist()

    # The seed is fixed, so that the same results give the same page.
    drawn = np.random.default_rng(0).choice(count, most_rows, replace=False)
    is_ranked = sweep.findings["ranked_by"] != "nothing"
    leading = np.flatnonzero(places < (min(_LEADING_ROWS, most_rows) if is_ranked else 0))
    leading = leading[np.argsort(places[leading])]
    in_turns = np.column_stack([leading, drawn[: len(leading)]]).ravel()
    rows: Ints = pd.unique(np.concatenate([essential, in_turns, drawn]))[:most_rows]
    return rows
