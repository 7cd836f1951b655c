"""The key that /getSalt offers an account which has yet to move in."""

from cryptography.hazmat.primitives.asymmetric import ec

from ..accounts.names import Account, plain_digest
from ..call import Call
from ..crypto.encoding import to_base64url
from ..crypto.keys import Keys
from ..store.users import User

_COORDINATE_BYTES = 32


def is_waiting(user: User, app_scheme: str) -> bool:
    """Whether the account has a password that its app can check only at /migrate."""
    if user.old_hash is not None:
        return True
    return bool(user.verifier) and (user.scheme, app_scheme) == ("hmac-time", "signed-time")


def is_offered(call: Call, account: Account) -> bool:
    user = account.user
    if user and (user.verifier or user.old_hash is not None):
        return is_waiting(user, "signed-time")
    # Half of the unknown names get an offer, so that one does not show an account.
    return call.keys.digest("migration decoy", name_of(call, account)) < "8"


def key_for(call: Call, account: Account) -> dict[str, str] | None:
    """A public JWK, or None. Call it only for a signed-time app that has `migration` on."""
    name, offered = name_of(call, account), is_offered(call, account)
    # Made either way, so that the time taken does not set the two apart.
    point = private_key(call.keys, name).public_key().public_numbers()
    x, y = (to_base64url(number.to_bytes(_COORDINATE_BYTES)) for number in (point.x, point.y))
    key = {
        "kty": "EC",
        "crv": "P-256",
        "x": x,
        "y": y,
        "kid": key_id(call.keys, name),
    }
    return key if offered else None


def name_of(call: Call, account: Account) -> str:
    """Not the account's key, which would tie a new name to an old one."""
    return plain_digest(call.keys, account.bundle_id, account.folded)


def private_key(keys: Keys, name: str) -> ec.EllipticCurvePrivateKey:
    """One for each name, so that a sealed password is of no use for any other."""
    halves = (keys.digest("migration key", name, half) for half in ("high", "low"))
    # 255 bits stay below the order of the curve.
    return ec.derive_private_key((int("".join(halves), 16) >> 1) + 1, ec.SECP256R1())


def key_id(keys: Keys, name: str) -> str:
    return keys.digest("migration key id", name)
