"""What a table says about its balancing runs: which masses stayed on, the speed and the radius."""

import re
from collections.abc import Collection

import numpy as np

from spinward.arrays import Bools
from spinward.errors import InputError
from spinward.io.spreadsheet.number_parsing import parse_numeral
from spinward.io.spreadsheet.user_table import UserTable
from spinward.studies.fitting.heading_words import has_words, other_headings, words_of

# These are for the result of `words_of`.
_TRIAL = r"(?:trial )?(?:mass |weight )?"
_STAYED = r"(?:left|stay(?:ed|s)?|kept|keep|leave|remain(?:ed|s)?)(?: on| in place)?"
_CAME_OFF = r"removed?|taken off|came off"
_REMARK = r"(?:left|stay(?:ed|s)|kept|still|remain(?:ed|s)) (?:on|in place)|not removed"
_YES = ("yes", "y", "1", "true", "x")
_NO = ("no", "n", "0", "false")
# The share by which runs may differ in speed, and trial masses in radius.
_SAME_SPEED = 0.03
_SAME_RADIUS = 0.01


def read_left_on(
    table: UserTable, has_trial: Bools, all_stay: bool, staying_runs: Collection[int]
) -> tuple[Bools, list[str]]:
    """Which runs' trial masses stayed on for all later runs, by the command and by the table.

    Parameters
    ----------
    table, has_trial
        The runs, and which of them add a trial mass, shape (runs,).
    all_stay, staying_runs
        What the command says: that all stayed on, or those of these runs, counted from 1.

    Returns
    -------
    One value for each run, and the columns that were read for it.
    """
    if all_stay and staying_runs:
        raise InputError("--left-on-run: names some runs, and --trials-left-on all. Give one.")
    trial_runs = (np.flatnonzero(has_trial) + 1).tolist()
    for run in staying_runs:
        if run not in trial_runs:
            raise InputError(
                f"--left-on-run: found {run}; allowed: a run that adds a trial mass, which is one "
                f"of {', '.join(map(str, trial_runs))}. The table's first run is run 1."
            )
    is_named = np.isin(np.arange(1, len(table) + 1), list(staying_runs))
    by_command = has_trial & (is_named | all_stay)
    for heading in other_headings(table, []):
        by_table = _read_column(table, heading, has_trial)
        if by_table is None:
            continue
        if by_command.any():
            agrees = by_table == by_command
            agrees[-1] = True  # No reading depends on what became of the last mass.
            table.require(heading, agrees, "what the command says of the masses that stayed on")
        return by_table, [heading]
    if not by_command.any():
        _refuse_remarks(table)
    return by_command, []


def require_same_conditions(table: UserTable, has_trial: Bools, planes: list[str]) -> list[str]:
    """Refuse runs at several speeds, or a plane's trial masses at several radii.

    `has_trial` and `planes` have one value for each run. It returns the columns that it checked.
    """
    checked = []
    for heading in other_headings(table, []):
        words = words_of(heading)
        if has_words(r"^(?:rotor |run |shaft )?speed|rpm|drehzahl", words):
            allowed = "the speed of the other runs, within 3 %. Pick one speed with --where"
            _require_one_value(table, heading, np.ones(len(table), bool), _SAME_SPEED, allowed)
        elif has_words(rf"^{_TRIAL}radius", words):
            allowed = "the radius of that plane's other trial masses. Scale the masses to one"
            for plane in set(planes):
                rows = has_trial & (np.array(planes) == plane)
                _require_one_value(table, heading, rows, _SAME_RADIUS, allowed)
        else:
            continue
        checked.append(heading)
    return checked


def _read_column(table: UserTable, heading: str, has_trial: Bools) -> Bools | None:
    """Which masses stayed on, if the heading is one such as "left_on" or "removed"."""
    words = words_of(heading).removesuffix(" y n").removesuffix(" yes no")
    yes_stays = bool(re.fullmatch(_TRIAL + _STAYED, words))
    if not yes_stays and not re.fullmatch(rf"{_TRIAL}(?:{_CAME_OFF})", words):
        return None
    cells = np.array([re.sub(r"[.,]0+$", "", text.casefold()) for text in table.texts(heading)])
    is_yes = np.isin(cells, _YES)
    is_no = np.isin(cells, _NO)
    may_be_empty = yes_stays | (np.arange(len(table)) == len(table) - 1)
    is_empty = np.isin(cells, ("", "-")) & may_be_empty
    table.require(heading, ~has_trial | is_yes | is_no | is_empty, "yes or no")
    return np.asarray(has_trial & (is_yes if yes_stays else is_no))


def _refuse_remarks(table: UserTable) -> None:
    """Refuse a note that a mass stayed on, where nothing else says so."""
    for heading in other_headings(table, []):
        for index, text in enumerate(table.texts(heading)):
            words = words_of(text)
            if has_words(_REMARK, words) and not has_words(rf"not (?:{_REMARK})", words):
                raise InputError(
                    f'{table.cell_address(heading, index)}: says "{text}". If trial masses stayed '
                    'on, give --trials-left-on. A column "left_on" can say yes or no for each.'
                )


def _require_one_value(
    table: UserTable, heading: str, rows: Bools, tolerance: float, allowed: str
) -> None:
    """Refuse a number in these rows that differs from their median by more than a share."""
    values = np.array([parse_numeral(text)[0] for text in table.texts(heading)])
    rows = rows & ~np.isnan(values)
    if rows.any():
        usual = np.quantile(values[rows], 0.5, method="lower")
        table.require(heading, ~rows | (abs(values - usual) <= tolerance * abs(usual)), allowed)
