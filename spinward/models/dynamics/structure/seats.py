"""The seats of bodies on the shaft: joints that give way radially and in tilt, and that spin.

Seat n has the radial spring 2n and the tilt spring 2n + 1. Each spring that is not rigid gives its
body an unknown of its own.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats, stack
from spinward.models.batch import Batch
from spinward.models.machine import Machine


@dataclass(frozen=True)
class Seats:
    """The seats of a machine.

    Attributes
    ----------
    stiffness
        (designs, springs), in N/m or N·m/rad. Rigid is infinite.
    points
        For each seat, the points of `Bodies` that sit on it. The first is its body.
    """

    stiffness: Floats
    points: tuple[tuple[int, ...], ...]

    @property
    def elastic(self) -> list[int]:
        """The springs that give way, in designs that agree on that."""
        return [
            spring for spring, stiffness in enumerate(self.stiffness[0]) if np.isfinite(stiffness)
        ]


def seat_paths(machine: Machine) -> tuple[str, ...]:
    """The path of each body's `seat`, where it has one."""
    paths = [f"{body}.seat" for body in machine.parts["body"]]
    return tuple(path for path in paths if f"{path}.stiffness" in machine.inputs)


def gather_seats(batch: Batch) -> Seats:
    """The seats of every design in a batch."""
    machine = batch.machine
    bodies = machine.parts["body"]
    carrying_body = f"body.{machine.choices.get(f'{machine.carrier}.on')}"
    columns = []
    points = []
    for seat in machine.once(seat_paths):
        columns += [batch[f"{seat}.stiffness"], batch[f"{seat}.tilt_stiffness"]]
        body = seat.removesuffix(".seat")
        # The unbalance of uneven loads is the point that follows the bodies.
        loads = (len(bodies),) if body == carrying_body else ()
        points.append((bodies.index(body), *loads))
    return Seats(stack(batch.size, columns), tuple(points))
