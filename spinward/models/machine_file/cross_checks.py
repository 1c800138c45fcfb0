"""How a machine file's parts refer to each other, and which keys exclude each other.

An input that the file's other keys leave without effect is removed, so that no study can vary it.
"""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from spinward.errors import InputError, suggest
from spinward.io.validation import Table
from spinward.limits import MOST_ELEMENTS
from spinward.models.machine import Input
from spinward.models.machine_file.schema import MachineFile, Unbalance
from spinward.models.machine_file.schema_supports import Bearing, Mounts, Pedestal, Spring

Parts = Mapping[str, Mapping[str, Table]]
Inputs = dict[str, Input]

_AXES = ("speeds", "frequencies")
_BOLT_CIRCLE = ("count", "bolt_circle_diameter", "each")


def connect(file: MachineFile, parts: Parts, inputs: Inputs) -> None:
    """Check the links between parts, and let what has no value of its own follow its leader."""
    _mesh(file)
    _frame(file, parts["body"], inputs)
    _pedestals(parts, inputs)
    for path, section in zip(parts["shaft"], file.shaft, strict=True):
        tubes = [path, *(f"{path}.layer.{n + 1}" for n in range(len(section.layer)))]
        for (under, tube), layer in zip(pairwise(tubes), section.layer, strict=True):
            if "bore" not in layer.model_fields_set:
                follow(inputs, f"{tube}.bore", f"{under}.diameter")
                if layer.end_bore is None:
                    follow(inputs, f"{tube}.end_bore", f"{under}.end_diameter")
    for path, table in (entry for entries in parts.values() for entry in entries.items()):
        if isinstance(table, Mounts):
            _bolt_circle(table, inputs)
        if isinstance(table, Spring):
            _lists(path, table)
            _directions(path, table, inputs)
        if isinstance(table, Unbalance) and not table.model_fields_set & {"amount", "grade"}:
            raise InputError(f"{path}.amount: is missing. Give an amount or a grade.")


def follow(inputs: Inputs, path: str, leader: str) -> None:
    inputs[path] = replace(inputs[path], value=0.0, follows=(leader,))


def remove(inputs: Inputs, path: str) -> None:
    for each in [each for each in inputs if path in (each, each.rpartition(".")[0])]:
        del inputs[each]


def _mesh(file: MachineFile) -> None:
    if (count := sum(section.elements or 1 for section in file.shaft)) > MOST_ELEMENTS:
        raise InputError(
            f"shaft: its sections have {count:,} elements in all; allowed: at most "
            f"{MOST_ELEMENTS:,}. Lower `elements`, or leave it out."
        )


def _frame(file: MachineFile, bodies: Mapping[str, Table], inputs: Inputs) -> None:
    if file.housing and not file.mounts:
        raise InputError(
            "mounts: is missing, and [housing] needs [mounts] to stand on. "
            "For bearings on the ground, leave out both."
        )
    if file.mounts and not file.housing:
        raise InputError("housing: is missing, and [mounts] need a [housing] to carry.")
    if file.bucket and file.disc:
        raise InputError("disc: a rotor has either buckets or a disc. Leave out one of the two.")
    carrier = file.bucket or file.disc
    if carrier and f"body.{carrier.on}" not in bodies:
        hint = suggest(carrier.on, [path.removeprefix("body.") for path in bodies])
        key = "bucket.on" if file.bucket else "disc.on"
        raise InputError(f'{key}: "{carrier.on}" is no [[body]]. {hint}')
    if file.containment and file.containment.carried_by == "housing" and not file.housing:
        raise InputError('containment.carried_by: found "housing", but there is no [housing].')
    if file.containment and file.containment.at is None and (carrier or file.housing):
        leader = f"body.{carrier.on}.at" if carrier else "housing.at"
        follow(inputs, "containment.at", leader)


def _pedestals(parts: Parts, inputs: Inputs) -> None:
    """Each carries a bearing, perhaps through other pedestals, and by default stands at it."""
    pedestals, stands_on = parts["pedestal"], {}
    for path, table in {**parts["bearing"], **pedestals}.items():
        if isinstance(table, Bearing | Pedestal) and table.on:
            stands_on[path] = f"pedestal.{table.on}"
            if stands_on[path] not in pedestals:
                hint = suggest(table.on, [each.removeprefix("pedestal.") for each in pedestals])
                raise InputError(f'{path}.on: "{table.on}" is no [[pedestal]]. {hint}')
    carried: dict[str, str] = {}
    for bearing in parts["bearing"]:
        chain = [bearing]
        while below := stands_on.get(chain[-1]):
            if below in chain:
                raise InputError(f"{chain[-1]}.on: makes {below} stand on itself.")
            chain.append(below)
            carried.setdefault(below, bearing)
    for path in pedestals:
        if path not in carried:
            name = path.removeprefix("pedestal.")
            raise InputError(f'{path}: carries no bearing. Give a [[bearing]] `on = "{name}"`.')
        if inputs[f"{path}.at"].value is None:
            follow(inputs, f"{path}.at", f"{carried[path]}.at")


def _bolt_circle(mounts: Mounts, inputs: Inputs) -> None:
    given = mounts.model_fields_set
    if not given & set(_BOLT_CIRCLE):
        for key in _BOLT_CIRCLE:
            remove(inputs, f"mounts.{key}")
        return
    for key in _BOLT_CIRCLE:
        if key not in given:
            raise InputError(
                f"mounts.{key}: is missing. Mounts on a bolt circle need count, "
                "bolt_circle_diameter and [mounts.each]."
            )
    for key in Mounts.model_fields:
        if ("stiffness" in key or "damping" in key) and not key.endswith("_scale"):
            if key in given:
                raise InputError(
                    f"mounts.{key}: follows from [mounts.each] and the bolt circle. Leave it out."
                )
            remove(inputs, f"mounts.{key}")


def _lists(path: str, spring: Spring) -> None:
    axes = [key for key in _AXES if getattr(spring, key)]
    if len(axes) > 1:
        raise InputError(f"{path}: has both speeds and frequencies. Its lists can follow only one.")
    values = dict(spring)
    if isinstance(spring, Mounts) and spring.each:
        values |= {f"each.{key}": value for key, value in spring.each}
    lists = {key: v for key, v in values.items() if isinstance(v, tuple) and key not in _AXES}
    if axes and not lists:
        raise InputError(f"{path}.{axes[0]}: has no list of values to go with it.")
    for key, listed in lists.items():
        if not axes:
            raise InputError(f"{path}.{key}: is a list, so {path} needs speeds or frequencies.")
        if len(listed) != len(values[axes[0]]):
            raise InputError(
                f"{path}.{key}: found {len(listed)} values; expected {len(values[axes[0]])}, one "
                f"for each of {path}.{axes[0]}."
            )


def _directions(path: str, spring: Spring, inputs: Inputs) -> None:
    given = spring.model_fields_set
    for key in ("stiffness", "damping"):
        own = {f"{key}_xx", f"{key}_yy"}
        if own <= given and key in given:
            raise InputError(f"{path}.{key}: has no effect beside {key}_xx and {key}_yy.")
        if own <= given:
            remove(inputs, f"{path}.{key}")
        elif own & given and key not in given:
            raise InputError(
                f"{path}.{min(own - given)}: is missing. Give both directions, or `{key}` for the "
                "one that is left out."
            )
