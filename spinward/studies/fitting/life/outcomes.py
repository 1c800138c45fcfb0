"""Which tests failed and which ran out, from a column of words, letters, or yes and no."""

import re
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError
from spinward.io.spreadsheet.headings import split_heading
from spinward.io.spreadsheet.number_parsing import is_numeral
from spinward.io.spreadsheet.user_table import UserTable
from spinward.studies.fitting.heading_words import (
    has_words,
    other_headings,
    words_of,
)

OUTCOME_COLUMN_FOUND = CaveatType(
    "fit-outcome-column-found",
    Severity.NOTICE,
    "A column that the command does not name tells failures from run-outs, and is used.",
)

# These are for the result of `words_of`.
_FAILURE = (
    r"fail(?:ed|ures?|s)?|broken?|break|fractured?|ruptured?|crack(?:ed)?|burst|dead|died|event|"
    r"(?:un|not |non )censored|bruch|gebrochen|ausfall|ausgefallen|rompue?|cassee?|defaillance"
)
_PLAIN_RUN_OUT = (
    r"r[au]n ?outs?|suspen(?:ded|sions?)|(?:right )?censored|surviv(?:ed|or|al)|intact|"
    r"durchla?e?ufer|dnf|discontinued|still running|"
    r"(?:un|non ?|no |not |did not |didn t |kein |ohne |nicht |sans |pas de )"
    r"(?:fail(?:ed|ure)?|broken|break|fractured?|ruptured?|crack(?:ed)?|bruch|gebrochen|rompue?)"
)
_RUN_OUT = (
    rf"{_PLAIN_RUN_OUT}|r ?o|susp|cens(?:or|uree?)?|zensiert|pass(?:ed)?|ok|alive|whole|"
    r"running|in service|stopped"
)
_YES = ("1", "true", "t", "yes", "y", "x", "ja", "j", "wahr", "oui", "vrai")
_NO = ("0", "false", "f", "no", "n", "nein", "falsch", "non", "faux")
# Alone, C may be "cracked" and R "ruptured". Beside just one word for a failure, they are not.
_RUN_OUT_LETTERS = ("c", "s", "r", "p")
_NEUTRAL_HEADING = r"status|state|outcome|result|ergebnis|etat|statut|resultat|f [sc]|s f|c f"
# Programs differ on whether a 1 under such a heading is a failure.
_CENSORING_CODE = r"cens|censor|censoring"
_BESIDE_OUTCOME = r"test|specimen|final|end|is|has|was|did|flag|code|indicator|or|y|n|yes|no|[01]"
_MOST_CODES = 3
_ALLOWED = "failed or run-out, F with S or C, or else 1 and 0 or yes and no"


@dataclass(frozen=True)
class Outcomes:
    """Which tests failed, shape (rows,), the columns that say so, and notices about them."""

    failed: Bools
    columns: list[str]
    warnings: list[Caveat]


def read_outcomes(
    table: UserTable, used: list[str], failed: str | None = None, run_out: str | None = None
) -> Outcomes | None:
    """Read the column of outcomes that the user names, or else any that the table has.

    Parameters
    ----------
    table, used
        The tests, and the columns that hold something else.
    failed, run_out
        A column in which "yes" is a failure, or one in which it is a run-out.

    Returns
    -------
    None if no column tells the outcomes.
    """
    if run_out and failed:
        raise InputError("--run-out: takes the place of --failed. Give one of them.")
    named = failed or run_out
    if named:
        return Outcomes(_read_column(table, named, yes_is_failure=not run_out), [named], [])

    others = other_headings(table, used)
    columns = [name for name in others if _is_clear_outcome_column(table, name)]
    columns = columns or [name for name in others if _may_be_outcome_column(table, name)]
    if not columns:
        return None
    first, *more = (_read_column(table, name, yes_is_failure=None) for name in columns)
    for name, outcomes in zip(columns[1:], more, strict=True):
        table.require(name, outcomes == first, f'the same outcome as in "{columns[0]}"')
    warnings = []
    if words_of(columns[0]) != "failed":
        text = f'The column "{columns[0]}" is read as the outcome. It marks {(~first).sum()} of '
        text += f"{len(table)} rows as run-outs."
        warnings.append(OUTCOME_COLUMN_FOUND(text))
    return Outcomes(first, columns, warnings)


def refuse_run_outs_in_notes(table: UserTable, used: list[str], failed: Bools) -> None:
    """Refuse a remark such as "run-out" beside a test that would count as a failure."""
    for heading in other_headings(table, used):
        texts = table.texts(heading)
        remarks = {text for text in set(texts) if has_words(_PLAIN_RUN_OUT, words_of(text))}
        for index in np.flatnonzero(failed).tolist() if remarks else ():
            if texts[index] in remarks:
                raise InputError(
                    f'{table.cell_address(heading, index)}: says "{texts[index]}", but the test '
                    'would count as a failure. Add a column "failed", with 0 for each run-out.'
                )


def _read_column(table: UserTable, column: str, yes_is_failure: bool | None) -> Bools:
    """Which tests failed. `yes_is_failure` is what the command says, or None if it does not."""
    heading = table.heading(column)
    cells = _cell_words(table, column)
    present = set(cells) - {""}
    meanings = _word_meanings(present, _heading_sense(heading))
    answers = {word for word in present - meanings.keys() if word in _YES + _NO}
    if answers:
        sense = _sense_of_yes(table, heading, yes_is_failure)
        meanings |= {word: (word in _YES) == sense for word in answers}
    # Where only the run-outs are marked, as with an "x", an empty cell is a failure.
    marks_run_outs = yes_is_failure is False or _heading_sense(heading) is False
    if marks_run_outs and not any(meanings.values()):
        meanings[""] = True
    table.require(column, np.array([word in meanings for word in cells]), _ALLOWED)
    return np.array([meanings[word] for word in cells])


