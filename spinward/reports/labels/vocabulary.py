"""Words for a machine's paths, where the stored description does not stand alone.

A description is written to be read under its table, as "Radial stiffness" is under `[mounts]`.
A label must also say whose it is.
"""

import re

# A part's pattern, and what it is called. The first group is its name, and the last the key.
_PARTS = {
    r"shaft\.(.+)\.(\w+)": "shaft section “{}”",
    r"body\.(.+)\.(\w+)": "body “{}”",
    r"bearing\.(.+?)\.((?:rating\.)?\w+)": "bearing “{}”",
    r"pedestal\.(.+)\.(\w+)": "pedestal “{}”",
    r"unbalance\.(.+)\.(\w+)": "unbalance “{}”",
    r"duty\.(.+)\.(\w+)": "duty “{}”",
    r"containment\.layer\.(.+)\.(\w+)": "shell layer “{}”",
    r"disc\.shape\.profile\.(\d+)\.(\w+)": "corner {} of the rotor's profile",
    r"materials\.(.+?)\.((?:(?:creep_fatigue|fatigue|summed_damage|sn_curve)\.)?\w+)": "{}",
    r"(mounts)\.(\w+)": "the {}",
    r"(housing)\.(\w+)": "the {}",
}
_DIRECTION = re.compile(r"(\w+)_(xx|yy|xy|yx)")

# For the keys of parts that are no plain words already.
_KEYS = {
    "at": "axial position",
    "amount": "size",
    "cycles": "life in runs",
    "damping_scale": "factor on the damping",
    "eccentricity_phase": "direction of the eccentricity",
    "end_bore": "upper bore",
    "end_diameter": "upper diameter",
    "equivalent_load": "largest equivalent load",
    "force": "radial force",
    "grade": "balance grade",
    "hold": "time at speed",
    "poisson_ratio": "Poisson's ratio",
    "rating.dynamic_load": "dynamic load rating",
    "rating.score": "scatter of the life",
    "rating.weibull_shape": "Weibull shape",
    "rating_cycles": "L10 life in runs",
    "rating_time": "L10 running time",
    "run_down": "run-down time",
    "run_up": "run-up time",
    "stiffness_scale": "factor on the stiffness",
    "tested_from": "lowest tested stress",
    "tested_to": "highest tested stress",
    "tilt_phase": "direction of the tilt",
    "youngs_modulus": "Young's modulus",
}
_LAWS = {
    "creep_fatigue": "creep-fatigue law",
    "fatigue": "fatigue law",
    "summed_damage": "summed-damage law",
    "sn_curve": "S-N curve",
}

# The bucket and the disc share these keys.
_CARRIERS = {"bucket": "bucket", "disc": "rotor"}
_CARRIER_KEYS = {
    "concentration": "Stress concentration factor of the {}",
    "creep_fatigue_score": "Scatter of the {}'s creep-fatigue life",
    "fatigue_score": "Scatter of the {}'s fatigue life",
    "load_mismatch": "Load mismatch between {} sides",
    "load_radius": "Radius of the {}'s load",
    "material": "Material of the {}",
    "nominal_stress": "Nominal stress in the {}",
    "notch_stress": "Stress at the {}'s notch root",
    "peak_stress": "Peak elastic stress in the {}",
    "strain_factor": "Strain concentration of the {} after yielding",
    "strength_factor": "Factor on the {}'s strength",
    "stress_factor": "Stress concentration of the {} after yielding",
    "stress_scale": "Factor on the {}'s stresses",
    "surface_score": "Error of the {}'s stress surface",
    "triaxiality": "Stress triaxiality of the {}",
}

