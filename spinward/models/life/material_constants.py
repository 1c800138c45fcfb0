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

# The table of a material that holds each law's constants.
_TABLE_NAMES = {DamageLaw: "creep_fatigue", SummedLaw: "summed_damage", StrainLife: "fatigue"}


@dataclass(frozen=True)
class LawTables:
    """The paths of the rotor's material, and of the tables of the laws that the machine chooses.

    `creep` is empty if the machine leaves creep out.
    """

    material: str
    creep: str
    fatigue: str

    @property
    def uses_summed_law(self) -> bool:
        """Whether creep and cycling are summed, in place of the coupled damage law."""
        return self.creep.endswith(".summed_damage")

    @property
    def uses_sn_curve(self) -> bool:
        """Whether fatigue follows an S-N curve, in place of the strain-life law."""
        return self.fatigue.endswith(".sn_curve")


def law_tables(machine: Machine) -> LawTables:
    """The tables that `life.damage_law` and `life.fatigue_law` choose."""
    material = machine.material(machine.carrier)
    damage_law = machine.choices["life.damage_law"]
    if damage_law == "none":
        creep = ""
    elif damage_law == "summed":
        creep = f"{material}.{_TABLE_NAMES[SummedLaw]}"
    else:
        creep = f"{material}.{_TABLE_NAMES[DamageLaw]}"
    if machine.choices["life.fatigue_law"] == "s-n":
        fatigue = f"{material}.sn_curve"
    else:
        fatigue = f"{material}.{_TABLE_NAMES[StrainLife]}"
    return LawTables(material, creep, fatigue)


def constant_paths(machine: Machine, law: type[Law]) -> dict[str, str]:
    """The input path of each of a law's constants, by the name of its field."""
    material = machine.material(machine.carrier)
    table = f"{material}.{_TABLE_NAMES[law]}"
    paths = {field.name: f"{table}.{field.name}" for field in fields(law)}
    paths["youngs_modulus"] = f"{material}.youngs_modulus"
    return paths


def read_law(batch: Batch, law: type[Law]) -> Law:
    """A law with the constants of the rotor's material."""
    paths = constant_paths(batch.machine, law)
    return law(**{name: batch[path] for name, path in paths.items()})


def heat_factor(batch: Batch) -> Floats:
    """What turns a stress in this heat into its like in the heat that the laws were fitted on.

    Returns
    -------
    `calibration_yield` over `yield_strength`, (designs or 1,).
    """
    material = batch.machine.material(batch.machine.carrier)
    return batch[f"{material}.calibration_yield"] / batch[f"{material}.yield_strength"]
