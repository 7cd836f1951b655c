"""/revoke: a client ends one of its sessions (RFC 7009)."""

import msgspec

from ..call import Call
from ..crypto import tokens
from ..login import callers, jwts
from ..routes import route
from . import access, clients
from .errors import InvalidGrant, UnsupportedTokenType
from .parameters import require


class RevocationRequest(clients.Credentials, kw_only=True):
    token: str | None = None


class Revoked(msgspec.Struct):
    pass


@route("revoke", dialect="client", dpop=False)
def revoke(call: Call, form: RevocationRequest) -> Revoked:
    """End the session of a client's refresh token or access token. An unknown one is no error."""
    client = clients.authenticate(call, form)
    found = _session_of(call, client, require("token", form.token))
    if found and client.owns(found.user, found.session):
        found.end(call)
    # Anyone can pose as a public client, so it does not learn whether the session is live.
    elif found and not client.is_public:
        raise InvalidGrant("This token is another client's.")
    return Revoked()


def _session_of(call: Call, client: clients.KnownClient, text: str) -> access.Found | None:
    """Even a replaced token counts: the client means to log out."""
    if caller := callers.find(call, tokens.CLIENT_REFRESH, text):
        return access.Found(caller.account_key, caller.user, caller.session)
    claims = jwts.read(call, jwts.ACCESS_TOKEN, text, jwts.AccessClaims)
    if claims and claims.sid is None and claims.client_id == client.id:
        raise UnsupportedTokenType
    # A public client proves nothing, so a JWT from an old log would let anyone end the session.
    if claims is None or claims.sid is None or (client.is_public and call.now >= claims.exp):
        return None
    return access.session_of(call, claims.sub, claims.sid)
