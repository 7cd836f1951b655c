"""Starting a session, and replacing its tokens: for our own clients and OpenID Connect's alike."""

import secrets
from typing import Annotated, Literal

from ..accounts import lookups
from ..call import Call
from ..crypto import tokens
from ..crypto.encoding import digest
from ..errors import LoggedOut, RefreshReused
from ..fields import Reply, about
from ..profiles import claims
from ..store import events, listing
from ..store.tokens import Session, new_session_id, session_key
from ..store.users import Device, User
from . import callers, lock

WantsJwt = Annotated[bool, about("Whether to add a JWT for the app's backends.")]


class Tokens(Reply, kw_only=True):
    user_id: str
    session_id: str
    token: str
    token_type: Literal["Bearer", "DPoP"]
    expires_at: int
    refresh_token: str
    jwt: str | None = None
    jwt_expires_at: int | None = None
    needs_factor: Annotated[bool, about("The session can do little but set up a factor.")] = False
    created: Annotated[bool, about("This login made the account.")] = False


def new(call: Call, user: User, device: Device | None, name: str | None, amr: list[str]) -> Session:
    return Session(
        session_id=new_session_id(call.now),
        stamp=user.session_stamp,
        created_at=int(call.now),
        device_id=device.id if device else None,
        device_stamp=device.stamp if device else None,
        device_name=name,
        amr=amr,
        password_stamp=user.password_stamp,
    )


def start(call: Call, account_key: str, user: User, session: Session) -> Tokens:
    call.concerns(account_key, user)
    call.new_session, call.audit.session_id = session, session.session_id
    return _issue(call, account_key, user, session, secrets.token_bytes(tokens.SECRET_BYTES))


def rotate(call: Call, caller: callers.Caller) -> Tokens:
    """Trade the refresh token that `caller` was found by."""
    token, user, session, account_key = (
        caller.token,
        caller.user,
        caller.session,
        caller.account_key,
    )
    callers.require_bound_key(call, session)

    if token.matches(session.refresh_digest):
        session.generation += 1
        session.refresh_nonce, session.refreshed_at = secrets.token_urlsafe(32), call.now
        seed = tokens.next_seed(token.text, session.refresh_nonce)
        return _issue(call, account_key, user, session, seed)
    if token.generation >= session.generation:
        raise LoggedOut

    # Two tabs, or a lost reply. A thief has no key, so a bound session needs no time limit.
    grace_ends = session.refreshed_at + call.parameters.refresh_grace_seconds
    if session.key_id or call.now < grace_ends:
        seed = tokens.next_seed(token.text, session.refresh_nonce)
        again = _pair(call, account_key, user, session, seed)
        if digest(again.refresh_token) == session.refresh_digest:
            return again

    # A recording of the owner's own request must not be able to end the session.
    call.refuse_replay()
    end(call, account_key, session, always=True)
    raise RefreshReused


def end(call: Call, account_key: str, session: Session, *, always: bool = False) -> None:
    call.tx.delete(session_key(account_key, session.session_id), always=always)
    events.session_ended(call.tx, session, always=always)


def add_jwt(call: Call, account_key: str, user: User, session: Session, reply: Tokens) -> None:
    """Signed before the commit, so that if KMS fails nothing has changed."""
    from . import jwts  # Requests that ask for none do not pay for loading it.

    # /introspect finds the account by the JWT's `sub`.
    lookups.ensure(call.tx, call.keys, account_key, user)
    reply.jwt, reply.jwt_expires_at = jwts.issue(
        call, user, session, claims.of(call, account_key, user, session)
    )


def tidy(call: Call, account_key: str, most_pages: int | None = None) -> None:
    """Delete the items of sessions that the account's new state has ended."""
    tables = call.services.tables
    call.afterwards_try(
        lambda: listing.tidy_sessions(tables, account_key, call.deadline, most_pages)
    )


def _issue(call: Call, account_key: str, user: User, session: Session, seed: bytes) -> Tokens:
    now, parameters = int(call.now), call.parameters
    session.expires = min(
        now + parameters.session_idle_seconds, session.auth_time + parameters.session_max_seconds
    )
    if session.expires <= now:
        raise LoggedOut  # SessionMaxSeconds has been lowered.
    app = call.apps[user.bundle_id]
    if app.claims or app.hooks.before_token:
        claims.renew(call, account_key, user, session)
    session.token_expires = min(now + parameters.token_seconds, session.expires)
    pair = _pair(call, account_key, user, session, seed)
    session.token_digest, session.refresh_digest = digest(pair.token), digest(pair.refresh_token)
    call.tx.put(session_key(account_key, session.session_id), session)
    return pair


def _pair(call: Call, account_key: str, user: User, session: Session, seed: bytes) -> Tokens:
    def make(kind: str) -> str:
        return tokens.make(
            call.keys, kind, account_key, session.session_id, session.generation, seed
        )

    return Tokens(
        user_id=user.user_id,
        session_id=session.session_id,
        token=make(tokens.ACCESS),
        token_type=session.token_type,
        expires_at=session.token_expires,
        refresh_token=make(tokens.CLIENT_REFRESH if session.client_id else tokens.REFRESH),
        needs_factor=not lock.is_full(call.apps[user.bundle_id], user, session),
    )
