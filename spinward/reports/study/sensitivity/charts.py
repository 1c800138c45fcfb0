"""The tornado chart of a target, and the target against one input."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from spinward.arrays import Floats
from spinward.reports import style
from spinward.reports.components import Label, Panel
from spinward.reports.formatting import shortened
from spinward.reports.study.sensitivity.names import Names, Nature, capitalized, is_b_life
from spinward.reports.study.sensitivity.responses import Response
from spinward.reports.study.sensitivity.sentences import input_text, output_text, slope_tells
from spinward.reports.study.sensitivity.targets import Target, interval_of
from spinward.studies.sensitivity.summary import CurvePoint
from spinward.studies.storage.json_values import number

_BAR_WIDTH = 0.7
_ROW_HEIGHT = 38
_UNSURE_OPACITY = 0.3
# Of the axis's span, on each side, for the texts at the ends of the bars.
_ROOM_FOR_TEXT = 0.25
_LEAST_LOGARITHMIC_RATIO = 10
_LONGEST_END_TEXT = 16
_LONGEST_TITLE = 50
_LONGEST_CURVE_TITLE = 42
_LONGEST_UPRIGHT_TITLE = 32
_LONGEST_LABEL_LINE = 34
_ENDS_OF_A_PARTS_BAR = ("weaker", "stronger")


def wrapped(label: str) -> str:
    """A label beside a bar, on one line or two. The bar's hover has the whole path."""
    lines = textwrap.wrap(label, _LONGEST_LABEL_LINE, break_on_hyphens=False)
    if len(lines) > 2:
        # Long names tend to differ at their ends.
        lines = [lines[0] + "…", label[-_LONGEST_LABEL_LINE:]]
    return "<br>".join(map(style.escape_markup, lines))


def target_label(target: Target) -> Label:
    """The target as a heading, such as "B1 life"."""
    return Label(capitalized(target.words.removeprefix("the ")), target.name)


def tornado_panel(responses: Sequence[Response], names: Names, most_bars: int) -> Panel | None:
    """The target at a low and a high value of each input. None if no input moves it."""
    target = responses[0].target
    with_bars = [response for response in responses if _has_bar(response)]
    if not with_bars:
        return None
    shown = with_bars[:most_bars]
    outputs = [target.value]
    for response in shown:
        outputs += [number(end["output"]) for end in _ends(response) if end]
    values = names.quantities.in_units(target.name, outputs)
    is_logarithmic = _is_logarithmic(target, values)
    lowest, highest = _extent(values, is_logarithmic)

    title = _target_title(target, names, _LONGEST_TITLE)
    figure = style.figure(title, "", 130 + _ROW_HEIGHT * len(shown), log_x=is_logarithmic)
    for side, (name, colour) in enumerate([("Input low", style.SKY), ("Input high", style.BLUE)]):
        bars = _bars(shown, side, names, (lowest, highest))
        opacity = bars.pop("opacity")
        marker = {"color": colour, "opacity": opacity}
        figure.add_bar(**bars, base=values[0], name=name, marker=marker)
    figure.update_traces(orientation="h", textposition="outside", constraintext="none")
    figure.update_traces(cliponaxis=False, hoverinfo="text", textfont_size=12)
    line = {"color": style.INK, "width": 1}
    figure.add_shape(type="line", x0=values[0], x1=values[0], y0=0, y1=1, yref="paper", line=line)

    ends = np.log10([lowest, highest]) if is_logarithmic else np.array([lowest, highest])
    room = _ROOM_FOR_TEXT * (ends[1] - ends[0])
    figure.update_xaxes(range=[ends[0] - room, ends[1] + room])
    if is_logarithmic:
        figure.update_xaxes(_log_ticks(lowest, highest))
    ticks = [wrapped(names.value_label(response.path)) for response in shown]
    escaped_paths = [style.escape_markup(response.path) for response in shown]
    paths = dict(zip(ticks, escaped_paths, strict=True))
    figure.update_yaxes(
        tickvals=list(range(len(shown))),
        ticktext=ticks,
        range=[len(shown) - 0.5, -0.5],
        showgrid=False,
        ticklabelstandoff=6,
    )
    figure.update_layout(barmode="overlay", meta={"paths": paths})
    heading = f"What moves {target.words}"
    return Panel(f"tornado.{target.name}", heading, figure, _tornado_note(shown, len(with_bars)))


