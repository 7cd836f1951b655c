"""Access tokens as JWTs (RFC 9068), which a backend checks with no call to us."""

import secrets
from typing import TypeVar
from weakref import WeakKeyDictionary

import msgspec

from ..call import Call
from ..crypto.signing import SigningKeys
from ..errors import Forbidden
from ..profiles.claims import added
from ..profiles.metadata import Json
from ..services import Services
from ..store.tokens import Session
from ..store.users import User

ACCESS_TOKEN, ID_TOKEN = "at+jwt", "JWT"
NO_KEY = "This stack has no signing key. Deploy it with SigningKeys=a."

C = TypeVar("C", bound=msgspec.Struct)

_signing_keys: WeakKeyDictionary[Services, SigningKeys] = WeakKeyDictionary()


class Confirmation(msgspec.Struct):
    jkt: str


class AccessClaims(msgspec.Struct, kw_only=True, omit_defaults=True):
    iss: str
    sub: str
    aud: str
    client_id: str
    # A machine's token has none of these four.
    sid: str | None = None
    roles: list[str] | None = None
    amr: list[str] | None = None
    auth_time: int | None = None
    iat: int
    exp: int
    jti: str
    scope: str | None = None
    cnf: Confirmation | None = None


def signing_keys(services: Services) -> SigningKeys:
    """Made on first use, so that a request that wants no JWT needs no KMS client."""
    if services not in _signing_keys:
        kms = services.client("kms")
        _signing_keys[services] = SigningKeys(kms, services.parameters.signing_keys)
    return _signing_keys[services]


def issue(
    call: Call,
    user: User,
    session: Session,
    custom: Json,
    scope: str | None = None,
    bound_key: str | None = None,
) -> tuple[str, int]:
    """The JWT and its expiry. Call it before the commit, so that a KMS outage writes nothing."""
    if not call.parameters.signing_keys:
        raise Forbidden(NO_KEY)
    now = int(call.now)
    claims = AccessClaims(
        iss=call.request.public_url,
        sub=user.user_id,
        aud=audience(call, user, session),
        client_id=session.client_id or user.bundle_id,
        sid=session.session_id,
        roles=session.roles(user),
        amr=session.amr,
        auth_time=session.auth_time,
        iat=now,
        exp=min(now + call.apps[user.bundle_id].jwt_seconds, session.expires or now),
        jti=secrets.token_urlsafe(16),
        scope=scope,
        cnf=Confirmation(bound_key) if bound_key else None,
    )
    return sign(call, ACCESS_TOKEN, added(claims, custom)), claims.exp


def audience(call: Call, user: User, session: Session) -> str:
    """Someone else's client gets no token for the app."""
    usual = f"{call.request.public_url}/userinfo" if session.consent else user.bundle_id
    return session.resource or usual


def sign(call: Call, typ: str, claims: msgspec.Struct) -> str:
    return signing_keys(call.services).sign(typ, claims, call.deadline)


def read(call: Call, typ: str, text: str, shape: type[C]) -> C | None:
    """The claims, if this stack signed them at some time. Its keys sign for no other issuer."""
    payload = signing_keys(call.services).verify(typ, text, call.deadline)
    return None if payload is None else msgspec.json.decode(payload, type=shape)
