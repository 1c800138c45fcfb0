"""The balancer's inputs, and the machine as its plane sees it at a steady speed."""

from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Complexes, Floats, Ints
from spinward.models.batch import Batch
from spinward.models.dynamics.forced.unbalance_response import deflections, together
from spinward.models.dynamics.modal import matrices
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.rotor import gather

# The kinetic energy of a weight that rolls, over that of one that slides.
ROLLING = {"pendulum": 1.0, "ball": 7 / 5, "roller": 3 / 2}


@dataclass(frozen=True)
class Weights:
    """One entry for each design. A `spread` of NaN stands for the worst that can occur."""

    count: Floats
    mass: Floats
    radius: Floats
    drag: Floats
    rolling: Floats
    spread: Floats

    @property
    def capacity(self) -> Floats:
        return self.count * self.mass * self.radius


@dataclass(frozen=True)
class Steady:
    """At each speed, (designs, speeds).

    Attributes:
        receptance: H, the plane's forward circle for a unit force that turns with the shaft.
        unbalance: The unbalance in the plane that would move it as all the machine's do.
        orbit: That of the highest body, once the weights have cancelled what they can.
    """

    receptance: Complexes
    unbalance: Complexes
    orbit: Floats


def weights(batch: Batch) -> Weights:
    given = [batch[f"balancer.{key}"] for key in ("count", "mass", "radius", "drag")]
    spread = batch.get("balancer.spread", np.nan)
    columns = *given, np.array([ROLLING[str(batch.machine.choices["balancer.kind"])]]), spread
    return Weights(*(np.broadcast_to(each, batch.size) for each in columns))


def probes(batch: Batch) -> Floats:
    """The plane, and then the highest body if there is one."""
    at = np.broadcast_to(batch["balancer.at"], batch.size)[:, None]
    return np.hstack([at, batch.once(gather).highest_body if batch.machine.has("body") else at])


def loaded(system: System) -> System:
    """With two unbalances: all of the machine's, and a unit one in the plane."""
    every = together(system).unbalances
    return replace(system, unbalances=np.concatenate([every, system.probe_rows[:, :1]], axis=1))


def steady(system: System, capacity: Floats, speeds: Floats) -> Steady:
    """Of a system that is `loaded`."""
    circles = matrices.circles(deflections(system, speeds))
    own, unit = circles[:, :, 0], circles[:, :, 1]
    unbalance = np.where(own[0, :, 0] == 0, 0, own[0, :, 0] / unit[0, :, 0])
    cancelled = unbalance * np.minimum(1, capacity[:, None] / abs(unbalance).clip(1e-300))
    orbit = abs(own[:, :, 1] - cancelled * unit[:, :, 1]).sum(axis=0)
    orbit[orbit < 1e-12 * abs(own[:, :, 1]).sum(axis=0)] = 0
    return Steady(unit[0, :, 0] / speeds**2, unbalance, orbit)


def rotating(
    system: System, rows: Ints, speed: Floats, frequency: Floats
) -> tuple[Complexes, Complexes, Complexes]:
    """M, D and K in the turning frame, (3, rows, unknowns, unknowns), and the plane's two vectors.

    The first takes a force into the equations, and the second reads ζ. On supports that differ by
    direction they keep the forward circle alone: the backward one passes the weights at twice the
    speed, far too fast for them to follow.
    """
    mass, velocity, stiffness = matrices.matrices(system, rows, speed, frequency)
    s, forward = 1j * speed[:, None, None], matrices.forward(system)
    shifted = [mass, velocity + 2 * s * mass, stiffness + s * (velocity + s * mass)]
    into = np.kron(forward, system.probe_rows[rows, 0])
    return np.array(shifted), into, np.asarray(into.conj() / len(forward))


def slow_stiffness(weights: Weights, speeds: Floats, receptance: Complexes) -> Floats:
    """Honcharov's k for p = 0, (designs, speeds). A spread splits it into k (1 ∓ p)."""
    return -(speeds**4) * receptance.real * (weights.mass**2 * weights.count / 2)[:, None]


def paper_decay(weights: Weights, stiffness: Floats) -> Floats:
    """The slower of his roots −k / b and −b / (κ m)."""
    drag, inertia = weights.drag[:, None], (weights.rolling * weights.mass)[:, None]
    return np.minimum(stiffness / drag, drag / inertia)
