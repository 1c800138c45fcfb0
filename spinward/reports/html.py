"""Fill a template into one HTML page that needs nothing else.

Templates only lay out finished texts. They have these filters of our own:

- `plot` embeds a figure, `plot_first` does so as the first screen's chart, and `keep` gives a
  figure its name without embedding it.
- `words` shows each path in a text as its label, with the path on hover. `sentence` does so too,
  and keeps each unit with its number, as `unbroken` does alone. `conditions` is `sentence` for a
  text that may name keys to change: only the paths in comparisons become labels.
"""

import json
import re
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from html import unescape
from itertools import count

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from spinward.reports.components import Figure
from spinward.reports.formatting import Quantities
from spinward.reports.labels.labeller import Labeller

_SPACE_BEFORE_A_UNIT = re.compile(r"(?<=[0-9]) (?=%|h\b|g\b|deg\b|kg|mm|N|rpm|runs)")
_UNIT_OF_A_TITLE = re.compile(r" \[[^\[]*\]$")
# No figure of the first screen is drawn lower than this, in pixels, while there is room.
_FIRST_CHART_HEIGHT = 380


@dataclass(frozen=True)
class _Filling:
    """The page that is being filled: its figures by name, and the labels of its paths."""

    figures: dict[str, Figure]
    labeller: Labeller | None
    figure_numbers: Iterator[int] = field(default_factory=lambda: count(1))


_FILLING = ContextVar[_Filling]("filling")


def fill(
    template: str,
    drawn: dict[str, Figure] | None = None,
    quantities: Quantities | None = None,
    **views: object,
) -> str:
    """The HTML of a template.

    Parameters
    ----------
    drawn
        If given, it receives each figure of the page under its name.
    quantities
        Those whose paths the page shows as labels.
    """
    labeller = quantities.labeller if quantities else None
    token = _FILLING.set(_Filling({} if drawn is None else drawn, labeller))
    try:
        page = _environment().get_template(template)
        return page.render(plotly=Markup(get_plotlyjs()), **views)
    finally:
        _FILLING.reset(token)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("spinward.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "keep": _keep,
        "plot": _plot,
        "plot_first": _plot_first,
        "words": _words,
        "sentence": _sentence,
        "conditions": _conditions,
        "unbroken": _unbroken,
    }
    return environment


def _keep(figure: Figure, name: str) -> str:
    _FILLING.get().figures[name] = figure
    return ""


def _plot(figure: Figure, name: str) -> Markup:
    _keep(figure, name)
    return _embedded(figure, f"figure-{next(_FILLING.get().figure_numbers)}", figure.layout.height)


def _plot_first(figure: Figure, name: str) -> Markup:
    """The figure takes the height of its frame, which `page.js` fits to the screen."""
    _keep(figure, name)
    height = max(figure.layout.height or 0, _FIRST_CHART_HEIGHT)
    return _embedded(type(figure)(figure).update_layout(height=None), "first-figure", height)


def _embedded(figure: Figure, element_id: str, height: int) -> Markup:
    html = figure.to_html(
        full_html=False,
        include_plotlyjs=False,
        div_id=element_id,
        config={"displaylogo": False, "responsive": True},
        default_height=f"{height}px",
    )
    paths = json.dumps(_paths_of_texts(figure), ensure_ascii=False)
    return Markup('<div class="figure" data-paths="{}">{}</div>').format(paths, Markup(html))


def _paths_of_texts(figure: Figure) -> dict[str, str]:
    """The path behind each axis title, tick and legend entry that is a label, by its text.

    A figure with words of its own for a path gives them in `layout.meta["paths"]`. They are escaped
    there, as all text that Plotly gets is.
    """
    labeller = _FILLING.get().labeller
    if labeller is None:
        return {}
    texts = [trace.name for trace in figure.data]
    for axis in (*figure.select_xaxes(), *figure.select_yaxes()):
        texts += [axis.title.text, *(() if axis.ticktext is None else axis.ticktext)]
    for trace in figure.select_traces({"type": "bar"}):
        categories = trace.y if trace.orientation == "h" else trace.x
        texts += [] if categories is None else list(categories)
    own_paths = (figure.layout.meta or {}).get("paths", {})
    paths = {text: unescape(path) for text, path in own_paths.items()}
    for text in texts:
        if isinstance(text, str):
            words = unescape(text.replace("<br>", " "))
            path = labeller.paths.get(words) or labeller.paths.get(_UNIT_OF_A_TITLE.sub("", words))
            if path:
                paths[text] = path
    return paths


def _pieces(text: str, only_conditions: bool = False) -> list[str]:
    """A `Label`, and whatever else brings its own HTML, stays whole."""
    labeller = _FILLING.get().labeller
    if labeller is None or not isinstance(text, str) or hasattr(text, "__html__"):
        return [text]
    return labeller.pieces(text, only_conditions)


def _words(text: str) -> Markup:
    return Markup().join(_pieces(text))


def _sentence(text: str) -> Markup:
    return Markup().join(map(_unbroken, _pieces(text)))


def _conditions(text: str) -> Markup:
    return Markup().join(map(_unbroken, _pieces(text, only_conditions=True)))


def _unbroken(text: str) -> str:
    if hasattr(text, "__html__"):
        return text
    return _SPACE_BEFORE_A_UNIT.sub("\N{NO-BREAK SPACE}", text)
