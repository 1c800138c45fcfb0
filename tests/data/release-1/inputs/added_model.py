"""The model that the manual of the first release adds."""

from collections.abc import Mapping, Set

from spinward import units as u
from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.machine import Machine
from spinward.models.masses import GRAVITY
from spinward.models.model import CARRIER, Model, Output, Remark

RCF = "load.relative_force"


def _outputs(machine: Machine) -> dict[str, Output]:
    needs = (CARRIER, "operation.speed")
    return {RCF: Output(u.NUMBER, "Acceleration of the load in g", needs, higher_is_better=True)}


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    radius = batch[f"{batch.machine.carrier}.load_radius"]
    return {RCF: radius * batch["operation.speed"] ** 2 / GRAVITY}


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    return [Remark("The acceleration is that at the load's centre of mass.")]


MODEL = Model(_outputs, _compute, _remarks)
