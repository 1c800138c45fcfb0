"""Integrals over a shaped bucket.

x runs along the bucket's axis from the spin axis, y along its pin, and z along the spin axis.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.geometry.quadrature import gauss
from spinward.models.geometry.shapes import BucketShape

_ARC_NODES = 8
_NODES_ALONG_HOLE = 14
_NODES_ACROSS_HOLE = 3


@dataclass(frozen=True)
class BucketIntegrals:
    """What a bucket's shape gives without a material, in powers of m, each (designs or 1,).

    Attributes
    ----------
    volume, x, xx, yy, zz
        ∫ dV, ∫ x dV, ∫ x² dV, ∫ y² dV and ∫ z² dV of the metal.
    inner_volume
        What the cup holds, up to its mouth.
    """

    volume: Floats
    x: Floats
    xx: Floats
    yy: Floats
    zz: Floats
    inner_volume: Floats


def bucket_integrals(shape: BucketShape) -> BucketIntegrals:
    """Wall, floor and collar exactly, and the two arcs and the pin's hole by quadrature."""
    wall = _tube(shape.mouth, shape.floor_top, shape.inner_radius, shape.outer_radius)
    floor = _tube(shape.floor_top, shape.bottom, np.zeros(1), shape.outer_radius)
    collar = _tube(shape.mouth, shape.collar_end, shape.outer_radius, shape.collar_radius)
    fillet = _fillet(shape)
    volume, x, xx, yy, zz = wall + floor + collar + _step(shape) + fillet - _hole(shape)
    inner_volume = np.pi * shape.inner_radius**2 * shape.depth - fillet[0]
    return BucketIntegrals(volume, x, xx, yy, zz, inner_volume)


def outside_radius(shape: BucketShape, stations: Floats) -> Floats:
    """The radius in m of the bucket's outside at some stations, both (designs, stations)."""
    step = shape.step[:, None]
    to_step_end = np.clip(shape.collar_end[:, None] + step - stations, 0, step)
    return np.asarray(shape.collar_radius[:, None] - np.sqrt(step**2 - to_step_end**2))


def corner_radius(shape: BucketShape) -> Floats:
    """The distance in m from the spin axis to the outermost point of a bucket that is level."""
    floor_corner = np.hypot(shape.bottom, shape.outer_radius)
    collar_corner = np.hypot(shape.collar_end, shape.collar_radius)
    return np.maximum(floor_corner, collar_corner)


def swept_radius(shape: BucketShape) -> Floats:
    """The farthest in m that a bucket reaches from the spin axis on its way from hanging to level.

    That is when its outer corner is level with the pin, which is farther out than once the bucket
    itself is level.
    """
    floor_arm = np.hypot(shape.bottom - shape.pivot_radius, shape.outer_radius)
    collar_below_pin = np.maximum(shape.collar_end - shape.pivot_radius, 0)
    collar_arm = np.hypot(collar_below_pin, shape.collar_radius)
    return np.asarray(shape.pivot_radius + np.maximum(floor_arm, collar_arm))


def _rings(stations: Floats, widths: Floats, inner: Floats, outer: Floats) -> Floats:
    """The five integrals of thin rings, (5, designs). The arguments are (designs, rings)."""
    volumes = np.pi * (outer**2 - inner**2) * widths
    across = volumes * (outer**2 + inner**2) / 4
    terms = (volumes, volumes * stations, volumes * stations**2, across, across)
    return np.array([term.sum(axis=1) for term in terms])


def _tube(start: Floats, end: Floats, inner: Floats, outer: Floats) -> Floats:
    stations, widths = gauss(start, end, 2)
    return _rings(stations, widths, inner[:, None], outer[:, None])


def _step(shape: BucketShape) -> Floats:
    """The metal between the wall and the concave arc below the collar."""
    angles, weights = gauss(0, np.pi / 2, _ARC_NODES)
    step = shape.step[:, None]
    stations = shape.collar_end[:, None] + step * (1 - np.cos(angles))
    widths = step * np.sin(angles) * weights
    outer = shape.collar_radius[:, None] - step * np.sin(angles)
    return _rings(stations, widths, shape.outer_radius[:, None], outer)


def _fillet(shape: BucketShape) -> Floats:
    """The metal that rounds the corner between the floor and the wall."""
    angles, weights = gauss(0, np.pi / 2, _ARC_NODES)
    fillet = shape.fillet[:, None]
    stations = shape.floor_top[:, None] - fillet * (1 - np.sin(angles))
    widths = fillet * np.cos(angles) * weights
    inner = shape.inner_radius[:, None] - fillet * (1 - np.cos(angles))
    return _rings(stations, widths, inner, shape.inner_radius[:, None])


def _hole(shape: BucketShape) -> Floats:
    """The metal that the pin's hole takes from both sides, as rods along y."""
    hole_radius = shape.pin_diameter[:, None] / 2
    # The step begins square to the axis, so the nodes are split there, and crowd in behind it.
    to_collar_end = (shape.collar_end - shape.pivot_radius)[:, None]
    split = np.arcsin(np.clip(to_collar_end / hole_radius, -1, 1))
    shares, share_weights = gauss(0, 1, _NODES_ALONG_HOLE)
    before = split + np.pi / 2
    behind = np.pi / 2 - split
    angles = np.hstack([split - before * shares, split + behind * shares**2])
    weights = np.hstack([before * share_weights, 2 * behind * shares * share_weights])
    stations = shape.pivot_radius[:, None] + hole_radius * np.sin(angles)
    half_chords = hole_radius * np.cos(angles)
    z, heights = gauss(0, half_chords, _NODES_ACROSS_HOLE)
    # There are two sides, and two signs of z.
    areas = 4 * (half_chords * weights)[..., None] * heights

    y_inner = np.sqrt(shape.inner_radius[:, None, None] ** 2 - z**2)
    y_outer = np.sqrt(outside_radius(shape, stations)[..., None] ** 2 - z**2)
    volumes = areas * (y_outer - y_inner)
    mean_yy = (y_outer**2 + y_outer * y_inner + y_inner**2) / 3
    x = stations[..., None]
    terms = (volumes, volumes * x, volumes * x**2, volumes * mean_yy, volumes * z**2)
    return np.array([term.sum(axis=(1, 2)) for term in terms])
