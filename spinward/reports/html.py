"""Fill a template into one HTML page that needs nothing else."""

import re
from contextvars import ContextVar
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from spinward import units as u
from spinward.models.placeholder_data import STAND_IN
from spinward.reports import explorer
from spinward.reports.formatting import Stored
from spinward.studies.storage.results import number

_DRAWN = ContextVar[dict[str, Any]]("drawn")
_BEFORE_A_UNIT = re.compile(r"(?<=[0-9]) (?=%|h\b|kg|mm|N|rpm|runs)")


def fill(template: str, drawn: dict[str, Any] | None = None, **values: Any) -> str:
    """Each figure of the page is also put into `drawn`, under its name."""
    before = _DRAWN.set({} if drawn is None else drawn)
    try:
        page = _environment().get_template(template)
        return page.render(plotly=Markup(get_plotlyjs()), **values)
    finally:
        _DRAWN.reset(before)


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
        "plot": _embed,
        "still": explorer.figure,
        "rpm": lambda speed: u.show(number(speed), u.SPEED),
        "hertz": lambda frequency: u.show(number(frequency), u.FREQUENCY),
        "percent": lambda share: u.show(number(share), u.SHARE, 3),
        "digits": _digits,
        "unbroken": lambda text: _BEFORE_A_UNIT.sub("\N{NO-BREAK SPACE}", text),
    }
    environment.tests["containing"] = lambda text, part: part in text
    environment.tests["stand_in"] = lambda warning: STAND_IN in warning
    return environment


def _keep(figure: Any, name: str) -> str:
    _DRAWN.get()[name] = figure
    return ""


def _digits(value: Stored, count: int = 4) -> str:
    return u.digits(number(value), count)


def _embed(figure: Any, name: str) -> Markup:
    _keep(figure, name)
    config = {"displaylogo": False, "responsive": True}
    height = f"{figure.layout.height}px"
    options = {"div_id": f"figure-{len(_DRAWN.get())}", "config": config, "default_height": height}
    return Markup(figure.to_html(full_html=False, include_plotlyjs=False, **options))
