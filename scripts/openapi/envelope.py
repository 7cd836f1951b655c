"""The operations of the routes that answer {rc, data, errorInfo}."""

import inspect
from typing import Any

import msgspec

from saltgate_auth.fields import Body, Reply
from saltgate_auth.login.changes import Changed
from saltgate_auth.login.reauthentication import ConfirmationProof, PasskeyProof
from saltgate_auth.routes import Route
from saltgate_auth.schemes.hmac_time import HmacTimeNewPassword, HmacTimePassword, HmacTimeProof
from saltgate_auth.schemes.signed_time import SignedTimeCredential, SignedTimeProof

from . import failures

Json = dict[str, Any]

_REFERENCE = "#/components/schemas/{name}"
# In each choice, the hmac-time fields come last.
_PROOFS: list[type[Body]] = [SignedTimeProof, PasskeyProof, ConfirmationProof, HmacTimeProof]
_CREDENTIALS: dict[str, list[type[Body]]] = {
    "first": [SignedTimeCredential, HmacTimePassword],
    "replacement": [SignedTimeCredential, HmacTimeNewPassword],
}
_DRY_RUN = {"type": "object", "required": ["dryRun"], "properties": {"dryRun": {"const": True}}}
_WITH_TOKEN: list[Json] = [{"Bearer": []}, {"BoundToken": [], "DeviceProof": []}]
_WITHOUT_TOKEN: list[Json] = [{}, {"DeviceProof": []}]
_SECURITY = {True: _WITH_TOKEN, False: _WITHOUT_TOKEN, "optional": _WITHOUT_TOKEN + _WITH_TOKEN}


class Envelope:
    """Notes the types that its operations refer to."""

    def __init__(self) -> None:
        self._types: dict[str, type] = {}

    def operation(self, route: Route, method: str, beside_post: bool) -> Json:
        summary, _, more = (inspect.getdoc(route.flow) or "").partition("\n\n")
        if beside_post:
            more = "For hmac-time apps only. Proxies log URLs, so prefer POST."
        data = self._refer(route.reply)
        if route.dry_run and route.reply is not Changed:
            data = {"anyOf": [data, self._refer(Changed)]}
        success = failures.reply("Success.", {"rc": {"const": 0}, "data": data})
        return {
            "operationId": route.name + ("ByQuery" if beside_post else ""),
            "summary": summary,
            **({"description": more} if more else {}),
            "security": _SECURITY[route.token] + [{"Client": [route.scope]}] * bool(route.scope),
            **self._request(route, method),
            "responses": {"200": success, **failures.of(route)},
        }

    def schemas(self) -> Json:
        _, named = msgspec.json.schema_components(self._types.values(), ref_template=_REFERENCE)
        return {name: _without_title(named[name]) for name in sorted(named)}

    def _request(self, route: Route, method: str) -> Json:
        if route.dialect != "rest":
            return _query(route) if method == "GET" else self._body(route)
        parameters, in_body = [], []
        for field in msgspec.structs.fields(route.request):
            name = field.encode_name
            if f"{{{name}}}" in route.at:  # Those of the path are added for all routes alike.
                continue
            if method in ("GET", "DELETE") or name == "bundleId":
                place = {"in": "query", "required": field.required}
                parameters.append({"name": name, **place, "schema": _not_null(field.type)})
            else:
                default = msgspec.field(
                    name=name, default=msgspec.NODEFAULT if field.required else msgspec.UNSET
                )
                in_body.append((field.name, field.type, default))
        if not in_body:
            return {"parameters": parameters}
        shape = msgspec.defstruct(
            route.request.__name__, in_body, kw_only=True, forbid_unknown_fields=True
        )
        content = {"application/json": {"schema": self._refer(shape)}}
        return {"parameters": parameters, "requestBody": {"required": True, "content": content}}

    def _body(self, route: Route) -> Json:
        parts = [] if route.request is Body else [self._refer(route.request)]
        dry_run = [_DRY_RUN] if route.dry_run else []
        parts += [{"anyOf": [*map(self._refer, one), *dry_run]} for one in _choices(route)]
        if not parts:
            return {}
        schema = parts[0] if len(parts) == 1 else {"allOf": parts}
        kinds = ["application/json"] + ["application/x-www-form-urlencoded"] * route.forms
        content = {kind: {"schema": schema} for kind in kinds}
        return {"requestBody": {"required": True, "content": content}}

    def _refer(self, shape: type) -> Json:
        if shape is Reply:
            return {"type": "object", "properties": {}}
        if self._types.setdefault(shape.__name__, shape) is not shape:
            raise ValueError(f"Two types are called {shape.__name__}. Rename one.")
        return {"$ref": _REFERENCE.format(name=shape.__name__)}


def _choices(route: Route) -> list[list[type[Body]]]:
    """Besides its own fields, a request has those of one type from each list."""
    choices = [_PROOFS] if route.proof else []
    return [*choices, _CREDENTIALS[route.credential]] if route.credential else choices


def _query(route: Route) -> Json:
    """A query string carries only text, and only the fields of hmac-time."""
    shapes = [route.request, *(choice[-1] for choice in _choices(route))]
    parameters = [
        {"name": field.encode_name, "in": "query", "required": field.required}
        | {"schema": {"type": "string"}}
        for shape in shapes
        for field in msgspec.structs.fields(shape)
        if _is_text(field.type)
    ]
    return {"parameters": parameters} if parameters else {}


def _not_null(annotation: Any) -> Json:
    schema = msgspec.json.schema(annotation)
    first: Json = schema.pop("anyOf", [{}])[0]
    return first | schema


def _is_text(annotation: Any) -> bool:
    schema = msgspec.json.schema(annotation)
    return any(one.get("type") == "string" for one in schema.get("anyOf", [schema]))


def _without_title(schema: Json) -> Json:
    return {key: value for key, value in schema.items() if key != "title"}
