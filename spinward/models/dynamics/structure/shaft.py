"""The shaft's sections and their layers, and the properties of a cross-section.

A section is a tube, which may taper. A layer is another tube around it, such as a sleeve.
"""

from dataclasses import dataclass, fields
from functools import reduce
from itertools import zip_longest

import numpy as np

from spinward.arrays import Bools, Floats, Ints, stack
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.dynamics.structure import beam
from spinward.models.machine import Machine

NO_LAYER = -1


@dataclass(frozen=True)
class Tubes:
    """Each section, and then each layer. Every array is (designs, tubes).

    Attributes
    ----------
    diameter, end_diameter, bore, end_bore
        At the lower and at the upper end, in m.
    youngs_modulus, shear_modulus
        In Pa. The shear modulus is infinite where shear deformation is left out.
    poisson_ratio, shear_factor
        A shear factor of NaN stands for Cowper's.
    density
        ρ, in kg/m³.
    rotary_density, polar_density
        ρ and 2ρ, which give ρI and ρJ from I. Zero where that effect is left out.
    axial_force
        In N. Tension is positive.
    """

    diameter: Floats
    end_diameter: Floats
    bore: Floats
    end_bore: Floats
    youngs_modulus: Floats
    shear_modulus: Floats
    poisson_ratio: Floats
    shear_factor: Floats
    density: Floats
    rotary_density: Floats
    polar_density: Floats
    axial_force: Floats


@dataclass(frozen=True)
class Sections:
    """The shaft, from its lower end.

    Attributes
    ----------
    length
        In m, (designs, sections).
    tubes
        Their dimensions and materials.
    element_counts
        For each section, 0 where its mesh is automatic.
    layers
        For the first layer, the second and so on, its tube in each section, or `NO_LAYER`.
    couplings
        The sections that are couplings, and no beams.
    """

    length: Floats
    tubes: Tubes
    element_counts: tuple[int, ...]
    layers: tuple[tuple[int, ...], ...]
    couplings: tuple[int, ...]

    @property
    def refinable(self) -> Bools:
        """Whether each design's mesh gets finer for a higher frequency."""
        automatic = np.flatnonzero(np.array(self.element_counts) == 0)
        section = composite_cross_section(self, automatic, along=np.zeros(1))
        return np.asarray(section.mass_per_length.any(axis=(1, 2)))


def shaft_inputs(machine: Machine) -> tuple[str, ...]:
    """The paths of the material values without which there is no model of the shaft."""
    paths = []
    for tube in machine.tubes:
        material = machine.material(tube)
        paths.append(f"{material}.youngs_modulus")
        has_shear_modulus = machine.inputs[f"{material}.shear_modulus"].value is not None
        if _includes(machine, tube, "shear_deformation") and not has_shear_modulus:
            paths.append(f"{material}.poisson_ratio")
    return (*dict.fromkeys(paths), *masses.densities(machine))


def is_compressed(batch: Batch) -> Bools:
    """Whether any section or layer of each design is under compression, (designs or 1,)."""
    parts = batch.machine.parts
    forces = [batch[f"{tube}.axial_force"] for tube in (*parts["shaft"], *parts["layer"])]
    return np.asarray(reduce(np.minimum, forces) < 0)


def gather_sections(batch: Batch) -> Sections:
    """The shaft of every design in a batch."""
    machine = batch.machine
    sections = machine.parts["shaft"]
    tubes = [*sections, *machine.parts["layer"]]
    values_by_tube = [_tube_values(batch, tube) for tube in tubes]
    columns = [stack(batch.size, values) for values in zip(*values_by_tube, strict=True)]
    layers_by_section = []
    for section in sections:
        layers = machine.layers(section)[1:]  # The first is the section itself.
        layers_by_section.append([tubes.index(layer) for layer in layers])
    return Sections(
        length=stack(batch.size, [batch[f"{section}.length"] for section in sections]),
        tubes=Tubes(*columns),
        element_counts=tuple(_element_count(machine, section) for section in sections),
        layers=tuple(zip_longest(*layers_by_section, fillvalue=NO_LAYER)),
        couplings=tuple(sections.index(part.rpartition(".")[0]) for part in machine.couplings),
    )


def _element_count(machine: Machine, section: str) -> int:
    """0 for an automatic mesh. A coupling is one element."""
    return 1 if f"{section}.coupling" in machine.couplings else machine.whole(f"{section}.elements")


def _includes(machine: Machine, tube: str, effect: str) -> bool:
    """Whether a tube has one of the effects that Timoshenko's beam adds to Euler-Bernoulli's."""
    by_default = machine.choices["beam.theory"] == "timoshenko"
    return bool(machine.choices.get(f"{tube}.{effect}", by_default))


def _tube_values(batch: Batch, tube: str) -> list[Floats]:
    """One tube's values, in the order of the fields of `Tubes`."""
    machine = batch.machine
    if f"{tube}.coupling" in machine.couplings:
        # It has no mass, and its stiffness as a beam is never used.
        youngs_modulus = np.ones(1)
        shear_modulus = np.array([np.inf])
        poisson_ratio = density = np.zeros(1)
    else:
        youngs_modulus = batch[f"{machine.material(tube)}.youngs_modulus"]
        shear_modulus, poisson_ratio = _shear_constants(batch, tube, youngs_modulus)
        density = masses.shaft_density(batch, tube)
    return [
        batch[f"{tube}.diameter"],
        batch[f"{tube}.end_diameter"],
        batch[f"{tube}.bore"],
        batch[f"{tube}.end_bore"],
        youngs_modulus,
        shear_modulus,
        poisson_ratio,
        batch.get(f"{tube}.shear_factor", np.nan),
        density,
        density if _includes(machine, tube, "rotary_inertia") else np.zeros(1),
        2 * density if _includes(machine, tube, "gyroscopic") else np.zeros(1),
        batch[f"{tube}.axial_force"],
    ]


