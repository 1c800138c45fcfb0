"""The estimated mesh error of some shapes, against their change on a much finer mesh.

    python -m benchmarks.stress_mesh [SHAPE...]

It needs NGSolve. Without names, it solves all `SHAPES`.
"""

import os
import sys

import numpy as np

from spinward import examples, load_machine
from spinward.models.batch import Batch
from spinward.models.stress.finite_elements import solve_stress

FINENESS = 1.8
# Each is an example with these changes, in SI.
SHAPES = {
    "bucket": ("shaped-bucket", {}),
    "thin-bucket": (
        "shaped-bucket",
        {"wall": 0.002, "floor": 0.005, "fillet": 0.01, "collar_wall": 0.009},
    ),
    "thick-bucket": (
        "shaped-bucket",
        {"wall": 0.012, "floor": 0.02, "collar_wall": 0.02, "pin_diameter": 0.028},
    ),
    "rotor": ("shaped-rotor", {}),
    "two-cavities": ("shaped-rotor", {"count": 2}),
    "upright-cavities": (
        "shaped-rotor",
        {"count": 6, "diameter": 0.02, "angle": 0, "max_radius": 0.07},
    ),
}


def child_seconds():
    times = os.times()
    return times.children_user + times.children_system


def main():
    print("shape             hot spot      MPa  estimate   change  CPU seconds  unknowns")
    for name in sys.argv[1:] or SHAPES:
        example, changes = SHAPES[name]
        machine = load_machine(examples.path(example))
        table = "bucket.shape" if machine.has("bucket") else "disc.cavities"
        columns = {f"{table}.{key}": np.array([value], float) for key, value in changes.items()}
        start = child_seconds()
        usual = solve_stress(Batch(machine, columns))
        seconds = child_seconds() - start
        fine = solve_stress(Batch(machine, columns), fineness=FINENESS)
        for spot in usual.hot_spots:
            change = spot.loaded / fine.hot_spot(spot.name).loaded - 1
            print(
                f"{name:18}{spot.name:10}{spot.loaded / 1e6:7.1f}{spot.mesh_error:10.1%}"
                f"{change:9.1%}{seconds:13.1f}  {usual.unknowns:,} and {fine.unknowns:,}",
                flush=True,
            )


if __name__ == "__main__":
    main()
