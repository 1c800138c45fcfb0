"""Fill a template into one HTML page that needs nothing else.

Templates only lay out finished texts. They have four filters of our own: `plot` embeds a figure,
`plot_first` does so at the height of a first screen's chart, `keep` gives a figure its name without
embedding it, and `unbroken` keeps a unit with its number.
"""

import re
from collections.abc import Iterator
from contextvars import ContextVar
from copy import deepcopy
from functools import cache
from itertools import count

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from spinward.reports.components import Figure

# The figures of the page that is being filled, by name.
_FIGURES = ContextVar[dict[str, Figure]]("figures")
_FIGURE_NUMBERS = ContextVar[Iterator[int]]("figure numbers")
_FIRST_SCREEN_CHART_HEIGHT = 330
_SPACE_BEFORE_A_UNIT = re.compile(r"(?<=[0-9]) (?=%|h\b|kg|mm|N|rpm|runs)")


def fill(template: str, drawn: dict[str, Figure] | None = None, **views: object) -> str:
    """The HTML of a template. Each figure of the page is also put into `drawn`, under its name."""
    token = _FIGURES.set({} if drawn is None else drawn)
    numbers_token = _FIGURE_NUMBERS.set(count(1))
    try:
        page = _environment().get_template(template)
        return page.render(plotly=Markup(get_plotlyjs()), **views)
    finally:
        _FIGURES.reset(token)
        _FIGURE_NUMBERS.reset(numbers_token)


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
        "unbroken": _unbroken,
    }
    return environment


def _keep(figure: Figure, name: str) -> str:
    _FIGURES.get()[name] = figure
    return ""


def _plot(figure: Figure, name: str) -> Markup:
    _keep(figure, name)
    return _embedded(figure, f"figure-{next(_FIGURE_NUMBERS.get())}")


def _plot_first(figure: Figure, name: str) -> Markup:
    _keep(figure, name)
    resized = deepcopy(figure).update_layout(height=_FIRST_SCREEN_CHART_HEIGHT)
    return _embedded(resized, "first-figure")


def _embedded(figure: Figure, element_id: str) -> Markup:
    html = figure.to_html(
        full_html=False,
        include_plotlyjs=False,
        div_id=element_id,
        config={"displaylogo": False, "responsive": True},
        default_height=f"{figure.layout.height}px",
    )
    return Markup(html)


def _unbroken(text: str) -> str:
    return _SPACE_BEFORE_A_UNIT.sub("\N{NO-BREAK SPACE}", text)
