"""The clients in the settings: finding one, checking its secret, and matching its URIs."""

import base64
import hmac
import re
from collections.abc import Iterable
from urllib.parse import unquote_plus

import msgspec

from ..call import Call
from ..settings.clients import Client
from ..store.tokens import Session
from ..store.users import User
from .errors import InvalidClient, InvalidRequest
from .parameters import Parameters

_BASIC = re.compile(r"\s*basic +(\S*)\s*", re.IGNORECASE)
_LOOPBACK = re.compile(r"http://(127\.0\.0\.1|\[::1\]|localhost)(?::([0-9]{1,5}))?([/?].*)?")
_HIGHEST_PORT = 65535


class Credentials(Parameters, kw_only=True):
    client_id: str | None = None
    client_secret: str | None = None


class KnownClient(msgspec.Struct, frozen=True):
    id: str
    bundle_id: str
    settings: Client
    # Tells it from earlier clients of the same id.
    stamp: str | None

    @property
    def name(self) -> str:
        return self.settings.name or self.id

    @property
    def is_public(self) -> bool:
        return self.settings.secret_digest is None

    def owns(self, user: User, session: Session) -> bool:
        given_to = session.client_id, user.bundle_id, session.client_stamp
        return given_to == (self.id, self.bundle_id, self.stamp)


def find(call: Call, client_id: str | None) -> KnownClient | None:
    if client_id is None or (found := call.apps.client(client_id)) is None:
        return None
    bundle_id, _, settings = found
    call.audit.bundle_id = bundle_id
    return KnownClient(client_id, bundle_id, settings, call.apps.client_stamps.get(client_id))


def authenticate(call: Call, form: Credentials) -> KnownClient:
    """By client_secret_basic, by client_secret_post, or a public client by its id alone."""
    basic = _BASIC.fullmatch(call.request.authorization)
    if basic and form.client_secret:
        raise InvalidRequest("Send the client's secret once: in the header, or in the form.")
    readings = _readings(basic[1]) if basic else [(form.client_id or "", form.client_secret or "")]
    for client_id, secret in readings:
        client = find(call, client_id)
        if client and form.client_id in (None, client_id) and _is_secret_of(call, client, secret):
            return client
    raise InvalidClient


def is_registered(uri: str, registered: Iterable[str]) -> bool:
    """Letter for letter, but a native app may listen on any port of loopback (RFC 8252 §7.3)."""
    return any(_without_port(uri) == _without_port(known) for known in registered)


def _without_port(uri: str) -> str:
    loopback = _LOOPBACK.fullmatch(uri)
    if not loopback or int(loopback[2] or 0) > _HIGHEST_PORT:
        return uri
    return f"http://{loopback[1]}{loopback[3] or ''}"


def _readings(encoded: str) -> list[tuple[str, str]]:
    """RFC 6749 §2.3.1 has both halves percent-encoded. Many libraries encode nothing."""
    try:
        raw = base64.b64decode(encoded, validate=True)
    except ValueError:
        return []
    try:
        text = raw.decode()
    except UnicodeError:
        text = raw.decode("latin-1")  # as Python's libraries send it
    client_id, _, secret = text.partition(":")
    return [(unquote_plus(client_id), unquote_plus(secret)), (client_id, secret)]


def _is_secret_of(call: Call, client: KnownClient, secret: str) -> bool:
    if client.settings.secret_digest is None:
        return not secret
    sent = call.keys.digest("client", client.id, secret)
    return hmac.compare_digest(sent, client.settings.secret_digest)
