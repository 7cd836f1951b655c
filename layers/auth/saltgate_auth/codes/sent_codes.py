"""Sent codes: storing one, reading one as it was typed, and checking it under the limits.

A known device or a session has a bucket, with codes and quotas of its own, so that a stranger
can neither replace its code nor use up its guesses. Everyone else shares one set, the bucket None.
"""

import hmac
import secrets
import unicodedata
from typing import Annotated, Any

from .. import spelling
from ..accounts import notices
from ..call import Call
from ..constants import CODE_DIGITS, WRONG_CODES
from ..crypto.keys import Keys
from ..errors import BadRequest
from ..fields import about
from ..limits import throttle
from ..limits.quotas import Quota
from ..store.items import Key
from ..store.tokens import Session
from ..store.transaction import Transaction
from ..store.transient import Code, code_key, times_key
from ..store.users import User
from .mailing import Mailing

_LONGEST_TYPED = 128
# What a message goes to a confirmed contact under, whoever asked.
TO_STRANGERS, TO_KNOWN_DEVICES = "sent", "sent-insiders"

TypedCode = Annotated[str, about("Spaces and punctuation are ignored.", maxLength=_LONGEST_TYPED)]


def device_bucket(call: Call) -> str | None:
    """Who this request is, if its device turns out to be known."""
    if call.device_id is None or call.device_is_replayed:
        return None
    return throttle.bucket(call, "device", call.device_id)


def bucket(call: Call, user: User | None, session: Session | None = None) -> str | None:
    if throttle.knows_device(call, user):
        return device_bucket(call)
    if session and not call.device_is_replayed:
        return throttle.bucket(call, "session", session.session_id)
    return None


def new_code(purpose: str) -> str:
    digits = CODE_DIGITS[purpose]
    return str(secrets.randbelow(10**digits)).zfill(digits)


def store(
    mailing: Mailing, account_key: str, user: User, purpose: str, contact: str, bucket: str | None
) -> str:
    """A bucket's code also takes the shared place, so that it can be typed on another device."""
    call, code = mailing.call, new_code(purpose)
    record = Code(
        stamp=user.code_stamp,
        digest=call.keys.digest("code", user.user_id, purpose, code),
        contact=contact,
        bucket=bucket,
        expires=int(call.now) + call.parameters.code_seconds,
    )
    mailing.put_code(record, *{code_key(account_key, purpose, one) for one in (bucket, None)})
    return code


def read(typed: str) -> str:
    """Without the spaces, punctuation and invisible marks that typing and pasting add."""
    if len(typed) > _LONGEST_TYPED:
        raise BadRequest(f"code must be at most {_LONGEST_TYPED} characters.")
    dialled = spelling.as_dialled(unicodedata.normalize("NFKC", typed))
    if code := "".join(character for character in dialled if not _is_filler(character)):
        return code
    raise BadRequest("code is empty. Give the code from the message.")


def keys_read(account_key: str, purpose: str, bucket: str | None) -> list[Key[Any]]:
    """What `redeem` will read."""
    buckets = {bucket, None}
    return [
        *(code_key(account_key, purpose, one) for one in buckets),
        *(times_key(account_key, "wrong", one) for one in buckets),
    ]


def wrong_guesses(call: Call, account_key: str, user: User | None, bucket: str | None) -> Quota:
    return Quota(
        call.tx, times_key(account_key, "wrong", bucket), WRONG_CODES, throttle.counter_stamp(user)
    )


def redeem(
    call: Call, account_key: str, user: User | None, purpose: str, typed: str, bucket: str | None
) -> Code | None:
    """Use the code up if it is right, and count the guess if it is not."""
    tx = call.tx
    tx.load(*keys_read(account_key, purpose, bucket))
    quotas = {bucket: wrong_guesses(call, account_key, user, bucket)}
    quotas[bucket].check("wrong codes")
    shared = tx.get(code_key(account_key, purpose))
    if bucket and user and shared and shared.bucket != bucket and shared.stamp == user.code_stamp:
        # Someone else's code may be tried too, but only at the cost of a shared guess.
        quota = wrong_guesses(call, account_key, user, None)
        if not quota.wait():
            quotas[None] = quota

    for one in quotas:
        stored = tx.get(code_key(account_key, purpose, one))
        digest = call.keys.digest("code", user.user_id, purpose, typed) if user else ""
        if user and stored and (code := matching(call, stored, digest, user.code_stamp)):
            tx.hold(quotas[one].key)
            for used in {one, code.bucket}:
                tx.delete(code_key(account_key, purpose, used))
            if shared and matching(call, shared, digest, user.code_stamp):
                tx.delete(code_key(account_key, purpose))
            return code
    for quota in quotas.values():
        quota.use(always=True)
    return None


def matching(call: Call, stored: Code, digest: str, stamp: str = "") -> Code | None:
    for code in filter(None, (stored, stored.earlier)):
        is_live = code.stamp == stamp and call.now < (code.expires or 0)
        if is_live and hmac.compare_digest(code.digest, digest):
            return code
    return None


def clear_limits(tx: Transaction, keys: Keys, user: User) -> None:
    """Every count of wrong passwords, wrong codes and sent codes. The caller writes the account."""
    user.clear_counters()
    if user.contact:
        for pool in (TO_STRANGERS, TO_KNOWN_DEVICES):
            tx.delete(times_key(notices.recipient(keys, user.contact), pool))


def _is_filler(character: str) -> bool:
    category = unicodedata.category(character)
    return character.isspace() or category == "Cf" or category.startswith("P")
