"""One design's life, as tables of text and as figures."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from spinward import units as u
from spinward.models.life.rotor import LONGEST
from spinward.reports import style
from spinward.reports.formatting import Stored, in_units
from spinward.studies.storage.results import number

Rows = list[list[str]]

TITLES = {"life.cycles": "Rotor", "life.machine_cycles": "Machine"}
_LEVELS = {
    "B1": "1 % have failed",
    "B10": "10 % have failed",
    "median": "Half have failed",
    "without_scatter": "Median parts, no scatter",
}
_CAUSES = {
    "life.creep_fatigue_cycles": "Creep-fatigue of the rotor",
    "life.fatigue_cycles": "Fatigue of the rotor",
    "life.shaft_cycles": "Fatigue of the shaft",
}
_CURVES = {
    "damage": ("Damage D", style.RED),
    "creep_fatigue_used": ("Creep-fatigue life used", style.ORANGE),
    "fatigue_used": ("Fatigue life used", style.BLUE),
}
_LIMITS = {"life": style.BLUE, "shell": style.RED, "burst": style.GREEN}


def lives(title: str, found: Mapping[str, Any]) -> Rows:
    """A life at each level, in runs, hours and, where they are known, years."""
    kinds = {"cycles": u.NUMBER, "running_time": u.HOURS, "service_time": u.YEARS}
    headings = {"cycles": "Runs", "running_time": "Running time", "service_time": "In service"}
    known = [key for key in kinds if not math.isnan(number(found["median"][key]))]

    def cells(level: Mapping[str, Stored]) -> list[str]:
        if number(level["cycles"]) > 1e-6 * LONGEST:
            return ["no end"] * len(known)
        return [u.show(number(level[key]), kinds[key], 3) for key in known]

    rows = [[words, *cells(found[key])] for key, words in _LEVELS.items()]
    return [[title, *(headings[key] for key in known)], *rows]


def cause(name: str) -> str:
    return _CAUSES.get(name, f"Fatigue of {name.removesuffix('.cycles')}")


def causes(shares: Mapping[str, Mapping[str, float]]) -> Rows:
    def percent(share: float) -> str:
        return "under 0.1 %" if share < 0.001 else f"{100 * share:.1f} %"

    rows = [[cause(n), percent(s["all"]), percent(s["early"])] for n, s in shares.items()]
    return [["First to fail", "Of all", "Of the earliest tenth"], *rows]


def derating(found: Mapping[str, Any]) -> Rows:
    """Speeds are rounded down, since people will run at them."""
    rows = [["Load", "Allowed speed", "Limited by"]]
    for row in found["derating"]:
        rpm = row["speed"] / u.SPEED.factor * (1 + 1e-9)
        step = 1 if row["limited_by"] == "top speed" or rpm < 1000 else 10
        rows.append(
            [u.show(row["load"], u.MASS), f"{rpm // step * step:,.0f} rpm", row["limited_by"]]
        )
    return rows


def derating_note(found: Mapping[str, Any]) -> str:
    share = found["probability"]
    whose = f"all but {u.show(share, u.SHARE)} of rotors last" if share else "a median part lasts"
    return (
        f"At each speed, {whose} at least {u.digits(found['life'], 3)} runs with a hold of "
        f"{u.show(number(found['hold']), u.TIME)}. No margin of the shell, or against burst, falls "
        "below 1 or below that at the rating. Critical speeds are not checked."
    )


def derating_figure(found: Mapping[str, Any]) -> Any:
    figure, rows = style.figure("Load [kg]", "Speed [rpm]"), found["derating"]
    loads = [row["load"] for row in rows]
    allowed = in_units([row["speed"] for row in rows], u.SPEED)
    for limit, colour in _LIMITS.items():
        speeds = in_units([row.get(f"by_{limit}") for row in rows], u.SPEED)
        if (speeds < 1.15 * allowed.max()).any():
            line = {"color": colour, "dash": "dot"}
            figure.add_scatter(x=loads, y=speeds, mode="lines", line=line, name=f"By {limit}")
    figure.add_scatter(x=loads, y=allowed, line={"color": "black"}, name="Allowed")
    return figure.update_yaxes(range=[0.9 * allowed.min(), 1.15 * allowed.max()], tickformat=",")


def curve(found: Mapping[str, Any]) -> Rows:
    known = [key for key in _CURVES if key in found]
    columns = zip(found["cycles"], *(found[key] for key in known), strict=True)
    rows = [[u.digits(runs, 5), *(u.digits(each, 3) for each in rest)] for runs, *rest in columns]
    return [["Runs", *(_CURVES[key][0] for key in known)], *rows]


def curve_figure(found: Mapping[str, Any]) -> Any:
    figure = style.figure("Runs", "Damage, or share of life used")
    for key, (name, colour) in _CURVES.items():
        if key in found:
            line = {"color": colour, "dash": "solid" if key == "damage" else "dash"}
            y = np.array(found[key], float)
            figure.add_scatter(x=found["cycles"], y=y, mode="lines", line=line, name=name)
    return figure.update_xaxes(tickformat=",~r" if found["cycles"][-1] < 1e9 else "")
