"""Balancing runs and shaker tests of known machines, from the forced-response solver."""

from functools import cache

import numpy as np

from tests.support import example, one, oscillator, response_at

# Balancing: the masses' radius in m, the speed in rad/s, and the two planes' heights in m.
RADIUS = 0.05
SPEED = 600.0
PLANES = (0.12, 0.032)

# Shaker tests: the mass in kg, and a record's samples in a second and its length in s.
MASS = 2.0
SAMPLING_RATE = 512
DURATION = 16
_OSCILLATOR_ECCENTRICITY = 1e-4


@cache
def vibration(*masses):
    """At both planes of a Pico 21 whose only unbalances are these masses in kg, one in each."""
    document = example("pico21")
    for body in document["body"]:
        del body["eccentricity"], body["tilt"]
    document["unbalance"] = [
        {
            "at": f"{height} m",
            "amount": f"{abs(mass) * RADIUS} kg*m",
            "phase": f"{np.angle(mass)} rad",
        }
        for height, mass in zip(PLANES, masses, strict=False)
    ]
    machine = one(document)
    return np.array([response_at(machine, height, [SPEED])[0] for height in PLANES])


def grams(mass, degrees):
    """A mass in g at an angle, as a complex number in kg."""
    return complex(1e-3 * mass * np.exp(1j * np.radians(degrees)))


def with_noise(values, error, random):
    """Each amplitude off by this share, and each phase by as many radians."""
    amplitude_errors, phase_errors = error * random.standard_normal((2, *np.shape(values)))
    return values * (1 + amplitude_errors) * np.exp(1j * phase_errors)


def rubber(hertz):
    """The stiffness and the loss factor of a mount. Neither is of the form that the fit has."""
    stiffness = 45e3 * (1 + 0.25 * np.sqrt(hertz / 50))
    loss_factor = 0.08 + 0.1 * hertz / (hertz + 60)
    return stiffness, loss_factor


def stretch(hertz, **mount):
    """The mount's stretch over the base's motion, under `MASS`. By default it is the `rubber`.

    A base that moves by e loads the mount just as an eccentricity e does, with m·e·Ω².
    """
    document = oscillator(**(mount or _rubber_keys()))
    document["body"][0]["mass"] = f"{MASS} kg"
    speeds = 2 * np.pi * np.asarray(hertz)
    return response_at(one(document), 0.0, speeds) / _OSCILLATOR_ECCENTRICITY


def records(excitation, noise, random):
    """Times, and the accelerations of the base and the mass: the second half of a longer run.

    The `excitation` is "noise", a "sweep", "stepped" sines, or "joined" sines, which are steady,
    recorded one by one and put end to end. The `noise` is a share of the base's RMS.
    """
    sample_count = SAMPLING_RATE * DURATION
    times = np.arange(2 * sample_count) / SAMPLING_RATE
    tones = np.geomspace(8, 110, 10)
    tone_index = (times / DURATION * len(tones)).astype(int) % len(tones)
    hertz = 5 * 30 ** (times / DURATION % 1) if excitation == "sweep" else tones[tone_index]
    phasor = np.exp(2j * np.pi * np.cumsum(hertz) / SAMPLING_RATE)
    base = random.standard_normal(len(times)) if excitation == "noise" else phasor.imag
    if excitation == "joined":
        mass = (phasor * (1 + stretch(tones))[tone_index]).imag
    else:
        mass = np.fft.irfft(np.fft.rfft(base) * _transmissibility_at_each_line())
    both = np.array([base, mass])[:, sample_count:]
    both += noise * base.std() * random.standard_normal(both.shape)
    return times[:sample_count], *both


def _rubber_keys():
    """The `rubber` as the keys of a support in a machine file."""
    hertz = np.geomspace(1, 1000, 40)
    stiffness, loss_factor = rubber(hertz)
    return {
        "frequencies": [f"{value} Hz" for value in hertz],
        "stiffness": [f"{value} N/m" for value in stiffness],
        "loss_factor": loss_factor.tolist(),
    }


@cache
def _transmissibility_at_each_line():
    lines = np.fft.rfftfreq(2 * SAMPLING_RATE * DURATION, 1 / SAMPLING_RATE)
    return np.append(1, 1 + stretch(lines[1:]))
