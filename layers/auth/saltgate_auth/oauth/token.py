"""/token: a client collects its code, or refreshes its session."""

import hmac
import re
from typing import Literal

import msgspec

from ..call import Call
from ..constants import HOUR
from ..crypto import tokens
from ..crypto.encoding import digest
from ..errors import LoggedOut, NeedsFactor
from ..login import callers, jwts, sessions
from ..profiles import claims as custom_claims
from ..profiles import records
from ..routes import route
from ..store.authorizations import Authorization
from ..store.tokens import Session, session_key
from ..store.users import User, user_key
from . import claims, clients, codes
from .clients import KnownClient
from .errors import InvalidGrant, InvalidScope, UnsupportedGrantType
from .parameters import require

_VERIFIER = re.compile(r"[A-Za-z0-9._~-]{43,128}")
_USED_CODES_KEPT = HOUR
_NO_CODE = "The code is unknown, expired or another client's. Send the user to /authorize."


class TokenRequest(clients.Credentials, kw_only=True):
    grant_type: str | None = None
    code: str | None = None
    redirect_uri: str | None = None
    code_verifier: str | None = None
    refresh_token: str | None = None
    scope: str | None = None


class TokenReply(msgspec.Struct, kw_only=True, omit_defaults=True):
    access_token: str
    token_type: Literal["Bearer", "DPoP"]
    expires_in: int
    refresh_token: str
    scope: str | None = None
    id_token: str | None = None


@route("token", dialect="client")
def token(call: Call, form: TokenRequest) -> TokenReply:
    """Trade an authorization code or a refresh token for tokens."""
    client = clients.authenticate(call, form)
    call.check_proofs()
    match require("grant_type", form.grant_type):
        case "authorization_code":
            return _use_code(call, client, form)
        case "refresh_token":
            return _refresh(call, client, form)
    raise UnsupportedGrantType


def _use_code(call: Call, client: KnownClient, form: TokenRequest) -> TokenReply:
    text, _ = require("code", form.code), require("redirect_uri", form.redirect_uri)
    if (named := codes.read(call, text)) is None:
        raise InvalidGrant(_NO_CODE)
    code, code_at = named
    user_at, approver_at = (
        user_key(code.account_key),
        session_key(code.account_key, code.session_id),
    )
    _also_read(call, client, code.account_key)
    call.tx.load(code_at, user_at, approver_at)
    approved = call.tx.get(code_at)
    if approved is None or (approved.client_id, approved.client_stamp) != (client.id, client.stamp):
        raise InvalidGrant(_NO_CODE)
    _check_holder(call, client, form, approved)
    found = callers.live_session(call, code.account_key, code.session_id)
    if approved.session_id is not None:
        # A recording of the client's own request must not be able to end the session.
        call.refuse_replay()
        call.audit.event, call.audit.session_id = "codeReuse", approved.session_id
        call.tx.delete(session_key(code.account_key, approved.session_id), always=True)
        raise InvalidGrant("The code was used before, so the session that it made has ended.")
    if found is None or found[0].bundle_id != client.bundle_id:
        raise InvalidGrant("The session that approved this code is over. Log in again.")

    user, approver = found
    session = sessions.new(call, user, user.device(approver.device_id), client.name, approver.amr)
    session.client_id, session.client_stamp = client.id, client.stamp
    session.scope, session.bound_key = approved.scope, call.device_id
    session.inherited_auth_time, session.made_by = approver.auth_time, approver.made_by
    pair = sessions.start(call, code.account_key, user, session)
    approved.session_id, approved.expires = session.session_id, int(call.now) + _USED_CODES_KEPT
    call.tx.put(code_at, approved)
    call.tx.hold(user_at)
    call.tx.hold(approver_at)
    return _reply(
        call, code.account_key, user, session, pair, approved.scope.split(), approved.nonce
    )


def _check_holder(
    call: Call, client: KnownClient, form: TokenRequest, approved: Authorization
) -> None:
    """A wrong use changes nothing, so that whoever glimpses a code cannot spoil it."""
    if form.redirect_uri != approved.redirect_uri:
        raise InvalidGrant("redirect_uri is not the one of the authorization request.")
    if approved.dpop_key not in (None, call.device_id):
        raise InvalidGrant("This code needs a DPoP header made with the key of dpop_jkt.")
    verifier = form.code_verifier or ""
    if approved.code_challenge is None:
        # Someone may have taken the challenge out of the request (RFC 9700 §4.8.2).
        if verifier or client.is_public:
            raise InvalidGrant("The authorization request had no code_challenge.")
    elif not _VERIFIER.fullmatch(verifier):
        raise InvalidGrant("code_verifier must be 43 to 128 letters, digits, or any of -._~")
    elif not hmac.compare_digest(digest(verifier), approved.code_challenge):
        raise InvalidGrant("code_verifier does not match the request's code_challenge.")


def _refresh(call: Call, client: KnownClient, form: TokenRequest) -> TokenReply:
    text = require("refresh_token", form.refresh_token)
    if named := tokens.read(call.keys, tokens.CLIENT_REFRESH, text):
        _also_read(call, client, named.account_key)
    caller = callers.find(call, tokens.CLIENT_REFRESH, text)
    if caller is None or not client.owns(caller.user, caller.session):
        raise LoggedOut
    if not client.is_public and caller.session.bound_key != call.device_id:
        # Its secret binds the refresh token, so it may change its key (RFC 9449 §5).
        caller.session.bound_key = None
    pair = sessions.rotate(call, caller)
    granted = caller.session.scope.split()
    scopes = claims.known_scopes(form.scope) if form.scope else granted
    if not set(scopes) <= {*granted, "offline_access"}:
        raise InvalidScope
    return _reply(call, caller.account_key, caller.user, caller.session, pair, scopes, None)


def _also_read(call: Call, client: KnownClient, account_key: str) -> None:
    """Only the first read shows the scope, and whether the account's copy lacks a claim."""
    call.tx.load_with_next(records.profile_key(account_key))
    app = call.apps[client.bundle_id]
    if app.claims or app.hooks.before_token:
        call.tx.load_with_next(records.metadata_key(account_key))


def _reply(
    call: Call,
    account_key: str,
    user: User,
    session: Session,
    pair: sessions.Tokens,
    scopes: list[str],
    nonce: str | None,
) -> TokenReply:
    if pair.needs_factor:
        raise NeedsFactor
    # A key that first comes with a refresh binds only this access token. Were it to bind the
    # session, a thief with the refresh token could shut the owner out, and never be noticed.
    scope, key = " ".join(scopes) or None, call.device_id
    custom = custom_claims.of(call, account_key, user, session)
    access_token, expires = jwts.issue(call, user, session, custom, scope, key)
    reply = TokenReply(
        access_token=access_token,
        token_type="DPoP" if key else "Bearer",
        expires_in=expires - int(call.now),
        refresh_token=pair.refresh_token,
        scope=scope,
    )
    if "openid" in scopes:
        info = claims.about(call, account_key, user, scopes)
        reply.id_token = claims.id_token(call, info, session, custom, expires, nonce)
    return reply
