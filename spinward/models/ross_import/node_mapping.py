"""From ROSS's nodes to a machine's parts: shaft sections with layers, bearings, and pedestals."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from spinward.errors import InputError
from spinward.models.ross_import.elements import (
    Coupling,
    LumpedMass,
    RossRotor,
    ShaftElement,
    Spring,
    Tube,
    with_default_coefficients,
)

# Layers between the same nodes may differ in length by the rounding of a table.
_LAYER_LENGTH_TOLERANCE = 1e-6
# Elements join one section only if that leaves the mesh as it is, to the digits that are written.
_MERGED_LENGTH_TOLERANCE = 1e-11
# A coupling without a length gets this share of the shaft's, so that its ends are two positions.
_LEAST_COUPLING_LENGTH = 1e-5
_GROUND = None


@dataclass(frozen=True)
class Section:
    """A run of equal elements, each of the same concentric `tubes`, or one coupling. In m."""

    first_node: int
    element_count: int
    element_length: float
    tubes: tuple[Tube | Coupling, ...]

    @property
    def last_node(self) -> int:
        """The ROSS node at its far end."""
        return self.first_node + self.element_count

    @property
    def length(self) -> float:
        """In m."""
        return self.element_count * self.element_length

    @property
    def name(self) -> str:
        """Its name in the machine file."""
        return f"nodes-{self.first_node}-{self.last_node}"


def shaft_sections(shaft: Sequence[ShaftElement], occupied_nodes: Collection[int]) -> list[Section]:
    """Merge runs of equal elements into sections.

    Parameters
    ----------
    shaft
        The elements. Those that start at the same node are layers of one another.
    occupied_nodes
        The nodes with a body or a bearing. Each ends a section, so that the part can follow it.

    Returns
    -------
    The sections from node 0 on.
    """
    layers_by_node: dict[int, list[ShaftElement]] = {}
    for element in shaft:
        layers_by_node.setdefault(element.node, []).append(element)

    sections: list[Section] = []
    for expected_node, node in enumerate(sorted(layers_by_node)):
        layers = layers_by_node[node]
        if node != expected_node:
            raise InputError(
                f"{layers[0].location}: the shaft has a gap: nothing starts at node "
                f"{expected_node}. Several shafts, as of a MultiRotor or a CoAxialRotor, cannot be "
                "carried over."
            )
        tubes = tuple(layer.tube for layer in layers)
        has_coupling = any(isinstance(tube, Coupling) for tube in tubes)
        if has_coupling and len(layers) > 1:
            raise InputError(
                f"{layers[1].location}: lies between the same nodes as {layers[0].name}, but a "
                "coupling is all that joins its two ends."
            )
        length = _common_length(layers)
        if has_coupling:
            length = max(length, _LEAST_COUPLING_LENGTH * sum(part.length for part in shaft))
        if sections and node not in occupied_nodes and _continues(sections[-1], tubes, length):
            sections[-1] = replace(sections[-1], element_count=sections[-1].element_count + 1)
        else:
            sections.append(Section(node, element_count=1, element_length=length, tubes=tubes))
    return sections


def bearings_and_pedestals(
    rotor: RossRotor, last_node: int
) -> tuple[list[Spring], dict[int, Spring | None]]:
    """Sort a rotor's springs into those on the shaft, and those under pedestals.

    A spring acts the same way from both its ends, so each is returned with `node` as its upper end.

    Parameters
    ----------
    rotor
        The elements.
    last_node
        The node at the shaft's end. Any higher node is a pedestal.

    Returns
    -------
    The bearings, and for each pedestal's node the spring under it, or None if it has none.
    """
    bearings = []
    off_shaft_springs = []
    for spring in rotor.springs:
        if _links_to_shaft(spring, last_node):
            spring = _reversed(spring)
        if _links_to_shaft(spring, last_node):
            raise InputError(
                f"{spring.location}: n_link: joins two nodes of the shaft, which cannot be carried "
                "over: a bearing stands on the ground, the housing or a pedestal. Nor can several "
                "shafts be, as of a CoAxialRotor."
            )
        if spring.node <= last_node:
            bearings.append(spring)
        else:
            off_shaft_springs.append(spring)

    bearings += [
        _excess_mass(m) for m in rotor.masses if m.node <= last_node and any(m.excess_mass)
    ]
    pedestal_springs = _pedestals_under(bearings, _spring_under_each_node(off_shaft_springs))
    off_shaft_masses = [mass for mass in rotor.masses if mass.node > last_node]
    off_shaft_parts: list[Spring | LumpedMass] = [*off_shaft_springs, *off_shaft_masses]
    for part in off_shaft_parts:
        _check_is_on_pedestals(part, set(pedestal_springs), last_node)
    return bearings, pedestal_springs


def _excess_mass(part: LumpedMass) -> Spring:
    """A body has one mass, so what a point mass has more in one direction is an added mass."""
    excess_x, excess_y = part.excess_mass
    coefficients = with_default_coefficients({"mxx": (excess_x,), "myy": (excess_y,)})
    return Spring(part.location, f"{part.name} excess", part.node, coefficients)


def _common_length(layers: Sequence[ShaftElement]) -> float:
    """The length that all elements between two nodes must have."""
    length = layers[0].length
    for layer in layers[1:]:
        if not math.isclose(layer.length, length, rel_tol=_LAYER_LENGTH_TOLERANCE):
            raise InputError(
                f"{layer.location}: is {layer.length:g} m long, but another element between the "
                f"same nodes is {length:g} m."
            )
    return length


def _continues(section: Section, tubes: tuple[Tube | Coupling, ...], length: float) -> bool:
    """Whether an element is one more of a section's."""
    if tubes != section.tubes or any(
        isinstance(tube, Coupling) or tube.is_tapered for tube in tubes
    ):
        return False
    return math.isclose(section.element_length, length, rel_tol=_MERGED_LENGTH_TOLERANCE)


