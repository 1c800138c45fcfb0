"""Drawings of a section through the machine. All lengths here are in millimetres."""

from collections.abc import Mapping, Sequence

import numpy as np

from spinward.reports import style
from spinward.reports.components import Figure
from spinward.reports.design.figures.cross_section import CrossSection, Shape
from spinward.studies.design.record import DesignRecord
from spinward.studies.storage.summary import MachineRecord

DRAWING_NOTE = (
    "The shaft, the shell and all heights are to scale. Each body is drawn as the solid cylinder "
    "that has its mass and inertias. Housing and supports are symbols, and so are buckets without "
    "a shape."
)

# The groups of the legend, in the order in which they are painted.
_GROUP_COLOURS = {
    "Shell": style.RED,
    "Housing": style.PALE_GREY,
    "Mounts": style.GREEN,
    "Buckets": style.ORANGE,
    "Disc": style.ORANGE,
    "Hollows": "white",
    "Load": style.BLUE,
    "Bodies": style.SKY,
    "Layers": style.YELLOW,
    "Shaft": style.DARK_GREY,
    "Couplings": style.GREEN,
    "Bearings": style.PURPLE,
    "Pedestals": style.LIGHT_GREY,
}


def machine_drawings(
    machine: MachineRecord, designs: Mapping[str, DesignRecord]
) -> dict[str, Figure]:
    """A drawing of each design, all to one scale.

    Parameters
    ----------
    machine
        What the designs have in common. It must have a shaft.
    designs
        By role.

    Returns
    -------
    The figures, by role.
    """
    sections = {role: CrossSection(machine, design) for role, design in designs.items()}
    return _to_one_scale({role: section.shapes() for role, section in sections.items()})


def rotor_drawings(
    machine: MachineRecord, designs: Mapping[str, DesignRecord]
) -> dict[str, Figure]:
    """One side of each design's rotor and shell, by role, all to one scale.

    Heights count from the body that carries the samples. Where the recommended rotor differs, the
    starting one's outline is dashed over it.
    """
    shapes_by_role = {
        role: CrossSection(machine, design).about_carrier() for role, design in designs.items()
    }
    figures = _to_one_scale(shapes_by_role, mirrored=False)
    before = shapes_by_role["starting"][0].outline
    after = shapes_by_role["recommended"][0].outline
    if not np.allclose(before, after):
        x, y = np.array([*before, before[0]]).T
        line = {"color": style.INK, "width": 1, "dash": "dot"}
        figures["recommended"].add_scatter(x=x, y=y, mode="lines", line=line, name="Starting")
    return figures


def _to_one_scale(
    shapes_by_role: Mapping[str, Sequence[Shape]], mirrored: bool = True
) -> dict[str, Figure]:
    corners: list[tuple[float, float]] = []
    for shapes in shapes_by_role.values():
        for shape in shapes:
            corners += shape.outline
    radii, heights = np.array(corners).T
    padding = 0.04 * max(np.ptp(heights), radii.max())
    x_range = [-radii.max() - padding if mirrored else 0, radii.max() + padding]
    y_range = [heights.min() - padding, heights.max() + padding]

    figures = {}
    for role, shapes in shapes_by_role.items():
        figure = _draw(shapes, mirrored)
        figure.update_xaxes(range=x_range, showgrid=False)
        figure.update_yaxes(range=y_range, scaleanchor="x", showgrid=False)
        figures[role] = figure
    return figures


def _draw(shapes: Sequence[Shape], mirrored: bool) -> Figure:
    figure = style.figure("Radius [mm]", "Height [mm]", height=400)
    for group, colour in _GROUP_COLOURS.items():
        members = [shape for shape in shapes if shape.group == group]
        for index, shape in enumerate(members):
            x, y = np.array([*shape.outline, shape.outline[0]]).T
            figure.add_scatter(
                x=[*x, None, *-x] if mirrored else [*x],
                y=[*y, None, *y] if mirrored else [*y],
                mode="lines",
                fill="toself",
                fillcolor=colour,
                line={"color": style.DARK_GREY, "width": 0.6},
                name=group,
                text=style.escape_markup(shape.name),
                hoverinfo="text",
                legendgroup=group,
                showlegend=index == 0 and group != "Hollows",
            )
    return figure