def curve_panel(response: Response, names: Names) -> Panel:
    """The target against one input that has a curve, with the design itself marked."""
    target = response.target
    quantities = names.quantities
    curve = response.effects["curve"]
    outputs = quantities.in_units(target.name, [point["output"] for point in curve])
    is_logarithmic = _is_logarithmic(target, outputs)
    is_drawn = np.isfinite(outputs) & ((outputs > 0) | (not is_logarithmic))

    label = names.value_label(response.path)
    x_title = _axis_title(label, _unit(response.path, names), _LONGEST_CURVE_TITLE)
    if response.given["role"] == "built-in":
        x_title = "Standard deviations"
    y_title = _target_title(target, names, _LONGEST_UPRIGHT_TITLE)
    figure = style.figure(x_title, y_title, height=270, log_y=is_logarithmic)
    inputs = [_position(response, point["input"], names) for point in curve]
    figure.add_scatter(
        x=inputs,
        y=np.where(is_drawn, outputs, np.nan).tolist(),
        mode="markers" if response.given["is_choice"] else "lines+markers",
        marker={"color": style.BLUE, "size": 9 if response.given["is_choice"] else 5},
        error_y=_whiskers(response, curve, names),
        hovertext=[_hover(response, point, names) for point in curve],
        hoverinfo="text",
    )
    mean = response.given["mean"]
    if mean is not None:
        figure.add_scatter(
            x=[_position(response, mean, names)],
            y=quantities.in_units(target.name, [target.value]).tolist(),
            mode="markers",
            marker={"color": style.ORANGE, "size": 11, "symbol": "diamond"},
            hovertext="The design as it is",
            hoverinfo="text",
        )
    if response.is_by_name:
        figure.update_xaxes(type="category")
    if is_logarithmic:
        figure.update_yaxes(_log_ticks(*_extent(outputs, is_logarithmic)))
    figure.update_layout(showlegend=False, xaxis_title_font_size=12, yaxis_title_font_size=12)

    left_out = int((~is_drawn).sum())
    note = f"{left_out} of {len(curve)} points have no value to draw." if left_out else ""
    return Panel(f"curve.{target.name}.{response.path}", label, figure, note)


def _ends(response: Response) -> tuple[CurvePoint | None, CurvePoint | None]:
    return response.effects["at_low"], response.effects["at_high"]


def _has_bar(response: Response) -> bool:
    has_gap = any(end and math.isnan(number(end["output"])) for end in _ends(response))
    return response.reach > 0 or has_gap


def _bars(
    responses: Sequence[Response], side: int, names: Names, extent: tuple[float, float]
) -> dict[str, list[object]]:
    """Plotly's arrays for the bars to the low (0) or the high (1) value of each input."""
    bars: dict[str, list[object]] = defaultdict(list, opacity=[])
    for row, response in enumerate(responses):
        target = response.target
        ends = _ends(response)
        point = ends[side]
        if point is None:
            continue
        outputs = [number(end["output"]) if end else math.nan for end in ends]
        centre, end = names.quantities.in_units(target.name, [target.value, outputs[side]])
        drawn_end = centre if math.isnan(end) else float(np.clip(end, *extent))

        text = shortened(input_text(response, point, names), _LONGEST_END_TEXT)
        if names.nature(response.path) is Nature.PARTS and not response.has_range:
            text = _ENDS_OF_A_PARTS_BAR[side]
        if math.isnan(end):
            text += ": no value"
        elif drawn_end != end:
            text += f": {output_text(target, outputs[side], names)}"
        elif response.reach <= target.small:
            text = ""
        # Two bars on one side would hide each other, so each gets half the row.
        is_split = not (outputs[0] - target.value) * (outputs[1] - target.value) < 0
        bars["y"].append(row + (side - 0.5) * _BAR_WIDTH / 2 if is_split else row)
        bars["width"].append(_BAR_WIDTH / 2 if is_split else _BAR_WIDTH)
        bars["x"].append(float(drawn_end - centre))
        bars["opacity"].append(_UNSURE_OPACITY if _is_unsure(response, point) else 1.0)
        bars["text"].append(style.escape_markup(text))
        bars["hovertext"].append(_hover(response, point, names))
    return bars


