"""/introspect: a backend asks whether a token is good (RFC 7662)."""

from typing import Literal

import msgspec

from ..call import Call
from ..crypto import tokens
from ..errors import LoggedOut, NeedsFactor
from ..login import callers, jwts, lock
from ..profiles import claims as custom_claims
from ..routes import route
from . import access, clients
from .errors import InvalidClient
from .parameters import require


class IntrospectionRequest(clients.Credentials, kw_only=True):
    token: str | None = None
    dpop: str | None = None
    htm: str | None = None
    htu: str | None = None


class Introspection(msgspec.Struct, kw_only=True, omit_defaults=True):
    """A token that is not active has no other field."""

    active: bool
    iss: str | None = None
    sub: str | None = None
    aud: str | None = None
    client_id: str | None = None
    sid: str | None = None
    roles: list[str] | None = None
    amr: list[str] | None = None
    auth_time: int | None = None
    exp: int | None = None
    token_type: Literal["Bearer", "DPoP"] | None = None
    scope: str | None = None
    cnf: jwts.Confirmation | None = None


@route("introspect", dialect="introspection", dpop=False, read_only=True)
def introspect(call: Call, form: IntrospectionRequest) -> Introspection:
    """Check a session token or a JWT against the tables.

    A token that is bound to a key is active only with `dpop`, `htm` and `htu`: its caller's proof,
    and the method and URL of the request that the backend received.
    """
    client = clients.authenticate(call, form)
    if client.is_public:
        raise InvalidClient("Only a client with a secret may ask. Give this one a secret_env.")
    text = require("token", form.token)
    received = _as_the_backend_received_it(call, form)
    if text.startswith(tokens.ACCESS):
        caller = _check_session_token(received, text)
        account_key, user, session, scope = caller.account_key, caller.user, caller.session, None
        expires = session.token_expires
        cnf = jwts.Confirmation(session.key_id) if session.key_id else None
    else:
        claims, found = access.check_jwt(received, text)
        account_key, user, session = found.account_key, found.user, found.session
        expires, scope, cnf = claims.exp, claims.scope, claims.cnf
    if user.bundle_id != client.bundle_id:
        raise LoggedOut
    reply = Introspection(
        active=True,
        iss=call.request.public_url,
        sub=user.user_id,
        aud=user.bundle_id,
        client_id=session.client_id or user.bundle_id,
        sid=session.session_id,
        roles=user.roles,
        amr=session.amr,
        auth_time=session.auth_time,
        exp=expires,
        token_type="DPoP" if cnf else "Bearer",
        scope=scope,
        cnf=cnf,
    )
    return custom_claims.added(reply, custom_claims.of(call, account_key, user, session))


def _as_the_backend_received_it(call: Call, form: IntrospectionRequest) -> Call:
    """In the same transaction, so that the proof is checked and used up like one sent to us."""
    if not (form.dpop and form.htm and form.htu):
        return call
    request = msgspec.structs.replace(call.request, method=form.htm, url=form.htu, dpop=form.dpop)
    return Call(call.services, request, call.audit, call.deadline, call.tx, call.apps, call.memory)


def _check_session_token(call: Call, text: str) -> callers.Caller:
    caller = callers.find(call, tokens.ACCESS, text)
    if caller is None:
        raise LoggedOut
    if caller.session.key_id:
        access.check_holder(call, text, caller.session.key_id)
    callers.check_current(call, caller)
    if not lock.is_full(caller.app, caller.user, caller.session):
        raise NeedsFactor
    return caller
