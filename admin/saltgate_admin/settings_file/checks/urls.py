"""The rules for the addresses that the settings name."""

import re
from urllib.parse import SplitResult, urlsplit

from saltgate_auth.settings.clients import NOT_AN_APPS_SCHEME

from ..place import Mistake

_LONGEST_URI = 2000
_LOOPBACK = ("127.0.0.1", "::1", "localhost")
_DEFAULT_PORTS = {"http": 80, "https": 443}
_DOMAIN = r"[a-z0-9]([a-z0-9-]*[a-z0-9])?(\.[a-z0-9]([a-z0-9-]*[a-z0-9])?)*"
_ANDROID_ORIGIN = r"android:apk-key-hash:[A-Za-z0-9_-]{43}"
_ANOTHER = re.compile(r"[,;\s][a-z][a-z0-9+.-]{0,99}:/", re.IGNORECASE)
_SLIP = re.compile(r"localhost|ht+ps?|htt?s|https+|[\w.-]+:\d+(/.*)?")


def redirect_uri(text: str) -> str:
    """Kept as it is written, since a client's must match it exactly."""
    text = text.strip()
    if _ANOTHER.search(text.partition("?")[0]) or re.search("[,;]https?://", text):
        raise Mistake('holds several addresses. Write them as a list: ["first", "second"].')
    parts = _split(text)
    if "#" in text:
        raise Mistake("must have no # part.")
    if "*" in text:
        raise Mistake("must have no wildcard: a redirect URI matches exactly.")
    if parts.scheme in _DEFAULT_PORTS:
        _check_web(parts)
    elif NOT_AN_APPS_SCHEME.fullmatch(parts.scheme):
        raise Mistake(f"must be HTTPS, loopback or an app's own scheme, not {parts.scheme}:.")
    elif _SLIP.fullmatch(parts.scheme) or _SLIP.fullmatch(text):
        raise Mistake("must start with https://, or http:// for this machine.")
    return text


def web_url(text: str) -> str:
    parts = _split(text.strip())
    if parts.scheme not in _DEFAULT_PORTS:
        raise Mistake("must start with https://.")
    _check_web(parts)
    return text.strip()


def passkey_origin(text: str) -> str:
    text = text.strip()
    if text.startswith("android:"):
        if not re.fullmatch(_ANDROID_ORIGIN, text.rstrip("=")):
            raise Mistake("must be android:apk-key-hash: and a SHA-256 hash in base64url.")
        return text.rstrip("=")
    parts = urlsplit(web_url(text))
    if parts.path.strip("/") or parts.query or parts.fragment:
        raise Mistake(f"must be an origin, with no path. Did you mean {origin_of(text)}?")
    return str(origin_of(text))


def passkey_domain(text: str) -> str:
    name = text.strip().lower().removesuffix(".")
    if len(name) > 253 or not re.fullmatch(_DOMAIN, name):
        raise Mistake("must be a bare domain like example.com, with no https://, port or path.")
    if name.rpartition(".")[2].isdigit() or ("." not in name and name != "localhost"):
        raise Mistake("must be a domain like example.com, or localhost. Browsers take no other.")
    return name


def origin_of(uri: str) -> str | None:
    """As a browser sends it. An app's own scheme has none."""
    parts = urlsplit(uri)
    if parts.scheme not in _DEFAULT_PORTS or not (host := parts.hostname):
        return None
    port = "" if parts.port in (None, _DEFAULT_PORTS[parts.scheme]) else f":{parts.port}"
    return f"{parts.scheme}://{f'[{host}]' if ':' in host else host}{port}"


def _split(text: str) -> SplitResult:
    if len(text) > _LONGEST_URI:
        raise Mistake(f"has {len(text)} characters, and may have {_LONGEST_URI}.")
    # Browsers and libraries disagree on what a backslash means.
    if re.search(r"[^!-~]|[\\\"<>^`{|}]", text):
        raise Mistake(
            "must have no spaces, backslashes, quotes or letters outside ASCII. "
            "Write a domain in punycode, and percent-encode the rest."
        )
    try:
        parts = urlsplit(text)
        _ = parts.port
    except ValueError:
        raise Mistake("has a host or a port that is not valid.") from None
    if not parts.scheme:
        raise Mistake("must be a whole address, as in https://example.com/callback.")
    return parts


def _check_web(parts: SplitResult) -> None:
    host = parts.hostname or ""
    if "@" in parts.netloc:
        raise Mistake("must have no user name or password.")
    if ":" not in host and not re.fullmatch(_DOMAIN, host.replace("_", "-")):
        raise Mistake("must name a host, as in https://example.com/.")
    if parts.scheme == "http" and host not in _LOOPBACK:
        raise Mistake("must use https://. Only 127.0.0.1, [::1] and localhost may use http://.")
