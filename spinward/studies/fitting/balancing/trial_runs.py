"""A table of balancing runs, checked and in SI."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Complexes, Floats
from spinward.caveats import Caveat
from spinward.errors import InputError
from spinward.io.spreadsheet.lookalike_columns import KnownColumn
from spinward.io.spreadsheet.user_table import UserTable
from spinward.studies.fitting.balancing.correction import GRAMS
from spinward.studies.fitting.balancing.run_conditions import read_left_on, require_same_conditions
from spinward.studies.fitting.row_selection import Condition, select_rows
from spinward.studies.fitting.vibration_columns import (
    phase_column,
    read_amplitudes,
    resolve_phase_sign,
)

REQUIRED_COLUMNS = ("trial_mass", "trial_angle", "amplitude")
_MOST_RUNS = 200


@dataclass(frozen=True)
class TrialRuns:
    """Runs at one speed, each of which adds at most one trial mass. The first has none.

    Attributes
    ----------
    source
        The table, as messages name it.
    planes
        The names of the balancing planes.
    trial_masses
        All that was on the rotor in each run, as a sum in kg, shape (runs, planes).
    amplitudes, units
        The readings, shape (runs, sensors), and the unit in which each sensor's are given.
    phases
        In rad, shape (runs, sensors), or None if none were read.
    warnings
        About the table.
    left_on
        What each run added that stayed on, in kg, shape (runs, planes). None if nothing did.
    phase_is_lag
        What the headings or the command say of the phases, or None if neither does.
    """

    source: str
    planes: list[str]
    trial_masses: Complexes
    amplitudes: Floats
    units: list[str]
    phases: Floats | None
    warnings: list[Caveat] = field(default_factory=list)
    left_on: Complexes | None = None
    phase_is_lag: bool | None = None

    @property
    def total_left_on(self) -> Complexes:
        """The sum of the masses that stayed on in each plane, in kg, shape (planes,)."""
        if self.left_on is None:
            return np.zeros(len(self.planes), complex)
        return np.asarray(self.left_on.sum(axis=0))


def read_trial_runs(
    table: UserTable,
    *,
    all_left_on: bool = False,
    runs_left_on: Collection[int] = (),
    phase_is_lag: bool | None = None,
    where: Sequence[Condition] = (),
) -> TrialRuns:
    """Read and check a table with the `REQUIRED_COLUMNS`.

    It may also have `plane`, `phase`, `left_on`, and further sensors as `amplitude_2`, `phase_2`
    and so on.

    Parameters
    ----------
    table
        The runs, each with the trial mass that was added for it.
    all_left_on, runs_left_on
        That every trial mass stayed on for the later runs, or those of these runs, counted from 1.
    phase_is_lag
        What the command says of the phases, if anything.
    where
        The conditions on the rows to read.
    """
    table, notices = select_rows(table, where)
    if len(table) > _MOST_RUNS:
        raise InputError(f"{table.source}: has {len(table)} runs; allowed: at most {_MOST_RUNS}.")
    planes, added_masses = _read_trial_masses(table)
    has_trial = np.asarray(added_masses.any(axis=1))
    stays, left_on_columns = read_left_on(table, has_trial, all_left_on, runs_left_on)
    plane_of_run = [planes[index] for index in abs(added_masses).argmax(axis=1)]
    checked_columns = require_same_conditions(table, has_trial, plane_of_run)
    suffixes = _sensor_suffixes(table)
    amplitude_columns = [f"amplitude{suffix}" for suffix in suffixes]
    phase_columns = [phase_column(table, suffix) for suffix in suffixes]
    has_phases = phase_columns[0] in table and any(table.texts(phase_columns[0]))
    _require_enough_sensors(table.source, len(planes), len(suffixes), has_phases)

    amplitudes, units = _read_sensors(table, amplitude_columns)
    if len(suffixes) > len(planes) and len(set(units)) > 1:
        raise InputError(
            f"{table.source}: has more sensors than planes, so their amplitudes are weighed "
            "against each other. Give them all in one unit."
        )
    phases = None
    if has_phases:
        phases = np.column_stack([table.si(column, u.ANGLE) for column in phase_columns])
        phase_is_lag = resolve_phase_sign(table, phase_columns, phase_is_lag)
    known_columns = [*REQUIRED_COLUMNS, *amplitude_columns, *phase_columns, "plane", "run"]
    known_columns += [*left_on_columns, *checked_columns, *(each.column for each in where)]
    possible_columns = [
        KnownColumn("phase", u.ANGLE),
        KnownColumn(f"amplitude_{len(suffixes) + 1}", u.NUMBER, aliases=("amplitude", "amp")),
        # Planes go by numbers or by names.
        KnownColumn("plane", u.NUMBER),
        KnownColumn("plane", None),
    ]
    return TrialRuns(
        source=table.source,
        planes=planes,
        trial_masses=_masses_on_the_rotor(added_masses, stays),
        amplitudes=amplitudes,
        units=units,
        phases=phases,
        warnings=notices + table.check_columns(possible_columns, known_columns),
        left_on=added_masses * stays[:, None] if stays.any() else None,
        phase_is_lag=phase_is_lag,
    )


def _masses_on_the_rotor(added_masses: Complexes, stays: Bools) -> Complexes:
    """Each run's own trial mass, plus those that stayed on before it. Shape (runs, planes)."""
    staying = added_masses * stays[:, None]
    totals = added_masses + (staying.cumsum(axis=0) - staying)
    cancel = abs(totals) < 1e-9 * abs(added_masses).max()
    return np.where(cancel, 0, totals)


