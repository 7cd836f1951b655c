"""Pieces of OpenAPI, made from the flows' types."""

from typing import Any

import msgspec

from .forms import FORM

Schema = dict[str, Any]


def json_response(description: str, shape: Any) -> Schema:
    return {"description": description, "content": {"application/json": {"schema": _of(shape)}}}


def form(shape: Any) -> Schema:
    schema = {"type": "object", "properties": _texts(shape)}
    return {"requestBody": {"content": {FORM: {"schema": schema}}}}


def query(shape: Any) -> Schema:
    fields = _texts(shape).items()
    return {"parameters": [{"name": name, "in": "query", "schema": it} for name, it in fields]}


def _texts(shape: Any) -> dict[str, Schema]:
    return {name: {"type": "string"} for name in shape.__struct_fields__}


def _of(shape: Any) -> Any:
    """With no references, so that an operation needs nothing from the rest of the file."""
    (schema,), named = msgspec.json.schema_components([shape], ref_template="{name}")

    def inlined(part: Any) -> Any:
        match part:
            case {"$ref": name}:
                return inlined(named[name])
            # An optional field is left out of a reply, and is never null.
            case {"anyOf": [one, {"type": "null"}] | [{"type": "null"}, one]}:
                return inlined(one)
            case dict():
                return {key: inlined(it) for key, it in part.items() if key != "default"}
            case list() | tuple():
                return [inlined(it) for it in part]
        return part

    return inlined(schema)
