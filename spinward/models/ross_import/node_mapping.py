"""From ROSS's nodes to a machine's parts: sections with layers, bearings, and pedestals."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

from spinward.errors import InputError
from spinward.models.ross_import import elements as e


@dataclass(frozen=True)
class Section:
    """Equal elements from the node `first` on, each of the same tubes."""

    first: int
    count: int
    element_length: float
    tubes: tuple[e.Tube, ...]


def sections(shaft: list[e.ShaftElement], occupied: Collection[int]) -> list[Section]:
    """Runs of equal elements. A node with a part on it ends one, so that the part can follow it."""
    layers: dict[int, list[e.ShaftElement]] = {}
    for element in shaft:
        layers.setdefault(element.node, []).append(element)
    found: list[Section] = []
    for expected, node in enumerate(sorted(layers)):
        first, *others = layers[node]
        if node != expected:
            raise InputError(
                f"{first.source}: the shaft has a gap: nothing starts at node {expected}."
            )
        for other in others:
            if not math.isclose(other.length, first.length, rel_tol=1e-6):
                raise InputError(
                    f"{other.source}: is {other.length:g} m long, but another element between the "
                    f"same nodes is {first.length:g} m."
                )
        tubes = tuple(element.tube for element in layers[node])
        straight = all((t.diameter, t.bore) == (t.end_diameter, t.end_bore) for t in tubes)
        alike = found and found[-1].tubes == tubes and straight and node not in occupied
        if alike and math.isclose(found[-1].element_length, first.length, rel_tol=1e-11):
            found[-1] = replace(found[-1], count=found[-1].count + 1)
        else:
            found.append(Section(node, 1, first.length, tubes))
    return found


def supports(source: e.Source, last: int) -> tuple[list[e.Spring], dict[int, e.Spring | None]]:
    """The springs on the shaft, which ends at node `last`, and the spring under each further node.

    Each comes back with `node` as its upper end. A spring acts the same way from both its ends.
    """
    bearings, others = list[e.Spring](), list[e.Spring]()
    for spring in source.springs:
        if spring.link is not None and spring.link <= last:
            spring = _reversed(spring)
        if spring.link is not None and spring.link <= last:
            raise InputError(
                f"{spring.source}: n_link: joins two nodes of the shaft, which cannot be carried "
                "over: a bearing stands on the ground, the housing or a pedestal."
            )
        (bearings if spring.node <= last else others).append(spring)

    under = _stacks(others, {spring.link for spring in bearings if spring.link is not None})
    for stray in (*others, *(mass for mass in source.masses if mass.node > last)):
        ends = {stray.node, stray.link if isinstance(stray, e.Spring) else None} - {None}
        if loose := ends - under.keys():
            raise InputError(
                f"{stray.source}: stands at node {loose.pop()}, but the shaft ends at node {last}, "
                "and no bearing's n_link leads there."
            )
        if isinstance(stray, e.Mass) and (stray.diametral or stray.polar):
            raise InputError(
                f"{stray.source}: has inertia, but a pedestal neither tilts nor spins."
            )
    return bearings, under


def _stacks(springs: list[e.Spring], carrying: set[int]) -> dict[int, e.Spring | None]:
    """The spring under each of the `carrying` nodes, and under those that they stand on."""
    under: dict[int | None, e.Spring | None] = {None: None}
    # From the ground up, so that the end of a spring that is reached first is its lower one.
    while spring := next((s for s in springs if s.node in under or s.link in under), None):
        springs = [other for other in springs if other is not spring]
        levels = list(under)
        lower = min((end for end in (spring.node, spring.link) if end in under), key=levels.index)
        spring = spring if spring.link == lower else _reversed(spring)
        under[spring.node] = _parallel(under.get(spring.node), spring)
    stacks: dict[int, e.Spring | None] = {}
    for node in sorted(carrying):
        below: int | None = node
        while below is not None and below not in stacks:
            stacks[below] = spring = under.get(below)
            below = spring.link if spring else None
    if springs:
        raise InputError(f"{springs[0].source}: joins nodes that nothing links to the ground.")
    return stacks


def _reversed(spring: e.Spring) -> e.Spring:
    return spring if spring.link is None else replace(spring, node=spring.link, link=spring.node)


def _parallel(first: e.Spring | None, second: e.Spring) -> e.Spring:
    """A pedestal has one spring, so those side by side under it are added."""
    if any(any(values) for key, values in second.coefficients.items() if key[0] == "m"):
        raise InputError(f"{second.source}: mxx to myy cannot be carried over under a pedestal.")
    if first is None:
        return second
    tabled, constant = sorted((first, second), key=lambda spring: -len(spring.speeds))
    if first.link != second.link or len(constant.speeds) > 1:
        raise InputError(
            f"{second.source}: cannot be carried over beside {first.name}: a pedestal stands on "
            "one thing, with at most one table against speed."
        )
    added = {
        key: tuple(value + constant.coefficients[key][0] for value in values)
        for key, values in tabled.coefficients.items()
    }
    return replace(tabled, coefficients=added)
