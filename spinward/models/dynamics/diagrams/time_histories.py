"""Motion in time: the run-up and the run-down, and the nutation after a large tilt."""

from typing import TypedDict

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.dynamics import grouped_solve, large_angle, operability
from spinward.models.dynamics.forced.transient import Passages
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.outputs import run_up
from spinward.models.dynamics.outputs.large_angle import as_top
from spinward.models.dynamics.structure.rotor import gather_rotor

_NUTATIONS_SHOWN = 6
_NUTATION_POINTS = 600
# A nutation counts as at most this many periods of the backward whirl, since it may be endless.
_LONGEST_NUTATION = 10


class RampHistory(TypedDict):
    """A run-up or a run-down. Each array is (times,).

    Attributes
    ----------
    times, speeds
        In s and rad/s.
    displacement
        The major semi-axis of the orbit at the highest body, in m.
    transmitted_force
        The force into the frame, in N.
    """

    times: Floats
    speeds: Floats
    displacement: Floats
    transmitted_force: Floats


class LargeAngleHistory(TypedDict):
    """The spin axis after its release. Each array is (times,).

    `times` are in s. `tilt` is from the vertical, and `direction` from x towards y, both in rad.
    """

    times: Floats
    tilt: Floats
    direction: Floats


def ramp_histories(design: Batch, ramps: list[str]) -> dict[str, RampHistory]:
    """The transient response to unbalance while the speed changes at a constant rate.

    Parameters
    ----------
    design
        A batch of one, which has a running range, a body, and a time for each ramp.
    ramps
        "run_up", "run_down" or both.

    Returns
    -------
    The history of each ramp, until it reaches its final speed.
    """
    rotor = design.once(gather_rotor)
    _, top_speed = operability.running_range(design)
    resolved = grouped_solve.HEADROOM * top_speed

    def integrate(system: System) -> dict[str, RampHistory]:
        passages = run_up.passages(design, system, np.zeros(1, np.intp), ramps)
        return {ramp: _until_final_speed(passage) for _, ramp, passage in passages}

    return grouped_solve.solve_one(rotor, resolved[0], integrate, rotor.highest_body)


def _until_final_speed(passage: Passages) -> RampHistory:
    """The ramp itself, without the hold in which the motion settles afterwards."""
    speeds = passage.speeds[0]
    at_final_speed = np.isclose(speeds, speeds[-1], rtol=1e-9, atol=1e-9)
    shown = np.flatnonzero(np.isfinite(speeds[: at_final_speed.argmax() + 1]))
    return RampHistory(
        times=passage.times[0, shown],
        speeds=speeds[shown],
        displacement=passage.displacement[0, shown],
        transmitted_force=passage.transmitted_force[0, shown],
    )


def large_angle_history(design: Batch) -> LargeAngleHistory:
    """The undamped motion of the machine as a rigid top, released at `large_angle.tilt`.

    Parameters
    ----------
    design
        A batch of one, which has a `[large_angle]` table.

    Returns
    -------
    The first few nutations.
    """
    top = as_top(design)
    _, backward_frequency = large_angle.whirl_frequencies(top)
    _, _, nutation_period = large_angle.nutation(top)
    backward_period = 2 * np.pi / backward_frequency[0]
    period = min(nutation_period[0], _LONGEST_NUTATION * backward_period)

    times = np.linspace(0, _NUTATIONS_SHOWN * period, _NUTATION_POINTS)
    spin_axis, _ = large_angle.integrate_motion(top, times)
    x, y, z = spin_axis
    return LargeAngleHistory(
        times=times, tilt=np.arctan2(np.hypot(x, y), z), direction=np.arctan2(y, x)
    )
