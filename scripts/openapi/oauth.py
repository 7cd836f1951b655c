"""The operations of the routes that speak OAuth's own formats."""

import inspect
from typing import Any

import msgspec

from saltgate_auth.errors import Throttled
from saltgate_auth.http.dialects.client import Error
from saltgate_auth.http.dialects.forms import FORM
from saltgate_auth.oauth.screens import SentBack
from saltgate_auth.routes import Route

Schema = dict[str, Any]

_FAILURES = {500: "A bug of ours.", 503: "An outage. It says nothing about the token."}
_OF_A_FORM = {413: "The request is over 16 KiB.", **_FAILURES}
_OF_A_CLIENT = {400: "`error` says what is wrong with the request.", 401: "`invalid_client`"}
_PROBLEMS = {
    "client": _OF_A_CLIENT | _OF_A_FORM,
    "introspection": _OF_A_CLIENT | _OF_A_FORM,
    "resource": {
        400: "`invalid_request`",
        401: "`invalid_token` or `invalid_dpop_proof`",
        403: "`insufficient_scope`",
        **_OF_A_FORM,
    },
    "registration": {400: "`invalid_client_metadata` or `invalid_redirect_uri`", **_FAILURES},
    "document": _FAILURES,
}
_PAGES = {
    200: "The hosted page.",
    400: "An error page, for a request that cannot be sent back to the client.",
    413: "An error page: the request is over 16 KiB.",
    500: "An error page: a bug of ours.",
    503: "An error page: an outage.",
}


def operation(route: Route, method: str, beside_get: bool) -> Schema:
    summary, _, more = (inspect.getdoc(route.flow) or "").partition("\n\n")
    sent = form(route.request) if method == "POST" else {}
    is_limited = Throttled in route.refusals
    if route.dialect == "browser":
        sent = sent or query(route.request)
        html = {"text/html": {"schema": {"type": "string"}}}
        replies: dict[int, Schema] = {
            status: {"description": words, "content": html} for status, words in _PAGES.items()
        }
        if SentBack in route.refusals:
            replies[303] = {"description": "Back to the client, with an `error` or a `result`."}
        if is_limited:
            replies[429] = {"description": "Too many tries from this address.", "content": html}
    else:
        problems = _PROBLEMS[route.dialect] | ({429: "`slow_down`"} if is_limited else {})
        replies = {n: json_response(words, Error) for n, words in problems.items()}
        if route.dialect == "registration":
            sent = {"requestBody": json_response("RFC 7591's metadata.", route.request)}
        status = 201 if route.dialect == "registration" else 200
        replies[status] = json_response("Success.", route.reply)
    return {
        "operationId": route.name + ("ByPost" if beside_get else ""),
        "summary": summary,
        **({"description": more} if more else {}),
        **sent,
        "responses": {str(status): replies[status] for status in sorted(replies)},
    }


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
