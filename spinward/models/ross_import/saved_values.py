"""The values in one table of a saved ROSS rotor, in the forms that its versions wrote."""

import math
import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass

from spinward.errors import InputError
from spinward.io.documents import Document
from spinward.models.ross_import.elements import Material
from spinward.units import quote

AXIAL_KEYS = ("kzz", "czz", "mzz", "mz")
"""Terms along the shaft, which have no effect on lateral motion."""

_COSMETIC_KEYS = ("tag", "color", "scale_factor")
# What each of these keys would add to the model, if it were not 0.
_UNMODELLED_EFFECTS = {
    "torque": "coupling by a torque",
    "modal_damping_ratio": "modal damping",
    "default_damping_ratio": "modal damping",
}
# Old versions wrote NumPy's numbers as text, such as "np.float64(0.25)".
_NUMPY_SCALAR = re.compile(r"np\.\w+\((.*)\)")


@dataclass(frozen=True)
class SavedElement:
    """A table named `<class_name>_<tag>`, without its null values. `location` is for messages."""

    location: str
    class_name: str
    tag: str
    table: Document


def read_number(table: Document, key: str, default: float | None = None) -> float:
    """The finite number under a key, which must exist unless it has a default."""
    return _to_number(table.get(key, default), key)


def read_numbers(table: Document, key: str) -> tuple[float, ...]:
    """The numbers under a key that holds one, or a list of at least one."""
    value = table[key]
    if isinstance(value, list) and value:
        return tuple(_to_number(entry, key) for entry in value)
    return (_to_number(value, key),)


def read_node(table: Document, key: str = "n") -> int:
    """The node under a key, counted from 0."""
    number = read_number(table, key)
    if number < 0 or not number.is_integer():
        raise InputError(f"{key}: found {number:g}; expected a node's number, from 0.")
    return int(number)


def read_material(table: object) -> Material:
    """The material in an element's table of that name."""
    if not isinstance(table, dict):
        raise InputError(f"found {quote(table)}; expected a table with rho, E and G_s.")
    return Material(
        name=str(table.get("name") or "material"),
        density=read_number(table, "rho"),
        youngs_modulus=read_number(table, "E"),
        shear_modulus=read_number(table, "G_s"),
    )


def is_zero(value: object) -> bool:
    """Whether a value, or every value in a list, is 0."""
    if isinstance(value, list):
        return all(map(is_zero, value))
    return value in (0, "0", "0.0")


def refuse_other_keys(table: Document, converted_keys: Collection[str]) -> None:
    """Raise an `InputError` that names each key which has an effect, but is not converted."""
    harmless_keys = {*converted_keys, *_COSMETIC_KEYS, *AXIAL_KEYS}
    sentences = []
    for key, value in table.items():
        if key not in harmless_keys and not is_zero(value):
            effect = _UNMODELLED_EFFECTS.get(key, "such setting")
            sentences.append(
                f"{key}: found {quote(value)}, which cannot be carried over: Spinward has no "
                f"{effect}."
            )
    if sentences:
        raise InputError(" ".join(sentences))


def _to_number(value: object, key: str) -> float:
    if value is None:
        raise InputError(f"{key}: is missing.")
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        with suppress(ValueError, OverflowError):
            number = float(_NUMPY_SCALAR.sub(r"\1", str(value)))
            if math.isfinite(number):
                return number
    raise InputError(f"{key}: found {quote(value)}; expected a finite number.")
