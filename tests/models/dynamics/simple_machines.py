"""Machines with one body, whose behaviour has a closed form."""

import math

from tests.support import oscillator


def cross_coupled_oscillator(speed, skew, speeds=(0, 1000), **support):
    """The oscillator whirls by itself once the skew stiffness exceeds c ω, which is 20 N/mm."""
    table = {"speeds": [f"{item} rad/s" for item in speeds], "interpolation": "linear"}
    table |= {
        f"stiffness_{axes}": [f"{sign * item} N/mm" for item in skew]
        for axes, sign in (("xy", 1), ("yx", -1))
    }
    return oscillator(speed, **{"damping": "200 N*s/m", **table, **support})


def gyroscope(**support):
    """The oscillator at 100 rad/s, and a tilt of 0.01 ω² − 0.015 Ω ω − 225 = 0 that it crosses."""
    document = oscillator(**{"tilt_stiffness": "225 N*m/rad", **support})
    document["body"][0] |= {"diametral_inertia": "0.01 kg*m^2", "polar_inertia": "0.015 kg*m^2"}
    return document


def jeffcott(speed=300, damping=0, **section):
    """10 kg amid a massless shaft of 100 kN/m on rigid bearings, with a damper to the ground."""
    second_moment = math.pi / 64 * 0.01**4
    youngs_modulus = 1e5 * 0.4**3 / (48 * second_moment)
    bearings = [{"at": at, "stiffness": "rigid"} for at in (0, "400 mm")]
    return {
        "format": 1,
        "operation": {"speed": f"{speed} rad/s"},
        "beam": {"theory": "euler-bernoulli", "shaft_mass": False},
        "materials": {"rod": {"youngs_modulus": f"{youngs_modulus!r} Pa"}},
        "shaft": [{"length": "400 mm", "diameter": "10 mm", "material": "rod", **section}],
        "body": [{"at": "200 mm", "mass": "10 kg", "eccentricity": "0.1 mm"}],
        "bearing": [*bearings, {"at": "200 mm", "damping": f"{damping} N*s/m"}],
    }
