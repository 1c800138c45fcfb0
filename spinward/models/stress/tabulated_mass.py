"""The mass and the radius of a bucket without a shape, where its stress table gives them."""

from collections.abc import Mapping, Set

from spinward import units as u
from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark
from spinward.models.stress.peaks import density_ratio
from spinward.models.stress.placement import place_in_own_table
from spinward.models.stress.surface.stress_surface import surface_of


def bucket_mass(batch: Batch) -> Floats:
    """In kg, (designs or 1,). A design that the table does not cover fails."""
    table = batch.machine.stresses.table
    assert table is not None
    mass = _column(batch, "mass") * density_ratio(batch, table)
    if "bucket.wall_scale" in table.parameters:
        # The table's mass has that factor in it, and the models apply it to this one.
        return mass / batch["bucket.wall_scale"]
    return mass


def bucket_radius(batch: Batch) -> Floats:
    """That of its centre of mass in m, (designs or 1,)."""
    return _column(batch, "radius")


def _column(batch: Batch, name: str) -> Floats:
    table = batch.machine.stresses.table
    assert table is not None
    placement = batch.once(place_in_own_table)
    return placement.for_each_design(surface_of(table).positive(name, placement.points))


def _outputs(machine: Machine) -> dict[str, Output]:
    table = machine.stresses.table
    outputs = {}
    if table is not None and "mass" in table.columns:
        needs = machine.derived["bucket.mass"].needs
        outputs["bucket.mass"] = Output(u.MASS, "Mass of one empty bucket at wall_scale 1", needs)
    if table is not None and "radius" in table.columns:
        outputs["bucket.radius"] = Output(u.LENGTH, "Radius of its centre of mass, swung out")
    return outputs


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    return {name: batch[name] for name in wanted}


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    return [Remark(f"The stress table gives {' and '.join(values)}.")]


MODEL = Model(_outputs, _compute, _remarks)