def _cell_words(table: UserTable, column: str) -> list[str]:
    """Each cell's words. "1.0" counts as "1", and a sign or another number stays as it is."""
    texts = table.texts(column)
    words = {}
    for text in set(texts):
        plain = re.sub(r"[.,]0+$", "", text)
        words[text] = plain if is_numeral(plain) else words_of(plain) or plain
    return [words[text] for text in texts]


def _word_meanings(present: set[str], heading_sense: bool | None) -> dict[str, bool]:
    """Whether each word is a failure, for those of a column that say so under any heading."""
    meanings = {}
    for word in present:
        if re.fullmatch(_FAILURE, word):
            meanings[word] = True
        elif re.fullmatch(_RUN_OUT, word):
            meanings[word] = False
    if present == {"b", "d"}:  # Bruch and Durchläufer.
        return {"b": True, "d": False}
    may_be_false = bool(present & {*_YES}) or (present == {"f"} and heading_sense is not None)
    if "f" in present and not may_be_false:
        meanings["f"] = True
    if len(present) == 2 and any(meanings.values()):
        meanings |= {word: False for word in present if word in _RUN_OUT_LETTERS}
    return meanings


def _heading_sense(heading: str) -> bool | None:
    """Whether "yes" is a failure by the heading, or None if it does not say."""
    for digit, legend in re.findall(r"([01])\s*[=:]\s*([^\d,;/)\]]+)", heading):
        meaning = _word_meanings({words_of(legend)}, None)
        if meaning:
            is_failure = meaning.popitem()[1]
            return is_failure if digit == "1" else not is_failure
    words = re.sub(r"\b(?:un|not |non )censored\b", "failed", words_of(heading))
    run_out = rf"\b(?:{_RUN_OUT}|censor\w*|suspen\w*|surviv\w*)\b"
    says_run_out = bool(re.search(run_out, words))
    says_failure = has_words(_FAILURE, re.sub(run_out, "", words))
    return None if says_run_out == says_failure else says_failure


def _sense_of_yes(table: UserTable, heading: str, by_command: bool | None) -> bool:
    """Whether "yes" is a failure. The heading and the command must agree, and one must say."""
    by_heading = _heading_sense(heading)
    subject = f'{table.source}: the column "{heading}"'
    if by_command is None:
        is_code = has_words(_CENSORING_CODE, words_of(heading)) and "=" not in heading
        if by_heading is None or is_code:
            raise InputError(
                f"{subject} seems to hold the outcomes, but does not say which is which. Head it "
                '"failed" if 1 or yes is a failure, or "run-out" if it is a run-out. In fit-life, '
                "--failed and --run-out can name it too."
            )
        return by_heading
    if by_heading is False and by_command:
        raise InputError(
            f"{subject} seems to mark the tests that did not fail. Name it with --run-out, or "
            'head it "failed" if 1 is a failure.'
        )
    if by_heading and not by_command:
        raise InputError(f"{subject} seems to mark the tests that failed. Name it with --failed.")
    return by_command


def _is_clear_outcome_column(table: UserTable, heading: str) -> bool:
    """Whether a column is headed as "failed" or "run-out" are, or holds words for both."""
    present = set(_cell_words(table, heading)) - {""}
    if words_of(split_heading(heading)[0]) == "failed":
        return True
    if _is_about_outcomes_alone(heading) and _heading_sense(heading) is not None:
        # Under "fracture" or "failure", a column may also describe each one.
        return _has_an_outcome(present) and not _holds_measurements(table, heading)
    meanings = _word_meanings(present, None)
    has_both = len(set(meanings.values())) == 2
    return has_both and len(meanings) == len(present)


def _may_be_outcome_column(table: UserTable, heading: str) -> bool:
    """Whether a column has a heading such as "status", or answers one such as "crack found?"."""
    present = set(_cell_words(table, heading)) - {""}
    words = words_of(heading)
    if not present or _holds_measurements(table, heading):
        return False
    if has_words(f"{_NEUTRAL_HEADING}|{_CENSORING_CODE}", words):
        if _is_about_outcomes_alone(heading) and len(present) > 1:
            return True
        return bool(_word_meanings(present, None))
    is_answer = present <= {*_YES, *_NO} and len(present) > 1
    is_about_a_place = has_words("in|at|near|grip|mode|type|site|location|surface", words)
    return is_answer and _heading_sense(heading) is not None and not is_about_a_place


def _is_about_outcomes_alone(heading: str) -> bool:
    """Whether a heading has no word but those for outcomes, unlike "stress state"."""
    name = words_of(split_heading(heading)[0])
    known = f"{_FAILURE}|{_RUN_OUT}|{_NEUTRAL_HEADING}|{_CENSORING_CODE}|{_BESIDE_OUTCOME}"
    return not re.sub(rf"\b(?:{known})\b", "", name).strip()


def _has_an_outcome(present: set[str]) -> bool:
    """Whether any of a column's words is an outcome, a yes or a no."""
    return bool(_word_meanings(present, None) or present & {*_YES, *_NO})


def _holds_measurements(table: UserTable, heading: str) -> bool:
    """Whether a column holds lengths, as of a crack, or too many numbers to be a code."""
    if split_heading(heading)[1] in ("mm", "um", "µm", "μm", "in"):
        return True
    return sum(map(is_numeral, table.distinct_texts(heading))) > _MOST_CODES
