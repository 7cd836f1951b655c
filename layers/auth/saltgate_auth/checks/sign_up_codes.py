"""The code that shows, before there is an account, that its name is the asker's own address.

Its counts are apart from those of any account of that name, and so tell nothing about one.
"""

import hmac
from typing import Any

from ..errors import WrongCode
from ..settings import WRONG_CODES
from ..store.items import Key
from ..store.transient import Code, code_key, times_key
from . import codes
from .call import Call
from .quotas import Quota

_PURPOSE = "register"


def store(call: Call, index: str, contact: str) -> str:
    code = codes.new_code(_PURPOSE)
    expires = int(call.now) + call.settings.code_seconds
    record = Code(stamp="", digest=_digest(call, contact, code), contact=contact, expires=expires)
    call.tx.put(_keys(call, index)[0], record)
    return code


def keys_read(call: Call, index: str) -> list[Key[Any]]:
    return [*_keys(call, index), times_key(index, "wrong-register")]


def redeem(call: Call, index: str, contact: str, typed: str) -> None:
    wrong = Quota(call.tx, times_key(index, "wrong-register"), WRONG_CODES)
    wrong.check("wrong codes")
    for key in _keys(call, index):
        code = call.tx.get(key)
        # The address is in the digest, since two addresses can fold to one name.
        if code and hmac.compare_digest(code.digest, _digest(call, contact, typed)):
            call.tx.hold(wrong.key)
            call.tx.delete(key)
            return
    wrong.use(always=True)
    raise WrongCode


def _keys(call: Call, index: str) -> list[Key[Code]]:
    """That of this device's code, and then that of a code which was asked for with no key."""
    devices = [call.keys.digest("sign-up", call.device_id)] if call.device_id else []
    return [code_key(index, _PURPOSE, one) for one in (*devices, None)]


def _digest(call: Call, contact: str, code: str) -> str:
    return call.keys.digest("code", contact.lower(), _PURPOSE, code)
