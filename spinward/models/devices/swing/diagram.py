"""The curves of one design's swinging buckets, as a report stores them."""

from typing import NotRequired, TypedDict

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.devices.swing import steady
from spinward.models.devices.swing.run_up import swing_out
from spinward.models.dynamics.operability import running_range

# The steady angle is shown at so many speeds, up to this multiple of the level speed.
_SPEED_COUNT = 150
_BEYOND_LEVEL_SPEED = 1.5
_SHOWN_TIMES = 800


class SwingRoot(TypedDict):
    """An eigenvalue of the buckets' motion, in 1/s and rad/s. `in_step` if they all move alike."""

    decay_rate: float
    frequency: float
    in_step: bool


class SwingOutHistory(TypedDict):
    """A bucket's `angle` in the run-up, and the `steady` one at that speed, in rad: (times,)."""

    time: Floats
    angle: Floats
    steady: Floats


class SwingDiagram(TypedDict):
    """The steady `angles` in rad at the `speeds`, the `roots` at the top speed, and the run-up."""

    speeds: Floats
    angles: Floats
    roots: list[SwingRoot]
    run_up: NotRequired[SwingOutHistory]


def swing_diagram(batch: Batch) -> SwingDiagram:
    """The steady angle against speed, the eigenvalues and the swing-out, for a batch of one."""
    buckets = batch.once(steady.build_buckets)
    _, top_speed = running_range(batch)
    speeds = np.linspace(0, _BEYOND_LEVEL_SPEED * steady.level_speed(batch)[0], _SPEED_COUNT)
    roots = []
    for index, root in enumerate(steady.machine_eigenvalues(batch, top_speed)[0]):
        if root.imag >= 0 and not np.isnan(root):
            decay_rate = 0.0 - root.real  # Never −0.
            in_step = index < steady.IN_STEP_COUNT
            roots.append(SwingRoot(decay_rate=decay_rate, frequency=root.imag, in_step=in_step))
    diagram = SwingDiagram(speeds=speeds, angles=steady.steady_angle(buckets, speeds), roots=roots)

    if "operation.run_up" in batch:
        ramp_time = batch["operation.run_up"]
        with np.errstate(all="ignore"):
            run_up = swing_out(buckets, top_speed, ramp_time, batch["swing.tolerance"], record=True)
        history = run_up.history[..., 0]
        time, speed, angle = history[:: max(len(history) // _SHOWN_TIMES, 1)].T
        steady_angle = steady.steady_angle(buckets, speed)
        diagram["run_up"] = SwingOutHistory(time=time, angle=angle, steady=steady_angle)
    return diagram
