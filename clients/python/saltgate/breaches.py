"""Asking the Pwned Passwords range API about a password, without showing it."""

import hashlib
from contextlib import closing

from .errors import Unavailable
from .transport import Transport

_TIMEOUT_SECONDS = 3
_PREFIX_DIGITS = 5


def is_breached(password: str, url: str) -> bool:
    """False also if the service gives no answer: its outage must not stop a sign-up."""
    digest = hashlib.sha1(password.encode(), usedforsecurity=False).hexdigest().upper()
    prefix, suffix = digest[:_PREFIX_DIGITS], digest[_PREFIX_DIGITS:]
    with closing(Transport(url, None, _TIMEOUT_SECONDS)) as service:
        try:
            # Padding hides the prefix from someone who sees the reply's size. Its counts are 0.
            response = service.request("GET", prefix, headers={"Add-Padding": "true"})
        except Unavailable:
            return False
    rows = (line.upper().partition(":") for line in response.text.splitlines())
    return response.is_success and any(
        found == suffix and count.strip() != "0" for found, _, count in rows
    )
