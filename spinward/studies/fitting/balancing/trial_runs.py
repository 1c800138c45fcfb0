"""A table of balancing runs, checked and in SI."""

from dataclasses import dataclass
from itertools import count, takewhile

import numpy as np

from spinward import units as u
from spinward.arrays import Complexes, Floats
from spinward.errors import InputError
from spinward.io.spreadsheet.reader import UserTable
from spinward.studies.fitting.vibration_columns import amplitudes

REQUIRED = ("trial_mass", "trial_angle", "amplitude")
GRAMS = u.Kind("mass", "kg", "g", 1e-3)
_MOST_RUNS = 200


@dataclass(frozen=True)
class RunTable:
    """`trials` are (runs, planes), in kg. `amplitudes` and `phases` are (runs, sensors).

    The `planes` have the table's names. Amplitudes stay in each sensor's own one of the `units`.
    """

    source: str
    planes: list[str]
    trials: Complexes
    amplitudes: Floats
    phases: Floats | None
    units: list[str]


def read_runs(table: UserTable) -> tuple[RunTable, list[str]]:
    """The runs, and warnings."""
    if len(table) > _MOST_RUNS:
        raise InputError(f"{table.source}: has {len(table)} runs; allowed: at most {_MOST_RUNS}.")
    planes, trials = _trials(table)
    endings = ["", *takewhile(lambda end: f"amplitude{end}" in table, (f"_{n}" for n in count(2)))]
    phased = "phase" in table and any(table.texts("phase"))
    if not phased and (len(planes) > 1 or len(endings) > 1):
        raise InputError(
            f'{table.source}: has several planes or sensors, which need a column "phase". From '
            "amplitudes alone, one plane is balanced with one sensor."
        )
    if len(endings) < len(planes):
        extra = len(endings) + 1
        raise InputError(
            f"{table.source}: has {len(planes)} planes, and needs a sensor for each. Add the "
            f'columns "amplitude_{extra}" and "phase_{extra}".'
        )
    sizes, units = zip(*(amplitudes(table, f"amplitude{end}") for end in endings), strict=True)
    for end, values in zip(endings, sizes, strict=True):
        if not values.any():
            raise InputError(f"{table.source}: every amplitude{end} is 0. Is the sensor connected?")
    if len(endings) > len(planes) and len(set(units)) > 1:
        raise InputError(
            f"{table.source}: has more sensors than planes, so their amplitudes are weighed "
            "against each other. Give them all in one unit."
        )
    phases = np.column_stack([table.si(f"phase{e}", u.ANGLE) for e in endings]) if phased else None
    runs = RunTable(table.source, planes, trials, np.column_stack(sizes), phases, list(units))
    sensors = [name + end for name in ("amplitude", "phase") for end in endings]
    return runs, table.unread([*REQUIRED, *sensors, "plane", "run"])


def _trials(table: UserTable) -> tuple[list[str], Complexes]:
    masses = table.si("trial_mass", GRAMS)
    first = np.arange(len(table)) == 0
    table.require("trial_mass", ~first | (masses == 0), "0, since the first run has no trial mass")
    table.require("trial_mass", abs(masses) < 1e4, "less than 10 t")
    tried = masses != 0
    if not tried.any():
        raise InputError(f"{table.source}: has no run with a trial mass.")
    angles = table.si("trial_angle", u.ANGLE, blanks=True)
    table.require("trial_angle", ~tried | np.isfinite(angles), "the angle of the trial mass")
    names = np.array(table.texts("plane") if "plane" in table else ["1"] * len(table))
    if "plane" in table:
        table.require("plane", ~tried | (names != ""), "the name of the trial mass's plane")
    planes = list(dict.fromkeys(map(str, names[tried])))
    vectors = masses * np.exp(1j * np.nan_to_num(angles))
    return planes, np.column_stack([np.where(names == each, vectors, 0) for each in planes])
