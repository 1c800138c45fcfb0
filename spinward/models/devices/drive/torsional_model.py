"""The drive's inertias and springs, their frequencies, and the run-up."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Complexes, Floats
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.machine import Machine

_LEGENDRE_POINTS, _LEGENDRE_WEIGHTS = np.polynomial.legendre.leggauss(48)
# Gauss quadrature from 0 to 1.
_GAUSS_POINTS = (_LEGENDRE_POINTS + 1) / 2
_GAUSS_WEIGHTS = _LEGENDRE_WEIGHTS / 2


@dataclass(frozen=True)
class DriveTrain:
    """The constants of the equations in `spinward.models.devices.drive`, each (designs,).

    Attributes
    ----------
    motor_inertia, load_inertia
        I1 and I2, in kg·m².
    shaft_stiffness, fluid_stiffness
        C1 and Cφ, in N·m/rad. An electric drive has Cφ = 0.
    gain
        An electric motor's torque for each unit of slip, in N·m·s/rad. A hydraulic one's is 0.
    max_power, max_torque
        The motor's limits, in W and N·m.
    shaft_damping, motor_drag, load_drag
        d, β1 and β2, in N·m·s/rad.
    load_torque
        T, in N·m.
    friction
        f, the motor's dry friction as a share of the torques on it.
    """

    motor_inertia: Floats
    load_inertia: Floats
    shaft_stiffness: Floats
    fluid_stiffness: Floats
    gain: Floats
    max_power: Floats
    max_torque: Floats
    shaft_damping: Floats
    motor_drag: Floats
    load_drag: Floats
    load_torque: Floats
    friction: Floats

    @property
    def is_electric(self) -> Bools:
        """Which designs have no hydraulic circuit, (designs,)."""
        return np.asarray(self.fluid_stiffness == 0)

    def available_torque(self, speed: Floats) -> Floats:
        """The most that the motor gives at a `speed` in rad/s, in N·m."""
        return np.asarray(np.minimum(self.max_torque, self.max_power / abs(speed).clip(1e-300)))

    def steady_shaft_torque(self, speed: Floats) -> Floats:
        """The shaft's torque in N·m at a steady `speed` in rad/s: S = β2 Ω + T."""
        return self.load_drag * speed + self.load_torque

    def steady_motor_torque(self, speed: Floats) -> Floats:
        """The motor's torque in N·m at a steady `speed` in rad/s: (β1 Ω + (1 + f) S)/(1 − f)."""
        shaft_torque = self.steady_shaft_torque(speed)
        return (self.motor_drag * speed + (1 + self.friction) * shaft_torque) / (1 - self.friction)

    def acceleration(self, speed: Floats) -> Floats:
        """In rad/s², at a `speed` in rad/s and at full torque, with the shaft taken as rigid."""
        spare_torque = self.available_torque(speed) - self.steady_motor_torque(speed)
        inertia = self.motor_inertia + (1 + self.friction) * self.load_inertia
        return (1 - self.friction) * spare_torque / inertia


def drive_needs(machine: Machine) -> tuple[str, ...]:
    """What the drive's outputs need, with the material values behind what the file leaves out."""
    paths = ["drive", "operation.speed"]
    if machine.has("drive") and machine.inputs["drive.load_inertia"].value is None:
        paths += masses.densities(machine)
    if "drive.load" in machine.choices:  # The shaft then gives the stiffness.
        paths += [f"{coupling}.torsional_stiffness" for coupling in machine.couplings]
        for tube in machine.tubes:
            material = machine.material(tube)
            if machine.inputs[f"{material}.shear_modulus"].value is None:
                paths += [f"{material}.youngs_modulus", f"{material}.poisson_ratio"]
    return tuple(dict.fromkeys(paths))