def _is_unsure(response: Response, point: CurvePoint) -> bool:
    """Whether a bar that is long enough to see may be nothing but noise."""
    is_visible = abs(response.offset(point)) > response.target.small
    return is_visible and not response.sure_offset(point) and not slope_tells(response)


def _whiskers(response: Response, curve: Sequence[CurvePoint], names: Names) -> dict[str, object]:
    name = response.target.name
    values = names.quantities.in_units(name, [point["output"] for point in curve])
    lows, highs = zip(*map(interval_of, curve), strict=True)
    with np.errstate(invalid="ignore"):
        above = names.quantities.in_units(name, highs) - values
        below = values - names.quantities.in_units(name, lows)
    return {"array": above.tolist(), "arrayminus": below.tolist(), "thickness": 1, "width": 0}


def _hover(response: Response, point: CurvePoint, names: Names) -> str:
    output = number(point["output"])
    result = "no value" if math.isnan(output) else output_text(response.target, output, names)
    return style.escape_markup(f"{response.path} = {input_text(response, point, names)}: {result}")


def _position(response: Response, value: float | str, names: Names) -> float | str:
    if isinstance(value, str):
        return style.escape_markup(value)
    if response.path not in names.quantities:
        return value
    return float(names.quantities.in_units(response.path, [value])[0])


def _is_logarithmic(target: Target, values: Floats) -> bool:
    positive = values[np.isfinite(values) & (values > 0)]
    if not target.logarithmic or not positive.size:
        return False
    return bool(positive.max() > _LEAST_LOGARITHMIC_RATIO * positive.min())


def _extent(values: Floats, is_logarithmic: bool) -> tuple[float, float]:
    """The lowest and highest end of a bar. One that the axis cannot show goes beyond the rest."""
    drawable = values[np.isfinite(values) & ((values > 0) | (not is_logarithmic))]
    if not drawable.size:
        return -1.0, 1.0
    lowest = float(drawable.min())
    highest = float(drawable.max())
    beyond = (highest - lowest) / 4 or abs(highest) / 10 or 1.0
    if (values < lowest).any() or lowest == highest:
        lowest = lowest / 2 if is_logarithmic else lowest - beyond
    if (values > highest).any() or drawable.min() == highest:
        highest = 2 * highest if is_logarithmic else highest + beyond
    return lowest, highest


def _log_ticks(lowest: float, highest: float) -> dict[str, object]:
    ticks = style.log_axis_ticks(np.array([lowest, highest]))
    if lowest < 1e-3:
        return ticks | {"tickformat": ".0e"}
    return ticks


def _unit(name: str, names: Names) -> str:
    return names.quantities.unit(name) if name in names.quantities else ""


def _target_title(target: Target, names: Names, longest: int) -> str:
    """The name of a B life, unlike that of other lives, does not say what it counts."""
    unit = "runs" if is_b_life(target.effects) else _unit(target.name, names)
    return _axis_title(target_label(target), unit, longest)


def _axis_title(label: str, unit: str, longest: int) -> str:
    suffix = f" [{unit}]" if unit else ""
    return shortened(label, longest - len(suffix)) + suffix


def _tornado_note(shown: Sequence[Response], input_count: int) -> str:
    spans = []
    if any(response.has_range for response in shown):
        spans.append("a variable over its range")
    if not all(response.has_range for response in shown):
        spans.append("an uncertain one from its 10 % to its 90 % point")
    note = f"Each bar moves one input alone: {', or '.join(spans)}."
    if any(end and _is_unsure(each, end) for each in shown for end in _ends(each)):
        note += " A pale bar is within the noise."
    if input_count > len(shown):
        note += f" These are the longest {len(shown)} of {input_count}."
    return note
