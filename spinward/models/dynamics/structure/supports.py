"""Bearings, pedestals and mounts, in that order, and then what acts like them.

Each support is two springs with their dampers: support n has the radial spring 2n, and the tilt
spring 2n + 1. Couplings follow the machine's own supports. Last comes the excess mass of each
pedestal that is heavier in one direction, as the added mass of a spring from it to the ground.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Floats, Ints, stack
from spinward.models import mounts
from spinward.models.batch import Batch
from spinward.models.dynamics.structure.couplings import Couplings, gather_couplings
from spinward.models.dynamics.structure.shaft import is_compressed
from spinward.models.dynamics.structure.springs import (
    COEFFICIENTS,
    LOSS_COLUMN,
    RADIAL,
    RADIAL_COLUMNS,
    TILT,
    TILT_COLUMNS,
    TILT_Y_COLUMNS,
    Route,
    Springs,
)
from spinward.models.dynamics.structure.support_tables import Curve, polynomial_pieces
from spinward.models.machine import Machine

ON_FRAME = -1
"""In `Supports.stands_on`: on no pedestal, so on the housing or the ground."""

# The direct terms, in an order that reshapes to (stiffness or damping, radial or tilt, x or y).
_DIRECT_KEYS = (
    *("stiffness_xx", "stiffness_yy", "tilt_stiffness", "tilt_stiffness_yy"),
    *("damping_xx", "damping_yy", "tilt_damping", "tilt_damping_yy"),
)
_DIRECT_COLUMNS = [COEFFICIENTS.index(key) for key in _DIRECT_KEYS]
_IS_STIFFNESS = np.array(["stiffness" in key for key in COEFFICIENTS])
_IS_DAMPING = np.array(["damping" in key for key in COEFFICIENTS])


@dataclass(frozen=True)
class Supports:
    """The springs, and where they act.

    Attributes
    ----------
    springs
        Their coefficients.
    bearings_at
        Positions along the shaft in m, (designs, bearings).
    stands_on
        For each bearing and pedestal, the pedestal under it, or `ON_FRAME`.
    holds
        Whether each spring has stiffness in x, and in y: (designs, springs, 2).
    count
        The number of bearings, pedestals and mounts.
    couplings
        Where those act.
    uneven_pedestals
        The pedestals whose mass differs between x and y in some design.
    """

    springs: Springs
    bearings_at: Floats
    stands_on: tuple[int, ...]
    holds: Bools
    count: int
    couplings: Couplings
    uneven_pedestals: tuple[int, ...]

    @property
    def coupling_springs(self) -> range:
        """The springs of the couplings."""
        return range(2 * self.count, 2 * (self.count + self.couplings.ends.shape[1]))


def frame_springs(machine: Machine) -> list[int]:
    """The radial springs through which force enters the frame.

    That is the mounts' spring, or else those of all supports that stand on no pedestal.
    """
    supports = machine.supports
    if machine.has("mounts"):
        return [2 * (len(supports) - 1)]
    return [2 * n for n, part in enumerate(supports) if f"{part}.on" not in machine.choices]


def mounts_tilt_spring(machine: Machine) -> int:
    """The spring by which the mounts resist tilt."""
    return 2 * len(machine.supports) - 1


def is_constant_outside_table(machine: Machine, part: str) -> bool:
    """Whether a table keeps its end values. By default one against speed does not, as in ROSS.

    One against frequency does, because a shaft's modes lie far above any shaker test.
    """
    default = "constant" if machine.series(f"{part}.frequencies") else "linear"
    return machine.choices.get(f"{part}.extrapolation", default) == "constant"


def gather_supports(batch: Batch) -> Supports:
    """The supports of every design in a batch, and the route that they need."""
    machine = batch.machine
    tables = {part: _coefficient_table(batch, part) for part in machine.supports}
    tables |= {part: _coupling_table(batch, part) for part in machine.couplings}
    uneven_pedestals = []
    for index, part in enumerate(machine.parts["pedestal"]):
        excess = batch[f"{part}.mass_x"] - batch[f"{part}.mass_y"]
        if excess.any():
            uneven_pedestals.append(index)
            masses = {"added_mass_xx": excess.clip(0), "added_mass_yy": (-excess).clip(0)}
            tables[f"{part}.mass"] = _constant_table(masses)
    count = len(tables)
    stiffness, damping, loss_factor = np.zeros((3, batch.size, count, 2))
    holds = np.zeros((batch.size, count, 2, 2), dtype=bool)
    route = np.zeros(batch.size, dtype=np.intp)
    compressed = batch.once(is_compressed)
    curves = []
    for index, (part, table) in enumerate(tables.items()):
        direct = table[..., _DIRECT_COLUMNS].reshape(*table.shape[:2], 2, 2, 2)
        # The mean over the knots, and over x and y.
        typical = abs(direct).sum(axis=(1, 4)) / (2 * table.shape[1])
        stiffness[:, index] = typical[:, 0]
        damping[:, index] = typical[:, 1]
        loss_factor[:, index] = table[..., LOSS_COLUMN, None].max(axis=1)
        direct_stiffness = direct[:, :, 0]
        holds[:, index] = (direct_stiffness > 0).any(axis=1)

        # A rigid spring has no stretch for any coefficient to act on.
        is_rigid = np.isinf(typical[:, 0])
        if is_rigid.any():
            table[is_rigid[:, RADIAL], :, RADIAL_COLUMNS] = 0
            table[is_rigid[:, TILT], :, TILT_COLUMNS] = 0
            table[is_rigid[:, TILT], :, TILT_Y_COLUMNS] = 0
        route = np.maximum(route, _route_for(table))
        if compressed.any():  # What buckles on these springs then buckles on the true ones.
            stiffest = abs(direct_stiffness).max(axis=(1, 3))
            stiffness[:, index] = np.where(compressed[:, None], stiffest, typical[:, 0])
        curves.append(_curve(batch, part, table))

    shape = (batch.size, 2 * count)
    springs = Springs(
        stiffness=stiffness.reshape(shape),
        damping=damping.reshape(shape),
        loss_factor=loss_factor.reshape(shape),
        curves=tuple(curves),
        route=route,
    )
    return Supports(
        springs=springs,
        bearings_at=stack(batch.size, [batch[f"{part}.at"] for part in machine.parts["bearing"]]),
        stands_on=tuple(_pedestal_under(machine, p) for p in machine.supports if p != "mounts"),
        holds=holds.reshape(*shape, 2),
        count=len(machine.supports),
        couplings=gather_couplings(batch),
        uneven_pedestals=tuple(uneven_pedestals),
    )


def _pedestal_under(machine: Machine, part: str) -> int:
    """The index of the pedestal on which a support stands, or `ON_FRAME`."""
    pedestals = machine.parts["pedestal"]
    name = machine.choices.get(f"{part}.on", "")
    path = f"pedestal.{name}"
    return pedestals.index(path) if path in pedestals else ON_FRAME


def _coefficient_table(batch: Batch, part: str) -> Floats:
    """A support's coefficients with their scales: (designs or 1, knots or 1, coefficients)."""
    stiffness_scale = batch[f"{part}.stiffness_scale"][:, None, None]
    damping_scale = batch[f"{part}.damping_scale"][:, None, None]
    columns = []
    for key in COEFFICIENTS[: TILT_Y_COLUMNS.start]:
        path = f"{part}.{key}"
        if part == "mounts" and not key.startswith("added_mass"):
            column = mounts.total_coefficient(batch, key)
        elif batch.machine.entries(path):
            column = batch.listed(path)
        else:
            column = np.zeros((1, 1))
        columns.append(column)
    columns += columns[TILT_COLUMNS]
    table = np.empty((*np.broadcast(*columns).shape, len(COEFFICIENTS)))
    for index, column in enumerate(columns):
        table[..., index] = column
    return table * np.where(_IS_STIFFNESS, stiffness_scale, np.where(_IS_DAMPING, damping_scale, 1))


