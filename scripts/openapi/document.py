"""The whole file: an operation for each route of the template."""

import json
import re
import tomllib
from typing import Any

import yaml

from saltgate_local import functions, template

from . import failures, oauth
from .envelope import Envelope, Json

_INTRODUCTION = (
    "Routes tagged `accounts` answer {rc, data, errorInfo}, and rc 0 means success. They ignore "
    "unknown fields, and take null for absent. Each app's scheme decides the fields of its "
    "credentials and password proofs. docs/api.md has the rules. Routes tagged `manage` answer "
    "in the same way, but refuse unknown fields. Routes tagged `openid` speak "
    "the standards' own formats: see docs/openid-connect.md."
)
_SECURITY_SCHEMES = {
    "Bearer": {"type": "http", "scheme": "bearer", "description": "A login with no DPoP header."},
    "BoundToken": {"type": "http", "scheme": "dpop", "description": "A login with a DPoP header."},
    "Client": {
        "type": "http",
        "scheme": "bearer",
        "description": "From /token, by client_credentials, for the resource <issuer>/manage.",
    },
    "DeviceProof": {
        "type": "apiKey",
        "in": "header",
        "name": "DPoP",
        "description": "A fresh RFC 9449 proof by the device's key: ES256, Ed25519 or EdDSA.",
    },
}
_TEXT = {"type": "string"}
_FILES: Json = {"default": {"description": "A file for the browser, or a page that says why not."}}
# The page's handler has no types to go by.
_PAGE: dict[str, Json] = {
    "/": {
        "operationId": "page",
        "summary": "The account page.",
        "parameters": [{"name": "bundleId", "in": "query", "schema": _TEXT}],
    },
    "/console": {"operationId": "console", "summary": "The console, for staff."},
    "/page/{file}": {
        "operationId": "pageFile",
        "summary": "A script, style or image of the page.",
        "parameters": [{"name": "file", "in": "path", "required": True, "schema": _TEXT}],
    },
}

# One function serves these too.
_SERVER_METADATA = "/.well-known/oauth-authorization-server"
_SECOND_NAMES = {
    _SERVER_METADATA: "serverMetadata",
    f"{_SERVER_METADATA}/{{basePath+}}": "serverMetadataByPath",
}


def build() -> Json:
    stack, envelope = template.load(), Envelope()
    paths: dict[str, Json] = {}
    for (method, path), folder in stack.routes().items():
        if path == "/{stray+}":  # what is no route
            continue
        handler: Any = functions.handler(stack.functions()[folder])
        if hasattr(handler, "endpoints"):
            handler = handler.endpoints[f"{method} {path}"]
        if path in _PAGE:
            operation = {"tags": ["page"], **_PAGE[path], "responses": _FILES}
        elif handler.route.dialect == "rest":
            tag = "manage" if path.startswith("/manage/") else "accounts"
            operation = {"tags": [tag], **envelope.operation(handler.route, method, False)}
        elif handler.route.dialect == "envelope":
            is_second = method == "GET" and ("POST", path) in stack.routes()
            operation = {
                "tags": ["accounts"],
                **envelope.operation(handler.route, method, is_second),
            }
        else:
            is_second = method == "POST" and ("GET", path) in stack.routes()
            operation = {"tags": ["openid"], **oauth.operation(handler.route, method, is_second)}
        if path in _SECOND_NAMES:
            operation["operationId"] = _SECOND_NAMES[path]
            operation["responses"]["404"] = {"description": "No issuer has this path."}
        if path not in _PAGE and (names := re.findall(r"{([\w+]+)}", path)):
            named = [{"name": n, "in": "path", "required": True, "schema": _TEXT} for n in names]
            operation["parameters"] = [*named, *operation.get("parameters", [])]
        paths.setdefault(path, {})[method.lower()] = operation

    project = tomllib.loads((template.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return {
        "openapi": "3.1.0",
        "info": {
            "title": project["name"],
            "version": project["version"],
            "description": _INTRODUCTION,
            "license": {"name": project["license"], "identifier": project["license"]},
        },
        "servers": [{"url": "http://127.0.0.1:8080", "description": "saltgate serve"}],
        "paths": paths,
        "components": {
            "securitySchemes": _SECURITY_SCHEMES,
            "responses": failures.responses(),
            "schemas": envelope.schemas(),
        },
    }


class _Dumper(yaml.SafeDumper):
    def represent_mapping(self, tag: str, mapping: Any, flow_style: bool | None = None) -> Any:
        return super().represent_mapping(tag, mapping, _is_short(mapping))

    def represent_sequence(self, tag: str, sequence: Any, flow_style: bool | None = None) -> Any:
        return super().represent_sequence(tag, sequence, _is_short(sequence))

    def ignore_aliases(self, data: Any) -> bool:
        return True


def _is_short(part: Any) -> bool:
    return len(json.dumps(part)) <= 120


def as_yaml(document: Json) -> str:
    text = yaml.dump(document, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=160)
    return (
        f"# Do not edit: `python -m scripts.openapi` makes this from the handlers' types.\n{text}"
    )
