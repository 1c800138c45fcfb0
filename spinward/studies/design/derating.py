"""Derating: the speed that is allowed with each load."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NotRequired, TypedDict

import numpy as np
from scipy.optimize import brentq

from spinward import units as u
from spinward.caveats import Caveat, CaveatType, Severity, texts_of
from spinward.errors import SolveError, require_solved
from spinward.models import containment, disc, duty
from spinward.models.batch import Batch
from spinward.models.evaluation import analyze, available_outputs, evaluate_batch, find_outputs
from spinward.models.life import rotor
from spinward.models.life.outputs import peak_stresses
from spinward.models.life.outputs import rotor as rotor_life
from spinward.models.life.outputs.rotor_validity import rotor_caveats
from spinward.models.stress.source import uses_finite_elements
from spinward.studies.design.service_life import POPULATION_SIZE, ROTOR_LIFE, sample_population
from spinward.studies.design.stress_origin import StressOrigin, stress_origin
from spinward.studies.uncertainty.random_samples import power_of_two

DERATED_BELOW_RANGE = CaveatType(
    "derated-below-running-range",
    Severity.CAUTION,
    "With some load, the allowed speed lies below the running range, where no margin is checked.",
)

TOP_SPEED = "top speed"
"""What a row is `limited_by` if nothing keeps it below the machine's top speed."""

_MODELS = (disc.MODEL, peak_stresses.MODEL, rotor_life.MODEL, containment.MODEL)
# The loads that are listed by default, as multiples of the rated load.
_LOAD_FACTORS = np.linspace(0, 2, 9)
# The speed by life is bisected between rest and this multiple of the top speed, to 2e-10 of that.
_SEARCH_HEADROOM = 4
_BISECTIONS = 34
# A limit within this share of the top speed is the top speed.
_SPEED_TOLERANCE = 1e-8
# A population is large enough for this many of its rotors to fail within the required life.
_FAILURES_SAMPLED = 40


class DeratingRow(TypedDict):
    """The `speed` that is allowed with a `load`, in rad/s and kg.

    Attributes
    ----------
    limited_by
        "life", "shell", "burst" or "top speed".
    by_life, by_shell, by_burst
        The speed that each limit alone would allow, in rad/s, where the machine has that limit.
    hot_spot
        The one that sets `by_life`, where the stresses are from finite elements.
    """

    load: float
    speed: float
    limited_by: str
    by_life: float
    by_shell: NotRequired[float]
    by_burst: NotRequired[float]
    hot_spot: NotRequired[str]


class DeratingTable(TypedDict):
    """The allowed speeds, as `designs.json` and `spinward derate --json` hold them.

    Attributes
    ----------
    life
        The runs that the rotor lasts at each allowed speed, at the least.
    probability
        The share of rotors that may fail within that life. NaN if it is the life of a median part.
    hold
        The time at speed in each run, in s.
    derating
        A row for each load.
    warnings
        The texts of `Derating.caveats`.
    stress
        Where the stresses come from, if that is from finite elements, at the rating.
    """

    life: float
    probability: float
    hold: float
    derating: list[DeratingRow]
    warnings: list[str]
    stress: NotRequired[StressOrigin]


@dataclass(frozen=True)
class Derating:
    """The table, and the warnings that its runs add to those of the machine's own duty."""

    table: DeratingTable
    caveats: list[Caveat]


