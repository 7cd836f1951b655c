"""The app's own claims: from metadata, and from its hook before_token."""

import json
from functools import partial
from typing import TypeVar, cast

import msgspec

from ..call import Call
from ..constants import MAX_CLAIMS_BYTES
from ..errors import BadRequest, Forbidden
from ..settings.hooks import Hook
from ..store.tokens import Session
from ..store.users import User, user_key
from . import metadata, records
from .metadata import Json

T = TypeVar("T", bound=msgspec.Struct)

# Those of JWT, OpenID Connect and introspection, and those that the service sets.
_RESERVED = """
    iss sub aud exp nbf iat jti client_id sid roles amr acr azp auth_time scope cnf nonce at_hash
    c_hash s_hash act may_act active token_type username events typ org_id org_roles name
    given_name family_name middle_name nickname preferred_username profile picture website email
    email_verified gender birthdate zoneinfo locale phone_number phone_number_verified address
    updated_at
"""
RESERVED = frozenset(_RESERVED.split())


def of(call: Call, account_key: str, user: User, session: Session) -> Json:
    if session.consent:
        return {}  # They are not for someone else's client.
    app = call.apps[user.bundle_id]
    claimed = _claimed(call, account_key, user)
    claims = records.as_claims(app, claimed) if claimed else {}
    if app.hooks.before_token and session.claims:
        claims |= json.loads(session.claims)
    if not records.fits(claims):
        # Leaving one out could open what it closes.
        advice = f"This account's claims are over {MAX_CLAIMS_BYTES:,} bytes. Tell the app's team."
        raise Forbidden(advice, reason="claims")
    return claims


def added(reply: T, claims: Json) -> T:
    """What encodes as `reply` with these members too."""
    return cast(T, claims | msgspec.to_builtins(reply)) if claims else reply


def renew(call: Call, account_key: str, user: User, session: Session) -> None:
    """Whenever a session gets tokens, JWT or not, so that no kind of token avoids the hook."""
    app = call.apps[user.bundle_id]
    if app.hooks.before_token:
        _ask(call, app.hooks.before_token, account_key, user, session)
    claimed = _claimed(call, account_key, user)
    # /token may not write accounts. It reads the metadata in its first batch instead.
    is_stale = claimed and claimed != user.claimed and session.client_id is None
    if claimed and is_stale and records.fits(records.as_claims(app, claimed)):
        user.claimed = claimed
        call.tx.put(user_key(account_key), user)


def _claimed(call: Call, account_key: str, user: User) -> dict[str, str] | None:
    """The account's copy, unless the settings have come to name a value that it lacks."""
    app = call.apps[user.bundle_id]
    if user.claimed is None or user.claimed.keys() >= set(app.claims.values()):
        return user.claimed
    return records.claimed_in(app, records.metadata(call.tx, account_key, user))


def _ask(call: Call, hook: Hook, account_key: str, user: User, session: Session) -> None:
    from ..hooks import asking  # Other apps do not pay for loading it.

    # An account that this very request makes has no row yet.
    is_new = call.memory.answers.get("userId") == user.user_id
    first = call.memory.answers.get("before_sign_up") if is_new else None
    values = first.metadata if first else records.metadata(call.tx, account_key, user)
    data = {
        "bundleId": user.bundle_id,
        "userId": user.user_id,
        "clientId": session.client_id,
        "roles": user.roles,
        "metadata": values or {},
        "org": None,
    }
    ask = partial(asking.ask, hook, "before_token", data, asking.TokenAnswer, call.deadline)
    claims = call.outside(f"before_token {user.user_id}", ask).claims or {}
    if claims.keys() & RESERVED:
        raise asking.failure("before_token", "ReservedClaim")
    try:
        session.claims = metadata.checked_text(claims) if claims else ""
        of(call, account_key, user, session)
    except (BadRequest, Forbidden):
        raise asking.failure("before_token", "ClaimsTooLarge") from None
