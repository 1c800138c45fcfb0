"""Bearings, pedestals and mounts, in that order. Each is two springs: radial, then tilt."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from spinward.arrays import Bools, Floats, Ints, stack
from spinward.models import mounts
from spinward.models.batch import Batch
from spinward.models.dynamics.structure.support_tables import Curve, through
from spinward.models.machine import Machine

_LAWS = ("stiffness", "damping", "added_mass")
_KEYS = [f"{law}_{axes}" for law in _LAWS for axes in ("xx", "xy", "yx", "yy")]
_KEYS += ["tilt_stiffness", "tilt_damping", "loss_factor"]
_STIFFNESSES, _DAMPERS = [0, 1, 2, 3, 12], [4, 5, 6, 7, 13]


class Route(IntEnum):
    """How a design is solved."""

    FAST = 0  # Constant isotropic springs and dampers.
    CIRCULAR = 1  # The same in all directions, so still in complex coordinates.
    ELLIPTIC = 2  # The full system in x and y.


@dataclass(frozen=True)
class Springs:
    """Arrays of (designs, springs), and each support's exact coefficients as a curve.

    On the fast route the arrays say all. Otherwise they are typical values, and `stiffness` only
    serves to define coordinates. Rigid is infinite.
    """

    stiffness: Floats
    damping: Floats
    loss_factor: Floats
    curves: tuple[Curve, ...]
    route: Ints

    def knots(self, by_frequency: bool) -> Floats:
        """The points of all tables against frequency, or of all against speed."""
        points = [p for c in self.curves if c.by_frequency == by_frequency for p in c.knots]
        return np.unique(np.array(points, dtype=float))

    @property
    def depend_on_frequency(self) -> bool:
        return bool(self.loss_factor.any()) or any(c.by_frequency for c in self.curves)

    def coefficients(self, rows: Ints, speed: Floats, frequency: Floats) -> Floats:
        """K, C and M of each spring: (3, len(rows), springs, 2, 2). C holds the damper ηk/ω."""
        values = np.stack([curve.at(rows, speed, frequency) for curve in self.curves], axis=1)
        laws = np.zeros((3, *values.shape[:2], 2, 2, 2))
        laws[..., 0, :, :] = np.moveaxis(values[..., :12].reshape(*values.shape[:2], 3, 2, 2), 2, 0)
        laws[:2, :, :, 1] = np.moveaxis(values[..., 12:14], 2, 0)[..., None, None] * np.eye(2)
        loss = values[..., 14].clip(0, 1) / frequency[:, None]
        laws[1] += loss[..., None, None, None] * (laws[0] + laws[0].mT) / 2
        return laws.reshape(3, len(rows), 2 * len(self.curves), 2, 2)


@dataclass(frozen=True)
class Supports:
    """The springs, and where they act.

    Attributes:
        stands_on: For each bearing and pedestal, the pedestal under it, or −1.
        holds: Whether each spring has stiffness in x, and in y: (designs, springs, 2).
    """

    springs: Springs
    bearings_at: Floats
    stands_on: tuple[int, ...]
    holds: Bools


def on_frame(machine: Machine) -> list[int]:
    """The radial springs through which force enters the frame."""
    every = machine.supports
    if machine.has("mounts"):
        return [2 * len(every) - 2]
    return [2 * n for n, part in enumerate(every) if f"{part}.on" not in machine.choices]


def levels_off(machine: Machine, part: str) -> bool:
    """Whether a table keeps its end values. By default one against speed does not, as in ROSS.

    One against frequency does, because a shaft's modes lie far above any shaker test.
    """
    default = "constant" if machine.series(f"{part}.frequencies") else "linear"
    return machine.choices.get(f"{part}.extrapolation", default) == "constant"


def gather(batch: Batch) -> Supports:
    machine, every = batch.machine, batch.machine.supports
    stiffness, damping, loss = np.zeros((3, batch.size, len(every), 2))
    holds = np.zeros((batch.size, len(every), 2, 2), dtype=bool)
    route, curves = np.zeros(batch.size, dtype=np.intp), []
    for index, part in enumerate(every):
        values = _values(batch, part)
        direct = values[..., [0, 3, 12, 12, 4, 7, 13, 13]].reshape(*values.shape[:2], 2, 2, 2)
        stiffness[:, index], damping[:, index] = abs(direct).mean(axis=(1, 4)).swapaxes(0, 1)
        holds[:, index], loss[:, index] = (direct[:, :, 0] > 0).any(1), values[..., 14:].max(1)
        # A rigid spring has no stretch for any coefficient to act on.
        rigid = np.isinf(stiffness[: len(values), index]).repeat([12, 2], axis=1)[:, None]
        values[..., :14] = np.where(rigid, 0, values[..., :14])
        route = np.maximum(route, _route(values))
        speeds, frequencies = (machine.series(f"{part}.{key}") for key in ("speeds", "frequencies"))
        linear = machine.choices[f"{part}.interpolation"] == "linear"
        # A design with a value that is not finite has failed its check, and is never solved.
        knots = speeds or frequencies
        pieces = through(knots, np.nan_to_num(values), linear, levels_off(machine, part))
        pieces = np.broadcast_to(pieces, (batch.size, *pieces.shape[1:]))
        curves.append(Curve(knots, bool(frequencies), pieces))

    pedestals = machine.parts["pedestal"]
    below = [f"pedestal.{machine.choices.get(f'{p}.on', '')}" for p in every if p != "mounts"]
    shape = (batch.size, 2 * len(every))
    return Supports(
        Springs(
            stiffness.reshape(shape),
            damping.reshape(shape),
            loss.reshape(shape),
            tuple(curves),
            route,
        ),
        stack(batch.size, [batch[f"{part}.at"] for part in machine.parts["bearing"]]),
        tuple(pedestals.index(path) if path in pedestals else -1 for path in below),
        holds.reshape(*shape, 2),
    )


def _values(batch: Batch, part: str) -> Floats:
    """A support's coefficients with their scales: (designs or 1, knots or 1, coefficients)."""

    def listed(key: str) -> Floats:
        if part == "mounts" and not key.startswith("added_mass"):
            return mounts.total(batch, key)
        path = f"{part}.{key}"
        return batch.listed(path) if batch.machine.entries(path) else np.zeros((1, 1))

    columns = [listed(key) for key in _KEYS]
    for indices, scale in ((_STIFFNESSES, "stiffness_scale"), (_DAMPERS, "damping_scale")):
        factor = batch[f"{part}.{scale}"][:, None]
        for index in indices:
            columns[index] = columns[index] * factor
    return np.stack(np.broadcast_arrays(*columns), axis=2)


def _route(values: Floats) -> Ints:
    xx, xy, yx, yy = (values[..., index:12:4] for index in range(4))
    circular = ((xx == yy) & (xy == -yx)).all(axis=(1, 2))
    plain = ((xy == 0) & (xx >= 0)).all(axis=(1, 2)) & ~xx[..., 2].any(axis=1)
    fast = plain & (values.shape[1] == 1)
    return np.where(circular, np.where(fast, Route.FAST, Route.CIRCULAR), Route.ELLIPTIC)
