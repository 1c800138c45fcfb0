"""The stresses of the rotor's hot spots, at the top speed and the rated load."""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.life import hot_spots
from spinward.models.machine import Machine
from spinward.models.model import CARRIER, Model, Output, Remark

_FLOOR = {"bucket.floor_force", "bucket.floor_pressure"}
_AT_THE_ROOT = {
    "stress_factor": (u.NUMBER, "Stress concentration after yielding"),
    "strain_factor": (u.NUMBER, "Strain concentration after yielding"),
    "notch_stress": (u.STRESS, "Stress at the notch root"),
}


def notch_needs(machine: Machine) -> tuple[str, ...]:
    """What the stress at every root needs, beside a speed."""
    keys, own = ["yield_strength", "hardening_exponent"], []
    if machine.has("disc"):
        keys += ["density", "poisson_ratio", "ultimate_strength"]
    elif "bucket" in hot_spots.parts(machine):
        own = ["bucket.reference.stress_loaded", "bucket.concentration"]
    if machine.choices["life.stress_state"] == "multiaxial":
        keys += ["poisson_ratio", "ultimate_strength"]
    material = machine.material(machine.carrier)
    return (CARRIER, *own, *(f"{material}.{key}" for key in dict.fromkeys(keys)))


def _outputs(machine: Machine) -> dict[str, Output]:
    spinning, notch = ("bucket", "operation.speed"), (*notch_needs(machine), "operation.speed")
    nominal = notch if machine.has("hot_spot") else (*spinning, "bucket.reference.stress_loaded")
    outputs = {
        "bucket.floor_force": Output(u.FORCE, "Force of the load on the bucket's floor", spinning),
        "bucket.floor_pressure": Output(
            u.STRESS, "Pressure of the load on the floor", (*spinning, "bucket.floor_area")
        ),
    }
    for part in (machine.carrier, *machine.parts["hot_spot"]):
        if part != "disc":
            words = "Nominal stress at the hot spot"
            outputs[f"{part}.nominal_stress"] = Output(u.STRESS, words, nominal)
        outputs |= {f"{part}.{key}": Output(*each, notch) for key, each in _AT_THE_ROOT.items()}
    return outputs


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    machine, values = batch.machine, dict[str, Floats]()
    speed, load = batch["operation.speed"], batch[f"{machine.carrier}.load"]
    if wanted & _FLOOR:
        force = values["bucket.floor_force"] = load * batch["bucket.load_radius"] * speed**2
        if "bucket.floor_pressure" in wanted:
            values["bucket.floor_pressure"] = force / batch["bucket.floor_area"]
    if "bucket.nominal_stress" in wanted and not machine.has("hot_spot"):
        values["bucket.nominal_stress"] = hot_spots.bucket_stress(batch, "bucket", speed, load)
    if wanted <= values.keys():
        return values
    # Under the rotor's own name stands the hot spot whose root is nearest to its strength.
    worst, highest = dict[str, Floats](), np.array([-np.inf])
    for part in hot_spots.parts(machine):
        at = hot_spots.spot(batch, part, speed, load)
        factors = hot_spots.factors(batch, at)
        stress, strain = factors.stress, factors.strain
        own = {"nominal_stress": at.nominal, "notch_stress": stress * at.nominal}
        own |= {"stress_factor": stress, "strain_factor": strain}
        values |= {f"{part}.{key}": value for key, value in own.items()}
        felt = stress * at.felt * at.state.intensity
        worst = {key: np.where(felt > highest, v, worst.get(key, v)) for key, v in own.items()}
        highest = np.maximum(highest, felt)
    return values | {f"{machine.carrier}.{key}": value for key, value in worst.items()}


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    text = (
        "Bucket stress scales from the two reference load cases with speed, load and wall "
        "alone. A bucket of another mass or radius needs reference stresses of its own."
    )
    return [Remark(text)] if "bucket.nominal_stress" in values else []


MODEL = Model(_outputs, _compute, _remarks)
