"""The public documents under /.well-known/."""

from urllib.parse import urlsplit

from ...errors import ApiError
from ..event import Event, Response, json_response, own_url
from . import client

_PUBLIC = {"Cache-Control": "public, max-age=300", "Access-Control-Allow-Origin": "*"}


def write(event: Event, result: object) -> Response:
    if isinstance(result, ApiError):
        return client.write(event, result)
    # RFC 8414 §3.1 puts the issuer's path after the document's name.
    named = (event.get("pathParameters") or {}).get("basePath")
    if named and named.strip("/") != urlsplit(own_url(event)).path.strip("/"):
        return client.error(404, "invalid_request", "No issuer has this path.")
    return json_response(200, result, _PUBLIC)
