"""Whether 1,250 is a thousand or one: what the other cells of a table prove about its mark."""

from spinward.arrays import Bools, Ints
from spinward.io.spreadsheet.cells import Grid, Strings, containing, matching
from spinward.io.spreadsheet.number_parsing import parse_numeral
from spinward.units import quote

_START = r"^[$€£¥]?[\s\pZ]*[+−-]?"
_OTHER = {".": ",", ",": "."}
# For each mark: cells in which it may be either, in which it separates thousands for certain, and
# in which it is decimal, unless they are of the first sort.
_EITHER = {
    m: rf"{_START}[1-9][0-9]{{0,2}}\{m}[0-9]{{3}}($|[^0-9.,eE]|[eE]($|[^0-9+−-]))" for m in ".,"
}
_THOUSANDS = {
    m: rf"{_START}[1-9][0-9]{{0,2}}\{m}[0-9]{{3}}(\{m}[0-9]{{3}}|\{o}[0-9])"
    for m, o in _OTHER.items()
}
_DECIMAL = {m: rf"{_START}([0-9]+([\pZ'’][0-9]{{3}})*)?\{m}[0-9]+($|[^0-9.,:])" for m in ".,"}


def may_be_either(texts: Strings, mark: str) -> Bools:
    """Which cells begin as 1,250 or 1.250 does."""
    return _with_mark(texts, mark, _EITHER[mark])


def decimal_mark(grid: Grid, rows: Ints, texts: Strings, mark: str) -> str:
    """The decimal mark of a column with a cell such as 1,250 or 1.250. Empty if in doubt.

    Another column may hold labels such as 1.2, so it never makes a mark one of thousands by itself.
    """

    def in_column(m: str) -> bool:
        # The first few cells mostly tell.
        return bool(_shows(texts[:100], m).any() or _shows(texts, m).any())

    def in_table(m: str) -> bool:
        # A workbook's own numbers all have points.
        counts = m == "," or grid.delimiter
        return bool(counts and grid.cells.holding(lambda cells: _shows(cells, m))[rows].any())

    own = "".join(filter(in_column, ".,"))
    if own == mark:
        return mark
    if own == _OTHER[mark] and matching(texts, _THOUSANDS[mark]).any():
        return own
    if own:
        return "." if own == "." and not in_table(",") else ""
    table = "".join(filter(in_table, ".,"))
    if mark == ",":
        return table if table == ("." if grid.delimiter == "," else ",") else ""
    # A plain CSV file has decimal points. Any other form may come from anywhere.
    is_single = bool(grid.delimiter) and grid.cells.lengths[rows].max() == 1
    if not table and (grid.delimiter == "," or is_single):
        has_commas = grid.cells.holding(lambda cells: may_be_either(cells, ","))[rows].any()
        return "" if has_commas else "."
    return "." if table == "." else ""


def _shows(texts: Strings, mark: str) -> Bools:
    """Which cells prove that a mark is the decimal one."""
    decimal = _with_mark(texts, mark, _DECIMAL[mark]) & ~may_be_either(texts, mark)
    return decimal | _with_mark(texts, _OTHER[mark], _THOUSANDS[_OTHER[mark]])


def _with_mark(texts: Strings, mark: str, pattern: str) -> Bools:
    """Looking for the mark takes a tenth of the time of a match."""
    found = containing(texts, mark)
    if found.any():
        found[found] = matching(texts.filter(found), pattern)
    return found


def doubt(text: str, mark: str) -> str:
    """What to say of a cell whose mark is in doubt."""
    whole, part = (parse_numeral(text, thousands)[0] for thousands in (mark, ""))
    return (
        f"found {quote(text)}, which may mean {whole:g} or {part:g}. Write it with no mark between "
        "the thousands, or with one more decimal."
    )
