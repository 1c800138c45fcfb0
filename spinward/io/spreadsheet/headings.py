"""Column headings: the name and the unit in each, and finding a column by its name."""

import re
from collections.abc import Collection, Sequence

from spinward import units as u

# "load [kg]" or "load (kg)". A unit in parentheses may have one more pair inside it.
_UNIT_IN_BRACKETS = re.compile(
    r"(?P<name>.*?)\s*"
    r"(?:\[(?P<square>[^\[\]]+)\]|\((?P<round>(?:[^()]|\([^()]*\))+)\))",
    re.DOTALL,
)
# "load, kg", "load / kg" or "load in kg".
_UNIT_AFTER_NAME = re.compile(r"(?P<name>.+?)(?:, | / | in )(?P<unit>\S+)")
# A longer text is not searched for a unit.
_LONGEST_HEADING = 300


def split_heading(heading: str) -> tuple[str, str]:
    """Split a heading into its name and its unit.

    Parameters
    ----------
    heading
        As `name [unit]`, `name (unit)`, `name, unit`, `name / unit` or `name in unit`. Without
        brackets, the last word counts as a unit only if it is a known one.

    Returns
    -------
    The name, and the unit, which is empty if there is none.
    """
    if len(heading) > _LONGEST_HEADING:
        return heading, ""
    heading = heading.removeprefix("# ")  # As NumPy writes a header.
    bracketed = _UNIT_IN_BRACKETS.fullmatch(heading)
    if bracketed:
        unit = bracketed["square"] or bracketed["round"]
        return bracketed["name"], unit.strip()
    appended = _UNIT_AFTER_NAME.fullmatch(heading)
    if appended and u.is_unit(appended["unit"]):
        return appended["name"], appended["unit"]
    return heading, ""


def strip_brackets(unit: str) -> str:
    """A unit without the square or round brackets around it."""
    if unit[:1] + unit[-1:] in ("[]", "()"):
        return unit[1:-1].strip()
    return unit


def normalize_name(name: str) -> str:
    """A name without what people vary: letter case, and spaces, hyphens or underscores."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def known_spelling(name: str, known: Collection[str]) -> str:
    """The one `known` name that equals `name` when both are normalized, or else `name` itself."""
    if name in known:
        return name
    normalized = normalize_name(name)
    spellings = {candidate for candidate in known if normalize_name(candidate) == normalized}
    return spellings.pop() if len(spellings) == 1 else name


class HeadingRow:
    """A row read as headings. A column is found by its name, with or without its unit.

    Attributes
    ----------
    headings
        The cells as they are written, such as "Load [kg]".
    names
        The same without their units, such as "Load".
    """

    def __init__(self, headings: Sequence[str]) -> None:
        self.headings = headings
        self.names = [split_heading(heading)[0] for heading in headings]
        self._columns_by_name: dict[str, list[int]] = {}
        self._columns_by_heading: dict[str, list[int]] = {}
        for column, (heading, name) in enumerate(zip(headings, self.names, strict=True)):
            self._columns_by_name.setdefault(normalize_name(name), []).append(column)
            self._columns_by_heading.setdefault(normalize_name(heading), []).append(column)

    def columns_named(self, name: str) -> list[int]:
        """The index of every column with this name, or else with this whole heading."""
        key = normalize_name(name)
        return self._columns_by_name.get(key) or self._columns_by_heading.get(key, [])

    def count_present(self, normalized_names: set[str]) -> int:
        """How many of some names, each passed through `normalize_name`, head a column."""
        return len(normalized_names & {*self._columns_by_name, *self._columns_by_heading})
