"""Telling a client that one of its sessions has ended (Back-Channel Logout 1.0)."""

import secrets

import msgspec

from .. import services
from ..clock import Deadline
from ..constants import MINUTE, REQUEST_SECONDS
from ..hooks.deliveries import Delivery
from ..hooks.signing import Post
from ..login import jwts
from ..settings.apps import App
from ..store.events import Event
from . import parameters

KIND = "logout"
_EVENT = "http://schemas.openid.net/event/backchannel-logout"


class _LogoutClaims(msgspec.Struct, kw_only=True):
    iss: str
    aud: str
    sub: str
    sid: str
    iat: int = 0
    exp: int = 0
    jti: str = ""
    events: dict[str, dict[str, str]] = msgspec.field(default_factory=lambda: {_EVENT: {}})


def of_event(app: App, event_id: str, event: Event) -> list[Delivery]:
    ended = event.ended
    if ended is None or not _uri(app, ended.client_id):
        return []
    claims = _LogoutClaims(
        iss=ended.issuer, aud=ended.client_id, sub=event.user_id, sid=ended.session_id
    )
    delivery = Delivery(
        kind=KIND,
        bundle_id=event.bundle_id,
        target=ended.client_id,
        message_id=event_id,
        type=event.type,
        body=msgspec.json.encode(claims).decode(),
    )
    return [delivery]


def post(app: App, one: Delivery, now: float) -> Post | None:
    """Signed anew for each try, as a logout token should last no more than two minutes."""
    stack = services.current()
    if not (uri := _uri(app, one.target)) or not stack.parameters.signing_keys:
        return None
    claims = msgspec.json.decode(one.body, type=_LogoutClaims)
    claims.iat, claims.exp, claims.jti = int(now), int(now) + 2 * MINUTE, secrets.token_urlsafe(16)
    deadline = Deadline(stack.clock, REQUEST_SECONDS)
    token = jwts.signing_keys(stack).sign("logout+jwt", claims, deadline)
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    return Post(uri, headers, parameters.encode(logout_token=token).encode())


def _uri(app: App, client_id: str) -> str | None:
    return app.clients[client_id].backchannel_logout_uri if client_id in app.clients else None