def build_drive_train(batch: Batch) -> DriveTrain:
    """The drive of each design. Bodies and shaft give the inertias and the stiffness by default."""
    zero = np.zeros(1)
    motor_body = batch.machine.choices.get("drive.motor")
    armature_inertia = zero
    if motor_body:
        _, _, armature_inertia = masses.body(batch, f"body.{motor_body}")
    if "drive.load_inertia" in batch:
        load_inertia = batch["drive.load_inertia"]
    else:
        load_inertia = masses.polar_inertia(batch) - armature_inertia
    if "drive.stiffness" in batch:
        shaft_stiffness = batch["drive.stiffness"]
    else:
        shaft_stiffness = _torsional_stiffness(batch)
    if batch.machine.choices["drive.kind"] == "hydraulic":
        fluid_stiffness = _fluid_stiffness(batch)
        gain = zero
    else:
        fluid_stiffness = zero
        gain = batch["drive.torque"] / (batch["drive.slip"] * batch["operation.speed"])

    columns = {
        "motor_inertia": armature_inertia + batch["drive.motor_inertia"],
        "load_inertia": load_inertia,
        "shaft_stiffness": shaft_stiffness,
        "fluid_stiffness": fluid_stiffness,
        "gain": gain,
        "max_power": batch.get("drive.power", np.inf),
        "max_torque": batch["drive.torque"],
        "shaft_damping": batch["drive.damping"],
        "motor_drag": batch["drive.motor_drag"],
        "load_drag": batch["drive.load_drag"],
        "load_torque": batch["drive.load_torque"],
        "friction": batch["drive.friction"],
    }
    return DriveTrain(**{key: np.broadcast_to(value, batch.size) for key, value in columns.items()})


def _fluid_stiffness(batch: Batch) -> Floats:
    """Cφ = q² (1/(K1 W1) + 1/(K2 W2)), of the oil in the supply line and in the return line."""
    supply_line = batch["drive.supply_volume"] * batch["drive.supply_compliance"]
    return_line = batch["drive.return_volume"] * batch["drive.return_compliance"]
    return batch["drive.displacement"] ** 2 * (1 / supply_line + 1 / return_line)


def _torsional_stiffness(batch: Batch) -> Floats:
    """1 / ∫ dx / GJ of the shaft, from the motor's body to the load's."""
    machine = batch.machine
    motor_at = batch[f"body.{machine.choices['drive.motor']}.at"]
    load_at = batch[f"body.{machine.choices['drive.load']}.at"]
    section_start = np.zeros(1)
    flexibility = np.zeros(1)
    for section in machine.parts["shaft"]:
        length = batch[f"{section}.length"]
        # The part of this section that is twisted, in shares of its length.
        first = ((motor_at - section_start) / length).clip(0, 1)
        last = ((load_at - section_start) / length).clip(0, 1)
        along = first + (last - first) * _GAUSS_POINTS[:, None]
        if f"{section}.coupling" in machine.couplings:
            mean_inverse = 1 / (batch[f"{section}.coupling.torsional_stiffness"] * length)
        else:
            mean_inverse = _GAUSS_WEIGHTS @ (1 / _torsional_rigidity(batch, section, along))
        flexibility = flexibility + abs(last - first) * length * mean_inverse
        section_start = section_start + length
    return 1 / flexibility


def _torsional_rigidity(batch: Batch, section: str, along: Floats) -> Floats:
    """GJ of a section with its layers, at the shares `along` its length: (points, designs or 1)."""
    rigidity = np.zeros(1)
    for tube in batch.machine.layers(section):
        outer = batch[f"{tube}.diameter"] * (1 - along) + batch[f"{tube}.end_diameter"] * along
        inner = batch[f"{tube}.bore"] * (1 - along) + batch[f"{tube}.end_bore"] * along
        rigidity = rigidity + _shear_modulus(batch, tube) * np.pi / 32 * (outer**4 - inner**4)
    return rigidity


def _shear_modulus(batch: Batch, tube: str) -> Floats:
    material = batch.machine.material(tube)
    if f"{material}.shear_modulus" in batch:
        return batch[f"{material}.shear_modulus"]
    return batch[f"{material}.youngs_modulus"] / (2 + 2 * batch[f"{material}.poisson_ratio"])


