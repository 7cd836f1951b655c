"""Who a checked token names. A JWT's claims and the reply of /introspect are read alike."""

from collections.abc import Iterable
from typing import Any

from ..errors import NotAllowed, NotLoggedIn
from ..results import Caller, Machine

Claims = dict[str, Any]

# The service keeps these names from an app's own claims.
RESERVED = frozenset(
    """
    iss sub aud exp nbf iat jti client_id sid roles amr acr azp auth_time scope cnf nonce at_hash
    c_hash s_hash act may_act active token_type username events typ org_id org_roles name
    given_name family_name middle_name nickname preferred_username profile picture website email
    email_verified gender birthdate zoneinfo locale phone_number phone_number_verified address
    updated_at
    """.split()  # noqa: SIM905 (a list would take a line for each)
)


def is_for(claims: Claims, audience: str) -> bool:
    named = claims.get("aud")
    return audience in (named if isinstance(named, list) else [named])


def user_in(claims: Claims, needed: Iterable[str]) -> Caller:
    match claims.get("sub"), claims.get("sid"), claims.get("roles", []):
        case str(user_id), str(session_id), list(roles):
            own = {name: value for name, value in claims.items() if name not in RESERVED}
            scopes = _scopes(claims, needed)
            return Caller(user_id, session_id, roles, scopes, own, claims.get("client_id"))
    raise NotLoggedIn("The token names no user and session.")


def machine_in(claims: Claims, needed: Iterable[str]) -> Machine:
    client_id = claims.get("client_id")
    # An imported user's id can be any text, so it takes the session to tell them apart.
    if "sid" in claims or not isinstance(client_id, str) or claims.get("sub") != client_id:
        raise NotLoggedIn("The token is not a machine's.")
    return Machine(client_id, _scopes(claims, needed))


def _scopes(claims: Claims, needed: Iterable[str]) -> list[str]:
    scope = claims.get("scope")
    granted = scope.split() if isinstance(scope, str) else []
    for name in needed:
        if name not in granted:
            error = NotAllowed(f"The token lacks the scope {name}.", reason="scope")
            error.data = {"scope": name}
            raise error
    return granted
