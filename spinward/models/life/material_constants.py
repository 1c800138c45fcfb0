"""Where a machine keeps the constants of its rotor's life laws."""

from dataclasses import dataclass, fields
from typing import TypeVar

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.life.continuum_damage import DamageLaw
from spinward.models.life.linear_summation import SummedLaw
from spinward.models.life.strain_life import StrainLife
from spinward.models.machine import Machine

Law = TypeVar("Law", DamageLaw, StrainLife, SummedLaw)

_TABLES = {DamageLaw: "creep_fatigue", SummedLaw: "summed_damage", StrainLife: "fatigue"}


@dataclass(frozen=True)
class Chosen:
    """The rotor's material, and the paths of the tables of its laws. `creep` may be empty."""

    material: str
    creep: str
    fatigue: str

    @property
    def summed(self) -> bool:
        return self.creep.endswith(".summed_damage")

    @property
    def sn_curve(self) -> bool:
        return self.fatigue.endswith(".sn_curve")


def chosen(machine: Machine) -> Chosen:
    material, law = machine.material(machine.carrier), machine.choices["life.damage_law"]
    creep = _TABLES[SummedLaw if law == "summed" else DamageLaw]
    fatigue = "sn_curve" if machine.choices["life.fatigue_law"] == "s-n" else "fatigue"
    return Chosen(material, "" if law == "none" else f"{material}.{creep}", f"{material}.{fatigue}")


def paths(machine: Machine, law: type[Law]) -> dict[str, str]:
    """The input path of each of a law's constants."""
    material = machine.material(machine.carrier)
    found = {field.name: f"{material}.{_TABLES[law]}.{field.name}" for field in fields(law)}
    return found | {"youngs_modulus": f"{material}.youngs_modulus"}


def constants(batch: Batch, law: type[Law]) -> Law:
    return law(**{key: batch[path] for key, path in paths(batch.machine, law).items()})


def heat_factor(batch: Batch) -> Floats:
    """What turns a stress in this heat into its like in the heat that the laws were fitted on."""
    material = batch.machine.material(batch.machine.carrier)
    return batch[f"{material}.calibration_yield"] / batch[f"{material}.yield_strength"]
