"""Comparing a proof's `htu` with the URL that was called (RFC 9449 §4.3, RFC 3986 §6.2)."""

import re
from urllib.parse import unquote_to_bytes, urlsplit

_DEFAULT_PORTS = {"http": 80, "https": 443}


def same_url(claimed: str, actual: str) -> bool:
    try:
        return claimed == actual or _normal_form(claimed) == _normal_form(actual)
    except ValueError:
        return False


def _normal_form(url: str) -> tuple[object, ...]:
    if re.search(r"^ |[\x00-\x1f]", url):  # which urlsplit would drop
        raise ValueError
    parts = urlsplit(url)
    port = _DEFAULT_PORTS.get(parts.scheme) if parts.port is None else parts.port
    return parts.scheme, parts.username, parts.hostname, port, _segments(parts.path)


def _segments(path: str) -> list[bytes]:
    # Decoded after the split, so that %2F stays unlike a slash.
    segments = [unquote_to_bytes(segment) for segment in (path or "/").split("/")[1:]]
    kept: list[bytes] = []
    for segment in segments:
        if segment == b"..":
            del kept[-1:]
        elif segment != b".":
            kept.append(segment)
    return [*kept, b""] if segments[-1:] in ([b"."], [b".."]) else kept
