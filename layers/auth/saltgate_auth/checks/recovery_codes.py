"""The codes on paper that stand in for a sent one."""

import secrets

from ..settings import RECOVERY_CODES
from ..store.users import User, user_key
from .call import Call

# Crockford's base 32: six groups of four make 120 bits, with no letters that look like digits.
_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_GROUPS, _GROUP_LENGTH = 6, 4
_AS_MEANT = str.maketrans("OIL", "011", "-")


def replace(call: Call, user: User) -> list[str]:
    codes = ["-".join(_group() for _ in range(_GROUPS)) for _ in range(RECOVERY_CODES)]
    user.recovery_digests = [_digest(call, user, code) for code in codes]
    return codes


def redeem(call: Call, index: str, user: User, typed: str) -> bool:
    # The digests are keyed, so the time that a comparison takes tells a guesser nothing.
    digest = _digest(call, user, typed)
    if digest not in user.recovery_digests:
        return False
    user.recovery_digests.remove(digest)
    call.tx.put(user_key(index), user)
    return True


def _group() -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(_GROUP_LENGTH))


def _digest(call: Call, user: User, code: str) -> str:
    return call.keys.digest("recovery", user.user_id, code.upper().translate(_AS_MEANT))