_PATHS = {
    "balancer.at": "Axial position of the balancer",
    "balancer.balances": "Balancer works over the running range (1) or not (0)",
    "balancer.count": "Number of balancer weights",
    "balancer.drag": "Drag on one balancer weight",
    "balancer.mass": "Mass of one balancer weight",
    "balancer.radius": "Radius of the balancer's race",
    "balancer.receptance": "Greatest real receptance at the balancer",
    "balancer.spread": "Spread of the balancer's weights",
    "balancer.tolerance": "Settling tolerance of the balancer",
    "bucket.floor_area": "Floor area of the bucket",
    "bucket.load_mismatch": "Load mismatch between buckets",
    "bucket.outer_radius": "Outer radius of the bucket, swung out",
    "bucket.pivot_inertia": "Inertia of the bucket about its pin",
    "bucket.polar_inertia": "Inertia of the bucket about the spin axis",
    "bucket.radius": "Radius of the bucket's centre of mass",
    "bucket.shape.collar_length": "Length of the bucket's collar",
    "bucket.shape.collar_wall": "Thickness of the bucket's collar",
    "bucket.shape.depth": "Depth of the bucket",
    "bucket.shape.fillet": "Radius of the bucket's fillet",
    "bucket.shape.floor": "Thickness of the bucket's floor",
    "bucket.shape.pin_depth": "Depth of the bucket's pin",
    "bucket.shape.pin_diameter": "Diameter of the bucket's pin",
    "bucket.shape.wall": "Thickness of the bucket's wall",
    "bucket.swept_radius": "Radius that the bucket sweeps",
    "bucket.wall_scale": "Factor on the bucket's wall",
    "bucket.width": "Width of the bucket",
    "containment.active_share": "Share of the shell that stretches",
    "containment.material": "Material of the shell",
    "containment.perforation_capacity": "Unfactored energy that perforates the shell",
    "containment.plug_strength": "Shear plug strength of the shell",
    "containment.required_thickness": "Shell thickness for a margin of 1",
    "containment.stretch_strain": "Strain to which the shell stretches",
    "containment.stretching_capacity": "Unfactored energy that over-stretches the shell",
    "critical.count": "Critical speeds that a run-up passes",
    "critical.first": "Lowest excited critical speed",
    "disc.burst_factor": "Burst factor of the rotor",
    "disc.cavities.bottom": "Height of a cavity's bottom",
    "disc.cavities.max_radius": "Outer radius of the cavities",
    "disc.fill_volume": "Volume of the cavities' filling",
    "disc.inner_radius": "Radius of the rotor's bore",
    "disc.load": "Load of the rotor",
    "disc.load_mismatch": "Load mismatch across the rotor",
    "disc.middle_offset": "Height of the rotor's middle above its centre of mass",
    "disc.net_section": "Net section of the rotor",
    "drive.damping": "Torsional damping of the drive",
    "drive.displacement": "Displacement of the hydraulic motor",
    "drive.friction": "Dry friction of the drive",
    "drive.load_inertia": "Driven inertia",
    "drive.load_step": "Step in the load's torque",
    "drive.motor_inertia": "Inertia of the motor",
    "drive.return_compliance": "Compliance of the return line",
    "drive.return_volume": "Volume of the return line",
    "drive.slip": "Slip of the motor",
    "drive.speed_step": "Step in the drive's speed",
    "drive.stiffness": "Torsional stiffness of the drive",
    "drive.supply_compliance": "Compliance of the supply line",
    "drive.supply_volume": "Volume of the supply line",
    "frame.friction": "Friction coefficient of the feet",
    "frame.mass": "Mass of the frame",
    "large_angle.tilt_rate": "Rate of the tilt at the release",
    "life.shaft_limit_score": "Scatter of the shaft's fatigue limit",
    "life.shaft_score": "Scatter of the shaft's life",
    "mounts.carried_mass": "Mass that stands on the mounts",
    "mounts.moment": "Moment through the mounts at speed",
    "rotor.balance_grade": "Balance grade of the rotor",
    "run_down.peak_speed": "Speed of the largest orbit in a run-down",
    "run_up.peak_speed": "Speed of the largest orbit in a run-up",
    "separation.free_to": "End of the free speed zone nearest the top speed",
    "separation.margin": "Separation from critical speeds",
    "stability.margin": "Margin of the top speed to instability",
}


def machine_words(path: str, description: str | None) -> str | None:
    """The label of a machine's path, or None if its `description` will do."""
    if path in _PATHS:
        return _PATHS[path]
    if path == "bucket.mass" and description:
        return description.replace(" at wall_scale 1", ", unscaled")
    table, _, key = path.partition(".")
    if table in _CARRIERS and key in _CARRIER_KEYS:
        return _CARRIER_KEYS[key].format(_CARRIERS[table])
    for pattern, part in _PARTS.items():
        match = re.fullmatch(pattern, path)
        if match:
            words = f"{_key_words(match[2])} of {part.format(match[1])}"
            return words[0].upper() + words[1:]
    return None


def part_words(path: str) -> tuple[str, str] | None:
    """The path of the named part that has this input, and what that part is called."""
    for pattern, part in _PARTS.items():
        match = re.fullmatch(pattern, path)
        if match and "“" in part:
            return path[: match.end(1)], part.format(match[1])
    return None


def _key_words(key: str) -> str:
    if key in _KEYS:
        return _KEYS[key]
    table, _, inner_key = key.partition(".")
    if table in _LAWS and inner_key:
        return f"{_key_words(inner_key)} in the {_LAWS[table]}"
    directed = _DIRECTION.fullmatch(key)
    if directed:
        return f"{_key_words(directed[1])} ({directed[2]})"
    return key.removeprefix("rating.").replace("_", " ")
