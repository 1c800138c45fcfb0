"""What machine and study schemas share: strict tables, and errors written for people."""

from collections.abc import Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from spinward.errors import InputError, all_at_once, suggest
from spinward.io.documents import Document
from spinward.units import quote

_EXPECTED = {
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
    def _refuse_unknown_keys(cls, found: Any) -> Any:
        for key in found if isinstance(found, dict) else ():
            if key not in cls.model_fields:
                raise UnknownKeyError(key, list(cls.model_fields))
        return found


AnyTable = TypeVar("AnyTable", bound=Table)


def validate(schema: type[AnyTable], document: Document, source: str, prefix: str = "") -> AnyTable:
    """Check a document, or raise one error with a line for each problem in it."""
    try:
        return schema.model_validate(document)
    except ValidationError as error:
        problems = [_describe(problem, document) for problem in error.errors()]
    raise all_at_once([f"{source}: {prefix}{problem}" for problem in problems])


def _describe(problem: ErrorDetails, document: Document) -> str:
    keys = _keys(problem["loc"], document)
    context = problem.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, UnknownKeyError):
        keys.append(cause.key)
    if cause is not None:
        text = str(cause)
    elif problem["type"] == "missing":
        text = "is missing, and has no default."
    elif problem["type"] in ("too_short", "string_too_short"):
        text = "is empty."
    else:
        expected = _EXPECTED.get(problem["type"], problem["msg"].removeprefix("Input should be "))
        if problem["type"] == "list_type":
            is_table = isinstance(problem["input"], dict)
            expected += f", in double brackets: [[{keys[-1]}]]" if is_table else ", in brackets"
        text = f"found {quote(problem['input'])}; expected {expected}."
    return f"{'.'.join(keys)}: {text}" if keys else text


def _keys(location: Sequence[int | str], document: Any) -> list[str]:
    """A location as a dotted path, with each list entry under its name or its number from 1."""
    keys = []
    for step in location:
        if isinstance(step, int):
            document = document[step]
            name = document.get("name") if isinstance(document, dict) else None
            keys.append(name if name and isinstance(name, str) else str(step + 1))
        else:
            document = document.get(step) if isinstance(document, dict) else None
            keys.append(step)
    return keys
