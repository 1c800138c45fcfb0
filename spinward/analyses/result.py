"""What an analysis or a fit returns, if that is more than one table."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, cast, overload

from spinward.analyses.wording import in_python_words, reworded
from spinward.caveats import Caveat, Severity, texts_of
from spinward.errors import InputError, printable, suggest
from spinward.reports.components import Figure, Table, TerminalBlock
from spinward.reports.notebook import table_row
from spinward.reports.plain_text import text_lines
from spinward.reports.shown_warnings import ALL_IN_PYTHON, shown_warnings

if TYPE_CHECKING:
    import pandas as pd

Value = TypeVar("Value")


class Result(Mapping[str, Any]):
    """What the results of analyses and fits have in common.

    Each key of the command's JSON is an attribute, and a list of rows is a DataFrame there. A key
    that does not apply is None. `result[key]` gives the same value as plain lists and dictionaries.
    Printed, or in a notebook, a result shows the command's tables and its warnings.

    Attributes
    ----------
    warnings
        Every warning, as text.
    caveats
        The same as objects, with `code`, `severity`, `text` and `outputs`.
    """

    def __init__(
        self,
        document: Mapping[str, object],
        caveats: Iterable[Caveat],
        *,
        verdict: Caveat | None = None,
        failure: str = "",
    ) -> None:
        """A `verdict` is a warning that the summary states itself. A `failure` is of a part."""
        self._document: dict[str, Any] = _plain(document)
        self._caveats = list(caveats)
        self._verdicts = [verdict] if verdict else []
        self._failure = failure

    @property
    def caveats(self) -> list[Caveat]:
        return reworded([*self._verdicts, *self._caveats])

    @property
    def warnings(self) -> list[str]:
        return texts_of(self.caveats)

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`, but with NaN and infinity where that has null."""
        return {key: self[key] for key in self}

    def figures(self) -> dict[str, Figure]:
        """All Plotly figures of the result, by name."""
        return self._draw()

    def plot(self, name: str | None = None) -> Figure:
        """The Plotly figure of this name among `figures()`. By default, the first."""
        figures = self.figures()
        if name is None:
            return next(iter(figures.values()))
        if name not in figures:
            raise InputError(
                f'name: "{name}" is no figure of this result. {suggest(name, figures)}'
            )
        return figures[name]

    @abstractmethod
    def _summary(self) -> list[TerminalBlock]:
        """What the command prints."""

    @abstractmethod
    def _draw(self) -> dict[str, Figure]:
        """At least one figure, with the main one first."""

    def __getitem__(self, key: str) -> Any:
        return _plain(self._document[key])

    def __iter__(self) -> Iterator[str]:
        return iter(self._document)

    def __len__(self) -> int:
        return len(self._document)

    def __repr__(self) -> str:
        lines = [in_python_words(line) for line in text_lines(self._summary())]
        shown = shown_warnings(reworded(self._caveats))
        lines += [f"Warning: {text}" for text in shown.texts(ALL_IN_PYTHON)]
        if shown.held_back:
            lines.append(shown.closing_line(ALL_IN_PYTHON))
        return printable("\n".join(lines))

    def _repr_html_(self) -> str:
        parts = [_html(block) for block in self._summary()]
        shown = shown_warnings(reworded(self._caveats))
        # The line on unchecked constants comes last, if there is one.
        severities = [*(caveat.severity for caveat in shown.spelled_out), Severity.NOTICE]
        for severity, text in zip(severities, shown.texts(ALL_IN_PYTHON), strict=False):
            parts.append(f"<p><strong>{severity.capitalize()}:</strong> {escape(text)}</p>")
        if shown.held_back:
            parts.append(f"<p>{escape(shown.closing_line(ALL_IN_PYTHON))}</p>")
        return "\n".join(parts)


class Key(Generic[Value]):
    """An attribute of a `Result` that is a key of its JSON: by default, that of the same name."""

    def __init__(self, key: str = "") -> None:
        self._key = key

    def __set_name__(self, owner: type[Result], name: str) -> None:
        self._key = self._key or name

    @overload
    def __get__(self, result: None, owner: type[Result]) -> Self: ...

    @overload
    def __get__(self, result: Result, owner: type[Result]) -> Value: ...

    def __get__(self, result: Result | None, owner: type[Result]) -> Self | Value:
        if result is None:
            return self
        value = result.get(self._key)
        return cast(Value, None if value is None else self._convert(value))

    def __set__(self, result: Result, value: Value) -> None:
        raise AttributeError(f"{self._key} is a result, and cannot be set.")

    def _convert(self, value: Any) -> object:
        return value


class TableKey(Key[Value]):
    """A key whose rows become a DataFrame. Where it can have none, name its `columns`."""

    def __init__(self, columns: tuple[str, ...] | None = None) -> None:
        super().__init__()
        self._columns = columns

    def _convert(self, value: Any) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(value, columns=None if self._columns is None else list(self._columns))


def summary_of(result: Result) -> list[TerminalBlock]:
    """The lines and tables that a command prints."""
    return result._summary()


def caveats_of(result: Result, beside_summary: bool) -> list[Caveat]:
    """The warnings that a command prints, with its flags in them."""
    return result._caveats if beside_summary else [*result._verdicts, *result._caveats]


def failure_of(result: Result) -> str:
    """Why a part of the result could not be solved. Empty if all could."""
    return result._failure


def _plain(value: Any) -> Any:
    """A copy in Python's own numbers, lists and dictionaries."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value


def _html(block: TerminalBlock) -> str:
    if not isinstance(block, Table):
        line = escape(in_python_words(block)) or "&nbsp;"
        return f'<div style="white-space: pre-wrap">{line}</div>'
    rows = []
    for number, row in enumerate(block.rows):
        tag = "td" if number else "th"
        rows.append(table_row(row, tag, block.text_columns))
    return f"<table>{''.join(rows)}</table>"
