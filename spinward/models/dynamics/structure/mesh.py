"""Where the nodes go. Designs whose nodes play the same roles share a topology, and a solve.

A station is a position that must be a node: the edge of a section, a body, a bearing, a probe, or a
node of a section whose number of elements is fixed.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from spinward.arrays import Floats, Ints, pick
from spinward.limits import MOST_ELEMENTS
from spinward.models.checks import SAME_POSITION
from spinward.models.dynamics.structure.rotor import Rotor
from spinward.models.dynamics.structure.shaft import Sections, composite_cross_section

# The relative error of a natural frequency that an automatic mesh allows, for each of its causes.
TOLERANCE = 1e-4
# The most by which ln EI may change along one element of a taper.
TAPER_STEP = 0.3
# The share of a section's length over which the slope of its taper is measured.
_SLOPE_STEP = 1e-3
# Near buckling a frequency's error grows, so a compression counts this many times over.
_COMPRESSION_WEIGHT = 4
# No section stands under a compression that bends it into more half waves than this.
_MOST_BUCKLES = 8


@dataclass(frozen=True)
class Topology:
    """The node of each section's edge, body, bearing and probe, in a mesh."""

    edges: tuple[int, ...]
    bodies: tuple[int, ...]
    bearings: tuple[int, ...]
    probes: tuple[int, ...]

    @property
    def element_count(self) -> int:
        """The number of beam elements in the whole shaft."""
        return self.edges[-1]


@dataclass(frozen=True)
class Mesh:
    """The mesh of designs that share a topology.

    Attributes
    ----------
    stations
        Their positions in m, (designs, stations). The sections' edges come first.
    station_nodes
        The node of each station, the same in all designs.
    topology
        The same nodes, by their roles.
    """

    stations: Floats
    station_nodes: tuple[int, ...]
    topology: Topology

    @cached_property
    def positions(self) -> Floats:
        """Every node's position in m, (designs, nodes): evenly spaced between the stations."""
        anchor_nodes = sorted(set(self.station_nodes))
        anchor_stations = np.array([self.station_nodes.index(node) for node in anchor_nodes])
        nodes = np.arange(anchor_nodes[-1] + 1)
        # 2.25 means a quarter of the way from anchor 2 to anchor 3.
        anchor_coordinate = np.interp(nodes, anchor_nodes, np.arange(len(anchor_nodes)))
        anchor_below = np.minimum(anchor_coordinate.astype(int), len(anchor_nodes) - 2)
        lower = self.stations[:, anchor_stations[anchor_below]]
        upper = self.stations[:, anchor_stations[anchor_below + 1]]
        positions: Floats = lower + (upper - lower) * (anchor_coordinate - anchor_below)
        return positions


def elements_per_length(sections: Sections, frequency: Floats) -> Floats:
    """How finely to mesh each section, for its shortest bending wave and for its taper.

    The wave number β at the frequency ω follows in closed form, with s = EI/κGA:

        β² = p + √(p² + ω² ρA/EI),   p = [ω² (ρI + ρJ + s ρA) + |N|] / 2EI

    An axial force N shortens the waves, or in tension the stretch that bends beside a load.
    Backward synchronous whirl has the shortest waves, and adds the polar to the rotary inertia.
    Elements of length h raise the frequency by (βh)⁴/1440 through bending, and by (βh)²/24 of the
    share of the energy that is in shear. Each is kept under `TOLERANCE`.

    Parameters
    ----------
    sections
        The shaft.
    frequency
        ω, the highest to resolve, in rad/s, (designs,).

    Returns
    -------
    1/h in 1/m, (designs, sections). It is 0 for a section whose mesh is fixed.
    """
    if all(sections.element_counts):
        return np.zeros_like(sections.length)
    # Both ends of each section, and a point just inside each, for the slope of a taper.
    along = np.array([0, _SLOPE_STEP, 1, 1 - _SLOPE_STEP])
    section = composite_cross_section(sections, np.arange(len(sections.element_counts)), along)
    bending = section.bending_stiffness
    mass = section.mass_per_length

    omega_squared = frequency[:, None, None] ** 2
    s = bending / section.shear_stiffness
    p = omega_squared * (section.rotary_inertia + section.polar_inertia + mass * s) / (2 * bending)
    if sections.tubes.axial_force.any():
        force_per_stiffness = section.axial_force / bending
        most = (_MOST_BUCKLES * np.pi / sections.length[..., None]) ** 2
        for_compression = _COMPRESSION_WEIGHT * np.minimum(-force_per_stiffness, most)
        p = p + np.maximum(force_per_stiffness, for_compression) / 2
    beta_squared = p + np.sqrt(p**2 + omega_squared * mass / bending)
    shear_share = s * beta_squared / (1 + s * beta_squared)
    per_radian_for_bending = (1440 * TOLERANCE) ** -0.25
    per_radian_for_shear = np.sqrt(shear_share / (24 * TOLERANCE))
    per_radian = np.maximum(per_radian_for_bending, per_radian_for_shear)
    for_waves = (np.sqrt(beta_squared) * per_radian).max(axis=-1)

    log_change = abs(np.log(bending[..., 1::2] / bending[..., ::2])).max(axis=-1)
    for_taper = log_change / _SLOPE_STEP / TAPER_STEP / sections.length
    return np.where(sections.element_counts, 0, np.maximum(for_waves, for_taper))