def natural_frequencies(train: DriveTrain) -> tuple[Floats, Floats]:
    """The two undamped torsional frequencies, in closed form.

    Their squares add up to (Cφ + C1)/I1 + C1/I2, and multiply to Cφ C1/(I1 I2).

    Returns
    -------
    The lower and the higher in rad/s, each (designs,). Without a fluid spring, the lower is 0.
    """
    motor_term = (train.fluid_stiffness + train.shaft_stiffness) / train.motor_inertia
    half_sum = (motor_term + train.shaft_stiffness / train.load_inertia) / 2
    inertias = train.motor_inertia * train.load_inertia
    product = train.fluid_stiffness * train.shaft_stiffness / inertias
    higher_squared = half_sum + np.sqrt(half_sum**2 - product)
    return np.sqrt(product / higher_squared), np.sqrt(higher_squared)


def eigenvalues(train: DriveTrain) -> Complexes:
    """The eigenvalues of small motions about a forward speed.

    The states are the speeds of motor and load, and the torques of the shaft's and the oil's
    springs. While the motor turns one way, friction only scales the torques on it.

    Returns
    -------
    In 1/s, by rising modulus, (designs, 4). An electric drive's first is NaN.
    """
    driving = 1 - train.friction
    braking = 1 + train.friction
    damping = train.shaft_damping
    zero = 0 * train.motor_inertia
    motor_damping = -train.motor_drag - driving * train.gain - braking * damping
    rows = [
        np.array([motor_damping, braking * damping, -braking, driving]) / train.motor_inertia,
        np.array([damping, -damping - train.load_drag, 1 + zero, zero]) / train.load_inertia,
        np.array([train.shaft_stiffness, -train.shaft_stiffness, zero, zero]),
        np.array([-train.fluid_stiffness, zero, zero, zero]),
    ]
    matrix = np.moveaxis(np.array(rows), 2, 0)
    solvable = np.isfinite(matrix.sum(axis=(1, 2)))[:, None]
    values = np.linalg.eigvals(np.where(solvable[..., None], matrix, 0)) + 0j
    by_modulus = np.take_along_axis(values, abs(values).argsort(axis=1), axis=1)
    by_modulus = np.where(solvable, by_modulus, np.nan)
    by_modulus[train.is_electric, 0] = np.nan
    return by_modulus


def run_up_time(train: DriveTrain, speed: Floats) -> Floats:
    """Time from rest to a speed at full torque and then at full power: ∫ dΩ / acceleration.

    Parameters
    ----------
    train
        The drive.
    speed
        In rad/s: (designs,), or (points,) for one design.

    Returns
    -------
    The time in s, in that shape. It is infinite if the motor stalls first.
    """
    corner_speed = np.minimum(train.max_power / train.max_torque, speed)
    # The points crowd towards the end of each stage, where the motor may all but stall.
    points = 1 - _GAUSS_POINTS[:, None] ** 4
    weights = 4 * _GAUSS_POINTS**3 * _GAUSS_WEIGHTS

    def stage_time(start: Floats, end: Floats) -> Floats:
        acceleration = train.acceleration(start + (end - start) * points)
        return np.asarray((end - start) * (weights @ (1 / acceleration)))

    time = stage_time(0 * speed, corner_speed) + stage_time(corner_speed, speed)
    return np.where(train.acceleration(speed) <= 0, np.inf, time)


def overload_speed_drop(train: DriveTrain, top_speed: Floats, load_step: Floats) -> Floats:
    """How far an overloaded electric motor slows in the end, which can take very long.

    By bisection, which ends at rest or at the top speed where the torques balance nowhere between.
    `scipy.optimize.elementwise.find_root` is no quicker here, and gives NaN in those cases.

    Parameters
    ----------
    train
        The drive.
    top_speed, load_step
        The speed before the step in rad/s, and the rise of the load torque in N·m, (designs,).

    Returns
    -------
    The drop in rad/s, (designs,). It is 0 for a hydraulic motor.
    """
    extra_torque = load_step * (1 + train.friction) / (1 - train.friction)
    speed = top_speed / 2
    for share in 0.5 ** np.arange(2, 40):
        spare = train.available_torque(speed) - train.steady_motor_torque(speed) - extra_torque
        speed = speed + np.where(spare > 0, share, -share) * top_speed
    return np.where(train.is_electric, top_speed - speed, 0)
