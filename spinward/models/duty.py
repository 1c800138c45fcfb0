"""The runs that a machine makes: its mix of duties, a log, or the one run of `[operation]`."""

from dataclasses import dataclass, fields

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.machine import Machine

# The keys of the durations of a run's three phases.
TIMES = ("run_up", "hold", "run_down")


@dataclass(frozen=True)
class Runs:
    """Kinds of run, each array (runs, designs or 1). A value that the file lacks is NaN.

    Attributes
    ----------
    speed
        During the hold, in rad/s.
    load
        In one bucket, or in the whole disc, in kg.
    run_up, hold, run_down
        The durations, in s.
    weight
        Each kind's share of all runs; or, for a log, the number that were made.
    """

    speed: Floats
    load: Floats
    run_up: Floats
    hold: Floats
    run_down: Floats
    weight: Floats

    @property
    def ramp_time(self) -> Floats:
        """The run-up and the run-down together, in s."""
        return self.run_up + self.run_down

    @property
    def mean_duration(self) -> Floats:
        """The duration of the average run in s, (designs or 1,)."""
        return np.asarray((self.weight * (self.ramp_time + self.hold)).sum(axis=0))

    def largest(self, values: Floats) -> Floats:
        """The largest of the runs' `values`, none negative, among the runs that take place."""
        if len(self.weight) == 1:
            return np.asarray(values[0])
        return np.asarray(np.where(self.weight > 0, values, 0).max(axis=0))

    def followed_by(self, later: "Runs") -> "Runs":
        """These runs, and the `later` ones after them."""
        columns = {}
        for attribute in fields(self):
            rows = [*getattr(self, attribute.name), *getattr(later, attribute.name)]
            columns[attribute.name] = _stack_rows(rows)
        return Runs(**columns)


def required_inputs(machine: Machine, keys: tuple[str, ...]) -> tuple[str, ...]:
    """The inputs that give every run these `keys`: its own, or those that it follows."""
    paths = []
    for run in machine.parts["duty"] or ("operation",):
        for key in keys:
            path = f"{run}.{key}"
            leaders = machine.inputs[path].follows
            paths.append(leaders[0] if leaders else path)
    return tuple(dict.fromkeys(paths))


def overridden_inputs(machine: Machine) -> tuple[str, ...]:
    """The rated values that do not bear on life, because the duty's runs state their own.

    That is so if every run states its own, or if one states a speed or a load that is at least
    the rated one.
    """
    if not machine.has("duty"):
        return ()
    rated_paths = {key: f"operation.{key}" for key in ("speed", *TIMES)}
    rated_paths["load"] = f"{machine.carrier}.load"
    overridden = []
    for key, rated_path in rated_paths.items():
        if rated_path not in machine.inputs:
            continue
        run_inputs = [machine.inputs[f"{run}.{key}"] for run in machine.parts["duty"]]
        stated = [run_input.value or 0.0 for run_input in run_inputs if not run_input.follows]
        rated = machine.inputs[rated_path].value or 0.0
        all_stated = len(stated) == len(run_inputs)
        reaches_rating = key not in TIMES and any(value >= rated for value in stated)
        if all_stated or reaches_rating:
            overridden.append(rated_path)
    return tuple(overridden)


def build_runs(batch: Batch) -> Runs:
    """The runs of the machine's duty, with weights that add up to 1. Call it through `once`."""
    machine = batch.machine

    def only_run(path: str) -> Floats:
        return batch.get(path, np.nan)[None]

    def every_run(key: str) -> Floats:
        return _stack_rows([batch.get(f"{run}.{key}", np.nan) for run in machine.parts["duty"]])

    if not machine.has("duty"):
        return Runs(
            speed=only_run("operation.speed"),
            load=only_run(f"{machine.carrier}.load"),
            run_up=only_run("operation.run_up"),
            hold=only_run("operation.hold"),
            run_down=only_run("operation.run_down"),
            weight=np.ones((1, 1)),
        )
    shares = every_run("share")
    return Runs(
        speed=every_run("speed") * every_run("speed_share"),
        load=every_run("load") * every_run("load_share"),
        run_up=every_run("run_up"),
        hold=every_run("hold"),
        run_down=every_run("run_down"),
        weight=shares / shares.sum(axis=0),
    )


def log_damage(log_lives: Floats, weight: Floats) -> Floats:
    """ln of the share of a life that some runs use, by linear summation: ln Σ weight / life.

    Parameters
    ----------
    log_lives
        ln of the runs to failure under each kind of run alone, (runs, designs or 1).
    weight
        How many runs of each kind are made, (runs, designs or 1).

    Returns
    -------
    The logarithm, (designs or 1,).
    """
    terms = np.where(weight > 0, np.log(weight) - log_lives, -np.inf)
    return np.asarray(np.logaddexp.reduce(terms, axis=0))


def log_life(log_lives: Floats, weight: Floats) -> Floats:
    """ln of the runs to failure under a mix, by linear summation: 1/N = Σ weight / life.

    Parameters
    ----------
    log_lives
        ln of the runs to failure under each kind of run alone, (runs, designs or 1).
    weight
        Each kind's share of the mix, (runs, designs or 1).

    Returns
    -------
    ln N, (designs or 1,).
    """
    if len(weight) == 1:
        return np.asarray(log_lives[0])
    return -log_damage(log_lives, weight)


def _stack_rows(rows: list[Floats]) -> Floats:
    """Rows of (designs or 1,) as one table, (rows, designs or 1)."""
    table = np.empty((len(rows), max(map(len, rows))))
    for index, row in enumerate(rows):
        table[index] = row
    return table
