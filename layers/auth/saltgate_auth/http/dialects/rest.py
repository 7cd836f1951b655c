"""Resources: the envelope, with the fields of the path, the query and the body taken together."""

import re
from typing import Any

import msgspec

from ...call import Call
from ...errors import BadRequest
from ...fields import Fields, parse
from ...routes import Route
from ..body import read_fields, read_query
from ..event import Event
from . import envelope

write = envelope.write

_TRUTHS = {"true": True, "false": False}


def read(call: Call, event: Event, route: Route) -> Any:
    query = {name: text for name, text in read_query(event).items() if text}
    parts = [_typed(query, route.request), read_fields(event, forms=False)]
    call.fields = dict(event.get("pathParameters") or {})
    for part in parts:
        if any(call.fields.setdefault(name, value) != value for name, value in part.items()):
            raise BadRequest("The request gives one field two values. Send each field once.")
    # A query ends up in proxies' logs.
    if call.request.method != "GET" and query.keys() - {"bundleId"}:
        advice = "The query takes only bundleId here. Send the other fields as JSON."
        raise BadRequest(advice, reason="unknownField")
    return parse(call.fields, route.request)


def _typed(query: Fields, shape: Any) -> Fields:
    """A query has only texts. One that is not of its field's type is left for `parse` to refuse."""
    for field in msgspec.structs.fields(shape):
        text = query.get(field.encode_name, "")
        kind = getattr(field.type, "__origin__", field.type)
        if kind is int and re.fullmatch(r"-?[0-9]{1,15}", text):
            query[field.encode_name] = int(text)
        elif kind is bool and text.lower() in _TRUTHS:
            query[field.encode_name] = _TRUTHS[text.lower()]
    return query
