"""The band that marks the running range on a figure against speed."""

from spinward import units as u
from spinward.reports import style
from spinward.reports.components import Figure
from spinward.reports.formatting import in_units
from spinward.studies.design.record import DesignRecord


def mark_running_range(figure: Figure, design: DesignRecord, on_y_axis: bool = False) -> None:
    """Shade the design's running range, if it has one. A single speed becomes a solid line."""
    if "operation.speed" not in design["inputs"]:
        return
    top_speed = design["inputs"]["operation.speed"]
    min_speed = min(design["inputs"]["operation.min_speed"], top_speed)
    add_band = figure.add_hrect if on_y_axis else figure.add_vrect
    add_band(
        *in_units([min_speed, top_speed], u.SPEED),
        fillcolor=style.GREEN,
        opacity=0.12 if min_speed < top_speed else 0.8,
        line={"color": style.GREEN, "width": 2},
        layer="below",
        name="Running range",
        showlegend=True,
    )