def _read_trial_masses(table: UserTable) -> tuple[list[str], Complexes]:
    """The planes' names in the order of their first use, and each run's mass in each plane."""
    masses = table.si("trial_mass", GRAMS, blanks=True)
    is_first = np.arange(len(table)) == 0
    table.require("trial_mass", is_first | np.isfinite(masses), "a mass, or 0 for none")
    masses = np.nan_to_num(masses)
    has_trial = masses != 0
    table.require("trial_mass", ~(is_first & has_trial), "0, since the first run has no trial mass")
    table.require("trial_mass", abs(masses) < 1e4, "less than 10 t")
    if not has_trial.any():
        raise InputError(f"{table.source}: has no run with a trial mass.")
    angles = table.si("trial_angle", u.ANGLE, blanks=True)
    table.require("trial_angle", ~has_trial | np.isfinite(angles), "the angle of the trial mass")
    if "plane" in table:
        names = np.array(table.texts("plane"))
        table.require("plane", ~has_trial | (names != ""), "the name of the trial mass's plane")
    else:
        names = np.full(len(table), "1")
    planes = list(dict.fromkeys(map(str, names[has_trial])))
    vectors = masses * np.exp(1j * np.nan_to_num(angles))
    return planes, np.column_stack([np.where(names == plane, vectors, 0) for plane in planes])


def _sensor_suffixes(table: UserTable) -> list[str]:
    """The endings of each sensor's headings: "", "_2", "_3" and so on."""
    suffixes = [""]
    while f"amplitude_{len(suffixes) + 1}" in table:
        suffixes.append(f"_{len(suffixes) + 1}")
    return suffixes


def _require_enough_sensors(source: str, planes: int, sensors: int, has_phases: bool) -> None:
    """Refuse numbers of planes and sensors that neither method can solve."""
    if not has_phases and (planes > 1 or sensors > 1):
        raise InputError(
            f'{source}: has several planes or sensors, which need a column "phase". From '
            "amplitudes alone, one plane is balanced with one sensor."
        )
    if sensors < planes:
        raise InputError(
            f"{source}: has {planes} planes, and needs a sensor for each. Add the columns "
            f'"amplitude_{sensors + 1}" and "phase_{sensors + 1}".'
        )


def _read_sensors(table: UserTable, columns: list[str]) -> tuple[Floats, list[str]]:
    """The amplitudes, shape (runs, sensors), and each sensor's unit."""
    amplitudes, units = zip(*(read_amplitudes(table, column) for column in columns), strict=True)
    for column, values in zip(columns, amplitudes, strict=True):
        if not values.any():
            raise InputError(f"{table.source}: every {column} is 0. Is the sensor connected?")
    return np.column_stack(amplitudes), list(units)