def derate(
    design: Batch,
    loads: Sequence[float] = (),
    life: float | None = None,
    probability: float | None = None,
) -> Derating:
    """The highest speed at each load that keeps the life, the shell's margin and that to burst.

    Each run is as long as the duty's longest. Neither margin falls below its value at the rating,
    which is the top speed with the rated load, or below 1. Critical speeds are not checked.

    Parameters
    ----------
    design
        A batch of one.
    loads
        In kg. By default, nine from 0 to twice the rated load.
    life
        The runs that the rotor must last. By default, its life at the rating.
    probability
        The share of rotors that may fail within that life. By default there is no scatter.

    Returns
    -------
    A row for each load.

    Raises
    ------
    SolveError
        If the life at the rating is to be kept and is 0, or the stresses or the shell cannot be
        evaluated.
    """
    find_outputs(design, [ROTOR_LIFE, "operation.speed"])
    if uses_finite_elements(design.machine):
        require_solved(evaluate_batch(design, [f"{design.machine.carrier}.peak_stress"]).reasons)
    top_speed, rated_load = _rating(design)
    rated_run = _longest_run(design, top_speed, rated_load)
    rotors = design
    if probability:
        size = max(POPULATION_SIZE, power_of_two(_FAILURES_SAMPLED / probability))
        rotors = sample_population(design, [ROTOR_LIFE], size)
    failed_share = probability or 0.0

    required_life = _life_quantile(rotors, rated_run, failed_share) if life is None else life
    if not required_life > 0:
        raise SolveError("At its top speed and rated load, the rotor fails on its first run.")

    rows = []
    for load in loads or np.unique(rated_load * _LOAD_FACTORS):
        speed_by_life = _speed_by_life(design, rotors, load, required_life, failed_share)
        rows.append(_derating_row(design, load, speed_by_life))

    # Where life sets the speed, every row has about the same stress, so one row speaks for all.
    decisive_row = next((row for row in rows if row["limited_by"] == "life"), rows[-1])
    caveats = [*_added_caveats(design, decisive_row), *_slow_row_caveats(design, rows)]
    table = DeratingTable(
        life=required_life,
        probability=np.nan if probability is None else probability,
        hold=rated_run.hold[0, 0],
        derating=rows,
        warnings=texts_of(caveats),
    )
    origin = stress_origin(design, rated_run)
    if origin is not None:
        table["stress"] = origin
    return Derating(table, caveats)


def rating_caveats(design: Batch) -> list[Caveat]:
    """The warnings, under the machine's own duty, of the models on which derating rests."""
    return analyze(design, _MODELS).caveats


def _rating(design: Batch) -> tuple[float, float]:
    """The top speed and the rated load."""
    return float(design["operation.speed"][0]), design[f"{design.machine.carrier}.load"][0]


def _longest_run(design: Batch, speed: float, load: float) -> duty.Runs:
    """One run at this speed and load, with the longest ramps and hold of the duty."""
    duty_runs = design.once(duty.build_runs)
    return duty.Runs(
        speed=np.array([[speed]]),
        load=np.array([[load]]),
        run_up=duty_runs.largest(duty_runs.run_up)[None],
        hold=duty_runs.largest(duty_runs.hold)[None],
        run_down=duty_runs.largest(duty_runs.run_down)[None],
        weight=np.ones((1, 1)),
    )


def _life_quantile(rotors: Batch, run: duty.Runs, failed_share: float) -> float:
    """How often a run can be repeated until this share of the rotors has failed."""
    with np.errstate(all="ignore"):
        return float(np.quantile(rotor.runs_to_failure(rotors, run), failed_share, method="lower"))


def _speed_by_life(
    design: Batch, rotors: Batch, load: float, required_life: float, failed_share: float
) -> float:
    """The highest speed that keeps the life. By bisection, since the life jumps to 0 at yield."""
    top_speed, _ = _rating(design)
    safe_speed = 0.0
    unsafe_speed = _SEARCH_HEADROOM * top_speed
    for _ in range(_BISECTIONS):
        speed = (safe_speed + unsafe_speed) / 2
        run = _longest_run(design, speed, load)
        if _life_quantile(rotors, run, failed_share) >= required_life:
            safe_speed = speed
        else:
            unsafe_speed = speed
    return safe_speed


