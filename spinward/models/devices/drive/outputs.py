"""Named outputs of the drive, and the curves of one design."""

from collections.abc import Mapping, Set
from typing import Any

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.devices.drive import torsional_model as drive
from spinward.models.devices.drive.step_response import RECORDED, Response, respond
from spinward.models.dynamics.free.separation import distances, least
from spinward.models.dynamics.operability import running_range
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark
from spinward.models.placeholder_data import stand_ins

# The kind, the description, and whether higher is better.
_LINEAR = {
    "shaft_stiffness": (u.TILT_STIFFNESS, "Torsional stiffness from the motor to the load", True),
    "fluid_stiffness": (u.TILT_STIFFNESS, "Torsional stiffness of the oil", True),
    "first_frequency": (u.FREQUENCY, "Lowest torsional frequency", True),
    "second_frequency": (u.FREQUENCY, "Second torsional frequency", True),
    "separation": (u.SHARE, "Least distance of a torsional frequency from the running range", True),
    "decay_rate": (u.RATE, "Slowest decay of a disturbance of the drive", True),
    "run_up_time": (u.TIME, "Time from rest to speed at the motor's full torque and power", False),
    "start_torque": (
        u.MOMENT,
        "Peak shaft torque when the motor's full torque comes at once",
        False,
    ),
}
_STEPS = {
    "speed_step_torque": (u.MOMENT, "Peak shaft torque after the step in speed", False),
    "overshoot": (u.SHARE, "Overshoot of the load after the step in speed", False),
    "rise_time": (u.TIME, "Time for the load to make 90 % of the step in speed", False),
    "load_step_torque": (u.MOMENT, "Peak shaft torque after the step in load", False),
    "speed_dip": (u.SPEED, "Most that the load slows after the step in load", False),
    "peak_torque": (u.MOMENT, "Peak shaft torque of the start and both steps", False),
    "peak_motor_torque": (u.MOMENT, "Peak torque of the motor in both steps", False),
}
_HYDRAULIC = ("fluid_stiffness", "second_frequency")
_SHOWN = 1000


def _outputs(machine: Machine) -> dict[str, Output]:
    return {
        f"drive.{key}": Output(kind, words, drive.needs(machine), better)
        for key, (kind, words, better) in (_LINEAR | _STEPS).items()
        if key not in _HYDRAULIC or machine.choices.get("drive.kind") != "electric"
    }


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    chain, (low, top) = batch.once(drive.chain), running_range(batch)
    batch.fail(
        chain.motor <= 0,
        "The motor has no inertia. Give drive.motor_inertia, or its body a polar_inertia.",
    )
    batch.fail(chain.load <= 0, "The motor has no inertia to drive. Give drive.load_inertia.")
    batch.fail(
        np.isinf(chain.shaft), "The motor and its load are at one place. Give drive.stiffness."
    )
    lower, higher = drive.frequencies(chain)
    both = np.column_stack([np.where(lower > 0, lower, np.nan), higher])
    excited = np.hstack([both / order for order in batch.machine.series("operation.orders")])
    damped = chain.gain + chain.damping + chain.motor_drag + chain.load_drag > 0
    values = {
        "shaft_stiffness": chain.shaft,
        "fluid_stiffness": chain.fluid,
        "first_frequency": least(both),
        "second_frequency": higher,
        "separation": least(distances(excited, low, top)),
        "decay_rate": least(-drive.roots(chain).real.astype(float)).clip(0) * damped,
        "run_up_time": drive.run_up_time(chain, top),
        # A torque that comes at once on an undamped spring peaks at twice its steady rise.
        "start_torque": chain.load_torque + 2 * chain.load * chain.acceleration(0 * top).clip(0),
    }
    if any(name.removeprefix("drive.") in _STEPS for name in wanted):
        values |= _stepped(batch, values["start_torque"])
    sound = (chain.motor > 0) & (chain.load > 0) & np.isfinite(chain.shaft)
    return {f"drive.{key}": np.where(sound, column, np.nan) for key, column in values.items()}


