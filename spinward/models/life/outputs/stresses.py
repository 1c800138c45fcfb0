"""The stresses of the rotor's hot spots, at the top speed and the rated load."""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.life import hot_spots
from spinward.models.life.outputs.peak_stresses import declare_stress, stress_needs
from spinward.models.machine import Machine
from spinward.models.model import CARRIER, Model, Output, Remark
from spinward.models.stress.source import uses_finite_elements

_FLOOR_OUTPUTS = {"bucket.floor_force", "bucket.floor_pressure"}
_ROOT_OUTPUTS = {
    "stress_factor": (u.NUMBER, "Stress concentration after yielding"),
    "strain_factor": (u.NUMBER, "Strain concentration after yielding"),
    "notch_stress": (u.STRESS, "Stress at the notch root"),
}


def notch_needs(machine: Machine) -> tuple[str, ...]:
    """The tables and inputs that the stress at every notch root needs, beside a speed."""
    material_keys = ["yield_strength", "hardening_exponent"]
    bucket_inputs = []
    if machine.has("disc"):
        material_keys += ["density", "poisson_ratio", "ultimate_strength"]
        bucket_inputs = [] if uses_finite_elements(machine) else ["disc.concentration"]
    elif "bucket" in hot_spots.hot_spot_paths(machine):
        bucket_inputs = ["bucket.reference.stress_loaded", "bucket.concentration"]
    if machine.choices["life.stress_state"] == "multiaxial":
        material_keys += ["poisson_ratio", "ultimate_strength"]
    material = machine.material(machine.carrier)
    material_inputs = [f"{material}.{key}" for key in dict.fromkeys(material_keys)]
    return tuple(dict.fromkeys((CARRIER, *stress_needs(machine), *bucket_inputs, *material_inputs)))


def _outputs(machine: Machine) -> dict[str, Output]:
    floor_needs = ("bucket", "operation.speed")
    root_needs = (*notch_needs(machine), "operation.speed")
    if hot_spots.further_hot_spot_paths(
        machine
    ):  # The bucket's own is then that of the worst root.
        nominal_needs = root_needs
    else:
        nominal_needs = (*floor_needs, "bucket.reference.stress_loaded")
    outputs = {
        "bucket.floor_force": Output(
            u.FORCE, "Force of the load on the bucket's floor", floor_needs
        ),
        "bucket.floor_pressure": Output(
            u.STRESS, "Pressure of the load on the floor", (*floor_needs, "bucket.floor_area")
        ),
    }
    for part in (machine.carrier, *machine.parts["hot_spot"]):
        if part != "disc":
            description = "Nominal stress at the hot spot"
            outputs[f"{part}.nominal_stress"] = declare_stress(
                machine, u.STRESS, description, *nominal_needs
            )
        for key, (kind, description) in _ROOT_OUTPUTS.items():
            outputs[f"{part}.{key}"] = declare_stress(machine, kind, description, *root_needs)
    return outputs


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    speed = batch["operation.speed"]
    load = batch[f"{batch.machine.carrier}.load"]
    values: dict[str, Floats] = {}
    if wanted & _FLOOR_OUTPUTS:
        values["bucket.floor_force"] = load * batch["bucket.load_radius"] * speed**2
    if "bucket.floor_pressure" in wanted:
        values["bucket.floor_pressure"] = values["bucket.floor_force"] / batch["bucket.floor_area"]
    if "bucket.nominal_stress" in wanted and not hot_spots.further_hot_spot_paths(batch.machine):
        nominal_stress = hot_spots.bucket_nominal_stress(batch, "bucket", speed, load)
        values["bucket.nominal_stress"] = nominal_stress
    if wanted <= values.keys():
        return values
    return values | _root_outputs(batch, speed, load)


def _root_outputs(batch: Batch, speed: Floats, load: Floats) -> dict[str, Floats]:
    """Those of each hot spot. Under the rotor's own name stands the one nearest to its strength."""
    values: dict[str, Floats] = {}
    worst: dict[str, Floats] = {}
    highest_severity = np.array([-np.inf])
    for part in hot_spots.hot_spot_paths(batch.machine):
        spot = hot_spots.loaded_hot_spot(batch, part, speed, load)
        factors = hot_spots.notch_factors(batch, spot)
        spot_values = {
            "nominal_stress": spot.nominal_stress,
            "notch_stress": factors.stress * spot.nominal_stress,
            "stress_factor": factors.stress,
            "strain_factor": factors.strain,
        }
        severity = factors.stress * spot.effective_stress * spot.state.von_mises
        is_worst = severity > highest_severity
        highest_severity = np.maximum(highest_severity, severity)
        for key, column in spot_values.items():
            values[f"{part}.{key}"] = column
            worst[key] = np.where(is_worst, column, worst.get(key, column))
    return values | {f"{batch.machine.carrier}.{key}": column for key, column in worst.items()}


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    if "bucket.nominal_stress" not in values or uses_finite_elements(batch.machine):
        return []
    text = (
        "Bucket stress scales from the two reference load cases with speed, load and wall "
        "alone. A bucket of another mass or radius needs reference stresses of its own."
    )
    return [Remark(text)]


MODEL = Model(_outputs, _compute, _remarks)
