"""The dimensions of a shaped bucket or rotor, as SI arrays with a leading axis of designs."""

from dataclasses import dataclass, fields
from typing import TypeVar

import numpy as np

from spinward.arrays import Floats, Ints, stack, take
from spinward.models.batch import Batch
from spinward.models.machine import Machine

Record = TypeVar("Record")

FILL_DENSITY = "disc.cavities.fill_density"


@dataclass(frozen=True)
class BucketShape:
    """A round cup, swung out, with the keys of `[bucket.shape]` in m, each (designs or 1,).

    All have the same length. A station is a distance from the spin axis along the cup's own axis,
    and a radius is measured from the cup's axis.
    """

    bore: Floats
    depth: Floats
    wall: Floats
    floor: Floats
    fillet: Floats
    collar_wall: Floats
    collar_length: Floats
    pin_diameter: Floats
    pin_depth: Floats
    pivot_radius: Floats

    @staticmethod
    def of(batch: Batch) -> "BucketShape":
        """The buckets of a batch."""
        columns = [batch[f"bucket.shape.{field.name}"] for field in fields(BucketShape)]
        return BucketShape(*np.broadcast_arrays(*columns))

    @property
    def mouth(self) -> Floats:
        """The station of the open end."""
        return self.pivot_radius - self.pin_depth

    @property
    def collar_end(self) -> Floats:
        """The station at which the collar's step begins."""
        return self.mouth + self.collar_length

    @property
    def step(self) -> Floats:
        """The radius of the quarter circle that leads from the collar to the wall."""
        return self.collar_wall - self.wall

    @property
    def floor_top(self) -> Floats:
        """The station of the face that carries the load."""
        return self.mouth + self.depth

    @property
    def bottom(self) -> Floats:
        """The station of the floor's outer face."""
        return self.floor_top + self.floor

    @property
    def inner_radius(self) -> Floats:
        """Half the bore."""
        return self.bore / 2

    @property
    def outer_radius(self) -> Floats:
        """The radius of the wall's outside."""
        return self.inner_radius + self.wall

    @property
    def collar_radius(self) -> Floats:
        """The radius of the collar's outside."""
        return self.inner_radius + self.collar_wall


@dataclass(frozen=True)
class Cavities:
    """The keys of `[disc.cavities]` in m, rad and kg/m³, each (designs or 1,)."""

    count: Floats
    diameter: Floats
    angle: Floats
    max_radius: Floats
    min_radius: Floats
    bottom: Floats
    fill_density: Floats

    @property
    def centre_radius(self) -> Floats:
        """The distance of the half sphere's centre from the spin axis."""
        return self.max_radius - self.diameter / 2

    @property
    def centre_height(self) -> Floats:
        """The height of the half sphere's centre."""
        return self.bottom + self.diameter / 2


@dataclass(frozen=True)
class RotorShape:
    """A polygon turned about the spin axis, less its cavities. All arrays have the same length.

    Attributes
    ----------
    radii, heights
        Of the profile's corners in m, in the file's order, (designs or 1, corners).
    cavities
        None for a rotor that has none.
    """

    radii: Floats
    heights: Floats
    cavities: Cavities | None

    @staticmethod
    def of(batch: Batch) -> "RotorShape":
        """The rotors of a batch."""
        machine = batch.machine
        corners = machine.parts["profile"]
        radii = [batch[f"{corner}.radius"] for corner in corners]
        heights = [batch[f"{corner}.height"] for corner in corners]
        keys = [field.name for field in fields(Cavities)] if has_cavities(machine) else []
        columns = [batch[f"disc.cavities.{key}"] for key in keys]
        size = max(len(column) for column in (*radii, *heights, *columns))
        cavities = None
        if columns:
            cavities = Cavities(*[np.broadcast_to(column, size) for column in columns])
        return RotorShape(stack(size, radii), stack(size, heights), cavities)

    def corners(self, design: int = 0) -> list[tuple[float, float]]:
        """One design's (radius, height) of each corner, without any that repeats the one before."""
        points = list(zip(self.radii[design].tolist(), self.heights[design].tolist(), strict=True))
        return [point for index, point in enumerate(points) if point != points[index - 1]]


def has_shape(machine: Machine) -> bool:
    """Whether the file has a `[bucket.shape]` or a `[disc.shape]`."""
    return "bucket.shape.bore" in machine.inputs or machine.has("profile")


def has_cavities(machine: Machine) -> bool:
    """Whether the file has `[disc.cavities]`."""
    return FILL_DENSITY in machine.inputs


def shape_paths(machine: Machine) -> tuple[str, ...]:
    """Every input that the geometry depends on. The filling's density is a load, and not one."""
    return machine.once(_shape_paths)


def _shape_paths(machine: Machine) -> tuple[str, ...]:
    tables = ("bucket.shape.", "disc.shape.", "disc.cavities.")
    paths = [path for path in machine.inputs if path.startswith(tables)]
    return tuple(path for path in paths if path != FILL_DENSITY)


@dataclass(frozen=True)
class DistinctShapes:
    """The shapes of a batch, each once. A study repeats a design's shape for all of its samples.

    Attributes
    ----------
    batch
        One design for each shape. It has no columns but those of `shape_paths`.
    rows
        For each design of the whole batch, its row in that one, (designs or 1,).
    """

    batch: Batch
    rows: Ints

    def spread(self, record: Record) -> Record:
        """An array or a dataclass of arrays, from one row a shape to one row a design."""
        return take(record, self.rows)


def distinct_shapes(batch: Batch) -> DistinctShapes:
    """The distinct shapes of a batch. Call it through `once`."""
    machine = batch.machine
    columns = {path: batch.columns[path] for path in shape_paths(machine) if path in batch.columns}
    varying = {path: column for path, column in columns.items() if len(column) > 1}
    if not varying:
        return DistinctShapes(Batch(machine, columns), np.zeros(1, dtype=np.intp))

    # Runs of equal rows go first, since that is far quicker than sorting them all.
    starts_run = np.zeros(batch.size, dtype=bool)
    starts_run[0] = True
    for column in varying.values():
        starts_run[1:] |= column[1:] != column[:-1]
    starts = np.flatnonzero(starts_run)
    table = np.column_stack([column[starts] for column in varying.values()])
    shapes, shape_of_run = np.unique(table, axis=0, return_inverse=True)
    rows = shape_of_run.ravel().repeat(np.diff(starts, append=batch.size))
    columns |= dict(zip(varying, shapes.T, strict=True))
    return DistinctShapes(Batch(machine, columns, len(shapes)), rows)
