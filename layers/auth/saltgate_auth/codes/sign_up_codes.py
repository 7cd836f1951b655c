"""The code that shows, before there is an account, that its name is the caller's own address.

Its counts are apart from those of any account of that name, and so tell nothing about one.
"""

import secrets
from typing import Any

from ..call import Call
from ..constants import WRONG_CODES
from ..errors import WrongCode
from ..limits import addresses
from ..limits.quotas import Quota
from ..store.items import Key
from ..store.transient import Code, code_key, times_key
from . import sent_codes
from .mailing import Mailing

_PURPOSE = "register"


def store(mailing: Mailing, account_key: str, contact: str, *, is_sent: bool) -> str:
    """A taken name gets one that nobody can guess, so that guesses at it fare the same."""
    call, code = mailing.call, sent_codes.new_code(_PURPOSE) if is_sent else secrets.token_hex()
    expires = int(call.now) + call.parameters.code_seconds
    record = Code(stamp="", digest=_digest(call, contact, code), contact=contact, expires=expires)
    mailing.put_code(record, _keys(call, account_key)[0])
    return code


def keys_read(call: Call, account_key: str) -> list[Key[Any]]:
    return [*_keys(call, account_key), times_key(account_key, "wrong-register")]


def redeem(call: Call, account_key: str, contact: str, typed: str) -> None:
    stored = {key: code for key in _keys(call, account_key) if (code := call.tx.get(key))}
    if not stored:
        # It has nothing to guess at, and so does not use up the tries of the one who asked.
        advice = "A code works only on the device that asked for it, and not for long. Ask here."
        raise addresses.charge(call, WrongCode(advice, reason="notAsked"))
    wrong = Quota(call.tx, times_key(account_key, "wrong-register"), WRONG_CODES)
    wrong.check("wrong codes")
    for key, code in stored.items():
        # The address is in the digest, since two addresses can fold to one name.
        if sent_codes.matching(call, code, _digest(call, contact, typed)):
            call.tx.hold(wrong.key)
            call.tx.delete(key)
            return
    wrong.use(always=True)
    raise addresses.charge(call, WrongCode())


def _keys(call: Call, account_key: str) -> list[Key[Code]]:
    """That of this device's code, and then that of a code which was asked for with no key."""
    devices = [call.keys.digest("sign-up", call.device_id)] if call.device_id else []
    return [code_key(account_key, _PURPOSE, one) for one in (*devices, None)]


def _digest(call: Call, contact: str, code: str) -> str:
    return call.keys.digest("code", contact.lower(), _PURPOSE, code)
