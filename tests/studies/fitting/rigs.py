"""Balancing runs and shaker tests of known machines, from the forced-response solver."""

from functools import cache

import numpy as np

from tests.support import example, one, oscillator, response_at

RADIUS, SPEED, MASS = 0.05, 600.0, 2.0
PLANES = (0.12, 0.032)
HERTZ = np.geomspace(1, 1000, 40)


@cache
def vibration(*masses):
    """At both planes of a Pico 21 whose only unbalances are these masses in kg, one in each."""
    document = example("pico21")
    for body in document["body"]:
        del body["eccentricity"], body["tilt"]
    document["unbalance"] = [
        {"at": f"{at} m", "amount": f"{abs(m) * RADIUS} kg*m", "phase": f"{np.angle(m)} rad"}
        for at, m in zip(PLANES, masses, strict=False)
    ]
    return np.array([response_at(one(document), at, [SPEED])[0] for at in PLANES])


def grams(mass, degrees):
    return complex(1e-3 * mass * np.exp(1j * np.radians(degrees)))


def noisy(values, error, random):
    """Each amplitude off by this share, and each phase by as many radians."""
    size, turn = error * random.standard_normal((2, *np.shape(values)))
    return values * (1 + size) * np.exp(1j * turn)


def rubber(hertz):
    """The stiffness and the loss factor of a mount. Neither is of the form that the fit has."""
    return 45e3 * (1 + 0.25 * np.sqrt(hertz / 50)), 0.08 + 0.1 * hertz / (hertz + 60)


def rubber_table():
    stiffness, loss = rubber(HERTZ)
    return {
        "frequencies": [f"{each} Hz" for each in HERTZ],
        "stiffness": [f"{each} N/m" for each in stiffness],
        "loss_factor": loss.tolist(),
    }


def stretch(hertz, **mount):
    """The mount's stretch over the base's motion, under `MASS`.

    A base that moves by e loads the mount just as an eccentricity e does, with m·e·Ω².
    """
    document = oscillator(**(mount or rubber_table()))
    document["body"][0]["mass"] = f"{MASS} kg"
    return response_at(one(document), 0.0, 2 * np.pi * np.asarray(hertz)) / 1e-4


RATE, SECONDS = 512, 16


@cache
def _transmissibility():
    return np.append(1, 1 + stretch(np.fft.rfftfreq(2 * RATE * SECONDS, 1 / RATE)[1:]))


def records(kind, noise, random):
    """Times, and the accelerations of the base and the mass, cut from a longer run."""
    times = np.arange(2 * RATE * SECONDS) / RATE
    tones = np.geomspace(8, 110, 10)[(times / SECONDS * 10).astype(int) % 10]
    hertz = 5 * 30 ** (times / SECONDS % 1) if kind == "sweep" else tones
    turning = np.exp(2j * np.pi * np.cumsum(hertz) / RATE)
    base = random.standard_normal(len(times)) if kind == "noise" else turning.imag
    mass = np.fft.irfft(np.fft.rfft(base) * _transmissibility())
    if kind == "joined":  # Steady sines, recorded one by one and put end to end.
        each, rows = np.unique(tones, return_inverse=True)
        mass = (turning * (1 + stretch(each))[rows]).imag
    both = np.array([base, mass])[:, RATE * SECONDS :]
    both += noise * base.std() * random.standard_normal(both.shape)
    return times[: RATE * SECONDS], *both
