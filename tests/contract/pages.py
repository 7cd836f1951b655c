"""The documents that describe the wire, as the tests read them."""

import re
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
OPENAPI = yaml.safe_load((ROOT / "openapi.yaml").read_text(encoding="utf-8"))
OPERATIONS = {
    (method.upper(), path): operation
    for path, methods in OPENAPI["paths"].items()
    for method, operation in methods.items()
}
_TAGS = (["accounts"], ["manage"])
ENVELOPED = {route: one for route, one in OPERATIONS.items() if one["tags"] in _TAGS}


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def inlined(node):
    """A part of the OpenAPI file with each `$ref` replaced by what it points to."""
    if isinstance(node, list):
        return [inlined(item) for item in node]
    if not isinstance(node, dict):
        return node
    own = {key: inlined(value) for key, value in node.items() if key != "$ref"}
    if "$ref" not in node:
        return own
    _, _, kind, name = node["$ref"].split("/")
    return inlined(OPENAPI["components"][kind][name]) | own


def parts(schema):
    """An object's schema and all that it is composed of."""
    yield schema
    for keyword in ("allOf", "anyOf", "oneOf"):
        for part in schema.get(keyword, []):
            yield from parts(part)


def request_schema(operation):
    operation = inlined(operation)
    if "requestBody" in operation:
        return next(iter(operation["requestBody"]["content"].values()))["schema"]
    query = [one for one in operation.get("parameters", []) if one["in"] == "query"]
    return {
        "type": "object",
        "properties": {one["name"]: one["schema"] for one in query},
        "required": [one["name"] for one in query if one.get("required")],
    }


def reply_schema(response):
    return inlined(response)["content"]["application/json"]["schema"]


def rc_codes(response):
    """Those that an operation gives with this response."""
    return {int(rc) for rc in re.findall(r"\d{5}", response["description"])} or {0}


def described_codes():
    return {
        (rc, int(status))
        for operation in ENVELOPED.values()
        for status, response in operation["responses"].items()
        for rc in rc_codes(response)
    }
