"""The shaft's sections and their layers, and the properties of a cross-section."""

from dataclasses import dataclass, fields

import numpy as np

from spinward.arrays import Bools, Floats, Ints, stack
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.dynamics.structure import beam
from spinward.models.machine import Machine


@dataclass(frozen=True)
class Tubes:
    """Each section, and then each layer: (designs, tubes). A `shear_factor` of NaN is Cowper's."""

    diameter: Floats
    end_diameter: Floats
    bore: Floats
    end_bore: Floats
    young: Floats
    shear: Floats
    poisson: Floats
    shear_factor: Floats
    density: Floats
    rotary: Floats
    polar: Floats


@dataclass(frozen=True)
class Sections:
    """The shaft, from its lower end.

    Attributes:
        elements: For each section, 0 where its mesh is automatic.
        layers: For the first layer, the second and so on, its tube in each section, or −1.
    """

    length: Floats
    tubes: Tubes
    elements: tuple[int, ...]
    layers: tuple[tuple[int, ...], ...]

    @property
    def refinable(self) -> Bools:
        """Whether a design's mesh gets finer for a higher frequency."""
        automatic = np.flatnonzero(np.array(self.elements) == 0)
        return np.asarray(composite(self, automatic, np.zeros(1)).mass.any(axis=(1, 2)))


def needs(machine: Machine) -> tuple[str, ...]:
    """The material values without which there is no model of the shaft."""
    paths = []
    for tube in (*machine.parts["shaft"], *machine.parts["layer"]):
        material = machine.material(tube)
        paths.append(f"{material}.youngs_modulus")
        has_shear = machine.inputs[f"{material}.shear_modulus"].value is not None
        if _has(machine, tube, "shear_deformation") and not has_shear:
            paths.append(f"{material}.poisson_ratio")
    return (*dict.fromkeys(paths), *masses.densities(machine))


def gather(batch: Batch) -> Sections:
    machine = batch.machine
    sections = machine.parts["shaft"]
    tubes = [*sections, *machine.parts["layer"]]
    columns = zip(*(_tube(batch, tube) for tube in tubes), strict=True)
    stacks = [[tubes.index(layer) for layer in machine.layers(each)[1:]] for each in sections]
    return Sections(
        stack(batch.size, [batch[f"{section}.length"] for section in sections]),
        Tubes(*(stack(batch.size, column) for column in columns)),
        tuple(machine.whole(f"{section}.elements") for section in sections),
        tuple(zip(*([*s, *[-1] * (max(map(len, stacks)) - len(s))] for s in stacks), strict=True)),
    )


def _has(machine: Machine, tube: str, effect: str) -> bool:
    theory = machine.choices["beam.theory"]
    return bool(machine.choices.get(f"{tube}.{effect}", theory == "timoshenko"))


def _tube(batch: Batch, tube: str) -> list[Floats]:
    machine, material = batch.machine, batch.machine.material(tube)
    young, density = batch[f"{material}.youngs_modulus"], masses.shaft_density(batch, tube)
    shear, poisson = np.array([np.inf]), np.zeros(1)
    if _has(machine, tube, "shear_deformation"):
        modulus, ratio = f"{material}.shear_modulus", f"{material}.poisson_ratio"
        poisson = batch[ratio] if ratio in batch else young / (2 * batch[modulus]) - 1
        shear = batch[modulus] if modulus in batch else young / (2 * (1 + poisson))
    given = f"{tube}.shear_factor"
    return [
        *(batch[f"{tube}.{key}"] for key in ("diameter", "end_diameter", "bore", "end_bore")),
        *(young, shear, poisson, batch[given] if given in batch else np.array([np.nan])),
        density,
        density * _has(machine, tube, "rotary_inertia"),
        2 * density * _has(machine, tube, "gyroscopic"),
    ]


def cross_section(
    tubes: Tubes, index: Ints, along: Floats, fixed: Bools | None = None
) -> beam.CrossSection:
    """Properties of the tubes `index`, at the shares `along` of their lengths.

    `along` has the shape (designs, len(index), points), or just (points,). Where the mesh is
    `fixed`, all points share the shear factor of the middle one, as in other codes.
    """

    def at(values: Floats) -> Floats:
        return values[:, index, None]

    diameter = _tapered(tubes.diameter, tubes.end_diameter, index, along)
    bore = _tapered(tubes.bore, tubes.end_bore, index, along)
    area, moment = beam.area_and_moment(diameter, bore)
    given, cowper = at(tubes.shear_factor), beam.shear_factor(bore / diameter, at(tubes.poisson))
    if fixed is not None:
        cowper = np.where(fixed[:, None], cowper[..., [cowper.shape[2] // 2]], cowper)
    return beam.CrossSection(
        bending=at(tubes.young) * moment,
        shear=np.where(np.isnan(given), cowper, given) * at(tubes.shear) * area,
        mass=at(tubes.density) * area,
        rotary=at(tubes.rotary) * moment,
        polar=at(tubes.polar) * moment,
    )


def composite(
    sections: Sections, index: Ints, along: Floats, fixed: Bools | None = None
) -> beam.CrossSection:
    """As `cross_section`, of sections with their layers, unless the mesh is `fixed`."""
    total = cross_section(sections.tubes, index, along, fixed)
    for layer in sections.layers:
        tube = np.array(layer)[index]
        joins = ((tube >= 0) & (True if fixed is None else ~fixed))[:, None]
        own = cross_section(sections.tubes, tube, along)
        total = beam.CrossSection(
            *(
                getattr(total, f.name) + np.where(joins, getattr(own, f.name), 0)
                for f in fields(own)
            )
        )
    return total


def stress_per_moment(sections: Sections, index: Ints, along: Floats) -> Floats:
    """E r / ΣEI of the layer in which it is largest, shaped as in `cross_section`."""
    tubes, most = sections.tubes, np.zeros(1)
    for tube in (index, *(np.array(layer)[index] for layer in sections.layers)):
        radius = _tapered(tubes.diameter, tubes.end_diameter, tube, along) / 2
        most = np.maximum(most, (tubes.young[:, tube] * (tube >= 0))[..., None] * radius)
    return most / composite(sections, index, along).bending


def _tapered(start: Floats, end: Floats, index: Ints, along: Floats) -> Floats:
    return start[:, index, None] + (end - start)[:, index, None] * along
