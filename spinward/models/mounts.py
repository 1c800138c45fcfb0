"""The mounts as one spring, whether the file gives them so or one by one on a bolt circle."""

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.machine import Machine


def on_bolt_circle(machine: Machine) -> bool:
    return bool(machine.entries("mounts.each.shear_stiffness"))


def total(batch: Batch, key: str) -> Floats:
    """A coefficient of all mounts together, such as `tilt_stiffness`: (designs or 1, entries).

    Three or more mounts, evenly spaced at the radius R, resist a tilt with Σ k y² = n k R²/2.
    """
    if not on_bolt_circle(batch.machine) or key == "loss_factor":
        return batch.listed(f"mounts.{key}")
    if key.endswith(("_xy", "_yx")):
        return np.zeros((1, 1))
    law = "stiffness" if "stiffness" in key else "damping"
    way = "axial" if key.startswith(("tilt", "axial")) else "shear"
    arm = batch["mounts.bolt_circle_diameter"] ** 2 / 8 if key.startswith("tilt") else 1.0
    return (batch["mounts.count"] * arm)[:, None] * batch.listed(f"mounts.each.{way}_{law}")


def static(batch: Batch, key: str) -> Floats:
    """A stiffness of all mounts together, with its scale. Of a list, the first value counts."""
    return total(batch, key)[:, 0] * batch["mounts.stiffness_scale"]


def weighed_on(machine: Machine) -> tuple[str, ...]:
    """The input that the sag needs."""
    return machine.entries("mounts.axial_stiffness")[:1]
