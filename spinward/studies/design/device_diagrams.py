"""The diagrams that `models/devices` computes, with their stored shape. Speeds are in rad/s."""

from typing import NotRequired, TypedDict, cast

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.devices.balancer import diagram as balancer
from spinward.models.devices.drive import outputs as drive
from spinward.models.devices.swing import outputs as swing

SpeedBand = TypedDict("SpeedBand", {"from": float, "to": float})


class BalancerDiagram(TypedDict):
    """Where an auto-balancer works. Each array is (speeds,).

    Attributes
    ----------
    bands
        The speeds in which it balances.
    receptance
        The real part of the receptance at its plane, in m/N.
    capacity_used
        The unbalance as a share of what the weights can cancel.
    decay_rate, paper_decay_rate
        The slowest decay, in 1/s: by the full equations, and by Honcharov's estimate.
    """

    bands: list[SpeedBand]
    speeds: Floats
    receptance: Floats
    capacity_used: Floats
    decay_rate: Floats
    paper_decay_rate: Floats


class BalancerRelease(TypedDict):
    """The weights after they are let go, evenly spaced, at a steady `speed`.

    Attributes
    ----------
    decay_rate, paper_decay_rate
        As in `BalancerDiagram`, at this speed.
    time, orbit
        In s, and the orbit radius of the balancer's plane in m: (times,).
    angles
        Of each weight from the unbalance, in rad: (weights, times).
    """

    speed: float
    decay_rate: float
    paper_decay_rate: float
    time: Floats
    orbit: Floats
    angles: Floats


class SwingRoot(TypedDict):
    """A root of the buckets' motion, in 1/s and rad/s. `in_step` if they all move alike."""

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


class DriveRunUp(TypedDict):
    """The `time` in s to reach each `speed` at the motor's full torque and power."""

    speed: Floats
    time: Floats


class StepHistory(TypedDict):
    """The drive after a step of some `size`, in rad/s or N·m. Each array is (times,).

    `time` is in s, torques are in N·m, and the energy `supplied` and `lost` is in J.
    """

    size: float
    time: Floats
    motor_speed: Floats
    load_speed: Floats
    motor_torque: Floats
    shaft_torque: Floats
    supplied: Floats
    lost: Floats


class DriveDiagram(TypedDict):
    """The drive's fastest run-up, and its response to a step in speed and to one in load."""

    run_up: DriveRunUp
    speed_step: StepHistory
    load_step: StepHistory


def balancer_diagram(design: Batch, up_to: float) -> BalancerDiagram:
    """Where one design's balancer works, from rest up to a speed."""
    return cast(BalancerDiagram, balancer.bands(design, up_to))


def balancer_release(design: Batch, speed: float, duration: float | None = None) -> BalancerRelease:
    """Simulate the weights for a `duration` in s. By default, until they have about settled."""
    return cast(BalancerRelease, balancer.release(design, speed, duration))


def swing_diagram(design: Batch) -> SwingDiagram:
    """The curves of one design's swinging buckets."""
    return cast(SwingDiagram, swing.diagram(design))


def drive_diagram(design: Batch) -> DriveDiagram:
    """The curves of one design's drive."""
    return cast(DriveDiagram, drive.diagram(design))
