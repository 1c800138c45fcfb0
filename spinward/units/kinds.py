"""The kinds of quantity, each with its SI unit and the unit in which people see it."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Kind:
    """A kind of quantity, such as a length or a stiffness.

    Attributes
    ----------
    name
        What messages call it.
    si
        The unit of every value inside Spinward. Empty for a plain number.
    shown
        The unit in tables and reports.
    factor
        The SI value of one `shown` unit: 0.001 for "mm".
    """

    name: str
    si: str
    shown: str
    factor: float = 1.0


NUMBER = Kind("number", "", "")
SHARE = Kind("share", "", "%", 0.01)
LENGTH = Kind("length", "m", "mm", 1e-3)
AREA = Kind("area", "m^2", "mm^2", 1e-6)
VOLUME = Kind("volume", "m^3", "cm^3", 1e-6)
DISPLACEMENT = Kind("volume for each turn", "m^3/rad", "cm^3/turn", 1e-6 / (2 * math.pi))
MASS = Kind("mass", "kg", "kg")
TIME = Kind("time", "s", "s")
HOURS = Kind("time", "s", "h", 3600)
YEARS = Kind("time", "s", "years", 365.25 * 86_400)
STRAIN_RATE = Kind("strain rate", "1/s", "1/h", 1 / 3600)
RATE = Kind("rate", "1/s", "1/s")
# A result of arithmetic, such as √(k / m), that may be an angular frequency.
PER_TIME = Kind("rate or angular frequency", "1/s", "1/s")
ANGLE = Kind("angle", "rad", "deg", math.pi / 180)
SPEED = Kind("speed", "rad/s", "rpm", math.pi / 30)
ANGULAR_RATE = Kind("angular rate", "rad/s", "rad/s")
FREQUENCY = Kind("frequency", "rad/s", "Hz", 2 * math.pi)
VELOCITY = Kind("velocity", "m/s", "m/s")
GRADE = Kind("balance grade", "m/s", "mm/s", 1e-3)
FORCE = Kind("force", "N", "N")
MOMENT = Kind("moment", "N*m", "N*m")
ENERGY = Kind("energy", "J", "J")
POWER = Kind("power", "W", "W")
COMPLIANCE = Kind("compliance", "1/Pa", "1/GPa", 1e-9)
STRESS = Kind("stress", "Pa", "MPa", 1e6)
DENSITY = Kind("density", "kg/m^3", "kg/m^3")
INERTIA = Kind("moment of inertia", "kg*m^2", "kg*m^2")
ANGULAR_MOMENTUM = Kind("angular momentum", "kg*m^2/s", "kg*m^2/s")
UNBALANCE = Kind("unbalance", "kg*m", "g*mm", 1e-6)
STIFFNESS = Kind("stiffness", "N/m", "N/mm", 1e3)
RECEPTANCE = Kind("receptance", "m/N", "um/N", 1e-6)
DAMPING = Kind("damping", "N*s/m", "N*s/m")
TILT_STIFFNESS = Kind("tilt stiffness", "N*m/rad", "N*m/rad")
TILT_DAMPING = Kind("tilt damping", "N*m*s/rad", "N*m*s/rad")
