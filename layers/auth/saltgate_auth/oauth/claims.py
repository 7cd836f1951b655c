"""What a client learns about the user, by scope: in the ID token and at /userinfo."""

import msgspec

from ..call import Call
from ..login import jwts
from ..profiles import records
from ..profiles.claims import added
from ..profiles.fields import STANDARD
from ..profiles.metadata import Json
from ..settings.apis import OPENID_SCOPES
from ..store.tokens import Session
from ..store.users import User
from .parameters import words


class UserInfo(msgspec.Struct, kw_only=True, omit_defaults=True):
    sub: str
    roles: list[str] | None = None
    preferred_username: str | None = None
    name: str | None = None
    given_name: str | None = None
    family_name: str | None = None
    picture: str | None = None
    locale: str | None = None
    email: str | None = None
    email_verified: bool | None = None
    phone_number: str | None = None
    phone_number_verified: bool | None = None


class IdClaims(UserInfo, kw_only=True):
    iss: str
    aud: str
    sid: str
    amr: list[str]
    auth_time: int
    iat: int
    exp: int
    nonce: str | None = None


def known_scopes(scope: str | None) -> list[str]:
    return [name for name in words(scope) if name in OPENID_SCOPES]


def about(
    call: Call, account_key: str, user: User, session: Session, scopes: list[str]
) -> UserInfo:
    """Only the confirmed contact counts. A name that looks like an address proves nothing."""
    info = UserInfo(sub=user.user_id, roles=session.roles(user))
    if "profile" in scopes:
        info.preferred_username = user.account or None
        profile = records.profile(call.tx, account_key, user)
        for field, claim in STANDARD.items():
            setattr(info, claim, profile.get(field))
    if user.contact and "@" in user.contact and "email" in scopes:
        info.email, info.email_verified = user.contact, True
    if user.contact and "@" not in user.contact and "phone" in scopes:
        info.phone_number, info.phone_number_verified = user.contact, True
    return info


def id_token(
    call: Call, info: UserInfo, session: Session, custom: Json, expires: int, nonce: str | None
) -> str:
    claims = IdClaims(
        **msgspec.structs.asdict(info),
        iss=call.request.public_url,
        aud=str(session.client_id),
        sid=session.session_id,
        amr=session.amr,
        auth_time=session.auth_time,
        iat=int(call.now),
        exp=expires,
        nonce=nonce,
    )
    return jwts.sign(call, jwts.ID_TOKEN, added(claims, custom))


def read_hint(call: Call, text: str) -> IdClaims | None:
    """An ID token that names a past login. It may have expired (OpenID Connect Core §3.1.2.1)."""
    return jwts.read(call, jwts.ID_TOKEN, text, IdClaims)
