"""The words of a table's headings and cells, in a form that patterns can be matched against."""

import re
import unicodedata

from spinward.errors import InputError
from spinward.io.spreadsheet.user_table import UserTable

_GREEK_LETTERS = str.maketrans({"σ": " sigma ", "δ": " delta ", "∆": " delta ", "τ": " tau "})


def words_of(text: str) -> str:
    """A text's words and numbers, in lower case, without accents, and one space apart.

    "MaxStress [MPa]" gives "max stress mpa", and "Δσ/2" gives "delta sigma 2".
    """
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    text = unicodedata.normalize("NFKD", text).casefold().translate(_GREEK_LETTERS)
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", text))


def has_words(pattern: str, words: str) -> bool:
    """Whether a pattern matches whole words anywhere in a result of `words_of`."""
    return re.search(rf"\b(?:{pattern})\b", words) is not None


def other_headings(table: UserTable, used: list[str]) -> list[str]:
    """The whole headings of the columns that are not among those `used`."""
    used_headings = {table.heading(name) for name in used if name in table}
    headings = []
    for heading in table.grid.cells[table.header_row]:
        if not heading or heading in used_headings:
            continue
        try:
            headings.append(table.heading(heading))
        except InputError:
            continue  # It cannot be asked for by its heading, as when that stands twice.
    return headings
