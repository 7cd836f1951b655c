"""The codes on paper that stand in for a sent one."""

import secrets
from typing import Annotated

from ..accounts import notices
from ..call import Call
from ..constants import RECOVERY_CODES
from ..crypto.encoding import digest
from ..delivery.wording import Kind
from ..fields import Reply, about
from ..store.users import User, user_key

# Crockford's base 32: six groups of four make 120 bits, with no letters that look like digits.
_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_GROUPS, _GROUP_LENGTH = 6, 4
_HASH_LENGTH = 22
_AS_MEANT = str.maketrans("OIL", "011", "-")

NewCodes = Annotated[list[str] | None, about("New recovery codes, which are not shown again.")]


class CodesChanged(Reply, kw_only=True):
    recovery_codes: NewCodes = None
    recovery_codes_voided: Annotated[bool, about("The old ones are void, and none were made.")] = (
        False
    )


def replace(call: Call, user: User, device_id: str | None) -> list[str]:
    codes = ["-".join(_group() for _ in range(_GROUPS)) for _ in range(RECOVERY_CODES)]
    user.recovery_digests = [_digest(call, user, code) for code in codes]
    user.recovery_hashes = [_hash(user, code) for code in codes]
    user.recovery_device = device_id
    return codes


def void(call: Call, user: User, device_id: str | None, reply: CodesChanged) -> None:
    """An account with a factor gets new ones: it may have no other way back in."""
    if not user.recovery_digests:
        return
    if user.is_enrolled:
        reply.recovery_codes = replace(call, user, device_id)
    else:
        user.void_recovery_codes()
        reply.recovery_codes_voided = True


def void_as_suspect(call: Call, user: User, device_id: str | None, reply: CodesChanged) -> None:
    """For codes that an intruder may hold. With no contact they are the only way back, and stay."""
    if user.contact and user.recovery_digests:
        void(call, user, device_id, reply)
        notices.tell(call, user, Kind.RECOVERY_CODES_VOIDED)


def redeem(call: Call, account_key: str, user: User, typed: str) -> bool:
    # An imported account has only the hashes, and has them as its digests. The time that it
    # takes to compare either tells an attacker nothing about a code of 120 bits.
    forms = {_digest(call, user, typed), _hash(user, typed)}
    if forms.isdisjoint(user.recovery_digests):
        return False
    user.recovery_digests = [one for one in user.recovery_digests if one not in forms]
    user.recovery_hashes = [one for one in user.recovery_hashes if one not in forms]
    call.tx.put(user_key(account_key), user)
    return True


def _group() -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(_GROUP_LENGTH))


def _hash(user: User, code: str) -> str:
    return digest(f"{user.user_id}/{code.upper().translate(_AS_MEANT)}")[:_HASH_LENGTH]


def _digest(call: Call, user: User, code: str) -> str:
    return call.keys.digest("recovery", user.user_id, code.upper().translate(_AS_MEANT))
