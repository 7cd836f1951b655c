"""The code that shows, before there is an account, that its name is the caller's own address.

Its counts are apart from those of any account of that name, and so tell nothing about one.
"""

import hmac
from typing import Any

from ..call import Call
from ..constants import WRONG_CODES
from ..errors import WrongCode
from ..limits.quotas import Quota
from ..store.items import Key
from ..store.transient import Code, code_key, times_key
from . import sent_codes

_PURPOSE = "register"


def store(call: Call, account_key: str, contact: str) -> str:
    code = sent_codes.new_code(_PURPOSE)
    expires = int(call.now) + call.parameters.code_seconds
    record = Code(stamp="", digest=_digest(call, contact, code), contact=contact, expires=expires)
    call.tx.put(_keys(call, account_key)[0], record)
    return code


def keys_read(call: Call, account_key: str) -> list[Key[Any]]:
    return [*_keys(call, account_key), times_key(account_key, "wrong-register")]


def redeem(call: Call, account_key: str, contact: str, typed: str) -> None:
    wrong = Quota(call.tx, times_key(account_key, "wrong-register"), WRONG_CODES)
    wrong.check("wrong codes")
    for key in _keys(call, account_key):
        code = call.tx.get(key)
        # The address is in the digest, since two addresses can fold to one name.
        if code and hmac.compare_digest(code.digest, _digest(call, contact, typed)):
            call.tx.hold(wrong.key)
            call.tx.delete(key)
            return
    wrong.use(always=True)
    raise WrongCode


def _keys(call: Call, account_key: str) -> list[Key[Code]]:
    """That of this device's code, and then that of a code which was asked for with no key."""
    devices = [call.keys.digest("sign-up", call.device_id)] if call.device_id else []
    return [code_key(account_key, _PURPOSE, one) for one in (*devices, None)]


def _digest(call: Call, contact: str, code: str) -> str:
    return call.keys.digest("code", contact.lower(), _PURPOSE, code)
