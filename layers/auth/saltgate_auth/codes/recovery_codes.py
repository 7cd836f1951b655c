"""The codes on paper that stand in for a sent one."""

import secrets

from ..call import Call
from ..constants import RECOVERY_CODES
from ..crypto.encoding import digest
from ..store.users import User

# Crockford's base 32: six groups of four make 120 bits, with no letters that look like digits.
_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_GROUPS, _GROUP_LENGTH = 6, 4
_HASH_LENGTH = 22
_AS_MEANT = str.maketrans("OIL", "011", "-")


def replace(call: Call, user: User) -> list[str]:
    codes = ["-".join(_group() for _ in range(_GROUPS)) for _ in range(RECOVERY_CODES)]
    user.recovery_digests = [_digest(call, user, code) for code in codes]
    user.recovery_hashes = [_hash(user, code) for code in codes]
    user.recovery_device, user.recovery_set = call.device_id or "", secrets.token_hex(8)
    return codes


def id_of(user: User) -> str | None:
    return (user.recovery_set or "recoveryCodes") if user.recovery_digests else None


def forms_of(call: Call, user: User, typed: str) -> list[str]:
    """An imported account has only the hashes, and has them as its digests."""
    return [_digest(call, user, typed), _hash(user, typed)]


def is_unused(user: User, forms: list[str]) -> bool:
    # The time that this takes tells an attacker nothing about a code of 120 bits.
    return not set(forms).isdisjoint(user.recovery_digests)


def spend(user: User, forms: list[str]) -> None:
    user.recovery_digests = [one for one in user.recovery_digests if one not in forms]
    user.recovery_hashes = [one for one in user.recovery_hashes if one not in forms]


def _group() -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(_GROUP_LENGTH))


def _hash(user: User, code: str) -> str:
    return digest(f"{user.user_id}/{code.upper().translate(_AS_MEANT)}")[:_HASH_LENGTH]


def _digest(call: Call, user: User, code: str) -> str:
    return call.keys.digest("recovery", user.user_id, code.upper().translate(_AS_MEANT))
