"""The energy that a machine's shell can stop, by each way in which it can fail."""

from spinward.models.batch import Batch
from spinward.models.containment.energy_curve import EnergyCurve
from spinward.models.containment.perforation import sri_perforation_curve
from spinward.models.containment.stretching import plastic_work_density, ring_stretching_curve
from spinward.models.machine import Machine


def shell_is_steel(machine: Machine) -> bool:
    """Whether the shell's material is marked as a steel."""
    return machine.choices.get(f"{machine.material('containment')}.family") == "steel"


def perforation_curve(batch: Batch) -> EnergyCurve:
    """The energy that perforates the shell, against its thickness, before `model_factor`."""
    material = batch.machine.material("containment")
    return sri_perforation_curve(
        ultimate_strength=batch[f"{material}.ultimate_strength"],
        diameter=batch["containment.contact_diameter"],
        height=batch["containment.height"],
    )


def stretching_curve(batch: Batch) -> EnergyCurve:
    """The energy that over-stretches the shell, against its thickness, before `model_factor`."""
    material = batch.machine.material("containment")
    work_density = plastic_work_density(
        yield_strength=batch[f"{material}.yield_strength"],
        ultimate_strength=batch[f"{material}.ultimate_strength"],
        strain=batch["containment.stretch_strain"],
        elongation=batch[f"{material}.elongation"],
    )
    return ring_stretching_curve(
        work_density=work_density * batch["containment.active_share"],
        inner_radius=batch["containment.inner_radius"],
        height=batch["containment.height"],
    )
