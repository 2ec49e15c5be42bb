"""JSON Schemas of the YAML files, made from their models, for editors to complete and check against."""

from __future__ import annotations

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from wayside.site.saving import save
from wayside.site.yaml.reader import Document

_WORD = r"<\w+>"


class _AsWritten(GenerateJsonSchema):
    """Describes the file, and not the model that is made of it."""

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        # A default is in wayside's own units, such as nanoseconds, which is not how anyone would write it.
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        described: JsonSchemaValue = super().model_schema(schema) | {"patternProperties": {"^x-": {}}}
        described.pop("title", None)
        return described if "required" in described else described | {"type": ["object", "null"]}

    def dict_schema(self, schema: core_schema.DictSchema) -> JsonSchemaValue:
        described = super().dict_schema(schema) | {"type": ["object", "null"]}
        described.pop("propertyNames", None)
        return described


class _WithWords(_AsWritten):
    """For a file with `each`, in which a `<word>` may stand for a key, a choice or a whole entry."""

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        return self._or_word(super().model_schema(schema))

    def dict_schema(self, schema: core_schema.DictSchema) -> JsonSchemaValue:
        return self._or_word(super().dict_schema(schema))

    def literal_schema(self, schema: core_schema.LiteralSchema) -> JsonSchemaValue:
        return {"anyOf": [super().literal_schema(schema), {"type": "string", "pattern": _WORD}]}

    @staticmethod
    def _or_word(described: JsonSchemaValue) -> JsonSchemaValue:
        types = described["type"] if isinstance(described["type"], list) else [described["type"]]
        keys = described.get("patternProperties", {}) | {_WORD: {}}
        return described | {"type": [*types, "string"], "pattern": _WORD, "patternProperties": keys}


def write_schemas(folder: Path, models: Mapping[str, type[Document]]) -> list[Path]:
    """Write `<name>.schema.json` for each model, in place of any older one."""
    paths = []
    for name, model in models.items():
        generator = _WithWords if "each" in model.model_fields else _AsWritten
        schema = {
            "$schema": _AsWritten.schema_dialect,
            **model.model_json_schema(schema_generator=generator),
        }
        paths.append(folder / f"{name}.schema.json")
        save(paths[-1], json.dumps(schema, indent=1) + "\n", overwrite=True)
    return paths
