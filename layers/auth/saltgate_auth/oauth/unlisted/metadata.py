"""What a client says of itself (RFC 7591 §2), in a registration or a metadata document."""

import re
import unicodedata
from urllib.parse import urlsplit

import msgspec

from ...settings.clients import NOT_AN_APPS_SCHEME, Client, Grant
from ..errors import InvalidClientMetadata, InvalidRedirectUri

_MOST_URIS, _LONGEST_URI, _LONGEST_NAME = 20, 500, 64
_GRANTS: tuple[Grant, ...] = ("authorization_code", "refresh_token")
# Nothing that browsers and libraries could read in two ways, and no fragment.
_REST = r"[\w.~:/?@!$&'()+,;=%-]*"
_PORT = r"(:[0-9]{1,4}|:[1-5][0-9]{4}|:6[0-4][0-9]{3}|:65[0-4][0-9]{2}|:655[0-2][0-9]|:6553[0-5])?"
WEB_URL = re.compile(
    rf"(https://[a-z0-9][a-z0-9.-]*|https?://(127\.0\.0\.1|\[::1\]|localhost)){_PORT}([/?]{_REST})?",
    re.ASCII | re.IGNORECASE,
)
_OF_AN_APP = re.compile(rf"(?!https?:)([a-z][a-z0-9+.-]*):/{_REST}", re.ASCII)


class Metadata(msgspec.Struct, kw_only=True, omit_defaults=True):
    """Other members are ignored. No logo or link is shown, since nobody has checked them."""

    client_id: str | None = None
    client_name: str | None = None
    redirect_uris: list[str] | None = None
    grant_types: list[str] | None = None
    response_types: list[str] | None = None
    token_endpoint_auth_method: str | None = None


def parse(text: bytes) -> Metadata:
    try:
        return msgspec.json.decode(text.removeprefix(b"\xef\xbb\xbf"), type=Metadata)
    except (ValueError, RecursionError, msgspec.DecodeError):
        raise InvalidClientMetadata("It must be a JSON object, as in RFC 7591.") from None


def settings_of(said: Metadata) -> Client:
    """As if the settings listed it. Grants that it cannot have are dropped (RFC 7591 §3.2.1)."""
    uris = list(dict.fromkeys(said.redirect_uris or []))
    if not 0 < len(uris) <= _MOST_URIS:
        raise InvalidRedirectUri(f"redirect_uris must have 1 to {_MOST_URIS} entries.")
    if not all(map(_may_redirect_to, uris)):
        raise InvalidRedirectUri
    asked = said.grant_types or _GRANTS
    if "authorization_code" not in asked or "code" not in (said.response_types or ["code"]):
        raise InvalidClientMetadata("A client that is not listed has only authorization_code.")
    grants = tuple(grant for grant in _GRANTS if grant in asked)
    name = _name(said.client_name) or urlsplit(uris[0]).hostname or uris[0].partition(":")[0]
    return Client(name=name, redirect_uris=uris, grants=grants, third_party=True)


def _may_redirect_to(uri: str) -> bool:
    if len(uri) > _LONGEST_URI:
        return False
    own = _OF_AN_APP.fullmatch(uri)
    return not NOT_AN_APPS_SCHEME.fullmatch(own[1]) if own else bool(WEB_URL.fullmatch(uri))


def _name(text: str | None) -> str | None:
    """One line, with nothing invisible that could turn the words around it."""
    spaced = " ".join((text or "")[: 4 * _LONGEST_NAME].split())
    seen = "".join(one for one in spaced if unicodedata.category(one) not in ("Cc", "Cf"))
    return seen[:_LONGEST_NAME].strip() or None
