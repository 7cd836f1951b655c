"""Byte strings as text."""

import base64
import hashlib


def to_base64url(raw: bytes) -> str:
    return base64.urlsafe_b64encode(raw).rstrip(b"=").decode()


def decode_base64url(text: str) -> bytes:
    """Raises ValueError for what is not base64url. It forgives padding and stray characters."""
    return base64.urlsafe_b64decode(text + "==")


def from_base64url(text: str, size: int) -> bytes | None:
    """The bytes, if `text` is the one way to write exactly `size` of them."""
    try:
        raw = decode_base64url(text)
    except ValueError:
        return None
    return raw if len(raw) == size and to_base64url(raw) == text else None


def digest(text: str) -> str:
    """SHA-256, for values too random to guess. Anything else needs `Keys.digest`."""
    return to_base64url(hashlib.sha256(text.encode()).digest())
