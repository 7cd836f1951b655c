"""/registerClient (RFC 7591). The client_id is the signed registration, so nothing is stored."""

import hmac
import secrets

import msgspec

from ...call import Call
from ...crypto.encoding import decode_base64url, to_base64url
from ...routes import route
from ...settings.clients import Client
from ..errors import InvalidClientMetadata, NotOpen
from . import metadata
from .metadata import Metadata

_PREFIX = "sgd_"
# It goes into URLs and tokens.
_LONGEST_ID = 1500
_METHODS = ("client_secret_basic", "client_secret_post", "none")


class Registered(Metadata, kw_only=True):
    client_id_issued_at: int
    client_secret: str | None = None
    client_secret_expires_at: int | None = None


class _InTheId(msgspec.Struct, array_like=True):
    # So that nobody gets another's client, and its secret, by registering the same.
    nonce: str
    name: str | None
    redirect_uris: list[str]
    refreshes: bool
    has_secret: bool


@route("registerClient", dialect="registration", dpop=False)
def register_client(call: Call, said: Metadata) -> Registered:
    """Register a client for the APIs that are `open`."""
    if not call.apps.has_open_api:
        raise NotOpen
    client = metadata.settings_of(said)
    method = said.token_endpoint_auth_method or _METHODS[0]
    if method not in _METHODS:
        raise InvalidClientMetadata(f"token_endpoint_auth_method must be {' or '.join(_METHODS)}.")
    refreshes, has_secret = "refresh_token" in client.grants, method != "none"
    kept = _InTheId(
        secrets.token_urlsafe(12), client.name, client.redirect_uris, refreshes, has_secret
    )
    client_id = _signed(call, _PREFIX + to_base64url(msgspec.json.encode(kept)))
    if len(client_id) > _LONGEST_ID:
        raise InvalidClientMetadata("redirect_uris are too long together. Register fewer.")
    return Registered(
        client_id=client_id,
        client_id_issued_at=int(call.now),
        client_name=client.name,
        redirect_uris=client.redirect_uris,
        grant_types=list(client.grants),
        response_types=["code"],
        token_endpoint_auth_method=method,
        client_secret=_secret(call, client_id) if has_secret else None,
        client_secret_expires_at=0 if has_secret else None,
    )


def settings_of(call: Call, client_id: str) -> Client | None:
    """None unless this stack made the id."""
    body = client_id.rpartition(".")[0]
    if not hmac.compare_digest(_signed(call, body).encode(), client_id.encode()):
        return None
    kept = msgspec.json.decode(decode_base64url(body.removeprefix(_PREFIX)), type=_InTheId)
    client = Client(name=kept.name, redirect_uris=kept.redirect_uris, third_party=True)
    if not kept.refreshes:
        client.grants = ("authorization_code",)
    if kept.has_secret:
        client.secret_digest = call.keys.digest("client", client_id, _secret(call, client_id))
    return client


def _signed(call: Call, body: str) -> str:
    return f"{body}.{call.keys.digest('registration', body)}"


def _secret(call: Call, client_id: str) -> str:
    return call.keys.digest("registered secret", client_id)