def _steps(batch: Batch) -> tuple[Floats, Floats, Floats]:
    """The top speed, the step up to it, and the step in load."""
    top, torque = running_range(batch)[1], batch.once(drive.chain).torque
    speed = batch.get("drive.speed_step", 0.05 * top)
    load = batch.get("drive.load_step", 0.25 * torque)
    return top, np.minimum(speed, top), np.broadcast_to(load, batch.size)


def _stepped(batch: Batch, start_torque: Floats) -> dict[str, Floats]:
    chain, (top, speed_step, load_step) = batch.once(drive.chain), _steps(batch)
    found = respond(chain, top, speed_step, load_step)
    return {
        "speed_step_torque": found.shaft_torque[0],
        "overshoot": ((found.fastest[0] - top) / speed_step).clip(0),
        "rise_time": found.rise_time[0],
        "load_step_torque": found.shaft_torque[1],
        "speed_dip": np.maximum(top - found.slowest[1], _sag(chain, top, load_step)),
        "peak_torque": np.maximum(found.shaft_torque.max(axis=0), start_torque),
        "peak_motor_torque": found.motor_torque.max(axis=0),
    }


def _sag(chain: drive.Chain, top: Floats, load_step: Floats) -> Floats:
    """How far an overloaded electric motor slows in the end, which can take very long."""
    extra, speed = load_step * (1 + chain.friction) / (1 - chain.friction), top / 2
    for share in 0.5 ** np.arange(2, 40):
        spare = chain.available(speed) - chain.needed(speed) - extra
        speed = speed + np.where(spare > 0, share, -share) * top
    return np.where(chain.fluid == 0, top - speed, 0)


def diagram(batch: Batch) -> dict[str, Any]:
    """Both steps in time, with the energy that was `supplied` and `lost`, and the run-up."""
    chain, (top, speed_step, load_step) = batch.once(drive.chain), _steps(batch)
    with np.errstate(all="ignore"):
        found: Response = respond(chain, top, speed_step, load_step, record=True)
        speeds = np.linspace(0, top[0], 100)
        run_up = {"speed": speeds, "time": drive.run_up_time(chain, speeds)}
    history = found.history[:: len(found.history) // _SHOWN, ..., 0]
    steps = {"speed_step": speed_step[0], "load_step": load_step[0]}
    return {"run_up": run_up} | {
        name: {"size": size, **dict(zip(RECORDED, history[..., n].T, strict=True))}
        for n, (name, size) in enumerate(steps.items())
    }


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    text = "The drive is two inertias on a torsion spring, with no backlash and no lateral motion."
    warnings, time = [], values["drive.run_up_time"]
    if np.isinf(time):
        warnings.append("The motor cannot reach the top speed against its drags and its load.")
    elif "operation.run_up" in batch and time > 1.01 * batch["operation.run_up"][0]:
        warnings.append(
            f"The drive needs {u.show(time, u.TIME, 3)} to reach speed, which is longer than "
            "operation.run_up. Life and the passage through criticals use the shorter time."
        )
    if values["drive.separation"] < 0:
        warnings.append("A torsional frequency of the drive lies within the running range.")
    if values["drive.peak_motor_torque"] > 1.001 * batch["drive.torque"][0] and np.isfinite(time):
        peak = u.show(values["drive.peak_motor_torque"], u.MOMENT, 3)
        warnings.append(
            f"A step takes the hydraulic motor to {peak}, above drive.torque. "
            "A relief valve would open, and the model has none."
        )
    electric = ["drive.slip"] if "drive.slip" in batch else []
    return [
        Remark(text),
        *(Remark(each, True) for each in warnings),
        *stand_ins(batch, "The drive's response to a step", electric),
    ]


MODEL = Model(_outputs, _compute, _remarks)
