"""An event's OAuth parameters: the query string of a GET, or the form of a POST."""

import base64

from ...constants import MAX_BODY_BYTES
from ...errors import TooLarge
from ...oauth import parameters
from ...oauth.errors import InvalidRequest
from ...oauth.parameters import P
from ..event import Event, header

FORM = "application/x-www-form-urlencoded"


def read(event: Event, shape: type[P], *, query: bool) -> P:
    """`query` is only for the routes that browsers visit: a URL is no place for a token."""
    if event["requestContext"]["http"]["method"] == "GET":
        sent = event.get("rawQueryString", "") if query else ""
        return parameters.parse(_text(sent, in_base64=False), shape)
    # `curl -d @file` and some editors add these.
    text = _text(event.get("body") or "", in_base64=bool(event.get("isBase64Encoded")))
    text = text.lstrip("\ufeff").strip()
    declared = (header(event, "content-type") or FORM).lower()
    if text and (text.startswith("{") or not declared.startswith(FORM)):
        raise InvalidRequest(f"Send the parameters as a form, of the type {FORM}.")
    return parameters.parse(text, shape)


def _text(sent: str, *, in_base64: bool) -> str:
    if len(sent) > 2 * MAX_BODY_BYTES:
        raise TooLarge
    try:
        raw = base64.b64decode(sent) if in_base64 else sent.encode()
        if len(raw) > MAX_BODY_BYTES:
            raise TooLarge
        return raw.decode()
    except ValueError:
        raise InvalidRequest("The parameters are not valid UTF-8. Encode them so.") from None
