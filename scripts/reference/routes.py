"""The routes, from openapi.yaml."""

from collections.abc import Iterator
from typing import Any

import yaml

from saltgate_local.template import ROOT

from .markdown import table

Json = dict[str, Any]

_INTRODUCTION = """# Routes

[The HTTP API](../api.md#routes) has the rules, and [openapi.yaml](../../openapi.yaml) describes
each field. A `?` marks what is optional."""


def page() -> Iterator[str]:
    document = yaml.safe_load((ROOT / "openapi.yaml").read_text("utf-8"))
    enveloped, others = [], []
    for path, methods in _inlined(document["paths"], document).items():
        for method, operation in methods.items():
            row = [f"{method.upper()} `{path}`", operation["summary"]]
            reply = operation["responses"].get("200", {}).get("content", {})
            envelope = reply.get("application/json", {}).get("schema", {}).get("properties", {})
            if "rc" not in envelope:
                others.append(row)
            elif not operation["operationId"].endswith("ByQuery"):
                enveloped.append([*row, *_request(operation), _fields(envelope["data"])])
    yield from (_INTRODUCTION, table(["Route", "Purpose", "Needs", "Fields", "`data`"], enveloped))
    yield "## [OpenID Connect](../openid-connect.md) and [the page](../account-page.md)"
    yield table(["Route", "Purpose"], others)


def _inlined(node: Any, document: Json) -> Any:
    if isinstance(node, list):
        return [_inlined(part, document) for part in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        _, _, kind, name = node["$ref"].split("/")
        node = document["components"][kind][name] | {"title": name}
    return {key: _inlined(part, document) for key, part in node.items()}


def _request(operation: Json) -> list[str]:
    tokens = [bool(way.keys() - {"DeviceProof"}) for way in operation["security"]]
    needs = ["token" if all(tokens) else "token?"] if any(tokens) else []
    query = (one for one in operation.get("parameters", []) if one["in"] == "query")
    fields = [f"`{one['name']}`{'' if one.get('required') else '?'}" for one in query]
    if "requestBody" in operation:
        body = operation["requestBody"]["content"]["application/json"]["schema"]
        for part in body.get("allOf", [body]):
            choice = "".join(one.get("title", "") for one in part.get("anyOf", []))
            if "Proof" in choice:
                needs.append("proof")
            else:
                fields.append("credential" if "Credential" in choice else _fields(part))
    return [", ".join(needs), ", ".join(fields)]


def _fields(schema: Json) -> str:
    if "anyOf" in schema:
        return "; or ".join(map(_fields, schema["anyOf"]))
    return ", ".join(
        f"`{name}`{'' if name in schema.get('required', []) else '?'}"
        + (f" (each with {each})" if (each := _fields(field.get("items", {}))) else "")
        for name, field in schema.get("properties", {}).items()
    )
