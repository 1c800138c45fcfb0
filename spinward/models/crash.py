"""What spins in a machine, and how far the machine turns if its rotor stops at once.

Every array has the shape (designs or 1,).
"""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models import duty, masses
from spinward.models.batch import Batch
from spinward.models.machine import Machine
from spinward.models.model import CARRIER, Model, Output, Remark
from spinward.models.placeholder_data import placeholder_caveats
from spinward.models.shell_geometry import shell_layers

CRASH_MOVES_TOO_FAR = CaveatType(
    "crash-moves-too-far",
    Severity.SERIOUS,
    "In a crash the machine moves more than the 300 mm that the safety standard allows.",
)

# In m, by IEC 61010-2-020. It was not checked against the standard.
_ALLOWED_MOVEMENT = 0.3
_MOTION = ("crash.rotation", "crash.movement")


def crash_rotation(
    angular_momentum: Floats, mass: Floats, width: Floats, depth: Floats, friction: Floats
) -> Floats:
    """The angle through which a machine turns before friction has stopped it.

    Closed form, for an even box on feet at its corners: its inertia is I = M (w² + d²) / 12, the
    torque of friction is T = μ M g √(w² + d²) / 2, and the angle is L² / (2 I T).

    Parameters
    ----------
    angular_momentum
        L, which the rotor hands to the machine, in kg·m²/s.
    mass, width, depth, friction
        M in kg, w and d in m, and the feet's coefficient of friction μ.

    Returns
    -------
    The angle in rad.
    """
    diagonal = np.hypot(width, depth)
    inertia = mass * diagonal**2 / 12
    torque = friction * mass * masses.GRAVITY * diagonal / 2
    return np.asarray(angular_momentum**2 / (2 * inertia * torque))


def outline_movement(rotation: Floats, width: Floats, depth: Floats) -> Floats:
    """The farthest that a box gets beyond any side of its first outline, as it turns on the spot.

    Closed form: at the angle φ it reaches (a cos φ + b sin φ) / 2 along its side a. That grows
    until a corner points that way, at tan φ = b / a.

    Parameters
    ----------
    rotation
        The whole angle through which it turns, in rad.
    width, depth
        Its sides, in m.

    Returns
    -------
    The distance in m.
    """
    movements = []
    for along, across in ((width, depth), (depth, width)):
        angle = np.minimum(rotation, np.arctan2(across, along))
        reach = (along * np.cos(angle) + across * np.sin(angle)) / 2
        movements.append(reach - along / 2)
    return np.asarray(np.maximum(movements[0], movements[1]))


def spinning_inertia(batch: Batch) -> Floats:
    """The polar inertia of all that spins, an auto-balancer's weights too, in kg·m²."""
    inertia = masses.polar_inertia(batch)
    if batch.machine.has("balancer"):
        inertia = inertia + masses.balancer_mass(batch) * batch["balancer.radius"] ** 2
    return inertia


def machine_mass(batch: Batch) -> Floats:
    """The mass in kg of the rotor, the housing, the pedestals, the shell and the frame."""
    parts = batch.machine.parts
    mass = masses.rotor_mass(batch)
    for part in (*parts["housing"], *parts["pedestal"], "frame"):
        mass = mass + batch[f"{part}.mass"]
    if batch.machine.has("containment"):
        shell_mass, _ = masses.shell(batch)
        mass = mass + shell_mass
    return mass


def _angular_momentum(batch: Batch) -> Floats:
    """L = Ip Ω at the burst, in kg·m²/s: at the top speed, or in any run that has more."""
    machine = batch.machine
    inertia = spinning_inertia(batch)
    momentum = inertia * batch["operation.speed"]
    if machine.has("duty") and machine.has(machine.carrier):
        count = batch["bucket.count"] if machine.has("bucket") else 1.0
        inertia_of_a_kilogram = count * batch[f"{machine.carrier}.load_radius"] ** 2
        runs = batch.once(duty.build_runs)
        for speed, load in zip(runs.speed, runs.load, strict=True):
            added_load = load - batch[f"{machine.carrier}.load"]
            momentum = np.maximum(momentum, (inertia + added_load * inertia_of_a_kilogram) * speed)
    return momentum * batch.get("containment.overspeed", 1.0)


