"""A balancing result for people: its words, its tables and the polar picture."""

from collections.abc import Mapping
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np

from spinward import units as u
from spinward.arrays import Complexes, Floats
from spinward.reports import style
from spinward.reports.design.life import Rows
from spinward.reports.html import fill
from spinward.studies.fitting.balancing.correction import AROUND, direction
from spinward.studies.fitting.balancing.run import Balance, placed
from spinward.studies.fitting.balancing.trial_runs import GRAMS, RunTable

Found = Mapping[str, Any]
_COLOURS = (style.BLUE, style.RED, style.GREEN, style.PURPLE)


def page(table: RunTable, result: Balance, found: Found, holes: Floats | None) -> str:
    return fill(
        "fitting/balancing.html",
        file=Path(table.source).name,
        found=found,
        headline=headline(table, found),
        corrections=corrections(table, found),
        notes=notes(table, found),
        runs=runs(table, result),
        masses=mass_plot(table, result, found, holes),
        readings=None if table.phases is None else reading_plot(table, table.phases),
    )


def headline(table: RunTable, found: Found) -> str:
    if found["ambiguous"]:
        return "Two corrections fit these runs equally well. Fit neither until a run has decided."
    masses = [
        _placed(row) + f" in plane {row['plane']}" * (len(table.planes) > 1)
        for row in found["corrections"]
    ]
    if found["rivals"] or any(row["uncertainty"] > row["mass"] for row in found["corrections"]):
        return f"These runs do not fix the correction. The best fit is {' and '.join(masses)}."
    take = "If the phase is a lead, take" if found.get("phase_is_assumed") else "Take"
    return f"{take} the trial mass off, and add {' and '.join(masses)}, at the trial mass's radius."


def corrections(table: RunTable, found: Found) -> Rows:
    level, holes = u.show(found["confidence"], u.SHARE), "split" in found["corrections"][0]
    heads = ["Candidate" if found["ambiguous"] else "Plane", "Add", f"Mass, {level}"]
    rows = [[*heads, f"Angle, {level}", "Uncertainty", *["Or in the holes"] * holes]]
    for name, row in zip(_names(table, found), found["corrections"], strict=True):
        sizes = " to ".join(u.show(end, GRAMS, 3) for end in row["mass_interval"])
        low, high = np.degrees(row["angle_interval"])
        angles = "any" if high - low > 359 else f"{round(low) % 360} to {round(high) % 360} deg"
        rows.append([name, _placed(row), sizes, angles, u.show(row["uncertainty"], GRAMS, 2)])
        if holes:
            rows[-1].append(" + ".join(map(_placed, row["split"])) or "impossible")
    return rows


def notes(table: RunTable, found: Found) -> list[str]:
    texts, unit = [], table.units[0]
    if run := found["deciding_run"]:
        one, other = (f"{u.digits(each, 3)} {unit}".strip() for each in run["amplitudes"])
        first, second = map(_placed, (found["corrections"] + found["rivals"])[:2])
        texts.append(
            f"To decide, run with a trial mass of {_placed(run)}, and add that row. An amplitude "
            f"near {one} means {first}; one near {other} means {second}."
        )
    if any(left := found.get("residual_amplitudes", ())):
        amplitudes = ", ".join(f"{u.digits(each, 2)} {unit}".strip() for each in left)
        texts.append(f"There are more sensors than planes, so they will still read {amplitudes}.")
    misfit = "No run is spare, so there is no misfit to check the readings by."
    if np.isfinite(found["misfit"]):
        misfit = f"The misfit is {100 * found['misfit']:.1f} % of a reading."
    return [
        *texts,
        f"{misfit} The uncertainty is the most unbalance that may be left, if a reading is good "
        f"to {u.show(found['error'], u.SHARE)}.",
    ]


def runs(table: RunTable, result: Balance) -> Rows:
    """Each run's readings, beside those of the fit."""
    rows = [["Run", "Trial mass"]]
    for index, unit in enumerate(table.units, 1):
        label = f" {index}" * (len(table.units) > 1) + f" [{unit}]" * bool(unit)
        rows[0] += [f"Read{label}", f"Fitted{label}"]
    for run, trials in enumerate(table.trials):
        plane = f" in plane {table.planes[abs(trials).argmax()]}" * (len(trials) > 1)
        rows.append([str(run + 1), placed(trials.sum()) + plane if trials.any() else "none"])
        for sensor, fitted in enumerate(result.expected[run]):
            cells = [u.digits(table.amplitudes[run, sensor]), u.digits(abs(fitted))]
            if table.phases is not None:
                cells[0] += f" at {np.degrees(table.phases[run, sensor]) % 360:.0f} deg"
                cells[1] += f" at {np.degrees(direction(fitted)):.0f} deg"
            rows[-1] += cells
    return rows


