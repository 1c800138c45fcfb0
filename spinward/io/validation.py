"""What machine and study schemas share: strict tables, and errors written for people."""

from collections.abc import Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from spinward.errors import InputError, all_at_once, suggest
from spinward.io.documents import Document
from spinward.units import quote

# For each type of pydantic's errors, what was expected in the words of TOML.
_EXPECTED_BY_ERROR_TYPE = {
    "bool_type": "true or false",
    "dict_type": "a table",
    "int_type": "a whole number",
    "list_type": "a list",
    "model_type": "one table, in single brackets",
    "string_type": "text in quotes",
}


class UnknownKeyError(InputError):
    """A key that its table does not have."""

    def __init__(self, key: str, allowed: Sequence[str]) -> None:
        super().__init__(f"is no known key. {suggest(key, allowed)}")
        self.key = key


class Table(BaseModel):
    """A TOML table that converts nothing by guessing, and refuses keys that it does not know."""

    model_config = ConfigDict(strict=True, frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, table: Any) -> Any:
        if isinstance(table, dict):
            for key in table:
                if key not in cls.model_fields:
                    raise UnknownKeyError(key, list(cls.model_fields))
        return table


AnyTable = TypeVar("AnyTable", bound=Table)


def validate(schema: type[AnyTable], document: Document, source: str, prefix: str = "") -> AnyTable:
    """Check a document against a schema.

    Parameters
    ----------
    schema
        The table that the document must be.
    document
        A parsed file, or one table of it.
    source
        The file's name, for messages.
    prefix
        The path of that table in its file, with a closing dot, for messages.

    Returns
    -------
    The checked table, with its quantities in SI.

    Raises
    ------
    InputError
        With a line for each problem, which names the file, the key and what is allowed.
    """
    try:
        return schema.model_validate(document)
    except ValidationError as error:
        problems = [_describe_problem(problem, document) for problem in error.errors()]
    raise all_at_once([f"{source}: {prefix}{problem}" for problem in problems])


def _describe_problem(problem: ErrorDetails, document: Document) -> str:
    """One of pydantic's errors as "dotted.path: what is wrong"."""
    keys = _keys_to(problem["loc"], document)
    validator_error = problem.get("ctx", {}).get("error")
    if isinstance(validator_error, UnknownKeyError):
        keys.append(validator_error.key)
    if validator_error is not None:
        text = str(validator_error)
    elif problem["type"] == "missing":
        text = "is missing, and has no default."
    elif problem["type"] in ("too_short", "string_too_short"):
        text = "is empty."
    else:
        text = f"found {quote(problem['input'])}; expected {_describe_expected(problem, keys)}."
    return f"{'.'.join(keys)}: {text}" if keys else text


def _describe_expected(problem: ErrorDetails, keys: Sequence[str]) -> str:
    """What should stand in place of a wrong value."""
    in_pydantic_words = problem["msg"].removeprefix("Input should be ")
    expected = _EXPECTED_BY_ERROR_TYPE.get(problem["type"], in_pydantic_words)
    if problem["type"] != "list_type":
        return expected
    if isinstance(problem["input"], dict):
        return f"{expected}, in double brackets: [[{keys[-1]}]]"
    return f"{expected}, in brackets"


def _keys_to(location: Sequence[int | str], document: Document) -> list[str]:
    """The keys of a location, with each list entry under its name or its number from 1."""
    keys = []
    value: Any = document
    for step in location:
        if isinstance(step, int):
            value = value[step]
            name = value.get("name") if isinstance(value, dict) else None
            keys.append(name if name and isinstance(name, str) else str(step + 1))
        else:
            value = value.get(step) if isinstance(value, dict) else None
            keys.append(step)
    return keys
