"""The tables of a file as a JSON Schema, by which editors complete and check its keys."""

from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from spinward.version import FORMAT


class _ForToml(GenerateJsonSchema):
    def nullable_schema(self, schema: Any) -> dict[str, Any]:
        """TOML has no null."""
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> dict[str, Any]:
        """A default in SI is not what one would write."""
        found = self.generate_inner(schema["schema"])
        default = schema.get("default")
        return found | ({"default": default} if isinstance(default, str | int) else {})

    def model_schema(self, schema: Any) -> dict[str, Any]:
        return super().model_schema(schema) | {"additionalProperties": False}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def json_schema(file: type[BaseModel], title: str) -> dict[str, Any]:
    """In draft 7, which TOML editors know best. Units and limits are left to `spinward check`."""
    found = file.model_json_schema(ref_template="#/definitions/{model}", schema_generator=_ForToml)
    found["definitions"] = found.pop("$defs")
    found["properties"]["format"] = {"const": FORMAT}
    return {"$schema": "http://json-schema.org/draft-07/schema#", **found, "title": title}
