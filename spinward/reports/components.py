"""The pieces that reports are made of. `templates/components.html` lays each of them out.

A report module turns stored results into a frozen dataclass of these and of finished sentences.
Its template only places them, and the terminal prints the same tables and sentences.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, Self, TypeAlias

from spinward.caveats import Caveat, Severity, texts_of
from spinward.reports.shown_warnings import shown_warnings

Figure: TypeAlias = Any
"""A `plotly.graph_objects.Figure`. Plotly ships no types."""


class Label(str):
    """Plain words for an input, an output or a measure. A page shows its `path` on hover.

    That needs no filter: a template may print it wherever HTML text may stand, though not inside
    an attribute. Anywhere else, and once it is joined to other text, it is a plain string.
    """

    path: str
    shows_path: bool

    def __new__(cls, words: str, path: str = "", shows_path: bool = False) -> Self:
        label = super().__new__(cls, words)
        label.path = path
        label.shows_path = shows_path
        return label

    def with_path(self) -> "Label":
        """The same with its path in view, for an input that the reader will set in a file."""
        return Label(self, self.path, shows_path=True)

    def __html__(self) -> str:
        words = escape(self)
        path = escape(self.path)
        if not self.path or self.path == self:
            return words
        if self.shows_path:
            return f'{words} <code class="path">{path}</code>'
        return f'<span class="label" title="{path}">{words}</span>'


@dataclass(frozen=True)
class Table:
    """A table of finished texts, for the page or the terminal.

    The page shows each path in it as a label.

    Attributes
    ----------
    rows
        The cells of each row. The first row is the header.
    text_columns
        How many columns on the left hold words. The others hold numbers, and are flush right.
    highlighted_row
        The index in `rows` of one that stands out on the page.
    """

    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    highlighted_row: int | None = None


@dataclass(frozen=True)
class Panel:
    """A figure with its title and a note under it.

    `name` is the figure's key in `spinward.figures`. Programs rely on it, so it never changes.
    """

    name: str
    title: str
    figure: Figure
    note: str = ""


@dataclass(frozen=True)
class KeyFigure:
    """A number that a decision rests on: what it is, its value with its unit, and small print."""

    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class FirstScreen:
    """What a page opens with. All of it is in view on a screen of 1366 by 768 pixels.

    Attributes
    ----------
    finding
        One or two short sentences. The page shows each path in them as its label.
    next_step
        What the reader should do next, in one sentence. A path in it stays, as a key to type,
        unless it is compared with something.
    key_figures
        Two to four.
    panel
        One chart, which is drawn about 720 pixels wide, and lower than its own height where room
        is short. If a section below has a figure of the same name, that is the one in
        `spinward.figures`.
    note
        Small print on what the finding leaves out.
    """

    finding: str
    next_step: str
    key_figures: Sequence[KeyFigure] = ()
    panel: Panel | None = None
    note: str = ""


@dataclass(frozen=True)
class Alerts:
    """What a reader must see before the numbers.

    Attributes
    ----------
    problems
        What was asked for and could not be delivered.
    screening_notice
        The notice on the shell's screening model, where a shell is sized.
    warnings
        Those that bear on what was asked, most serious first, except those on unchecked constants.
    more_warnings
        The text of a link to those that are held back, such as "3 more warnings". Empty if none is.
    serious_count
        How many of the `warnings` are serious.
    unchecked_constants
        The text of a link to their table, such as "3 unchecked constants". Empty if none bears on
        what was asked.
    """

    problems: Sequence[str] = ()
    screening_notice: str = ""
    warnings: Sequence[str] = ()
    more_warnings: str = ""
    serious_count: int = 0
    unchecked_constants: str = ""


def alerts(
    caveats: Iterable[Caveat], problems: Sequence[str] = (), screening_notice: str = ""
) -> Alerts:
    """Spell out each warning, but only count the unchecked constants and what is held back."""
    shown = shown_warnings(caveats)
    constants = {each.name for caveat in shown.about_constants for each in caveat.constants}
    noun = "constant" if len(constants) == 1 else "constants"
    return Alerts(
        problems=problems,
        screening_notice=screening_notice,
        warnings=texts_of(shown.spelled_out),
        more_warnings=shown.held_back_count(),
        serious_count=sum(caveat.severity is Severity.SERIOUS for caveat in shown.spelled_out),
        unchecked_constants=f"{len(constants)} unchecked {noun}" if constants else "",
    )


TerminalBlock: TypeAlias = str | Table
"""A line of text, which may be empty, or a table."""


@dataclass(frozen=True)
class PageSection:
    """A part of a page: a template under `templates/`, which gets a frozen dataclass as `view`."""

    template: str
    view: object


@dataclass(frozen=True)
class PlainSection:
    """The view of `templates/plain_section.html`, for a section that needs no layout of its own.

    Attributes
    ----------
    anchor
        Its `id` on the page.
    lead
        The finding in a sentence or two, under the title.
    alerts
        From `ReportContext.alerts`.
    note
        Small print at the end, such as the method and its limits.
    """

    anchor: str
    title: str
    lead: str = ""
    alerts: Alerts | None = None
    tables: Sequence[Table] = ()
    panels: Sequence[Panel] = ()
    note: str = ""

    def on_page(self) -> PageSection:
        """This view with its template."""
        return PageSection("plain_section.html", self)


@dataclass(frozen=True)
class Page:
    """The view of `templates/page.html`. `title` is that of the browser's tab."""

    title: str
    heading: str
    subtitle: str
    sections: Sequence[PageSection]
