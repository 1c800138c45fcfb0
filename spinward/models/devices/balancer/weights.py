"""The balancer's weights, and Honcharov's estimate of how fast they settle."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.batch import Batch

# κ: the kinetic energy of a weight that rolls, over that of one that slides.
ROLLING_FACTORS = {"pendulum": 1.0, "ball": 7 / 5, "roller": 3 / 2}


@dataclass(frozen=True)
class Weights:
    """The constants of the equations in `spinward.models.devices.balancer`, each (designs,).

    Attributes
    ----------
    count, mass, radius
        n; and m in kg and R in m, of each weight.
    drag
        b of each weight, in N·s/m.
    rolling_factor
        κ.
    spread
        p = |Σ exp(2iθ)| / n at rest. NaN stands for the worst that can occur.
    """

    count: Floats
    mass: Floats
    radius: Floats
    drag: Floats
    rolling_factor: Floats
    spread: Floats

    @property
    def capacity(self) -> Floats:
        """The most unbalance that the weights can cancel, in kg·m."""
        return self.count * self.mass * self.radius

    @property
    def effective_mass(self) -> Floats:
        """κ m: a weight's inertia along its track, in kg."""
        return self.rolling_factor * self.mass


def build_weights(batch: Batch) -> Weights:
    """The weights of each design."""
    rolling_factor = ROLLING_FACTORS[str(batch.machine.choices["balancer.kind"])]
    columns = {
        "count": batch["balancer.count"],
        "mass": batch["balancer.mass"],
        "radius": batch["balancer.radius"],
        "drag": batch["balancer.drag"],
        "rolling_factor": np.array([rolling_factor]),
        "spread": batch.get("balancer.spread", np.nan),
    }
    return Weights(**{key: np.broadcast_to(value, batch.size) for key, value in columns.items()})


def slow_stiffness(weights: Weights, speeds: Floats, receptance: Complexes | Floats) -> Floats:
    """Honcharov's stiffness that restores the weights, for p = 0: k = −Ω⁴ H m² n / 2.

    A spread p splits it into k (1 − p) and k (1 + p).

    Parameters
    ----------
    weights
        Their constants.
    speeds, receptance
        Ω in rad/s, and H of their plane in m/N, of which the real part counts: (designs, speeds).

    Returns
    -------
    k in N/m, (designs, speeds).
    """
    return -(speeds**4) * receptance.real * (weights.mass**2 * weights.count / 2)[:, None]


def honcharov_decay_rate(weights: Weights, stiffness: Floats) -> Floats:
    """The slower decay of Honcharov's two roots, −k / b and −b / (κ m).

    Parameters
    ----------
    weights
        Their constants.
    stiffness
        k in N/m, (designs, speeds).

    Returns
    -------
    The rate in 1/s, (designs, speeds).
    """
    drag = weights.drag[:, None]
    return np.minimum(stiffness / drag, drag / weights.effective_mass[:, None])


def honcharov_best_drag(weights: Weights, stiffness: Floats) -> Floats:
    """The drag at which Honcharov's two roots meet: b* = √(κ m k).

    Parameters
    ----------
    weights
        Their constants.
    stiffness
        k in N/m, (designs,).

    Returns
    -------
    b* in N·s/m, (designs,). It is infinite where nothing restores the weights.
    """
    return np.where(stiffness > 0, np.sqrt(weights.effective_mass * stiffness), np.inf)
