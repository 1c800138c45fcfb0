"""Families of outputs, for a warning that bears on those of other models too.

Among a warning's outputs, a name that ends in * stands for all that start like it. `remarks` spells
them out for the machine at hand.
"""

SEPARATION = ("separation.*", "api684.*")
"""How far the resonances lie from the running range."""

PEAK_RESPONSE = (
    "vibration.peak_*",
    "vibration.worst_peak_*",
    "run_up.*",
    "run_down.*",
    "life.shaft_*",
    "life.machine_*",
    "bearing.*",
)
"""What the passage through the critical speeds enters."""

FORCED_RESPONSE = ("vibration.*", *PEAK_RESPONSE, "mounts.moment", "pedestal.*", "balancer.*")
"""All that follows from the response to unbalance."""

ROTOR_STRENGTH = (
    "bucket.peak_stress",
    "bucket.nominal_stress",
    "bucket.notch_stress",
    "bucket.stress_factor",
    "bucket.strain_factor",
    "bucket.hot_spot.*",
    "disc.peak_stress",
    "disc.notch_stress",
    "disc.stress_factor",
    "disc.strain_factor",
    "disc.hot_spot.*",
    "life.creep_fatigue_cycles",
    "life.fatigue_cycles",
    "life.cycles",
    "life.running_time",
    "life.service_time",
    "life.machine_*",
)
"""The rotor's stresses, and the lives that follow from them."""
