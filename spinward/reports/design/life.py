"""The tables and sentences about one design's life, which the page and the terminal share."""

import math
from collections.abc import Mapping
from typing import Literal

from spinward import units as u
from spinward.arrays import Floats
from spinward.models.life.rotor import LONGEST_LIFE
from spinward.reports.components import Table
from spinward.studies.design.derating import TOP_SPEED, DeratingRow, DeratingTable
from spinward.studies.design.fitness import counted_runs
from spinward.studies.design.service_life import MACHINE_LIFE, ROTOR_LIFE, LifeQuantiles
from spinward.studies.design.stress_origin import StressOrigin

# No test behind a life law comes near this many starts and stops.
UNTESTED_RUNS = 1e6
LIFE_TITLES = {ROTOR_LIFE: "Rotor", MACHINE_LIFE: "Machine"}
DAMAGE_LABELS = {
    "damage": "Damage D",
    "creep_fatigue_used": "Creep-fatigue life used",
    "fatigue_used": "Fatigue life used",
}

# The heading and the kind of each column of a life.
_LIFE_COLUMNS: dict[Literal["cycles", "running_time", "service_time"], tuple[str, u.Kind]] = {
    "cycles": ("Runs", u.NUMBER),
    "running_time": ("Running time", u.HOURS),
    "service_time": ("In service", u.YEARS),
}
_CAUSE_LABELS = {
    "life.creep_fatigue_cycles": "Creep-fatigue of the rotor",
    "life.fatigue_cycles": "Fatigue of the rotor",
    "life.shaft_cycles": "Fatigue of the shaft",
}
# A life this near the cap on all lives, in runs, is unlimited.
_ENDLESS = 1e-6 * LONGEST_LIFE


def life_table(title: str, quantiles: LifeQuantiles) -> Table:
    """A life at each level, in runs and, where they are known, in hours and years."""
    lifetimes = {
        "1 % have failed": quantiles["B1"],
        "10 % have failed": quantiles["B10"],
        "Half have failed": quantiles["median"],
        "Median parts, no scatter": quantiles["without_scatter"],
    }
    columns = {
        key: column
        for key, column in _LIFE_COLUMNS.items()
        if not math.isnan(quantiles["median"][key])
    }
    rows = [[title, *(heading for heading, _ in columns.values())]]
    for label, lifetime in lifetimes.items():
        if lifetime["cycles"] > _ENDLESS:
            cells = ["no end"] * len(columns)
        else:
            cells = [u.show(lifetime[key], kind, 3) for key, (_, kind) in columns.items()]
        rows.append([label, *cells])
    return Table(rows)


def cause_label(name: str) -> str:
    """In words, the failure that an output such as "bearing.lower.cycles" is the life to."""
    return _CAUSE_LABELS.get(name, f"Fatigue of {name.removesuffix('.cycles')}")


def causes_table(shares: Mapping[str, Mapping[str, float]]) -> Table:
    """How often each cause, by output name, ends the life: of `all` machines, and the `early`."""
    rows = [["First to fail", "Of all", "Of the earliest tenth"]]
    for name, share in shares.items():
        rows.append([cause_label(name), _percent(share["all"]), _percent(share["early"])])
    return Table(rows)


def _percent(share: float) -> str:
    return "under 0.1 %" if share < 0.001 else f"{100 * share:.1f} %"


def derating_table(table: DeratingTable) -> Table:
    """The allowed speed at each load, and what limits it."""
    rows = [["Load", "Allowed speed", "Limited by"]]
    for row in table["derating"]:
        limit = row["limited_by"]
        if limit == "life" and "hot_spot" in row:
            limit = f'life at "{row["hot_spot"]}"'
        rows.append([u.show(row["load"], u.MASS), _allowed_speed(row), limit])
    return Table(rows, text_columns=0)


def _allowed_speed(row: DeratingRow) -> str:
    """Rounded down, since people will run at it."""
    # A hair more, so that the rounding error of rad/s does not turn 4,700 rpm into 4,699.
    rpm = row["speed"] / u.SPEED.factor * (1 + 1e-9)
    step = 1 if row["limited_by"] == TOP_SPEED or rpm < 1000 else 10
    return f"{rpm // step * step:,.0f} rpm"


def derating_note(table: DeratingTable) -> str:
    """What the allowed speeds ensure, and what they do not."""
    if table["probability"] > 0:
        survivors = f"all but {u.show(table['probability'], u.SHARE)} of rotors last"
    else:
        survivors = "a median part lasts"
    life = f"at least {counted_runs(table['life'])}" if table["life"] >= 1 else "less than one run"
    hold = u.show(table["hold"], u.TIME)
    sentences = [f"At each speed, {survivors} {life} with a hold of {hold}."]
    first_row = table["derating"][0]
    if "by_shell" in first_row:
        sentences.append("No margin of the shell falls below 1 or below that at the rating.")
    else:
        sentences.append("No shell is checked.")
    if "by_burst" in first_row:
        sentences.append("No margin against burst falls below 1 or below that at the rating.")
    return " ".join([*sentences, "Critical speeds are not checked."])


def stress_note(origin: StressOrigin) -> str:
    """Where the stresses come from, and which hot spot sets the life."""
    return f'{origin["text"]} The hot spot "{origin["hot_spot"]}" sets the life.'


def damage_columns(curve: dict[str, Floats]) -> dict[str, Floats]:
    """Those of the `DAMAGE_LABELS` that a damage curve has, by key."""
    return {key: curve[key] for key in DAMAGE_LABELS if key in curve}


def damage_table(curve: dict[str, Floats]) -> Table:
    """The damage, and the share of each life that is used, after each number of runs."""
    columns = damage_columns(curve)
    rows = [["Runs", *(DAMAGE_LABELS[key] for key in columns)]]
    for index, runs in enumerate(curve["cycles"]):
        cells = [u.digits(values[index], 3) for values in columns.values()]
        rows.append([u.digits(runs, 5), *cells])
    return Table(rows)
