"""Materials: their schema, the shipped library, and how a file extends or overrides it."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Annotated, Any

from pydantic import Field

from spinward import units as u
from spinward.errors import InputError, suggest
from spinward.io.documents import Document
from spinward.io.validation import Table, validate
from spinward.models.machine import Limits
from spinward.models.machine_file.fields import FRACTION, NOT_NEGATIVE, POSITIVE, Quantity
from spinward.models.machine_file.schema_life_laws import (
    CreepFatigue,
    Fatigue,
    SnCurve,
    SummedDamage,
)

Q = Quantity
Maybe = float | None


class Material(Table):
    based_on: str | None = None
    family: str | None = None
    youngs_modulus: Annotated[Maybe, Q(u.STRESS, POSITIVE, "Young's modulus")] = None
    poisson_ratio: Annotated[
        Maybe, Q(u.NUMBER, Limits(above=-1, at_most=0.5), "Poisson's ratio")
    ] = None
    shear_modulus: Annotated[Maybe, Q(u.STRESS, POSITIVE, "Shear modulus")] = None
    density: Annotated[Maybe, Q(u.DENSITY, NOT_NEGATIVE, "Density")] = None
    yield_strength: Annotated[Maybe, Q(u.STRESS, POSITIVE, "Yield strength")] = None
    ultimate_strength: Annotated[Maybe, Q(u.STRESS, POSITIVE, "Ultimate tensile strength")] = None
    # The upper limit catches "22" written for "22 %".
    elongation: Annotated[Maybe, Q(u.SHARE, Limits(above=0, at_most=2), "Elongation")] = None
    hardening_exponent: Annotated[
        Maybe, Q(u.NUMBER, Limits(at_least=0, at_most=1), "M of the tensile curve")
    ] = None
    calibration_yield: Annotated[
        Maybe, Q(u.STRESS, POSITIVE, "Yield strength of the heat that the life laws describe")
    ] = None
    yield_ratio: Annotated[
        float, Q(u.NUMBER, FRACTION, "χ, yield strength in tension over that in compression")
    ] = 1.0
    fatigue_strength: Annotated[
        Maybe, Q(u.STRESS, POSITIVE, "Reversed bending amplitude that a shaft bears 1e6 times")
    ] = None
    creep_fatigue: CreepFatigue = Field(default_factory=CreepFatigue)
    summed_damage: SummedDamage | None = None
    fatigue: Fatigue = Field(default_factory=Fatigue)
    sn_curve: SnCurve | None = None
    source: str | None = None
    sources: dict[str, str] = Field(default_factory=dict)


@cache
def library() -> dict[str, Document]:
    """The shipped materials, as their file states them."""
    return tomllib.loads(files(__package__).joinpath("materials.toml").read_text("utf-8"))


def resolve(name: str, own: dict[str, Document], source: str) -> tuple[Material, dict[str, str]]:
    """A material with a file's changes laid over the library's, and where each value is from."""
    changes = own.get(name, {})
    base = changes.get("based_on", name)
    if "based_on" in changes and base not in library():
        hint = suggest(base, library())
        raise InputError(
            f'{source}: materials.{name}.based_on: "{base}" is not in the library. {hint}'
        )
    merged: Document = {}
    origins: dict[str, str] = {}
    for layer in (library().get(base, {}), changes):
        values = _values(layer)
        sources = layer.get("sources", {})
        for key in sources.keys() - values.keys() - {key.split(".")[0] for key in values}:
            hint = suggest(key, values)
            raise InputError(
                f"{source}: materials.{name}.sources.{key}: names no value here. {hint}"
            )
        for key, value in values.items():
            table, _, leaf = key.rpartition(".")
            (merged.setdefault(table, {}) if table else merged)[leaf] = value
            stated = sources.get(key) or sources.get(table) or values.get(f"{table}.source")
            origins[key] = stated or layer.get("source", OWN)
    return validate(Material, merged, source, f"materials.{name}."), origins


OWN = "The machine file"


def _values(material: Document) -> dict[str, Any]:
    """A material's values under dotted keys, without the keys that only describe them."""
    values: dict[str, Any] = {}
    for key, value in material.items():
        if key in ("based_on", "source", "sources"):
            continue
        inner = {f"{key}.{k}": v for k, v in value.items()} if isinstance(value, dict) else None
        values |= {key: value} if inner is None else inner
    return values
