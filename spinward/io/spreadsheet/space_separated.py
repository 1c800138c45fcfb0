"""Text whose columns are set apart by spaces, as Fortran, NumPy and test rigs write it."""

import re
from collections import Counter

from spinward.io.spreadsheet.number_parsing import is_numeral

SPACE = " "

_LINES_SAMPLED = 50
_LONGEST_LINE = 10_000
# A quoted text, or a word with any unit in brackets after it.
_CELL = re.compile(r'"([^"]*)"|(\S+(?: (?:\[[^\[\]]*\]|\([^()]*\))(?!\S))?)')
_WIDE_GAP = re.compile(r"\s{2,}")


def count_columns(start_of_file: str) -> int:
    """How many columns most lines have between spaces, or 0 if the file is not of that form."""
    lines = [line for line in start_of_file.splitlines() if 0 < len(line) < _LONGEST_LINE]
    counts: Counter[int] = Counter()
    for line in lines[-_LINES_SAMPLED:]:
        cells = _split_at_each_gap(line)
        words = [cell for cell in cells if not re.fullmatch(r"[-+0-9.,eE]*[0-9]\.?", cell)]
        has_other_delimiter = "\t" in line.strip() or re.search("[,;|]", "".join(words))
        if len(cells) > 1 and any(map(is_numeral, cells)) and not has_other_delimiter:
            counts[len(cells)] += 1
    return counts.most_common(1)[0][0] if counts else 0


def split_line(line: str, column_count: int) -> list[str]:
    """The cells of a line. One that does not have `column_count` of them stays in one piece.

    Spaces cannot show which cell is empty, so a line with a cell less is never guessed at.
    """
    if len(line) >= _LONGEST_LINE:
        return [line]
    cells = line.split()
    if len(cells) == column_count and not re.search(r'["#\[(]', line):
        return cells
    text = line.strip()
    if text.startswith("#"):
        text = text.removeprefix("#").strip()
        if any(map(is_numeral, text.split())):
            return [line]  # A comment, where one without numbers may be NumPy's header.
    for cells in (_split_at_each_gap(text), _WIDE_GAP.split(text), text.split()):
        if len(cells) == column_count:
            return cells
    return [line]


def _split_at_each_gap(line: str) -> list[str]:
    return [quoted or word for quoted, word in _CELL.findall(line)]
