"""Machines with one body, whose behaviour has a closed form."""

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