def _shear_constants(batch: Batch, tube: str, youngs_modulus: Floats) -> tuple[Floats, Floats]:
    """G and ν. If the material lacks one of them, it follows from E = 2G (1 + ν)."""
    if not _includes(batch.machine, tube, "shear_deformation"):
        return np.array([np.inf]), np.zeros(1)
    material = batch.machine.material(tube)
    modulus_path = f"{material}.shear_modulus"
    ratio_path = f"{material}.poisson_ratio"
    if ratio_path in batch:
        poisson_ratio = batch[ratio_path]
    else:
        poisson_ratio = youngs_modulus / (2 * batch[modulus_path]) - 1
    if modulus_path in batch:
        return batch[modulus_path], poisson_ratio
    return youngs_modulus / (2 * (1 + poisson_ratio)), poisson_ratio


def cross_section(
    tubes: Tubes, index: Ints, along: Floats, fixed_mesh: Bools | None = None
) -> beam.CrossSection:
    """EI, κGA, ρA, ρI and ρJ at some points of some tubes.

    Parameters
    ----------
    tubes, index
        All tubes, and which of them, (count,). One may appear several times.
    along
        The points as shares of each tube's length, (designs, count, points) or (points,).
    fixed_mesh
        (count,). Where set, all points share the shear factor of the middle one, as in other codes.

    Returns
    -------
    The properties, each (designs, count, points).
    """

    def selected(values: Floats) -> Floats:
        return values[:, index, None]

    diameter = _interpolate_taper(tubes.diameter, tubes.end_diameter, index, along)
    bore = _interpolate_taper(tubes.bore, tubes.end_bore, index, along)
    area, second_moment = beam.area_and_second_moment(diameter, bore)
    cowper = beam.cowper_shear_factor(bore / diameter, selected(tubes.poisson_ratio))
    if fixed_mesh is not None:
        at_middle = cowper[..., [cowper.shape[2] // 2]]
        cowper = np.where(fixed_mesh[:, None], at_middle, cowper)
    given_factor = selected(tubes.shear_factor)
    shear_factor = np.where(np.isnan(given_factor), cowper, given_factor)
    return beam.CrossSection(
        bending_stiffness=selected(tubes.youngs_modulus) * second_moment,
        shear_stiffness=shear_factor * selected(tubes.shear_modulus) * area,
        mass_per_length=selected(tubes.density) * area,
        rotary_inertia=selected(tubes.rotary_density) * second_moment,
        polar_inertia=selected(tubes.polar_density) * second_moment,
        axial_force=selected(tubes.axial_force),
    )


def composite_cross_section(
    sections: Sections, index: Ints, along: Floats, fixed_mesh: Bools | None = None
) -> beam.CrossSection:
    """The sum of the `cross_section` of some sections and those of their layers.

    Parameters
    ----------
    sections, index, along
        As in `cross_section`, with `index` naming sections.
    fixed_mesh
        (count,). Where set, the layers are left out, because each is an element of its own.

    Returns
    -------
    The properties, each (designs, count, points).
    """
    total = cross_section(sections.tubes, index, along, fixed_mesh)
    for layer in sections.layers:
        tube = np.array(layer)[index]
        included = tube != NO_LAYER
        if fixed_mesh is not None:
            included &= ~fixed_mesh
        layer_section = cross_section(sections.tubes, tube, along)
        sums = []
        for field in fields(total):
            addition = np.where(included[:, None], getattr(layer_section, field.name), 0)
            sums.append(getattr(total, field.name) + addition)
        total = beam.CrossSection(*sums)
    return total


def stress_per_moment(sections: Sections, index: Ints, along: Floats) -> Floats:
    """The bending stress of a unit moment, E r / ΣEI, in the layer where it is largest.

    Closed form for layers that share one curvature, with r a layer's outer radius.

    Parameters
    ----------
    sections, index, along
        As in `composite_cross_section`.

    Returns
    -------
    The stress per moment in 1/m³, (designs, count, points).
    """
    tubes = sections.tubes
    layer_tubes = [np.array(layer)[index] for layer in sections.layers]
    stress_per_curvature = np.zeros(1)
    for tube in (index, *layer_tubes):
        radius = _interpolate_taper(tubes.diameter, tubes.end_diameter, tube, along) / 2
        youngs_modulus = np.where(tube != NO_LAYER, tubes.youngs_modulus[:, tube], 0)
        stress_per_curvature = np.maximum(stress_per_curvature, youngs_modulus[..., None] * radius)
    return stress_per_curvature / composite_cross_section(sections, index, along).bending_stiffness


def _interpolate_taper(start: Floats, end: Floats, index: Ints, along: Floats) -> Floats:
    """A diameter of the tubes `index`, at the shares `along` of their lengths."""
    return start[:, index, None] + (end - start)[:, index, None] * along
