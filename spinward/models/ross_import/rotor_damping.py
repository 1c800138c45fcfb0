"""The `alpha` and `beta` of a whole ROSS rotor: the damping αM + βK of all but its bearings."""

from dataclasses import replace

from spinward.caveats import CaveatType, Severity
from spinward.models.ross_import.elements import (
    Coupling,
    LumpedMass,
    RossRotor,
    Spring,
    Tube,
    with_default_coefficients,
)

WHOLE_ROTOR_DAMPING = CaveatType(
    "ross-whole-rotor-damping",
    Severity.NOTICE,
    "An imported rotor's own alpha and beta replace the damping of its elements, as in ROSS.",
)


def damp_whole_rotor(rotor: RossRotor, location: str, alpha: float, beta: float) -> None:
    """Give every element the damping of α in 1/s and β in s, in place of its own."""
    if not alpha and not beta:
        return
    rotor.shaft = [replace(part, tube=_damped(part.tube, alpha, beta)) for part in rotor.shaft]
    text = "As in ROSS, the rotor's alpha and beta replace any damping of its shaft and couplings."
    if alpha and rotor.masses:
        rotor.springs += [_damper(part, location, alpha) for part in rotor.masses]
        text += ' Each body\'s share is a [[bearing]] without stiffness, named "alpha-…".'
    rotor.warn(WHOLE_ROTOR_DAMPING(text))


def _damped(part: Tube | Coupling, alpha: float, beta: float) -> Tube | Coupling:
    if isinstance(part, Tube):
        return replace(part, mass_damping=alpha, stiffness_damping=beta)
    radial_x, radial_y = part.stiffness
    tilt_x, tilt_y = part.tilt_stiffness
    return replace(
        part,
        damping=(beta * radial_x, beta * radial_y),
        tilt_damping=(beta * tilt_x, beta * tilt_y),
    )


def _damper(part: LumpedMass, location: str, alpha: float) -> Spring:
    """αM of a mass, as a damper to the ground."""
    excess_x, excess_y = part.excess_mass
    damping = {"cxx": (alpha * (part.mass + excess_x),), "cyy": (alpha * (part.mass + excess_y),)}
    return Spring(
        location=f"{location}: alpha",
        name=f"alpha {part.name}",
        node=part.node,
        coefficients=with_default_coefficients(damping),
        tilt_damping=alpha * part.diametral_inertia,
    )
