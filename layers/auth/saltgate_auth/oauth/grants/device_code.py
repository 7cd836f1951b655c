"""A device asks until its user has answered on another screen (RFC 8628 §3.4)."""

from ...call import Call
from ...crypto.encoding import digest
from ...login import callers
from .. import errors, issuing, user_codes
from ..clients import KnownClient
from ..issuing import TokenReply, TokenRequest
from ..parameters import require

# A device that keeps to the interval may still arrive a little early.
_JITTER = 1


def grant(call: Call, client: KnownClient, form: TokenRequest) -> TokenReply:
    text = require("device_code", form.device_code)
    key = user_codes.key_of(call, user_codes.of_device_code(call, text))
    asked = call.tx.get(key)
    if asked is None or asked.device_digest != digest(text) or not client.was_given(asked):
        raise errors.InvalidGrant("The device code is unknown, used or another client's.")
    if call.now >= asked.ends_at:
        raise errors.ExpiredToken
    if asked.denied:
        raise errors.AccessDenied
    if asked.approver is None:
        too_soon = call.now < asked.polled_at + user_codes.INTERVAL - _JITTER
        if not too_soon:
            asked.polled_at = call.now
            call.tx.put(key, asked, always=True)
        raise errors.SlowDown if too_soon else errors.AuthorizationPending
    account_key, session_id = asked.approver
    issuing.also_read(call, client, account_key)
    found = callers.live_session(call, account_key, session_id)
    call.tx.delete(key)
    return issuing.start(call, client, form, asked, account_key, found)[1]
