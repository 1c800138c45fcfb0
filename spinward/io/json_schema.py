"""The schema of a TOML file as a JSON Schema, by which editors complete and check its keys."""

from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from spinward.version import FORMAT


class _TomlSchemaGenerator(GenerateJsonSchema):
    """Pydantic's generator, adapted to what a user can write in a TOML file."""

    def nullable_schema(self, schema: Any) -> dict[str, Any]:
        """Offer no null, since TOML has none."""
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> dict[str, Any]:
        """Leave out the default of a quantity, which is in SI and not what one would write."""
        field_schema = self.generate_inner(schema["schema"])
        default = schema.get("default")
        if isinstance(default, str | int):
            return field_schema | {"default": default}
        return field_schema

    def model_schema(self, schema: Any) -> dict[str, Any]:
        """Forbid unknown keys."""
        return super().model_schema(schema) | {"additionalProperties": False}

    def field_title_should_be_set(self, schema: Any) -> bool:
        """Give keys no title, which would only repeat their names."""
        return False


def json_schema(model: type[BaseModel], title: str) -> dict[str, Any]:
    """Export the schema of a whole file. Units and limits are left to `spinward check`.

    Parameters
    ----------
    model
        The schema of the file's top level.
    title
        What an editor calls such a file.

    Returns
    -------
    A JSON Schema in draft 7, which TOML editors know best.
    """
    schema = model.model_json_schema(
        ref_template="#/definitions/{model}", schema_generator=_TomlSchemaGenerator
    )
    schema["definitions"] = schema.pop("$defs")
    schema["properties"]["format"] = {"const": FORMAT}
    return {"$schema": "http://json-schema.org/draft-07/schema#", **schema, "title": title}
