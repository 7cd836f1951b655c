"""The short code that a user reads from a device and types into the page."""

import unicodedata

from ..call import Call
from ..constants import MINUTE
from ..errors import WrongCode
from ..limits.quotas import Quota
from ..store.authorizations import DeviceRequest, device_request_key
from ..store.items import Key
from ..store.transient import times_key
from . import clients
from .clients import KnownClient

LIFETIME, INTERVAL = 10 * MINUTE, 5
# No vowels, so no words, and nothing that looks like a digit (RFC 8628 §6.1). It gives 34 bits.
_LETTERS, _LENGTH = "BCDFGHJKLMNPQRSTVWXZ", 8
_WRONG_ONES = ((10, 10 * MINUTE),)


def of_device_code(call: Call, device_code: str) -> str:
    """One follows from the other, so that both find the same item."""
    number, base = int(call.keys.digest("user code", device_code), 16), len(_LETTERS)
    return "".join(_LETTERS[number // base**place % base] for place in range(_LENGTH))


def key_of(call: Call, code: str) -> Key[DeviceRequest]:
    return device_request_key(call.keys.digest("device request", code))


def shown(code: str) -> str:
    return f"{code[:4]}-{code[4:]}"


def find(
    call: Call, typed: str, guesser: str, bundle_id: str | None = None
) -> tuple[str, DeviceRequest, KnownClient]:
    """The request that awaits an answer. A wrong code counts against `guesser`."""
    code = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", typed[:100]))).upper()
    key, counted_at = key_of(call, code), times_key(guesser, "userCodes")
    call.tx.load(key, counted_at)
    wrong_ones = Quota(call.tx, counted_at, _WRONG_ONES)
    wrong_ones.check("wrong codes")
    asked = call.tx.get(key)
    if asked and call.now < asked.ends_at and not (asked.denied or asked.approver):
        client = clients.listed(call, asked.client_id)
        if client and client.was_given(asked) and bundle_id in (None, client.bundle_id):
            # Or a right guess could pass while parallel wrong ones use up the limit.
            call.tx.hold(counted_at)
            return code, asked, client
    wrong_ones.use(always=True)
    raise WrongCode(
        "The code is wrong, expired or used. Check it, or start again on the device.",
        reason="userCode",
    )
