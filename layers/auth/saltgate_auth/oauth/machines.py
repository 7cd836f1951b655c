"""A machine's token: it has no session, so it is checked against today's settings."""

import secrets

import msgspec

from ..call import Call
from ..errors import Forbidden, LoggedOut
from ..login import callers, jwts
from ..settings.apis import MANAGE_SCOPES
from ..settings_cache import Apps
from . import access, clients
from .clients import KnownClient


class Machine(msgspec.Struct, frozen=True):
    client_id: str
    bundle_id: str
    scopes: list[str]


def manage_resource(call: Call) -> str:
    return f"{call.request.public_url}/manage"


def is_on(apps: Apps) -> bool:
    """Whether any client may use the management API."""
    scopes = (one.scopes for app in apps.values() for one in app.clients.values())
    return any(name in MANAGE_SCOPES for some in scopes for name in some)


def may_have(call: Call, client: KnownClient) -> dict[str, list[str]]:
    """Scopes by resource. An API that has scopes, but none for this client, is closed to it."""
    if "client_credentials" not in client.settings.grants:
        return {}
    offered = {key: list(api.scopes) for key, api in call.apps[client.bundle_id].apis.items()}
    offered[manage_resource(call)] = list(MANAGE_SCOPES)
    own = {key: [it for it in offered[key] if it in client.settings.scopes] for key in offered}
    return {key: scopes for key, scopes in own.items() if scopes or not offered[key]}


def new_token_id(call: Call, client: KnownClient) -> str:
    return f"{secrets.token_urlsafe(16)}.{_mark(call, client, client.proved_by or '')}"


def of(call: Call, claims: jwts.AccessClaims) -> Machine:
    """The token's scopes that its client still has."""
    client = clients.listed(call, claims.client_id)
    if claims.sid is not None or client is None:
        raise LoggedOut
    marks = [_mark(call, client, secret) for secret in client.settings.secret_digests]
    scopes = may_have(call, client).get(claims.aud)
    if claims.jti.rpartition(".")[2] not in marks or scopes is None:
        raise LoggedOut("The token's client, secret or grant has left the settings.")
    held = (claims.scope or "").split()
    return Machine(client.id, client.bundle_id, [name for name in scopes if name in held])


def manager(call: Call, scope: str | None) -> Machine:
    """The machine that calls the management API, if it has this scope."""
    call.check_proofs()
    claims = access.presented_jwt(call, *callers.authorization(call))
    if claims.aud != manage_resource(call):
        raise LoggedOut("This token is for another audience. Ask /token for one for /manage.")
    machine = of(call, claims)
    if scope and scope not in machine.scopes:
        raise Forbidden(f"This needs the scope {scope}.", reason="scope")
    return machine


def _mark(call: Call, client: KnownClient, secret_digest: str) -> str:
    """It ends the `jti`, so that a token goes with the secret that fetched it."""
    return call.keys.digest("machine", client.id, client.stamp or "", secret_digest)[:16]