def grouped_meshes(
    rotor: Rotor, frequency: Floats, probes: Floats, group_keys: Ints
) -> Iterator[tuple[Ints, Mesh]]:
    """Mesh every design, and group those that share a topology.

    Parameters
    ----------
    rotor
        The designs.
    frequency
        The highest to resolve, in rad/s, (designs,).
    probes
        Further positions that need a node, in m, (designs, probes).
    group_keys
        (designs, keys). Designs whose rows differ go into different groups.

    Yields
    ------
    The ascending indices of a group's designs, and their mesh.
    """
    sections = rotor.sections
    edges = np.concatenate([np.zeros((len(rotor), 1)), sections.length.cumsum(axis=1)], axis=1)
    fixed_nodes = [
        edges[:, [index]] + sections.length[:, [index]] * np.arange(1, count) / count
        for index, count in enumerate(sections.element_counts)
        if count > 1
    ]
    by_role = [edges, rotor.bodies.at, rotor.supports.bearings_at, probes]  # As in `Topology`.
    stations = np.concatenate([*by_role, *fixed_nodes], axis=1).clip(0, edges[:, -1:])
    nodes = _number_nodes(stations, edges, elements_per_length(sections, frequency))
    role_ends = list(accumulate((positions.shape[1] for positions in by_role), initial=0))
    for designs in _groups_of_equal_rows(np.concatenate([nodes, group_keys], axis=1)):
        station_nodes = tuple(nodes[designs[0]].tolist())
        topology = Topology(*(station_nodes[start:end] for start, end in pairwise(role_ends)))
        yield designs, Mesh(stations[designs], station_nodes, topology)


def _number_nodes(stations: Floats, edges: Floats, per_length: Floats) -> Ints:
    """The node of each station, once every gap between stations has its elements."""
    order = stations.argsort(axis=1, kind="stable")
    ascending = pick(stations, order)
    gaps = ascending[:, 1:] - ascending[:, :-1]
    # A gap's section follows from how many of the inner edges lie below it.
    is_inner_edge = (order > 0) & (order < edges.shape[1] - 1)
    section_of_gap = is_inner_edge.cumsum(axis=1)[:, :-1]
    counts = np.ceil(gaps * pick(per_length, section_of_gap))
    counts = np.maximum(np.fmin(counts, MOST_ELEMENTS + 1), 1).astype(np.intp)
    counts[gaps <= SAME_POSITION * edges[:, -1:]] = 0
    nodes = np.zeros(stations.shape, np.intp)
    nodes[np.arange(len(nodes))[:, None], order[:, 1:]] = counts.cumsum(axis=1)
    return nodes


def _groups_of_equal_rows(table: Ints) -> list[Ints]:
    """The ascending indices of each set of equal rows."""
    if (table == table[:1]).all():  # The usual case, and far cheaper than a sort.
        return [np.arange(len(table))]
    _, group, sizes = np.unique(table, axis=0, return_inverse=True, return_counts=True)
    return np.split(group.ravel().argsort(kind="stable"), sizes.cumsum()[:-1])
