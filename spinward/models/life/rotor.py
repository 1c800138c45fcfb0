"""The rotor's life: the shortest of each mechanism of failure, at each hot spot."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.duty import Runs, log_damage, log_life
from spinward.models.life import creep_fatigue, fatigue
from spinward.models.life.governing import every_hot_spot, governing_hot_spots
from spinward.models.life.material_constants import law_tables
from spinward.models.machine import Machine

# A mechanism goes by the name of the output that is its life.
CREEP = "life.creep_fatigue_cycles"
FATIGUE = "life.fatigue_cycles"

# Far below its tested range the damage law passes the largest float. Lives stop here.
LONGEST_LIFE = 1e300


@dataclass(frozen=True)
class FailureMode:
    """One mechanism at one hot spot.

    Attributes
    ----------
    mechanism
        `CREEP` or `FATIGUE`.
    part
        The hot spot's path.
    log_lives
        ln of the runs to failure under each kind of run, (runs, designs or 1).
    """

    mechanism: str
    part: str
    log_lives: Floats


def mechanisms(machine: Machine) -> tuple[str, ...]:
    """The mechanisms by which this machine's rotor can fail."""
    return (CREEP, FATIGUE) if law_tables(machine).creep else (FATIGUE,)


def failure_modes(
    batch: Batch, runs: Runs, wanted: Sequence[str], governing_only: bool = False
) -> Iterator[FailureMode]:
    """Each of the `wanted` mechanisms at each hot spot. The rotor fails with the first of them.

    A hot spot whose whole section yields, or whose disc bursts, has a life of 0. With
    `governing_only`, the modes give the same shortest life, but not that of each hot spot.
    """
    hot_spots = governing_hot_spots if governing_only else every_hot_spot
    for part, spot in hot_spots(batch, runs):
        for mechanism in wanted:
            if mechanism == CREEP:
                lives = [creep_fatigue.log_lives(batch, spot, runs)]
            else:
                lives = fatigue.log_lives(batch, spot)
            for log_lives in lives:
                yield FailureMode(mechanism, part, np.where(spot.fails_at_once, -np.inf, log_lives))


def runs_to_failure(batch: Batch, runs: Runs, past: Runs | None = None, only: str = "") -> Floats:
    """How many runs of a mix the rotor lasts, by linear summation of damage.

    Parameters
    ----------
    batch
        The designs.
    runs
        The mix, with weights that add up to 1.
    past
        The runs that were made before, whose weights are counts.
    only
        One mechanism that alone counts. By default, all do.

    Returns
    -------
    The number of further runs, at most `LONGEST_LIFE`, (designs or 1,).
    """
    all_runs = past.followed_by(runs) if past else runs
    past_count = len(past.weight) if past else 0
    wanted = [only] if only else mechanisms(batch.machine)
    shortest = np.array([LONGEST_LIFE])
    for mode in failure_modes(batch, all_runs, wanted, governing_only=True):
        remaining = life_from_log(log_life(mode.log_lives[past_count:], runs.weight))
        if past:
            share_used = np.exp(log_damage(mode.log_lives[:past_count], past.weight))
            remaining = remaining * (1 - np.minimum(share_used, 1))
        shortest = np.minimum(shortest, remaining)
    return shortest


def governing_hot_spot(batch: Batch, runs: Runs, wanted: Sequence[str]) -> str:
    """The path of the hot spot at which a batch of one first fails by the `wanted` mechanisms."""
    modes = list(failure_modes(batch, runs, wanted))
    return min(modes, key=lambda mode: log_life(mode.log_lives, runs.weight)[0]).part


def life_from_log(logarithm: Floats) -> Floats:
    """A life from its natural logarithm, at most `LONGEST_LIFE`."""
    return np.exp(np.minimum(logarithm, np.log(LONGEST_LIFE)))
