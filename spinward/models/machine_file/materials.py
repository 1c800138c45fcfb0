"""Materials: their schema, the shipped library, and how a file extends or overrides it."""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Annotated, Any

from pydantic import Field

from spinward import units as u
from spinward.errors import InputError, suggest
from spinward.io.documents import Document
from spinward.io.validation import Table, validate
from spinward.models.machine import Limits
from spinward.models.machine_file.fields import (
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    ZERO_TO_ONE,
    Quantity,
)
from spinward.models.machine_file.schema_life_laws import (
    CreepFatigue,
    SnCurve,
    StrainLife,
    SummedDamage,
)

MACHINE_FILE_ORIGIN = "The machine file"
"""The origin of a value for which a machine file states no source."""


class Material(Table):
    """A material's properties. `based_on` names a library material that supplies the rest."""

    based_on: str | None = None
    family: str | None = None
    youngs_modulus: Annotated[float | None, Quantity(u.STRESS, POSITIVE, "Young's modulus")] = None
    poisson_ratio: Annotated[
        float | None, Quantity(u.NUMBER, Limits(above=-1, at_most=0.5), "Poisson's ratio")
    ] = None
    shear_modulus: Annotated[float | None, Quantity(u.STRESS, POSITIVE, "Shear modulus")] = None
    density: Annotated[float | None, Quantity(u.DENSITY, NOT_NEGATIVE, "Density")] = None
    yield_strength: Annotated[float | None, Quantity(u.STRESS, POSITIVE, "Yield strength")] = None
    ultimate_strength: Annotated[
        float | None, Quantity(u.STRESS, POSITIVE, "Ultimate tensile strength")
    ] = None
    # The upper limit catches "22" written for "22 %".
    elongation: Annotated[
        float | None, Quantity(u.SHARE, Limits(above=0, at_most=2), "Elongation")
    ] = None
    hardening_exponent: Annotated[
        float | None, Quantity(u.NUMBER, ZERO_TO_ONE, "M of the tensile curve")
    ] = None
    calibration_yield: Annotated[
        float | None,
        Quantity(u.STRESS, POSITIVE, "Yield strength of the heat that the life laws describe"),
    ] = None
    yield_ratio: Annotated[
        float, Quantity(u.NUMBER, FRACTION, "χ, yield strength in tension over that in compression")
    ] = 1.0
    fatigue_strength: Annotated[
        float | None,
        Quantity(u.STRESS, POSITIVE, "Reversed bending amplitude that a shaft bears 1e6 times"),
    ] = None
    creep_fatigue: CreepFatigue = Field(default_factory=CreepFatigue)
    summed_damage: SummedDamage | None = None
    fatigue: StrainLife = Field(default_factory=StrainLife)
    sn_curve: SnCurve | None = None
    source: str | None = None
    sources: dict[str, str] = Field(default_factory=dict)


@cache
def library() -> dict[str, Document]:
    """The shipped materials, as their file states them."""
    return tomllib.loads(files(__package__).joinpath("materials.toml").read_text("utf-8"))


def resolve_material(
    name: str, file_materials: Mapping[str, Document], source: str
) -> tuple[Material, dict[str, str]]:
    """Lay a file's values for a material over those of the library.

    Parameters
    ----------
    name
        The material. It starts from the library's entry of this name, or of its `based_on`.
    file_materials
        The file's `[materials]`, as parsed.
    source
        The file's name, for messages.

    Returns
    -------
    The checked material, and the origin of each value, by keys such as "fatigue.scatter".
    """
    changes = file_materials.get(name, {})
    base_name = changes.get("based_on", name)
    if "based_on" in changes and base_name not in library():
        hint = suggest(base_name, library())
        raise InputError(
            f'{source}: materials.{name}.based_on: "{base_name}" is not in the library. {hint}'
        )

    merged: Document = {}
    origins: dict[str, str] = {}
    for entry in (library().get(base_name, {}), changes):
        values = _values_by_dotted_key(entry)
        _check_source_keys(entry, values, location=f"{source}: materials.{name}")
        for key, value in values.items():
            table_name, _, key_in_table = key.rpartition(".")
            table = merged.setdefault(table_name, {}) if table_name else merged
            table[key_in_table] = value
            origins[key] = _origin_of(key, entry, values)
    return validate(Material, merged, source, prefix=f"materials.{name}."), origins


def _values_by_dotted_key(entry: Document) -> dict[str, Any]:
    """A material's values, without the keys that only describe them."""
    values = {}
    for key, value in entry.items():
        if key in ("based_on", "source", "sources"):
            continue
        if isinstance(value, dict):
            for inner_key, inner_value in value.items():
                values[f"{key}.{inner_key}"] = inner_value
        else:
            values[key] = value
    return values


def _check_source_keys(entry: Document, values: Mapping[str, Any], location: str) -> None:
    """Each key of a material's `sources` must name one of its values or tables."""
    table_names = {key.split(".")[0] for key in values}
    for key in entry.get("sources", {}):
        if key not in values and key not in table_names:
            hint = suggest(key, values)
            raise InputError(f"{location}.sources.{key}: names no value here. {hint}")


def _origin_of(key: str, entry: Document, values: Mapping[str, Any]) -> str:
    """The most specific source that is stated: for the value, its table, or the whole material."""
    sources = entry.get("sources", {})
    table_name = key.rpartition(".")[0]
    stated = sources.get(key) or sources.get(table_name) or values.get(f"{table_name}.source")
    return str(stated or entry.get("source", MACHINE_FILE_ORIGIN))
