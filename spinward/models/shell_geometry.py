"""The rings of the shell: `[containment]` itself, and then each `[[containment.layer]]`."""

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.machine import Machine


def shell_layers(machine: Machine) -> tuple[str, ...]:
    """The paths of the shell's layers, from the inside out. The first is "containment"."""
    return ("containment", *machine.parts.get("shell_layer", ()))


def layer_radii(batch: Batch) -> list[tuple[Floats, Floats]]:
    """The inner and the outer radius of each layer, in m, each (designs or 1,)."""
    inner = batch["containment.inner_radius"]
    radii = [(inner, inner + batch["containment.thickness"])]
    for layer in shell_layers(batch.machine)[1:]:
        _, outer_of_previous = radii[-1]
        inner = outer_of_previous + batch[f"{layer}.gap"]
        radii.append((inner, inner + batch[f"{layer}.thickness"]))
    return radii