def mass_plot(table: RunTable, result: Balance, found: Found, holes: Floats | None) -> Any:
    """The rotor from above. Without phases, the circle about each trial mass is its reading."""
    figure, trials = _polar("g"), table.trials.sum(axis=1) / GRAMS.factor
    sizes = [min(abs(c.mass) + c.uncertainty, 2 * abs(c.mass)) for c in result.corrections]
    edge = 1.2 * max(max(sizes) / GRAMS.factor, abs(trials).max())
    kind = "Candidate" if found["ambiguous"] else "Plane"
    labels = [f"{kind} {n}" for n in _names(table, found)] if sizes[1:] else ["Correction"]
    gains = found.get("gains", [])
    # Mirror images share their circles.
    for index, gain in enumerate(gains[: 1 if np.allclose(gains, gains[:1], 1e-3, 0) else 2]):
        radii = table.amplitudes / gain / GRAMS.factor
        circles = trials[:, None] + radii * np.append(AROUND, [1, np.nan])
        line = {"color": _COLOURS[index] if len(gains) > 1 else style.GREY, "width": 0.7}
        _add(figure, circles.ravel(), "Readings", mode="lines", line=line, showlegend=not index)
    for label, each, colour in zip(labels, result.corrections, cycle(_COLOURS)):
        shaded = {"fill": "toself", "opacity": 0.5, "showlegend": False}
        outline, line = each.outline / GRAMS.factor, {"color": colour, "width": 0}
        _add(figure, outline, label, mode="lines", line=line, **shaded)
        arrow = np.array([0, each.mass / GRAMS.factor])
        marker = {"size": [0, 11], "color": colour, "opacity": 1}
        _add(figure, arrow, label, mode="lines+markers", line_color=colour, marker=marker)
    numbers = [str(run + 1) for run in range(len(trials))]
    words = {"mode": "markers+text", "text": numbers, "textposition": "top right"}
    _add(figure, trials, "Trial masses", marker={"color": "#374151", "size": 8}, **words)
    others = [("Deciding run", [found["deciding_run"]], "diamond"), ("Rival", found["rivals"], "x")]
    others.append(
        ("Split", [p for c in found["corrections"] for p in c.get("split", ())], "square")
    )
    for name, rows, symbol in others:
        if points := [_vector(row) / GRAMS.factor for row in rows if row]:
            marker = {"color": style.ORANGE, "size": 9, "symbol": symbol}
            _add(figure, np.array(points), name, mode="markers", marker=marker)
            edge = max(edge, 1.1 * max(map(abs, points)))
    if holes is not None:
        marker = {"color": style.GREY, "size": 9, "symbol": "circle-open"}
        _add(figure, 0.96 * edge * np.exp(1j * holes), "Holes", mode="markers", marker=marker)
    return figure.update_polars(radialaxis_range=[0, edge])


def reading_plot(table: RunTable, phases: Floats) -> Any:
    """Each sensor's readings, joined to its first."""
    figure = _polar(table.units[0] if len(set(table.units)) == 1 else "")
    for sensor, colour in zip(range(len(table.units)), cycle(_COLOURS[::-1])):
        z = table.amplitudes[:, sensor] * np.exp(1j * phases[:, sensor])
        spokes = np.column_stack([np.full(len(z), z[0]), z]).ravel()
        numbers = [text for run in range(len(z)) for text in ("", str(run + 1))]
        words = {"mode": "lines+markers+text", "text": numbers, "textposition": "top right"}
        _add(figure, spokes, f"Sensor {sensor + 1}", line_color=colour, **words)
    return figure.update_polars(radialaxis_range=[0, 1.2 * table.amplitudes.max()])


def _polar(unit: str) -> Any:
    lines = {"gridcolor": "#E5E7EB", "linecolor": "#9CA3AF"}
    radial = {"ticksuffix": style.text(f" {unit}"), "nticks": 5, "angle": -45, "tickangle": -45}
    polar = {"angularaxis": lines | {"dtick": 30}, "radialaxis": lines | radial}
    return style.figure("", "", 540).update_layout(polar=polar, legend_y=1.07, margin_b=30)


def _add(figure: Any, points: Complexes, name: str, **looks: Any) -> None:
    named = {"name": style.text(name), "legendgroup": name}
    figure.add_scatterpolar(r=abs(points), theta=np.degrees(np.angle(points)), **named, **looks)


def _names(table: RunTable, found: Found) -> list[str]:
    return ["A", "B"] if found["ambiguous"] else table.planes


def _vector(row: Found) -> complex:
    return complex(row["mass"] * np.exp(1j * row["angle"]))


def _placed(row: Found) -> str:
    return placed(_vector(row))