def _links_to_shaft(spring: Spring, last_node: int) -> bool:
    return spring.linked_node is not None and spring.linked_node <= last_node


def _reversed(spring: Spring) -> Spring:
    """The spring with its ends swapped, unless one of them is the ground."""
    if spring.linked_node is None:
        return spring
    return replace(spring, node=spring.linked_node, linked_node=spring.node)


def _spring_under_each_node(springs: Sequence[Spring]) -> dict[int, Spring]:
    """Orient springs from the ground up: the end of each that is reached first is its lower one."""
    spring_under: dict[int, Spring] = {}
    remaining = list(springs)
    while remaining:
        reached = [_GROUND, *spring_under]
        touching = (s for s in remaining if s.node in reached or s.linked_node in reached)
        spring = next(touching, None)
        if spring is None:
            raise InputError(
                f"{remaining[0].location}: joins nodes that nothing links to the ground."
            )
        remaining = [other for other in remaining if other is not spring]
        lower_end = next(node for node in reached if node in (spring.node, spring.linked_node))
        if spring.linked_node != lower_end:
            spring = _reversed(spring)
        spring_under[spring.node] = _in_parallel(spring_under.get(spring.node), spring)
    return spring_under


def _pedestals_under(
    bearings: Sequence[Spring], spring_under: dict[int, Spring]
) -> dict[int, Spring | None]:
    """Each node that carries a bearing, directly or through others, with the spring under it."""
    pedestal_springs: dict[int, Spring | None] = {}
    for bearing in bearings:
        node = bearing.linked_node
        while node is not None and node not in pedestal_springs:
            spring = spring_under.get(node)
            pedestal_springs[node] = spring
            node = spring.linked_node if spring else _GROUND
    return pedestal_springs


def _in_parallel(first: Spring | None, second: Spring) -> Spring:
    """A pedestal has one spring, so those side by side under it are added."""
    for key, values in second.coefficients.items():
        if key.startswith("m") and any(values):
            raise InputError(
                f"{second.location}: mxx to myy cannot be carried over under a pedestal."
            )
    if first is None:
        return second
    tabulated, constant = sorted((first, second), key=lambda spring: -len(spring.speeds))
    if first.linked_node != second.linked_node or len(constant.speeds) > 1:
        raise InputError(
            f"{second.location}: cannot be carried over beside {first.name}: a pedestal stands on "
            "one thing, with at most one table against speed."
        )
    sums = {}
    for key, values in tabulated.coefficients.items():
        sums[key] = tuple(value + constant.coefficients[key][0] for value in values)
    return replace(tabulated, coefficients=sums)


def _check_is_on_pedestals(part: Spring | LumpedMass, pedestals: set[int], last_node: int) -> None:
    """Refuse a part off the shaft that no bearing leads to, or that a pedestal cannot model."""
    nodes = {part.node}
    if isinstance(part, Spring) and part.linked_node is not None:
        nodes.add(part.linked_node)
    unconnected = nodes - pedestals
    if unconnected:
        raise InputError(
            f"{part.location}: stands at node {unconnected.pop()}, but the shaft ends at node "
            f"{last_node}, and no bearing's n_link leads there."
        )
    if isinstance(part, LumpedMass) and (part.diametral_inertia or part.polar_inertia):
        raise InputError(f"{part.location}: has inertia, but a pedestal neither tilts nor spins.")
