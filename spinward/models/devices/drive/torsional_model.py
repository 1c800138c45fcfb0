"""The drive's inertias and springs, their frequencies, and the run-up."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.machine import Machine

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_ALONG, _SHARES = (_POINTS + 1) / 2, _WEIGHTS / 2


@dataclass(frozen=True)
class Chain:
    """One entry for each design. An electric drive has no `fluid` spring, a hydraulic no `gain`."""

    motor: Floats
    load: Floats
    shaft: Floats
    fluid: Floats
    gain: Floats
    power: Floats
    torque: Floats
    damping: Floats
    motor_drag: Floats
    load_drag: Floats
    load_torque: Floats
    friction: Floats

    def available(self, speed: Floats) -> Floats:
        return np.asarray(np.minimum(self.torque, self.power / abs(speed).clip(1e-300)))

    def needed(self, speed: Floats) -> Floats:
        """The motor's torque at a steady speed."""
        passed = self.load_drag * speed + self.load_torque
        return (self.motor_drag * speed + (1 + self.friction) * passed) / (1 - self.friction)

    def acceleration(self, speed: Floats) -> Floats:
        """At full torque, with the shaft taken as rigid."""
        spare = (1 - self.friction) * (self.available(speed) - self.needed(speed))
        return spare / (self.motor + (1 + self.friction) * self.load)


def needs(machine: Machine) -> tuple[str, ...]:
    """The material values behind the inertia and the stiffness that the file leaves out."""
    paths = ["drive", "operation.speed"]
    if machine.has("drive") and machine.inputs["drive.load_inertia"].value is None:
        paths += masses.densities(machine)
    for tube in (
        (*machine.parts["shaft"], *machine.parts["layer"])
        if "drive.load" in machine.choices
        else ()
    ):
        material = machine.material(tube)
        if machine.inputs[f"{material}.shear_modulus"].value is None:
            paths += [f"{material}.youngs_modulus", f"{material}.poisson_ratio"]
    return tuple(dict.fromkeys(paths))


def chain(batch: Batch) -> Chain:
    def given(key: str) -> Floats:
        return batch[f"drive.{key}"]

    name, none = batch.machine.choices.get("drive.motor"), np.zeros(1)
    body = masses.body(batch, f"body.{name}")[2] if name else none
    load = (
        given("load_inertia")
        if "drive.load_inertia" in batch
        else masses.polar_inertia(batch) - body
    )
    shaft = given("stiffness") if "drive.stiffness" in batch else _torsion(batch)
    fluid = gain = none
    if batch.machine.choices["drive.kind"] == "hydraulic":
        lines = (
            given(f"{way}_volume") * given(f"{way}_compliance") for way in ("supply", "return")
        )
        fluid = given("displacement") ** 2 * sum((1 / each for each in lines), none)
    else:
        gain = given("torque") / (given("slip") * batch["operation.speed"])
    power = batch.get("drive.power", np.inf)
    rest = ("torque", "damping", "motor_drag", "load_drag", "load_torque", "friction")
    columns = body + given("motor_inertia"), load, shaft, fluid, gain, power, *map(given, rest)
    return Chain(*(np.broadcast_to(each, batch.size) for each in columns))


def _torsion(batch: Batch) -> Floats:
    """1 / ∫ dx / GJ of the shaft, from the motor's body to the load's."""
    machine = batch.machine
    one, other = (batch[f"body.{machine.choices[f'drive.{key}']}.at"] for key in ("motor", "load"))
    start, twist = np.zeros(1), np.zeros(1)
    for section in machine.parts["shaft"]:
        length = batch[f"{section}.length"]
        a, b = (((end - start) / length).clip(0, 1) for end in (one, other))
        along, rigidity = a + (b - a) * _ALONG[:, None], np.zeros(1)
        for tube in machine.layers(section):
            outer, inner = (
                batch[f"{tube}.{key}"] * (1 - along) + batch[f"{tube}.end_{key}"] * along
                for key in ("diameter", "bore")
            )
            rigidity = rigidity + _shear_modulus(batch, tube) * np.pi / 32 * (outer**4 - inner**4)
        start, twist = start + length, twist + abs(b - a) * length * (_SHARES @ (1 / rigidity))
    return 1 / twist


def _shear_modulus(batch: Batch, tube: str) -> Floats:
    material = batch.machine.material(tube)
    if f"{material}.shear_modulus" in batch:
        return batch[f"{material}.shear_modulus"]
    return batch[f"{material}.youngs_modulus"] / (2 + 2 * batch[f"{material}.poisson_ratio"])


def frequencies(chain: Chain) -> tuple[Floats, Floats]:
    """The two undamped ones, lower first. Without a fluid spring, the lower is 0."""
    half = ((chain.fluid + chain.shaft) / chain.motor + chain.shaft / chain.load) / 2
    product = chain.fluid * chain.shaft / (chain.motor * chain.load)
    higher = half + np.sqrt(half**2 - product)
    return np.sqrt(product / higher), np.sqrt(higher)


def roots(chain: Chain) -> Complexes:
    """Of small motions about a forward speed, (designs, 4). An electric drive's first is NaN.

    The states are the two speeds and the torques of the two springs. While the motor turns one
    way, friction only scales the torques on it.
    """
    less, more, zero = 1 - chain.friction, 1 + chain.friction, 0 * chain.motor
    own = -chain.motor_drag - less * chain.gain - more * chain.damping
    rows = [
        np.array([own, more * chain.damping, -more, less]) / chain.motor,
        np.array([chain.damping, -chain.damping - chain.load_drag, 1 + zero, zero]) / chain.load,
        np.array([chain.shaft, -chain.shaft, zero, zero]),
        np.array([-chain.fluid, zero, zero, zero]),
    ]
    matrix = np.moveaxis(np.array(rows), 2, 0)
    solvable = np.isfinite(matrix.sum(axis=(1, 2)))[:, None]
    found = np.linalg.eigvals(np.where(solvable[..., None], matrix, 0)) + 0j
    found = np.where(solvable, np.take_along_axis(found, abs(found).argsort(axis=1), 1), np.nan)
    found[chain.fluid == 0, 0] = np.nan
    return found


def run_up_time(chain: Chain, top: Floats) -> Floats:
    """∫ dΩ / acceleration, at full torque and then full power. Infinite if it stalls first."""
    corner = np.minimum(chain.power / chain.torque, top)
    # The points crowd towards each end, where the motor may all but stall.
    along, shares = 1 - _ALONG[:, None] ** 4, 4 * _ALONG**3 * _SHARES
    pieces = (0 * top, corner), (corner, top)
    time = sum(
        (b - a) * (shares @ (1 / chain.acceleration(a + (b - a) * along))) for a, b in pieces
    )
    return np.where(chain.acceleration(top) <= 0, np.inf, time)
