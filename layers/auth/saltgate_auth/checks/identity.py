"""Who is calling: the token check, and the password check on top of it."""

import re
from contextlib import suppress

import msgspec

from ..crypto import tokens
from ..errors import BadProof, BadRequest, LoggedOut, TokenExpired
from ..fields import Fields
from ..schemes.base import Credential, Scheme
from ..schemes.choice import SCHEMES, scheme_of
from ..store.tokens import Session, session_key
from ..store.users import User, user_key
from . import throttle
from .call import Call

_AUTHORIZATION = re.compile(r"\s*(bearer|dpop) +([!-~]+)\s*", re.IGNORECASE | re.ASCII)


class Caller(msgspec.Struct, frozen=True):
    token: tokens.Token
    user: User
    session: Session

    @property
    def index(self) -> str:
        return self.token.index


def by_token(call: Call) -> Caller:
    call.check_proofs()
    return _accept(call, _presented(call))


def by_token_and_password(call: Call, fields: Fields) -> Caller:
    caller, scheme = _scheme_first(call, fields)
    return _prove(call, fields, caller, scheme, None)


def with_new_credential(call: Call, fields: Fields) -> tuple[Caller, Credential]:
    caller, scheme = _scheme_first(call, fields)
    credential = scheme.read_credential(fields, replacing=True)
    return _prove(call, fields, caller, scheme, credential), credential


def find(call: Call, kind: str, text: str) -> Caller | None:
    """The live session that a token names. The token may still be an outdated one."""
    token = tokens.read(call.keys, kind, text)
    if token is None:
        return None
    user_at, session_at = user_key(token.index), session_key(token.index, token.session_id)
    call.tx.load(user_at, session_at)
    user, session = call.tx.get(user_at), call.tx.get(session_at)
    if not (user and session and session.stands_for(user)):
        return None
    if user.bundle_id not in call.settings.apps:
        return None
    call.audit.user_id, call.audit.bundle_id = user.user_id, user.bundle_id
    call.audit.session_id = session.session_id
    return Caller(token, user, session)


def require_bound_key(call: Call, session: Session) -> None:
    if session.device_id not in (None, call.device_id):
        raise BadProof("This session is bound to a device. Send a DPoP header made with its key.")


def hold(call: Call, caller: Caller) -> None:
    """A change lands only while the session that asked for it still stands."""
    call.tx.hold(user_key(caller.index))
    call.tx.hold(session_key(caller.index, caller.session.session_id))


def _authorization(call: Call) -> tuple[str, str]:
    sent = _AUTHORIZATION.fullmatch(call.request.authorization)
    return (sent[1].lower(), sent[2]) if sent else ("", "")


def _presented(call: Call) -> Caller | None:
    return find(call, tokens.ACCESS, _authorization(call)[1])


def _accept(call: Call, caller: Caller | None) -> Caller:
    style, text = _authorization(call)
    claims_a_token = call.device and call.device.token_digest is not None
    if (style == "dpop" or (text and claims_a_token)) and not (
        call.device and call.device.is_for(text)
    ):
        raise BadProof("Send a DPoP header whose ath is the SHA-256 of this token.")
    if caller is None:
        raise LoggedOut
    token, session = caller.token, caller.session
    token_type = session.token_type
    if style != token_type.lower():
        raise BadProof(f"This token must be sent as `Authorization: {token_type} <token>`.")
    require_bound_key(call, session)
    if token.generation < session.generation:
        raise TokenExpired
    if not token.matches(session.token_digest):
        raise LoggedOut
    if call.now >= session.token_expires:
        raise TokenExpired
    return caller


def _scheme_first(call: Call, fields: Fields) -> tuple[Caller, Scheme]:
    """Only the token tells which scheme's fields to expect, so it is looked up before them."""
    caller = _presented(call)
    if caller is None:
        # A proof's form and time are still reported first, whichever scheme it is of.
        for scheme in SCHEMES.values():
            with suppress(BadRequest):
                call.check_proofs(scheme.read_proof(fields, call.settings))
        caller = by_token(call)
    return caller, scheme_of(call.settings, caller.user.bundle_id)


def _prove(
    call: Call, fields: Fields, caller: Caller, scheme: Scheme, new: Credential | None
) -> Caller:
    proof = scheme.read_proof(fields, call.settings)
    call.check_proofs(proof, new)
    _accept(call, caller)
    who = throttle.guesser(call, "session", caller.session.session_id)
    throttle.judge_password(call, caller.index, caller.user, scheme, proof, who)
    hold(call, caller)
    return caller
