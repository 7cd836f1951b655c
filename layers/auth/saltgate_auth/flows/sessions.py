"""/refresh, /sessions and /logout."""

import re
from typing import Annotated

from ..call import Call
from ..constants import MAX_LISTED_SESSIONS
from ..crypto import tokens
from ..errors import LoggedOut, NeedsFactor, WrongState
from ..fields import Body, Reply, about
from ..login import callers, lock, sessions
from ..routes import route
from ..store import listing
from ..store.tokens import session_key
from ..store.users import user_key


class Refresh(Body):
    refresh_token: str
    jwt: sessions.WantsJwt = False


class LiveSession(Reply):
    session_id: str
    device_id: Annotated[str | None, about("Null for a Bearer session.")]
    device_name: str | None
    created_at: int
    current: bool
    client_id: Annotated[str | None, about("For an OpenID Connect client's session.")] = None


class SessionList(Reply):
    sessions: list[LiveSession]
    incomplete: Annotated[bool, about("Older sessions lay behind dead ones. Ask again.")] = False
    more: Annotated[bool, about("There are older sessions than these.")] = False


class Logout(Body):
    session_id: Annotated[str | None, about("Another session to end.")] = None
    all: bool = False


@route("refresh", refusals=(LoggedOut, NeedsFactor))
def refresh(call: Call, body: Refresh) -> sessions.Tokens:
    """Trade a refresh token for a new pair."""
    call.check_proofs()
    caller = callers.find(call, tokens.REFRESH, body.refresh_token)
    if caller is None:
        raise LoggedOut
    reply = sessions.rotate(call, caller)
    if body.jwt:
        if reply.needs_factor:
            raise NeedsFactor
        sessions.add_jwt(call, caller.account_key, caller.user, caller.session, reply)
    return reply


@route("sessions", token=True, read_only=True)
def list_sessions(call: Call, body: Body) -> SessionList:
    """The newest 100 live sessions, newest first. The caller's own is always among them."""
    caller = callers.by_token(call)
    tables = call.services.tables
    found = listing.sessions(
        tables, caller.account_key, caller.user, call.deadline, MAX_LISTED_SESSIONS + 1
    )
    listed = found.live[:MAX_LISTED_SESSIONS]
    if all(one.session_id != caller.session.session_id for one in listed):
        listed = [*listed[: MAX_LISTED_SESSIONS - 1], caller.session]
    if found.cut_short:
        sessions.tidy(call, caller.account_key, listing.MOST_PAGES)
    rows = [
        LiveSession(
            session_id=one.session_id,
            device_id=one.device_id,
            device_name=one.device_name,
            created_at=one.created_at,
            current=one.session_id == caller.session.session_id,
            client_id=one.client_id,
        )
        for one in listed
        if call.apps.honours(caller.user.bundle_id, one)
    ]
    return SessionList(rows, incomplete=found.cut_short, more=len(found.live) > len(listed))


@route("logout", token=True, refusals=(WrongState,))
def log_out(call: Call, body: Logout) -> Reply:
    """End the caller's session, another one, or all."""
    caller = callers.by_token(call, callers.Access.ANY)
    account_key, user, own = caller.account_key, caller.user, caller.session
    session_id = own.session_id if body.session_id is None else body.session_id
    # Someone with only the password must not be able to log the owner out.
    if (body.all or session_id != own.session_id) and not lock.is_full(caller.app, user, own):
        raise NeedsFactor
    if body.all:
        callers.hold(call, caller)
        user.end_sessions()
        call.tx.put(user_key(account_key), user)
        sessions.tidy(call, account_key)
        return Reply()
    key = session_key(account_key, session_id)
    session = call.tx.get(key) if re.fullmatch("[0-9a-f]{32}", session_id) else None
    if not (session and session.is_live(user)):
        raise WrongState("sessionId is not a live session of this account. See /sessions.")
    sessions.end(call, account_key, session)
    return Reply()
