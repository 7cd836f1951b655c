"""The error replies: one response for each HTTP status, and which codes a route can give."""

import inspect
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, get_args

from saltgate_auth import errors
from saltgate_auth.routes import Route
from saltgate_auth.store.attempts import Step

Json = dict[str, Any]
Errors = Iterable[type[errors.ApiError]]

# Every route checks a DPoP header, if the request has one.
_OF_ANY = (errors.BadRequest, errors.TooLarge, errors.Outage, errors.Bug)
_OF_A_DPOP_HEADER = (errors.BadProof, errors.WrongTime, errors.Replayed)
_OF_A_TOKEN = (errors.LoggedOut, errors.TokenExpired, errors.NeedsFactor)
_OF_A_PROOF = (errors.WrongPassword, errors.Throttled)

_TEXT = {"type": "string"}
_TEXTS = {"type": "array", "items": _TEXT}
_DATA: dict[int, Json] = {
    400: {"reason": _TEXT, "field": _TEXT, "fields": _TEXTS},
    401: {"serverTime": {"type": "integer"}},
    403: {
        "methods": {"items": {"enum": ["code", "totp", "passkey", "recoveryCode"]}},
        **dict.fromkeys(["reason", "role", "termsVersion"], _TEXT),
        # Of a login that has paused.
        **dict.fromkeys(["attempt", "suggested", "contact"], _TEXT),
        "step": {"enum": list(get_args(Step))},
        "canSkip": {"type": "boolean"},
        "accounts": {"type": "array"},
        "fields": _TEXTS,
        "profile": {"type": "object"},
    },
    409: {
        **dict.fromkeys(["reason", "userId", "termsVersion"], _TEXT),
        "removes": {"type": "array"},
    },
    429: {"retryAfter": {"type": "integer", "minimum": 1}, "reason": _TEXT},
}
_HEADERS: dict[int, Json] = {
    401: {"WWW-Authenticate": {"required": True, "schema": {"type": "string"}}},
    429: {"Retry-After": {"required": True, "schema": {"type": "integer", "minimum": 1}}},
}


def reply(description: str, fields: Json) -> Json:
    properties = fields | {"errorInfo": {"type": "string"}}
    schema = {"type": "object", "required": list(properties), "properties": properties}
    return {"description": description, "content": {"application/json": {"schema": schema}}}


def of(route: Route) -> Json:
    kinds = [*_OF_ANY, *_OF_A_DPOP_HEADER, *route.refusals, route.failed_write]
    kinds += _OF_A_TOKEN if route.token else ()
    kinds += _OF_A_PROOF if route.proof else ()
    return {
        str(status): {
            "$ref": f"#/components/responses/Status{status}",
            "description": f"rc {', '.join(map(str, names))}",
        }
        for status, names in _by_status(kinds).items()
    }


def responses() -> Json:
    classes = filter(inspect.isclass, vars(errors).values())
    kinds = [kind for kind in classes if issubclass(kind, errors.ApiError) and hasattr(kind, "rc")]
    found = {}
    for status, names in _by_status(kinds).items():
        rc = {"oneOf": [{"const": rc, "title": name} for rc, name in names.items()]}
        data = {"type": "object", "properties": _DATA.get(status, {})}
        headers = {"headers": _HEADERS[status]} if status in _HEADERS else {}
        found[f"Status{status}"] = reply("A failure.", {"rc": rc, "data": data}) | headers
    return found


def _by_status(kinds: Errors) -> dict[int, dict[int, str]]:
    """Each code under the name of the first class that has it."""
    found: defaultdict[int, dict[int, str]] = defaultdict(dict)
    for kind in sorted(kinds, key=lambda kind: (kind.status, kind.rc)):
        found[kind.status].setdefault(kind.rc, kind.__name__)
    return found