def _outputs(machine: Machine) -> dict[str, Output]:
    rotor_needs = masses.densities(machine)
    speed_needs = (*rotor_needs, "operation.speed")
    layers = shell_layers(machine) if machine.has("containment") else ()
    shell_densities = [f"{machine.material(layer)}.density" for layer in layers]
    mass_needs = ("frame", *rotor_needs, *shell_densities)
    motion_needs = (*mass_needs, "operation.speed")
    return {
        "rotor.polar_inertia": Output(u.INERTIA, "Polar inertia of all that spins", rotor_needs),
        "rotor.energy": Output(
            u.ENERGY, "Kinetic energy of the rotor at the top speed", speed_needs, optional=True
        ),
        "load.rcf": Output(
            u.NUMBER,
            "Relative centrifugal force at the load's centre, in g",
            (CARRIER, "operation.speed"),
            higher_is_better=True,
            optional=True,
        ),
        "machine.mass": Output(u.MASS, "Mass of the whole machine", mass_needs),
        "crash.angular_momentum": Output(
            u.ANGULAR_MOMENTUM,
            "Angular momentum that a crash hands to the machine",
            speed_needs,
            optional=True,
        ),
        "crash.rotation": Output(u.ANGLE, "Angle that the machine turns in a crash", motion_needs),
        "crash.movement": Output(
            u.LENGTH, "Least that the machine's outline moves in a crash", motion_needs
        ),
    }


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    values = {}
    if "load.rcf" in wanted:
        radius = batch[f"{batch.machine.carrier}.load_radius"]
        values["load.rcf"] = radius * batch["operation.speed"] ** 2 / masses.GRAVITY
    if wanted & {"rotor.polar_inertia", "rotor.energy"}:
        values["rotor.polar_inertia"] = spinning_inertia(batch)
    if "rotor.energy" in wanted:
        values["rotor.energy"] = values["rotor.polar_inertia"] * batch["operation.speed"] ** 2 / 2
    if wanted & {"machine.mass", *_MOTION}:
        values["machine.mass"] = machine_mass(batch)
    if wanted & {"crash.angular_momentum", *_MOTION}:
        values["crash.angular_momentum"] = _angular_momentum(batch)
    if wanted & set(_MOTION):
        width = batch["frame.width"]
        depth = batch["frame.depth"]
        momentum = values["crash.angular_momentum"]
        friction = batch["frame.friction"]
        rotation = crash_rotation(momentum, values["machine.mass"], width, depth, friction)
        values["crash.rotation"] = rotation
        values["crash.movement"] = outline_movement(rotation, width, depth)
    return values


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark | Caveat]:
    if "crash.movement" not in values:
        return []
    allowed = u.show(_ALLOWED_MOVEMENT, u.LENGTH)
    remarks: list[Remark | Caveat] = [
        Remark(
            "In a crash the rotor stops at once, and the machine turns on the spot as an even box. "
            "A real one also slides, so its movement is a least value, and never shows that it "
            f"keeps within the {allowed} of the safety standard."
        ),
        *placeholder_caveats(batch, "The crash", ["frame.friction"], _MOTION),
    ]
    return [*remarks, *movement_caveats(values["crash.movement"])]


def movement_caveats(movement: float) -> list[Caveat]:
    """A warning if this `crash.movement`, in m, is more than the safety standard allows."""
    if not movement > _ALLOWED_MOVEMENT:
        return []
    text = (
        f"In a crash the machine moves at least {u.show(movement, u.LENGTH, 3)}, where the safety "
        f"standard allows {u.show(_ALLOWED_MOVEMENT, u.LENGTH)}."
    )
    return [CRASH_MOVES_TOO_FAR(text, _MOTION)]


MODEL = Model(_outputs, _compute, _remarks)
