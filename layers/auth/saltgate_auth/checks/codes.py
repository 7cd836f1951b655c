"""Sent codes: storing one, reading one as it was typed, and checking it under the limits.

An asker is a known device or a session. It has codes and quotas of its own, so that a stranger
can neither replace its code nor use up its guesses. Everyone else shares one set, as asker None.
"""

import hmac
import secrets
import unicodedata
from typing import Annotated, Any

from .. import spelling
from ..crypto.keys import Keys
from ..errors import BadRequest
from ..fields import about
from ..settings import CODE_DIGITS, WRONG_CODES
from ..store.items import Key
from ..store.tokens import Session
from ..store.transaction import Transaction
from ..store.transient import Code, code_key, times_key
from ..store.users import User
from . import notices, throttle
from .call import Call
from .quotas import Quota

_LONGEST_TYPED = 128
# What a message goes to a confirmed contact under, whoever asked.
TO_STRANGERS, TO_INSIDERS = "sent", "sent-insiders"

TypedCode = Annotated[str, about("Spaces and punctuation are ignored.", maxLength=_LONGEST_TYPED)]


def device_asker(call: Call) -> str | None:
    """Who this request is, if its device turns out to be known."""
    if call.device_id is None or call.device_is_replayed:
        return None
    return throttle.guesser(call, "device", call.device_id)


def asker(call: Call, user: User | None, session: Session | None = None) -> str | None:
    if session and session.device_id is None and not call.device_is_replayed:
        return throttle.guesser(call, "session", session.session_id)
    return device_asker(call) if throttle.knows_device(call, user) else None


def new_code(purpose: str) -> str:
    digits = CODE_DIGITS[purpose]
    return str(secrets.randbelow(10**digits)).zfill(digits)


def store(call: Call, index: str, user: User, purpose: str, contact: str, who: str | None) -> str:
    """An asker's code also takes the shared place, so that it can be typed on another device."""
    code = new_code(purpose)
    record = Code(
        stamp=user.code_stamp,
        digest=call.keys.digest("code", user.user_id, purpose, code),
        contact=contact,
        asker=who,
        expires=int(call.now) + call.settings.code_seconds,
    )
    for one in {who, None}:
        call.tx.put(code_key(index, purpose, one), record)
    return code


def read(typed: str) -> str:
    """Without the spaces, punctuation and invisible marks that typing and pasting add."""
    if len(typed) > _LONGEST_TYPED:
        raise BadRequest(f"code must be at most {_LONGEST_TYPED} characters.")
    dialled = spelling.as_dialled(unicodedata.normalize("NFKC", typed))
    if code := "".join(character for character in dialled if not _is_filler(character)):
        return code
    raise BadRequest("code is empty. Give the code from the message.")


def keys_read(index: str, purpose: str, who: str | None) -> list[Key[Any]]:
    """What `redeem` will read."""
    askers = {who, None}
    return [
        *(code_key(index, purpose, one) for one in askers),
        *(times_key(index, "wrong", one) for one in askers),
    ]


def wrong_guesses(call: Call, index: str, user: User | None, who: str | None) -> Quota:
    return Quota(call.tx, times_key(index, "wrong", who), WRONG_CODES, throttle.counter_stamp(user))


def redeem(
    call: Call, index: str, user: User | None, purpose: str, typed: str, who: str | None
) -> Code | None:
    """Use the code up if it is right, and count the guess if it is not."""
    tx = call.tx
    tx.load(*keys_read(index, purpose, who))
    quotas = {who: wrong_guesses(call, index, user, who)}
    quotas[who].check("wrong codes")
    shared = tx.get(code_key(index, purpose))
    if who and user and shared and shared.asker != who and shared.stamp == user.code_stamp:
        # Someone else's code may be tried too, but only at the cost of a shared guess.
        quota = wrong_guesses(call, index, user, None)
        if not quota.wait():
            quotas[None] = quota

    for one in quotas:
        code = tx.get(code_key(index, purpose, one))
        if user and code and code.stamp == user.code_stamp:
            digest = call.keys.digest("code", user.user_id, purpose, typed)
            if hmac.compare_digest(code.digest, digest):
                tx.hold(quotas[one].key)
                tx.delete(code_key(index, purpose, code.asker))
                if shared and shared.asker == code.asker:
                    tx.delete(code_key(index, purpose))
                return code
    for quota in quotas.values():
        quota.use(always=True)
    return None


def clear_limits(tx: Transaction, keys: Keys, user: User) -> None:
    """Every count of wrong passwords, wrong codes and sent codes. The caller writes the account."""
    user.clear_counters()
    if user.contact:
        for pool in (TO_STRANGERS, TO_INSIDERS):
            tx.delete(times_key(notices.recipient(keys, user.contact), pool))


def _is_filler(character: str) -> bool:
    category = unicodedata.category(character)
    return character.isspace() or category == "Cf" or category.startswith("P")
