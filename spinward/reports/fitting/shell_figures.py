"""The figure of a shell's calibration on burst tests."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
from scipy.special import ndtr

from spinward.reports import style
from spinward.reports.components import Figure
from spinward.studies.shell.summary import MaterialCalibration

_COLOURS = (style.BLUE, style.RED, style.GREEN, style.PURPLE, style.ORANGE)
_STANDARD_SCORES = np.linspace(-3.1, 3.1, 125)


def factor_figure(calibrations: Mapping[str, MaterialCalibration]) -> Figure:
    """The distribution of each material's lognormal factor, over the demands of its tests."""
    figure = style.figure("Fragment's energy over the predicted capacity", "Shells breached [%]")
    for (material, factor), colour in zip(calibrations.items(), cycle(_COLOURS)):
        name = style.escape_markup(material)
        log_deviation = np.sqrt(np.log1p(factor["cov"] ** 2))
        figure.add_scatter(
            x=factor["median"] * np.exp(log_deviation * _STANDARD_SCORES),
            y=100 * ndtr(_STANDARD_SCORES),
            mode="lines",
            line_color=colour,
            name=name,
        )
        figure.add_scatter(
            x=factor["demands"],
            y=np.zeros(len(factor["demands"])),
            mode="markers",
            marker={"color": colour, "symbol": "line-ns-open", "size": 12},
            name=f"Tests of {name}",
        )
    return figure
