"""The secrets of hooks and webhooks, and the events that a webhook may ask for."""

import re
from typing import get_args

from saltgate_auth.store.events import EventType

from ..place import Mistake, suggestion

# At least 24 bytes, as Standard Webhooks asks.
_SECRET = r"(whsec_)?([A-Za-z0-9+/]{4}){8,}([A-Za-z0-9+/]{2}(==)?|[A-Za-z0-9+/]{3}=?)?"


def secret(text: str) -> str:
    if not re.fullmatch(_SECRET, text):
        raise Mistake(
            "the secret must be whsec_ and at least 24 bytes in base64. "
            "Make one with `echo whsec_$(openssl rand -base64 32)`."
        )
    return text


def event(text: str) -> str:
    if text.strip() not in (known := get_args(EventType)):
        raise Mistake(f"is not an event. {suggestion(text, known)}")
    return text.strip()