def _speed_by_shell(design: Batch, load: float) -> float:
    """The speed at which a fragment has its energy at the rating, or less if the shell holds less.

    The energy grows with the square of the speed, and the capacity never rises with it.
    """
    evaluation = evaluate_batch(design, ["containment.capacity"])
    reason = evaluation.reasons[0] or containment.uncovered_text(design)
    if reason:
        raise SolveError(reason)

    def energy_and_capacity(speed: float, load: float) -> tuple[float, float]:
        mass, velocity = containment.fragment_mass_and_velocity(
            design, np.array([speed]), np.array([load])
        )
        capacity = containment.shell_capacity(design, velocity)
        return float(mass[0] * velocity[0] ** 2 / 2), float(capacity[0])

    def spare_capacity(speed: float) -> float:
        energy, capacity = energy_and_capacity(speed, load)
        return capacity - energy

    top_speed, rated_load = _rating(design)
    rated_energy, _ = energy_and_capacity(top_speed, rated_load)
    energy_with_load, _ = energy_and_capacity(top_speed, load)
    speed_of_rated_energy = top_speed * float(np.sqrt(rated_energy / energy_with_load))
    if spare_capacity(speed_of_rated_energy) >= 0:
        return speed_of_rated_energy
    return float(brentq(spare_capacity, 0, speed_of_rated_energy))


def _speed_by_burst(design: Batch, load: float) -> float:
    """The same share of the burst speed as at the rating, and no more than the burst speed."""
    top_speed, rated_load = _rating(design)
    rated_burst_speed, burst_speed = disc.burst_speed(design, np.array([rated_load, load]))
    return float(burst_speed * min(top_speed / rated_burst_speed, 1))


def _derating_row(design: Batch, load: float, speed_by_life: float) -> DeratingRow:
    """The lowest of the limits that the machine has."""
    top_speed, _ = _rating(design)
    row = DeratingRow(load=load, speed=top_speed, limited_by=TOP_SPEED, by_life=speed_by_life)
    origin = stress_origin(design, _longest_run(design, speed_by_life, load))
    if origin is not None:
        row["hot_spot"] = origin["hot_spot"]
    limits = {"life": speed_by_life}
    if "containment.margin" in available_outputs(design):
        row["by_shell"] = _speed_by_shell(design, load)
        limits["shell"] = row["by_shell"]
    if design.machine.has("disc"):
        row["by_burst"] = _speed_by_burst(design, load)
        limits["burst"] = row["by_burst"]

    lowest_limit = min(limits, key=lambda limit: limits[limit])
    if limits[lowest_limit] < top_speed * (1 - _SPEED_TOLERANCE):
        row["speed"] = limits[lowest_limit]
        row["limited_by"] = lowest_limit
    return row


def _slow_row_caveats(design: Batch, rows: Sequence[DeratingRow]) -> list[Caveat]:
    """A warning if a row falls out of a running range that the machine file gives."""
    top_speed, _ = _rating(design)
    min_speed = float(design["operation.min_speed"][0])
    slow_loads = [u.show(row["load"], u.MASS) for row in rows if row["speed"] < min_speed]
    if min_speed >= top_speed or not slow_loads:
        return []
    text = (
        f"With {', '.join(slow_loads)}, the allowed speed is below operation.min_speed, "
        f"{u.show(min_speed, u.SPEED)}: no speed of the running range is allowed."
    )
    return [DERATED_BELOW_RANGE(text)]


def _added_caveats(design: Batch, row: DeratingRow) -> list[Caveat]:
    """The warnings on the life laws in a row's run, except those that the duty has already.

    Whole warnings are compared, not their codes: a law that leaves its tested range in both is
    read at another stress here, which the reader must learn.
    """
    duty_caveats = _life_caveats(design, design.once(duty.build_runs))
    run_caveats = _life_caveats(design, _longest_run(design, row["speed"], row["load"]))
    prefix = f"At {u.show(row['speed'], u.SPEED)} with {u.show(row['load'], u.MASS)}: "
    return [caveat.prefixed(prefix) for caveat in run_caveats if caveat not in duty_caveats]


def _life_caveats(design: Batch, runs: duty.Runs) -> list[Caveat]:
    with np.errstate(all="ignore"):
        lives = {
            mechanism: rotor.runs_to_failure(design, runs, only=mechanism)[0]
            for mechanism in rotor.mechanisms(design.machine)
        }
        return rotor_caveats(design, runs, lives)
