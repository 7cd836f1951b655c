"""From a JWT back to its session in the tables."""

import msgspec

from ..accounts import lookups
from ..call import Call
from ..errors import BadProof, LoggedOut, NeedsFactor, TokenExpired
from ..login import callers, jwts, lock, sessions
from ..profiles import records
from ..store.tokens import Session
from ..store.users import User


class Found(msgspec.Struct, frozen=True):
    account_key: str
    user: User
    session: Session

    def end(self, call: Call) -> None:
        sessions.end(call, self.account_key, self.session)


def session_of(
    call: Call, user_id: str, session_id: str, *, with_profile: bool = False
) -> Found | None:
    account = lookups.by_user_id(call.tx, call.keys, user_id)
    if account and with_profile:
        call.tx.load_with_next(records.profile_key(account[0]))
    live = account and callers.live_session(call, account[0], session_id)
    if not (account and live):
        return None
    user, session = live
    return Found(account[0], user, session) if call.apps.honours(user.bundle_id, session) else None


def read_jwt(call: Call, text: str) -> jwts.AccessClaims:
    """That it is ours and has time left, and that its holder sent it. Its `aud` may be any."""
    claims = jwts.read(call, jwts.ACCESS_TOKEN, text, jwts.AccessClaims)
    if claims is None:
        raise LoggedOut
    if call.now >= claims.exp:
        raise TokenExpired
    if claims.cnf:
        check_holder(call, text, claims.cnf.jkt)
    return claims


def presented_jwt(call: Call, scheme: str, text: str) -> jwts.AccessClaims:
    claims = read_jwt(call, text)
    token_type = "DPoP" if claims.cnf else "Bearer"
    if scheme != token_type.lower():
        raise BadProof(f"Send this token in the Authorization header, as {token_type}.")
    return claims


def full_session(call: Call, claims: jwts.AccessClaims, *, with_profile: bool = False) -> Found:
    if claims.sid is None:
        raise LoggedOut
    found = session_of(call, claims.sub, claims.sid, with_profile=with_profile)
    if found is None:
        raise LoggedOut
    if not lock.is_full(call.apps[found.user.bundle_id], found.user, found.session):
        raise NeedsFactor
    return found


def check_holder(call: Call, token: str, key_id: str) -> None:
    call.check_proofs()
    if not (call.device and call.device.device_id == key_id and call.device.is_for(token)):
        raise BadProof("This token is bound to a key. Send a DPoP proof made with it, with ath.")
