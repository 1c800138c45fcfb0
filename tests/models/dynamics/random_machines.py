"""Seeded random machines in SI, for the oracle, and the same as machine files."""

import numpy as np

from tests.models.dynamics.dense import DENSITY, POISSON, YOUNG

UNITS = {
    "m": ("length", "diameter", "bore", "at", "eccentricity"),
    "kg": ("mass",),
    "kg*m^2": ("diametral_inertia", "polar_inertia"),
    "rad": ("eccentricity_phase", "tilt", "tilt_phase"),
    "N/m": ("stiffness",),
    "N*s/m": ("damping",),
    "N*m/rad": ("tilt_stiffness",),
    "N*m*s/rad": ("tilt_damping",),
    "rad/s": ("speed",),
}
KINDS = ("plain", "flat rotor", "massless shaft", "rigid bearings", "undamped", "heavily damped")


def random_machine(seed, kind):
    random = np.random.default_rng([seed, KINDS.index(kind)])

    def between(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def maybe(low, high):
        return between(low, high) if random.random() < 0.5 else 0.0

    def section():
        diameter = between(0.012, 0.03)
        sizes = {"length": between(0.05, 0.15), "diameter": diameter}
        return sizes | {"bore": diameter * maybe(0.2, 0.8), "elements": int(random.integers(1, 3))}

    shaft = [section() for _ in range(random.integers(1, 4))]
    length = sum(each["length"] for each in shaft)

    def body(at):
        mass = between(0.5, 6)
        diametral = mass * between(0.02, 0.08) ** 2
        ratio = random.uniform(1.5, 2) if kind == "flat rotor" else random.uniform(0.1, 1.2)
        inertia = {"mass": mass, "diametral_inertia": diametral, "polar_inertia": ratio * diametral}
        phases = {f"{key}_phase": random.uniform(-3, 3) for key in ("eccentricity", "tilt")}
        unbalance = {"eccentricity": between(1e-6, 1e-4), "tilt": between(1e-5, 1e-3)}
        return {"at": at, **inertia, **unbalance, **phases}

    def support(at, stiffness, tilt_stiffness):
        scale = {"undamped": 0, "heavily damped": 40}.get(kind, 1)
        dampers = {"damping": scale * between(10, 300), "tilt_damping": scale * maybe(0.005, 0.1)}
        springs = {"stiffness": stiffness, "tilt_stiffness": tilt_stiffness}
        return {"at": at, **springs, **dampers, "loss_factor": maybe(0.02, 0.3) * (scale > 0)}

    # Distinct places, at least 2 % of the shaft apart.
    places = length * (random.permutation(20)[:5] + random.uniform(0.3, 0.7, 5)) / 20
    bearings = [support(at, between(1e6, 1e8), maybe(100, 1e4)) for at in places[:2]]
    if random.random() < 0.3:
        bearings.append(support(places[2], between(1e6, 1e8), 0.0))
    if kind == "rigid bearings":
        bearings[0]["stiffness"] = np.inf
        bearings[seed % 2]["tilt_stiffness" if seed % 3 else "stiffness"] = np.inf
    theory = "timoshenko" if random.random() < 0.7 else "euler-bernoulli"
    machine = {
        "operation": {"speed": between(300, 2500)},
        "beam": {"theory": theory, "shaft_mass": kind != "massless shaft"},
        "shaft": shaft,
        "body": [body(at) for at in (length, *places[3 : 3 + random.integers(0, 3)])],
        "bearing": bearings,
    }
    if random.random() < 0.6:
        inertia = {"mass": between(2, 20), "diametral_inertia": between(0.01, 0.1)}
        machine["housing"] = {"at": length * random.uniform(0, 0.7), **inertia}
        at = length * random.uniform(-0.2, 0.7)
        machine["mounts"] = support(at, between(2e4, 5e5), between(500, 1e4))
    return machine


def as_document(machine):
    units = {key: unit for unit, keys in UNITS.items() for key in keys}

    def written(key, value):
        if isinstance(value, list):
            return [written(key, each) for each in value]
        if isinstance(value, dict):
            material = {"material": "steel"} if key == "shaft" else {}
            return {k: written(k, v) for k, v in value.items()} | material
        if key in units:
            return "rigid" if np.isinf(value) else f"{float(value)!r} {units[key]}"
        return value

    steel = {"youngs_modulus": f"{YOUNG} Pa", "density": f"{DENSITY} kg/m^3"}
    materials = {"steel": steel | {"poisson_ratio": POISSON}}
    return {"format": 1, "materials": materials, **written("", machine)}
