"""Which shear moduli are believable beside a Young's modulus, and the warnings about others."""

from spinward import units as u
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch

# The most that E/G can be: where Poisson's ratio is 0.5, and with very stiff fibres along a shaft.
# A metal's modulus in MPa for GPa, or in psi for ksi, is far beyond both.
MOST_ISOTROPIC_RATIO = 3
MOST_COMPOSITE_RATIO = 300
METALS = ("steel", "aluminium", "titanium")

UNUSUAL_SHEAR_MODULUS = CaveatType(
    "unusual-shear-modulus",
    Severity.CAUTION,
    "A shaft's shear modulus is one that no metal has beside its Young's modulus.",
)
COMPOSITE_SHEAR_FACTOR = CaveatType(
    "composite-shear-factor",
    Severity.NOTICE,
    "A composite shaft's shear factor rests on a Poisson's ratio that no material has.",
)


def shear_modulus_caveats(batch: Batch) -> list[Caveat]:
    """The warnings about the materials of one design's shaft."""
    machine = batch.machine
    caveats = []
    for material in dict.fromkeys(machine.material(tube) for tube in machine.tubes):
        if f"{material}.shear_modulus" not in batch or f"{material}.youngs_modulus" not in batch:
            continue
        shear = batch[f"{material}.shear_modulus"][0]
        young = batch[f"{material}.youngs_modulus"][0]
        is_low = young > MOST_ISOTROPIC_RATIO * shear
        is_composite = machine.choices.get(f"{material}.family") == "composite"
        if (is_low or shear > young) and not is_composite:
            text = (
                f"{material} has a shear_modulus of {u.show(shear, u.STRESS)} and a "
                f"youngs_modulus of {u.show(young, u.STRESS)}, which no metal has. Check both and "
                'their units. If they are right, give it `family = "composite"`.'
            )
            caveats.append(UNUSUAL_SHEAR_MODULUS(text))
        tubes = [tube for tube in machine.tubes if machine.material(tube) == material]
        takes_cowper = any(f"{tube}.shear_factor" not in batch for tube in tubes)
        if is_low and takes_cowper and f"{material}.poisson_ratio" not in batch:
            text = (
                f"{material} has no poisson_ratio, so Cowper's shear factor takes E/2G − 1 = "
                f"{young / (2 * shear) - 1:.3g} for it, as in ROSS. That makes the shaft up to a "
                "quarter stiffer in shear than a ratio of 0.3 does. Give the laminate's "
                "poisson_ratio, or each section's shear_factor."
            )
            caveats.append(COMPOSITE_SHEAR_FACTOR(text))
    return caveats
