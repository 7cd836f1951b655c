"""The public documents under /.well-known/."""

from ...errors import ApiError
from ..event import Event, Response, json_response
from . import client

_PUBLIC = {"Cache-Control": "public, max-age=300", "Access-Control-Allow-Origin": "*"}


def write(event: Event, result: object) -> Response:
    if isinstance(result, ApiError):
        return client.write(event, result)
    return json_response(200, result, _PUBLIC)
