"""Sessions: starting one, /refresh, /sessions and /logout."""

import itertools
import re
import secrets

from ..checks import identity
from ..checks.call import Call, Data
from ..crypto import tokens
from ..crypto.encoding import digest
from ..errors import LoggedOut, RefreshReused, WrongState
from ..fields import Body, Fields, parse
from ..settings import MAX_LISTED_SESSIONS
from ..store import listing
from ..store.tokens import Session, new_session_id, session_key
from ..store.users import Device, User, user_key


class _RefreshBody(Body):
    refresh_token: str


class _LogoutBody(Body):
    session_id: str | None = None
    all: bool = False


def start(call: Call, index: str, user: User, device: Device | None, name: str | None) -> Data:
    session = Session(
        session_id=new_session_id(call.now),
        stamp=user.session_stamp,
        created_at=int(call.now),
        device_id=device.id if device else None,
        device_stamp=device.stamp if device else None,
        device_name=name,
    )
    call.audit.session_id = session.session_id
    return _issue(call, index, user, session, secrets.token_bytes(tokens.SECRET_BYTES))


def refresh(call: Call, fields: Fields) -> Data:
    body = parse(fields, _RefreshBody)
    call.check_proofs()
    caller = identity.find(call, tokens.REFRESH, body.refresh_token)
    if caller is None:
        raise LoggedOut
    token, user, session, index = caller.token, caller.user, caller.session, caller.index
    identity.require_bound_key(call, session)

    if token.matches(session.refresh_digest):
        session.generation += 1
        session.refresh_nonce, session.refreshed_at = secrets.token_urlsafe(32), call.now
        return _issue(
            call, index, user, session, tokens.next_seed(token.text, session.refresh_nonce)
        )
    if token.generation >= session.generation:
        raise LoggedOut

    # Two tabs, or a lost reply. A thief has no key, so a bound session needs no time limit.
    grace_ends = session.refreshed_at + call.settings.refresh_grace_seconds
    if session.device_id or call.now < grace_ends:
        again = _pair(
            call, index, user, session, tokens.next_seed(token.text, session.refresh_nonce)
        )
        if digest(again["refreshToken"]) == session.refresh_digest:
            return again

    # A recording of the owner's own request must not be able to end the session.
    call.refuse_replay()
    call.tx.delete(session_key(index, session.session_id), always=True)
    raise RefreshReused


def list_sessions(call: Call, fields: Fields) -> Data:
    caller = identity.by_token(call)
    live = listing.live_sessions(call.services.tables, caller.index, caller.user, call.deadline)
    return {
        "sessions": [
            {
                "sessionId": session.session_id,
                "deviceId": session.device_id,
                "deviceName": session.device_name,
                "createdAt": session.created_at,
                "current": session.session_id == caller.session.session_id,
            }
            for session in itertools.islice(live, MAX_LISTED_SESSIONS)
        ]
    }


def log_out(call: Call, fields: Fields) -> Data:
    body = parse(fields, _LogoutBody)
    caller = identity.by_token(call)
    index, user = caller.index, caller.user
    if body.all:
        identity.hold(call, caller)
        user.end_sessions()
        call.tx.put(user_key(index), user)
        tidy(call, index)
        return {}
    session_id = caller.session.session_id if body.session_id is None else body.session_id
    key = session_key(index, session_id)
    session = call.tx.get(key) if re.fullmatch("[0-9a-f]{32}", session_id) else None
    if not (session and session.stands_for(user)):
        raise WrongState("sessionId is not a live session of this account. See /sessions.")
    call.tx.delete(key)
    return {}


def tidy(call: Call, index: str) -> None:
    """Delete the items of sessions that the account's new state has ended."""
    call.afterwards_try(lambda: listing.tidy_sessions(call.services.tables, index, call.deadline))


def _issue(call: Call, index: str, user: User, session: Session, seed: bytes) -> Data:
    now, settings = int(call.now), call.settings
    session.expires = min(
        now + settings.session_idle_seconds, session.created_at + settings.session_max_seconds
    )
    if session.expires <= now:
        raise LoggedOut  # SessionMaxSeconds has been lowered.
    session.token_expires = min(now + settings.token_seconds, session.expires)
    pair = _pair(call, index, user, session, seed)
    session.token_digest = digest(pair["token"])
    session.refresh_digest = digest(pair["refreshToken"])
    call.tx.put(session_key(index, session.session_id), session)
    return pair


def _pair(call: Call, index: str, user: User, session: Session, seed: bytes) -> Data:
    def make(kind: str) -> str:
        return tokens.make(call.keys, kind, index, session.session_id, session.generation, seed)

    return {
        "userId": user.user_id,
        "sessionId": session.session_id,
        "token": make(tokens.ACCESS),
        "tokenType": session.token_type,
        "expiresAt": session.token_expires,
        "refreshToken": make(tokens.REFRESH),
    }
