"""A place in a list, as a text that works only for the list that gave it out."""

import hmac

from ..errors import BadRequest
from .encoding import decode_base64url, to_base64url
from .keys import Keys

_DIGEST_LENGTH = 32


def make(keys: Keys, position: str | None, *of: str) -> str | None:
    if position is None:
        return None
    return to_base64url((keys.digest("cursor", position, *of) + position).encode())


def read(keys: Keys, cursor: str | None, *of: str) -> str | None:
    if not cursor:
        return None
    try:
        position = decode_base64url(cursor)[_DIGEST_LENGTH:].decode()
    except ValueError:
        position = ""
    if not hmac.compare_digest(cursor.encode(), str(make(keys, position, *of)).encode()):
        advice = "cursor is not from this list. Send the last reply's, with the same other fields."
        raise BadRequest(advice, reason="cursor")
    return position
