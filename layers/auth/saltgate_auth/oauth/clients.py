"""Clients: finding one, checking its secret, and matching its URIs."""

import base64
import hmac
import re
from collections.abc import Iterable
from urllib.parse import unquote_plus

import msgspec

from ..call import Call
from ..settings.clients import Client, Grant
from ..store.authorizations import Requested
from ..store.tokens import UNLISTED, Session
from ..store.users import User
from .errors import InvalidClient, InvalidRequest, UnauthorizedClient
from .parameters import Parameters

_BASIC = re.compile(r"\s*basic +(\S*)\s*", re.IGNORECASE)
_LOOPBACK = re.compile(r"http://(127\.0\.0\.1|\[::1\]|localhost)(?::([0-9]{1,5}))?([/?].*)?")
_HIGHEST_PORT = 65535


class Credentials(Parameters, kw_only=True):
    client_id: str | None = None
    client_secret: str | None = None


class KnownClient(msgspec.Struct, frozen=True):
    id: str
    # Empty for one that is not listed, until a resource or a session picks its app.
    bundle_id: str
    settings: Client
    # Tells it from earlier clients of the same id.
    stamp: str | None
    # The digest of the secret that it has just shown.
    proved_by: str | None = None

    @property
    def name(self) -> str:
        return self.settings.name or self.id

    @property
    def is_public(self) -> bool:
        return self.settings.secret_digest is None

    @property
    def is_unlisted(self) -> bool:
        return self.stamp == UNLISTED

    def is_of(self, bundle_id: str) -> bool:
        return self.bundle_id in (bundle_id, "")

    def in_app(self, bundle_id: str) -> "KnownClient":
        return msgspec.structs.replace(self, bundle_id=self.bundle_id or bundle_id)

    def was_given(self, record: Session | Requested) -> bool:
        return (record.client_id, record.client_stamp) == (self.id, self.stamp)

    def owns(self, user: User, session: Session) -> bool:
        return self.was_given(session) and self.is_of(user.bundle_id)

    def check_grant(self, grant: Grant) -> None:
        if grant not in self.settings.grants:
            raise UnauthorizedClient(f"This client's grants do not have {grant}.")


def find(call: Call, client_id: str | None, *, fetch: bool = False) -> KnownClient | None:
    """Without `fetch`, a metadata document's client has no name and no redirect URIs."""
    if (client := listed(call, client_id)) or not (client_id and call.apps.has_open_api):
        return client
    from .unlisted import documents, registration  # Other stacks do not pay for loading it.

    if not documents.is_url(client_id):
        settings = registration.settings_of(call, client_id)
    else:
        settings = documents.settings_of(call, client_id) if fetch else Client(third_party=True)
    return KnownClient(client_id, "", settings, UNLISTED) if settings else None


def listed(call: Call, client_id: str | None) -> KnownClient | None:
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
        if client is None or form.client_id not in (None, client_id):
            continue
        if client.is_public and not secret:
            return client
        sent = call.keys.digest("client", client.id, secret)
        if any(hmac.compare_digest(sent, one) for one in client.settings.secret_digests):
            return msgspec.structs.replace(client, proved_by=sent)
    raise InvalidClient


def is_loopback(uri: str) -> bool:
    return bool(_LOOPBACK.fullmatch(uri))


def is_local(uri: str) -> bool:
    """Any program on a device could listen on loopback, or claim a scheme (RFC 8252 §8.6)."""
    scheme, _, rest = uri.lower().partition(":")
    return scheme != "https" or is_loopback(f"http:{rest}")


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
