"""/introspect: a backend asks whether a token is good (RFC 7662)."""

from typing import Literal

import msgspec

from ..call import Call
from ..crypto import tokens
from ..errors import LoggedOut, NeedsFactor
from ..login import callers, jwts, lock
from ..profiles import claims as custom_claims
from ..routes import route
from . import access, clients, machines, resources
from .clients import KnownClient
from .errors import InvalidClient
from .parameters import require


class IntrospectionRequest(clients.Credentials, kw_only=True):
    token: str | None = None
    resource: str | None = None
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

    With `resource`, only that API's tokens are active. Without it, the app's are, and those of the
    APIs that the caller has a scope of.

    A token that is bound to a key is active only with `dpop`, `htm` and `htu`: its caller's proof,
    and the method and URL of the request that the backend received.
    """
    client = clients.authenticate(call, form)
    if client.is_public:
        raise InvalidClient("Only a client with a secret may ask. Give this one a secret_env.")
    if client.settings.third_party:
        raise InvalidClient("A third party may not ask.")
    text, audiences = require("token", form.token), _audiences(call, client, form.resource)
    received = _as_the_backend_received_it(call, form)
    if text.startswith(tokens.ACCESS):
        caller = _check_session_token(received, text)
        found = access.Found(caller.account_key, caller.user, caller.session)
        expires, scope, key = caller.session.token_expires, None, caller.session.key_id
        audience, cnf = caller.user.bundle_id, jwts.Confirmation(key) if key else None
    else:
        claims = access.read_jwt(received, text)
        if claims.sid is None and claims.aud in audiences:
            return _of_a_machine(call, client, claims)
        found = access.full_session(received, claims)
        expires, scope, cnf, audience = claims.exp, claims.scope, claims.cnf, claims.aud
    account_key, user, session = found.account_key, found.user, found.session
    if audience not in audiences or user.bundle_id != client.bundle_id:
        raise LoggedOut
    reply = Introspection(
        active=True,
        iss=call.request.public_url,
        sub=user.user_id,
        aud=audience,
        client_id=session.client_id or user.bundle_id,
        sid=session.session_id,
        roles=session.roles(user),
        amr=session.amr,
        auth_time=session.auth_time,
        exp=expires,
        token_type="DPoP" if cnf else "Bearer",
        scope=scope,
        cnf=cnf,
    )
    return custom_claims.added(reply, custom_claims.of(call, account_key, user, session))


def _audiences(call: Call, client: KnownClient, resource: str | None) -> list[str]:
    """Many backends look at `active` alone, so it must say that the token is meant for them."""
    if resource is None:
        apis, own = call.apps[client.bundle_id].apis, set(client.settings.scopes)
        return [client.bundle_id, *(key for key in apis if own & apis[key].scopes.keys())]
    found = resources.find(call, resource)
    return [found.resource] if found and found.bundle_id == client.bundle_id else []


def _of_a_machine(call: Call, client: KnownClient, claims: jwts.AccessClaims) -> Introspection:
    machine = machines.of(call, claims)
    call.audit.bundle_id = client.bundle_id
    return Introspection(
        active=True,
        iss=call.request.public_url,
        sub=machine.client_id,
        aud=claims.aud,
        client_id=machine.client_id,
        exp=claims.exp,
        token_type="DPoP" if claims.cnf else "Bearer",
        scope=" ".join(machine.scopes) or None,
        cnf=claims.cnf,
    )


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
