"""Units at the edge: text to SI on the way in, SI to an engineer's units on the way out.

    from spinward import units as u

    u.to_si("12 mm", u.LENGTH)  # 0.012
    u.show(0.012, u.LENGTH)  # "12 mm"

`kinds` lists the kinds of quantity, `conversion` reads values, and `formatting` writes them.
Under those, `spelling` knows how engineers write units, and `parser` finds a unit's size.
"""

from spinward.units.conversion import is_unit, kind_of, to_si, unit_size
from spinward.units.formatting import digits, quote, show
from spinward.units.kinds import (
    ANGLE,
    ANGULAR_MOMENTUM,
    ANGULAR_RATE,
    AREA,
    COMPLIANCE,
    DAMPING,
    DENSITY,
    DISPLACEMENT,
    ENERGY,
    FORCE,
    FREQUENCY,
    GRADE,
    HOURS,
    INERTIA,
    LENGTH,
    MASS,
    MOMENT,
    NUMBER,
    POWER,
    RATE,
    RECEPTANCE,
    SHARE,
    SPEED,
    STIFFNESS,
    STRAIN_RATE,
    STRESS,
    TILT_DAMPING,
    TILT_STIFFNESS,
    TIME,
    UNBALANCE,
    VELOCITY,
    VOLUME,
    YEARS,
    Kind,
)
from spinward.units.parser import measure

__all__ = [
    "ANGLE",
    "ANGULAR_MOMENTUM",
    "ANGULAR_RATE",
    "AREA",
    "COMPLIANCE",
    "DAMPING",
    "DENSITY",
    "DISPLACEMENT",
    "ENERGY",
    "FORCE",
    "FREQUENCY",
    "GRADE",
    "HOURS",
    "INERTIA",
    "LENGTH",
    "MASS",
    "MOMENT",
    "NUMBER",
    "POWER",
    "RATE",
    "RECEPTANCE",
    "SHARE",
    "SPEED",
    "STIFFNESS",
    "STRAIN_RATE",
    "STRESS",
    "TILT_DAMPING",
    "TILT_STIFFNESS",
    "TIME",
    "UNBALANCE",
    "VELOCITY",
    "VOLUME",
    "YEARS",
    "Kind",
    "digits",
    "is_unit",
    "kind_of",
    "measure",
    "quote",
    "show",
    "to_si",
    "unit_size",
]
