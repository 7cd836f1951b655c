"""Who is calling: the token check."""

import re
from enum import Enum, auto

import msgspec

from ..call import Call
from ..crypto import tokens
from ..errors import (
    BadProof,
    LoggedOut,
    NeedsFactor,
    TokenExpired,
    WrongState,
)
from ..settings.apps import App
from ..store.tokens import Session, session_key
from ..store.users import Device, User, user_key
from . import lock

_AUTHORIZATION = re.compile(r"\s*(bearer|dpop) +([!-~]+)\s*", re.IGNORECASE | re.ASCII)


class Access(Enum):
    """What a route asks of a session, in an app that requires a second factor."""

    FULL = auto()
    # Full, or of an account that has no factor yet.
    SET_UP = auto()
    ANY = auto()


class Caller(msgspec.Struct, frozen=True):
    token: tokens.Token
    user: User
    session: Session
    app: App
    # The id of the way in that re-authenticated this request.
    confirmed_by: str | None = None

    @property
    def account_key(self) -> str:
        return self.token.account_key

    def device(self, needed_for: str) -> Device:
        if device := self.user.device(self.session.device_id):
            return device
        raise WrongState(f"{needed_for} needs a device-bound token. Log in with a DPoP header.")


def by_token(call: Call, access: Access = Access.FULL) -> Caller:
    call.check_proofs()
    return accept(call, presented(call), access)


def find(call: Call, kind: str, text: str) -> Caller | None:
    """The live session that a token names. The token may still be an outdated one."""
    token = tokens.read(call.keys, kind, text)
    if token is None:
        return None
    if (found := live_session(call, token.account_key, token.session_id)) is None:
        return None
    user, session = found
    if (session.client_id is not None) != (kind == tokens.CLIENT_REFRESH):
        return None
    return Caller(token, user, session, call.apps[user.bundle_id])


def live_session(call: Call, account_key: str, session_id: str) -> tuple[User, Session] | None:
    user_at, session_at = user_key(account_key), session_key(account_key, session_id)
    call.tx.load(user_at, session_at)
    user, session = call.tx.get(user_at), call.tx.get(session_at)
    if not (user and session and session.is_live(user)) or user.bundle_id not in call.apps:
        return None
    call.concerns(account_key, user, session)
    call.audit.bundle_id, call.audit.session_id = user.bundle_id, session.session_id
    return user, session


def require_bound_key(call: Call, session: Session) -> None:
    if session.key_id not in (None, call.device_id):
        raise BadProof("This session is bound to a device. Send a DPoP header made with its key.")


def check_current(call: Call, caller: Caller) -> None:
    """That the access token is the session's newest, and has time left."""
    if caller.token.generation < caller.session.generation:
        raise TokenExpired
    if not caller.token.matches(caller.session.token_digest):
        raise LoggedOut
    if call.now >= caller.session.token_expires:
        raise TokenExpired


def hold(call: Call, caller: Caller) -> None:
    """A change lands only while the session that asked for it is still live."""
    call.tx.hold(user_key(caller.account_key))
    call.tx.hold(session_key(caller.account_key, caller.session.session_id))


def authorization(call: Call) -> tuple[str, str]:
    """The header's scheme, in lower case, and its token."""
    sent = _AUTHORIZATION.fullmatch(call.request.authorization)
    return (sent[1].lower(), sent[2]) if sent else ("", "")


def presented(call: Call) -> Caller | None:
    return find(call, tokens.ACCESS, authorization(call)[1])


def accept(call: Call, caller: Caller | None, access: Access) -> Caller:
    style, text = authorization(call)
    claims_a_token = call.device and call.device.token_digest is not None
    if (style == "dpop" or (text and claims_a_token)) and not (
        call.device and call.device.is_for(text)
    ):
        raise BadProof("Send a DPoP header whose ath is the SHA-256 of this token.")
    if caller is None:
        raise LoggedOut
    user, session = caller.user, caller.session
    if style != session.token_type.lower():
        raise BadProof(f"This token must be sent as `Authorization: {session.token_type} <token>`.")
    require_bound_key(call, session)
    check_current(call, caller)
    is_exempt = access is Access.ANY or (access is Access.SET_UP and not user.is_enrolled)
    if not (is_exempt or lock.is_full(caller.app, user, session)):
        raise NeedsFactor
    return caller
