"""The mounts as one spring, whether the file gives them so or one by one on a bolt circle."""

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.machine import Machine


def on_bolt_circle(machine: Machine) -> bool:
    """Whether the file describes one mount, of which several stand on a circle."""
    return bool(machine.entries("mounts.each.shear_stiffness"))


def total_coefficient(batch: Batch, key: str) -> Floats:
    """A coefficient of all mounts together, without its scale.

    Closed form: n mounts in parallel have the coefficient n k. Three or more, evenly spaced at the
    radius R, resist a tilt through their axial coefficient, with Σ k y² = n k R²/2.

    Parameters
    ----------
    batch
        The designs.
    key
        A key of `[mounts]`, such as `stiffness_xx` or `tilt_damping`.

    Returns
    -------
    The coefficient in SI, (designs or 1, entries). A table has one entry for each of its points.
    """
    if not on_bolt_circle(batch.machine) or key == "loss_factor":
        return batch.listed(f"mounts.{key}")
    if key.endswith(("_xy", "_yx")):
        return np.zeros((1, 1))
    quantity = "stiffness" if "stiffness" in key else "damping"
    direction = "axial" if key.startswith(("tilt", "axial")) else "shear"
    multiplier = batch["mounts.count"]
    if key.startswith("tilt"):
        mean_square_arm = batch["mounts.bolt_circle_diameter"] ** 2 / 8  # R²/2
        multiplier = multiplier * mean_square_arm
    return multiplier[:, None] * batch.listed(f"mounts.each.{direction}_{quantity}")


def static_stiffness(batch: Batch, key: str) -> Floats:
    """A stiffness of all mounts together, with its scale. Of a table, the first value counts.

    Parameters
    ----------
    batch
        The designs.
    key
        A key of `[mounts]`, such as `axial_stiffness`.

    Returns
    -------
    The stiffness in N/m, or in N·m/rad for a tilt, (designs or 1,).
    """
    return total_coefficient(batch, key)[:, 0] * batch["mounts.stiffness_scale"]


def inputs_for_sag(machine: Machine) -> tuple[str, ...]:
    """The path of the axial stiffness, without which the sag cannot be computed."""
    return machine.entries("mounts.axial_stiffness")[:1]
