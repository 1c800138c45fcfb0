"""The angle at which the buckets run at a speed, and the eigenvalues of their motion about it."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.geometry import has_shape, properties
from spinward.models.masses import GRAVITY

# The angle from the vertical of a bucket that has swung out, in rad.
LEVEL = np.pi / 2
# The first so many of `eigenvalues` belong to all buckets moving in step.
IN_STEP_COUNT = 3


@dataclass(frozen=True)
class Buckets:
    """The constants of the equations in `spinward.models.devices.swing`, each (designs,).

    Attributes
    ----------
    count, mass
        n, and m of one bucket with its load, in kg.
    pivot_radius, arm
        R and l, in m.
    inertia
        Jx about the pivot, in kg·m².
    damping
        χ of the pivot, in N·m·s/rad.
    """

    count: Floats
    mass: Floats
    pivot_radius: Floats
    arm: Floats
    inertia: Floats
    damping: Floats

    def moment(self, angle: Floats, speed: Floats) -> Floats:
        """m l (ρ Ω² cos φ − g sin φ) about the pivot, in N·m, at φ in rad and Ω in rad/s."""
        sine = np.sin(angle)
        radius = self.pivot_radius + self.arm * sine
        return self.mass * self.arm * (radius * speed**2 * np.cos(angle) - GRAVITY * sine)

    def stiffness(self, angle: Floats, speed: Floats) -> Floats:
        """How fast that moment falls with the angle, in N·m/rad."""
        sine = np.sin(angle)
        cosine = np.cos(angle)
        centrifugal = (self.pivot_radius + self.arm * sine) * sine - self.arm * cosine**2
        return np.asarray(self.mass * self.arm * (GRAVITY * cosine + speed**2 * centrifugal))


def build_buckets(batch: Batch) -> Buckets:
    """The buckets of each design. Without an inertia or a shape, they are point masses."""
    load = batch["bucket.load"]
    mass = masses.bucket_moment(batch, 0, load)
    first_moment = masses.bucket_moment(batch, 1, load)
    pivot_radius = batch["swing.pivot_radius"]
    if has_shape(batch.machine):
        load_inertia = load * (batch["bucket.load_radius"] - pivot_radius) ** 2
        inertia = properties.bucket_pivot_inertia(batch) + load_inertia
    else:
        second_moment = masses.bucket_moment(batch, 2, load)
        inertia = second_moment - 2 * pivot_radius * first_moment + mass * pivot_radius**2
    columns = {
        "count": batch["bucket.count"],
        "mass": mass,
        "pivot_radius": pivot_radius,
        "arm": first_moment / mass - pivot_radius,
        "inertia": batch.get("swing.inertia", inertia),
        "damping": batch["swing.damping"],
    }
    return Buckets(**{key: np.broadcast_to(value, batch.size) for key, value in columns.items()})


def steady_speed(buckets: Buckets, angle: Floats) -> Floats:
    """The speed at which the buckets run at an angle: Ω² = g tan φ / (R + l sin φ).

    Parameters
    ----------
    buckets
        Their constants.
    angle
        φ from the vertical, in rad, (designs or 1,).

    Returns
    -------
    Ω in rad/s, (designs,).
    """
    return np.sqrt(GRAVITY * np.tan(angle) / (buckets.pivot_radius + buckets.arm * np.sin(angle)))


def steady_angle(buckets: Buckets, speed: Floats) -> Floats:
    """The inverse of `steady_speed`, which rises steadily from 0 to 90°, by bisection.

    `scipy.optimize.elementwise.find_root` takes nearly 4 times as long on up to a hundred designs,
    as an analysis or a search has them. It takes half as long on 65,536, but its import costs as
    much as it saves on 400,000.

    Parameters
    ----------
    buckets
        Their constants.
    speed
        Ω in rad/s: (…, designs), or (points,) for one design.

    Returns
    -------
    φ from the vertical in rad, in that shape.
    """
    angle = np.full(np.broadcast_shapes(speed.shape, buckets.mass.shape), np.pi / 4)
    for step in np.pi / 2 ** np.arange(3, 50):
        angle += np.where(buckets.moment(angle, speed) > 0, step, -step)
    return angle


def eigenvalues(buckets: Buckets, speed: Floats, hub_inertia: Floats, drag: Floats) -> Complexes:
    """The eigenvalues of swing and spin, linearised about the steady angle.

    Buckets that swing in step change the rotor's inertia, and so its speed. Those that swing
    against each other leave the spin as it is, so their own damping alone acts on them.

    Parameters
    ----------
    buckets
        Their constants.
    speed
        Ω in rad/s, (designs,).
    hub_inertia, drag
        Jz of all that spins apart from the buckets, in kg·m², and ν in N·m·s/rad, (designs or 1,).

    Returns
    -------
    In 1/s, (designs, 5): three of all buckets in step, and then two of one against another, which
    are NaN for a single bucket.
    """
    angle = steady_angle(buckets, speed)
    radius = buckets.pivot_radius + buckets.arm * np.sin(angle)
    coriolis = 2 * buckets.mass * radius * buckets.arm * np.cos(angle) * speed
    polar_inertia = hub_inertia + buckets.count * buckets.mass * radius**2

    # The states are the angle, its rate and the spin. Without the spin, the block is the swing's.
    matrix = np.zeros((len(angle), 3, 3))
    matrix[:, 0, 1] = 1
    matrix[:, 1, 0] = -buckets.stiffness(angle, speed) / buckets.inertia
    matrix[:, 1, 1] = -buckets.damping / buckets.inertia
    matrix[:, 1, 2] = coriolis / buckets.inertia
    matrix[:, 2, 1] = -buckets.count * coriolis / polar_inertia
    matrix[:, 2, 2] = -drag / polar_inertia
    solvable = np.isfinite(matrix.sum(axis=(1, 2)))
    matrix[~solvable] = 0

    in_step = np.linalg.eigvals(matrix)
    opposed = np.where(buckets.count[:, None] > 1, np.linalg.eigvals(matrix[:, :2, :2]), np.nan)
    return np.where(solvable[:, None], np.hstack([in_step, opposed]) + 0j, np.nan)


def machine_eigenvalues(batch: Batch, speed: Floats) -> Complexes:
    """The `eigenvalues` at a `speed`, with each design's own inertia and drag."""
    buckets_inertia = batch["bucket.count"] * masses.bucket_moment(batch, 2, batch["bucket.load"])
    hub_inertia = masses.polar_inertia(batch) - buckets_inertia
    return eigenvalues(batch.once(build_buckets), speed, hub_inertia, batch["swing.spin_drag"])


def level_speed(batch: Batch) -> Floats:
    """The speed in rad/s from which the buckets are within `swing.tolerance` of level."""
    return steady_speed(batch.once(build_buckets), LEVEL - batch["swing.tolerance"])
