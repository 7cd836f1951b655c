"""RFC 7591: JSON in, and 201 or OAuth's errors out."""

import base64

from ...call import Call
from ...constants import MAX_BODY_BYTES
from ...errors import ApiError
from ...oauth.errors import InvalidClientMetadata
from ...oauth.unlisted import metadata
from ...routes import Route
from ..event import Event, Response, json_response
from . import client


def read(call: Call, event: Event, route: Route) -> metadata.Metadata:
    # In base64 too, this much is over the limit.
    sent = (event.get("body") or "")[: 2 * MAX_BODY_BYTES]
    body = base64.b64decode(sent) if event.get("isBase64Encoded") else sent.encode()
    if len(body) > MAX_BODY_BYTES:
        raise InvalidClientMetadata("The registration is over 16 KiB.")
    return metadata.parse(body)


def write(event: Event, result: object) -> Response:
    if isinstance(result, ApiError):
        return client.write(event, result)
    return json_response(201, result, {"Pragma": "no-cache"})
