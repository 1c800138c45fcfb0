"""Seeded random machines in SI, for the oracle, and the same as machine files."""

import re

import numpy as np

from tests.models.dynamics.isotropic_oracle import DENSITY, POISSON, YOUNG

UNITS = {
    "m": ("length", "diameter", "bore", "at", "eccentricity"),
    "kg": ("mass", "added_mass"),
    "kg*m^2": ("diametral_inertia", "polar_inertia"),
    "rad": ("eccentricity_phase", "tilt", "tilt_phase"),
    "N/m": ("stiffness",),
    "N*s/m": ("damping",),
    "N*m/rad": ("tilt_stiffness",),
    "N*m*s/rad": ("tilt_damping",),
    "s": ("rotating_damping", "stiffness_damping"),
    "1/s": ("mass_damping",),
    "rad/s": ("speed", "speeds", "frequencies"),
}
KINDS = ("plain", "flat rotor", "massless shaft", "rigid bearings", "undamped", "heavily damped")
GENERAL_KINDS = ("anisotropic", "cross-coupled", "seals", "pedestals", "by speed", "by frequency")
GENERAL_KINDS += ("uncoupled",)
TABLE_KINDS = {"gentle": 0.15, "oil film": 0.3, "bumpy": 0.6}


def random_machine(seed, kind):
    random = np.random.default_rng([seed, KINDS.index(kind)])

    def log_uniform(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def log_uniform_or_zero(low, high):
        return log_uniform(low, high) if random.random() < 0.5 else 0.0

    def section():
        diameter = log_uniform(0.012, 0.03)
        sizes = {"length": log_uniform(0.05, 0.15), "diameter": diameter}
        return sizes | {
            "bore": diameter * log_uniform_or_zero(0.2, 0.8),
            "elements": int(random.integers(1, 3)),
        }

    shaft = [section() for _ in range(random.integers(1, 4))]
    length = sum(item["length"] for item in shaft)

    def body(at):
        mass = log_uniform(0.5, 6)
        diametral = mass * log_uniform(0.02, 0.08) ** 2
        ratio = random.uniform(1.5, 2) if kind == "flat rotor" else random.uniform(0.1, 1.2)
        inertia = {"mass": mass, "diametral_inertia": diametral, "polar_inertia": ratio * diametral}
        phases = {f"{key}_phase": random.uniform(-3, 3) for key in ("eccentricity", "tilt")}
        unbalance = {"eccentricity": log_uniform(1e-6, 1e-4), "tilt": log_uniform(1e-5, 1e-3)}
        return {"at": at, **inertia, **unbalance, **phases}

    def support(at, stiffness, tilt_stiffness):
        scale = {"undamped": 0, "heavily damped": 40}.get(kind, 1)
        dampers = {
            "damping": scale * log_uniform(10, 300),
            "tilt_damping": scale * log_uniform_or_zero(0.005, 0.1),
        }
        springs = {"stiffness": stiffness, "tilt_stiffness": tilt_stiffness}
        return {
            "at": at,
            **springs,
            **dampers,
            "loss_factor": log_uniform_or_zero(0.02, 0.3) * (scale > 0),
        }

    # Distinct places, at least 2 % of the shaft apart.
    places = length * (random.permutation(20)[:5] + random.uniform(0.3, 0.7, 5)) / 20
    bearings = [
        support(at, log_uniform(1e6, 1e8), log_uniform_or_zero(100, 1e4)) for at in places[:2]
    ]
    if random.random() < 0.3:
        bearings.append(support(places[2], log_uniform(1e6, 1e8), 0.0))
    if kind == "rigid bearings":
        bearings[0]["stiffness"] = np.inf
        bearings[seed % 2]["tilt_stiffness" if seed % 3 else "stiffness"] = np.inf
    theory = "timoshenko" if random.random() < 0.7 else "euler-bernoulli"
    machine = {
        "operation": {"speed": log_uniform(300, 2500)},
        "beam": {"theory": theory, "shaft_mass": kind != "massless shaft"},
        "shaft": shaft,
        "body": [body(at) for at in (length, *places[3 : 3 + random.integers(0, 3)])],
        "bearing": bearings,
    }
    if random.random() < 0.6:
        inertia = {"mass": log_uniform(2, 20), "diametral_inertia": log_uniform(0.01, 0.1)}
        machine["housing"] = {"at": length * random.uniform(0, 0.7), **inertia}
        at = length * random.uniform(-0.2, 0.7)
        machine["mounts"] = support(at, log_uniform(2e4, 5e5), log_uniform(500, 1e4))
    return machine


def general_machine(seed, kind):
    """A machine of one of the `GENERAL_KINDS`, on an isotropic one of any kind that is damped."""
    random = np.random.default_rng([seed, 100 + GENERAL_KINDS.index(kind)])
    base = [item for item in KINDS if item != "undamped"]
    machine = random_machine(100 + seed, base[seed % len(base)])
    supports = [*machine["bearing"], *([machine["mounts"]] if "mounts" in machine else [])]
    if kind == "pedestals":
        machine["pedestal"] = []
        for index, carried in enumerate(machine["bearing"][:2]):
            for level in range(1 + (seed + index) % 2):
                carried["on"] = f"p{index}{level}"
                at = carried["at"] + 0.01
                spring = random.uniform(5e5, 5e6)
                carried = {"name": carried["on"], "at": at, "mass": random.uniform(0.5, 4)}
                carried |= {"stiffness": np.inf if level and seed % 2 else spring, "damping": 200.0}
                machine["pedestal"].append(carried)
        supports = machine["pedestal"] if seed % 3 else []
    for support in (item for item in supports if np.isfinite(item["stiffness"])):
        k = support["stiffness"]
        c = support["damping"]
        if kind == "uncoupled":
            support["stiffness_yy"] = k * random.choice([1.001, random.uniform(0.2, 4)])
            support["damping_xx"] = c * random.uniform(0, 2)
            continue
        if kind != "by frequency" and seed % 4:
            support["loss_factor"] = 0.0
        if kind in ("anisotropic", "pedestals", "seals") or seed % 2:
            support |= {"stiffness_yy": k * random.uniform(0.4, 2), "damping_xx": c * 1.5}
            support["stiffness_xy"] = support["stiffness_yx"] = k * random.uniform(-0.3, 0.3)
        if kind in ("cross-coupled", "seals", "by speed"):
            skew = c * random.uniform(100, 1500)
            support["stiffness_xy"] = support.get("stiffness_xy", 0) + skew
            support["stiffness_yx"] = support.get("stiffness_yx", 0) - skew
        if kind == "seals" and support in machine["bearing"]:
            masses = zip(("xx", "xy", "yx", "yy"), (0.3, 0.02, -0.02, 0.2), strict=True)
            support |= {f"added_mass_{axes}": mass for axes, mass in masses}
            support |= {"damping_xy": 0.4 * c, "damping_yx": -0.2 * c}
        if kind.startswith("by "):
            axis = "speeds" if kind == "by speed" else "frequencies"
            support[axis] = [0.0 if seed % 2 else 50.0, 400.0, 1500.0, 5000.0]
            support["stiffness"] = (k * np.cumprod(random.uniform(1, 1.4, 4))).tolist()
            support["damping"] = (c * random.uniform(0.8, 1.2, 4)).tolist()
            if "stiffness_xy" in support and kind == "by speed":
                support["stiffness_xy"] = (
                    support["stiffness_xy"] * np.linspace(0.5, 1, 4)
                ).tolist()
                support["stiffness_yx"] = (
                    support["stiffness_yx"] * np.linspace(0.5, 1, 4)
                ).tolist()
    return machine


def with_shaft_damping(machine, seed, keys, seats=False):
    """The machine with other values of some `keys` on each section, and perhaps with seats."""
    random = np.random.default_rng([seed, 200])
    ranges = {
        "rotating_damping": (1e-5, 1e-3),
        "rotating_loss_factor": (0.005, 0.2),
        "stiffness_damping": (1e-6, 1e-4),
        "mass_damping": (1, 100),
        "stiffness": (2e6, 2e8),
        "tilt_stiffness": (1e3, 1e5),
    }

    def drawn(keys):
        return {key: float(np.exp(random.uniform(*np.log(ranges[key])))) for key in keys}

    shaft = [section | drawn(keys) for section in machine["shaft"]]
    bodies = [dict(body) for body in machine["body"]]
    springs = (["stiffness", "tilt_stiffness"], ["tilt_stiffness"], ["stiffness"])
    for index, body in enumerate(bodies[:2] if seats else []):
        rotating = [key for key in keys if key.startswith("rotating")]
        body["seat"] = drawn([*springs[(seed + index) % 3], *rotating])
    return machine | {"shaft": shaft, "body": bodies}


def tabulated_machine(seed, kind):
    """Tables against speed that wander as far as one of the `TABLE_KINDS` says, with skew terms."""
    random = np.random.default_rng([seed, 200 + list(TABLE_KINDS).index(kind)])
    bases = ("plain", "flat rotor", "heavily damped", "plain", "massless shaft")
    machine = random_machine(seed, bases[seed % len(bases)])
    spread = TABLE_KINDS[kind]
    for support in [*machine["bearing"], *([machine["mounts"]] if "mounts" in machine else [])]:
        inner_knots = np.sort(random.uniform(0.1, 2, random.integers(1, 6)))
        speeds = machine["operation"]["speed"] * np.array([0, *inner_knots, 2.2])
        factors = np.exp(random.normal(spread / 3, spread, (2, len(speeds))).cumsum(axis=1))
        if kind == "oil film":
            support["damping"] = support["stiffness"] / random.uniform(300, 5000)
        stiffness = support["stiffness"] * factors[0]
        damping = support["damping"] * factors[1]
        skew = np.minimum(damping * speeds * random.uniform(0, 0.7), 0.6 * stiffness)
        columns = {"speeds": speeds, "stiffness": stiffness, "damping": damping}
        columns |= {"stiffness_xy": skew, "stiffness_yx": -skew}
        if seed % 3:
            columns["stiffness_yy"] = stiffness * random.choice([1.001, random.uniform(0.3, 3)])
        support |= {key: column.tolist() for key, column in columns.items()}
        support["loss_factor"] = 0.0
    return machine


def as_document(machine):
    units = {key: unit for unit, keys in UNITS.items() for key in keys}

    def with_units(key, value):
        key = re.sub("_[xy]{2}$", "", key)
        if isinstance(value, list):
            return [with_units(key, item) for item in value]
        if isinstance(value, dict):
            material = {"material": "steel"} if key == "shaft" else {}
            return {k: with_units(k, v) for k, v in value.items()} | material
        if key in units:
            return "rigid" if np.isinf(value) else f"{float(value)!r} {units[key]}"
        return value

    steel = {"youngs_modulus": f"{YOUNG} Pa", "density": f"{DENSITY} kg/m^3"}
    materials = {"steel": steel | {"poisson_ratio": POISSON}}
    return {"format": 1, "materials": materials, **with_units("", machine)}
