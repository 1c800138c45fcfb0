"""A search's variables: where each started and where it ended, within its range."""

import math
from collections.abc import Mapping

from spinward.reports import style
from spinward.reports.components import Panel
from spinward.reports.formatting import Quantities
from spinward.studies.optimization.summary import OptimizationSummary, VariableRange
from spinward.studies.storage.json_values import Stored, number

_MOST_ROWS = 12
_LONGEST_LABEL = 48
_LONGEST_CHOICE = 14
_PIXELS_PER_CHARACTER = 8


def variables_panel(
    search: OptimizationSummary, chosen: Mapping[str, Stored], role: str, quantities: Quantities
) -> Panel:
    """A row for each variable, from its starting value to the `chosen` design's, of this `role`."""
    starting = search["starting"]["values"]
    # A catalogue's cost follows from its row.
    positions = {
        path: (_position(variable, starting.get(path)), _position(variable, chosen.get(path)))
        for path, variable in search["variables"].items()
        if "cost" not in path.split(".")
    }
    by_move = sorted(positions, key=lambda path: -_move(*positions[path]))
    paths = [path for path in positions if path in by_move[:_MOST_ROWS]]
    rows = list(range(len(paths)))

    figure = style.figure("Place in the range that was searched [%]", "")
    figure.add_vrect(
        x0=0, x1=100, fillcolor=style.PALE_GREY, opacity=0.4, line_width=0, layer="below"
    )
    for row, path in enumerate(paths):
        line = {"color": style.LIGHT_GREY, "width": 2}
        figure.add_scatter(
            x=positions[path], y=[row, row], mode="lines", line=line, showlegend=False
        )
    markers = {
        "Starting": {"color": style.GREY, "symbol": "square-open", "size": 10},
        role.capitalize(): {"color": style.BLUE, "size": 11},
    }
    for index, (name, marker) in enumerate(markers.items()):
        across = [positions[path][index] for path in paths]
        figure.add_scatter(x=across, y=rows, mode="markers", marker=marker, name=name)
    figure.update_traces(hoverinfo="skip")

    changes = [_change_text(path, starting, chosen, quantities) for path in paths]
    for row, text in enumerate(changes):
        place = {"x": 1, "xref": "paper", "xanchor": "left", "xshift": 6, "y": row}
        figure.add_annotation(text=style.escape_markup(text), showarrow=False, **place)
    labels = [_cut(quantities.label(path), _LONGEST_LABEL) for path in paths]
    figure.update_yaxes(
        tickvals=rows,
        ticktext=[style.escape_markup(label) for label in labels],
        range=[len(paths) - 0.5, -0.5],
    )
    # The whole range is in view, and so is a starting value outside it.
    figure.update_xaxes(autorangeoptions={"include": [-3, 103]})
    longest = max(map(len, changes), default=0)
    figure.update_layout(margin={"r": 16 + _PIXELS_PER_CHARACTER * longest, "t": 28, "b": 40})
    note = ""
    if len(paths) < len(positions):
        note = f"The {len(paths)} of {len(positions)} variables that move most."
    return Panel("variables", f"From the starting design to the {role} one", figure, note)


def _position(variable: VariableRange, value: Stored) -> float:
    """From 0 at the start of the range to 100 at its end. NaN for what is none of the choices."""
    if "choices" in variable:
        choices = variable["choices"]
        if value not in choices:
            return math.nan
        return 100 * choices.index(str(value)) / max(len(choices) - 1, 1)
    low = number(variable["min"])
    high = number(variable["max"])
    return 100 * (number(value) - low) / (high - low) if high > low else 50.0


def _move(start: float, end: float) -> float:
    return abs(end - start) if math.isfinite(end - start) else math.inf


def _change_text(
    path: str, starting: Mapping[str, Stored], chosen: Mapping[str, Stored], quantities: Quantities
) -> str:
    """Such as "3 → 2.1 mm"."""
    old = quantities.text(path, starting.get(path))
    new = quantities.text(path, chosen.get(path))
    if path in quantities:
        old = old.removesuffix(f" {quantities.unit(path)}")
    else:
        old = _cut(old, _LONGEST_CHOICE)
        new = _cut(new, _LONGEST_CHOICE)
    return f"{old} → {new}"


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"
