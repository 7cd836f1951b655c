"""From a JWT back to its session in the tables."""

import msgspec

from ..accounts import lookups
from ..call import Call
from ..errors import BadProof, LoggedOut, NeedsFactor, TokenExpired
from ..login import callers, jwts, lock
from ..profiles import records
from ..store.tokens import Session, session_key
from ..store.users import User


class Found(msgspec.Struct, frozen=True):
    account_key: str
    user: User
    session: Session

    def end(self, call: Call) -> None:
        call.tx.delete(session_key(self.account_key, self.session.session_id))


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


def check_jwt(
    call: Call, text: str, *, with_profile: bool = False
) -> tuple[jwts.AccessClaims, Found]:
    """That it is ours, that its session is live and full, and that its holder sent it."""
    claims = jwts.read(call, jwts.ACCESS_TOKEN, text, jwts.AccessClaims)
    if claims is None:
        raise LoggedOut
    if call.now >= claims.exp:
        raise TokenExpired
    if claims.cnf:
        check_holder(call, text, claims.cnf.jkt)
    with_profile &= "profile" in (claims.scope or "").split()
    found = session_of(call, claims.sub, claims.sid, with_profile=with_profile)
    if found is None:
        raise LoggedOut
    if not lock.is_full(call.apps[found.user.bundle_id], found.user, found.session):
        raise NeedsFactor
    return claims, found


def check_holder(call: Call, token: str, key_id: str) -> None:
    call.check_proofs()
    if not (call.device and call.device.device_id == key_id and call.device.is_for(token)):
        raise BadProof("This token is bound to a key. Send a DPoP proof made with it, with ath.")
