"""RFC 7662 §2.2: a bad token is an answer, and the caller is not told what was wrong."""

from ..event import Event, Response, json_response
from . import client

read = client.read


def write(event: Event, result: object) -> Response:
    if client.is_bad_token(result):
        return json_response(200, {"active": False})
    return client.write(event, result)