def _coupling_table(batch: Batch, part: str) -> Floats:
    """A coupling's coefficients, as a `_coefficient_table`."""
    columns = {key: batch[f"{part}.{key.removesuffix('_xx')}"] for key in _DIRECT_KEYS}
    return _constant_table(columns)


def _constant_table(columns: Mapping[str, Floats]) -> Floats:
    """A `_coefficient_table` with these coefficients, each (designs or 1,), and no others."""
    in_order = np.broadcast_arrays(*(columns.get(key, np.zeros(1)) for key in COEFFICIENTS))
    return np.stack(in_order, axis=1)[:, None]


def _curve(batch: Batch, part: str, table: Floats) -> Curve:
    """The curve through a support's `_coefficient_table`."""
    machine = batch.machine
    frequencies = machine.series(f"{part}.frequencies")
    knots = machine.series(f"{part}.speeds") or frequencies
    pieces = polynomial_pieces(
        knots,
        # A design with a value that is not finite has failed its check, and is never solved.
        np.where(np.isfinite(table), table, 0),
        linear=machine.choices.get(f"{part}.interpolation") == "linear",
        constant_outside=is_constant_outside_table(machine, part),
    )
    return Curve(knots, bool(frequencies), np.broadcast_to(pieces, (batch.size, *pieces.shape[1:])))


def _route_for(table: Floats) -> Ints:
    """The simplest `Route` that a support's `_coefficient_table` allows, for each design."""
    radial = table[..., RADIAL_COLUMNS]
    # Each is (designs, knots, 3), for stiffness, damping and added mass.
    xx, xy, yx, yy = (radial[..., entry::4] for entry in range(4))
    is_isotropic = ((xx == yy) & (xy == -yx)).all(axis=(1, 2))
    is_isotropic &= (table[..., TILT_COLUMNS] == table[..., TILT_Y_COLUMNS]).all(axis=(1, 2))
    is_direct_and_positive = ((xy == 0) & (xx >= 0)).all(axis=(1, 2))
    has_added_mass = xx[..., 2].any(axis=1)
    is_constant = table.shape[1] == 1
    is_fast = is_direct_and_positive & ~has_added_mass & is_constant
    isotropic_route = np.where(is_fast, int(Route.FAST), int(Route.CIRCULAR))
    return np.where(is_isotropic, isotropic_route, int(Route.ELLIPTIC))
