"""The figures of the studies: the growth of a front, and distributions."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import ndtri

from spinward.reports import style
from spinward.reports.formatting import Quantities
from spinward.studies.storage.results import Results

_PERCENTS = np.array([0.01, 0.1, 1, 10, 50, 90, 99, 99.9, 99.99])


def convergence(results: Results) -> Any:
    """The hypervolume of the front so far, against the designs tried."""
    history = results.tables["convergence.csv"]
    figure = style.figure("Designs tried", "Hypervolume [% of the last]", 280)
    last = history["hypervolume"].iloc[-1]
    shares = 100 * history["hypervolume"] / (last or history["hypervolume"].max())
    line = {"color": style.BLUE, "shape": "hv"}
    figure.add_scatter(
        x=history["evaluations"], y=shares, mode="lines+markers", line=line, marker={"size": 3}
    )
    return figure.update_layout(showlegend=False, margin={"t": 10})


def distribution(name: str, runs: Mapping[str, Mapping[str, Any]], names: Quantities) -> Any:
    """Each design's distribution of an output, on paper where a normal one is a straight line."""
    figure = style.figure(names.axis(name), "Share at or below [%]", log_x=names.logarithmic(name))
    for role, run in runs.items():
        curve = run["outputs"][name]["curve"]
        figure.add_scatter(
            x=names.shown(name, curve["value"]),
            y=ndtri(curve["probability"]),
            customdata=100 * np.array(curve["probability"]),
            hovertemplate="%{customdata:.3g} % at or below %{x:.3g}",
            mode="lines",
            line=style.line(role, len(runs)),
            name=style.ROLES[role][0],
        )
    if names.logarithmic(name):
        values = np.concatenate([np.asarray(trace.x, float) for trace in figure.data])
        figure.update_xaxes(**style.decades(values))
    ticks = {"tickvals": ndtri(_PERCENTS / 100), "ticktext": [f"{p:g}" for p in _PERCENTS]}
    return figure.update_yaxes(**ticks)
