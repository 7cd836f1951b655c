"""The ways in that answer at once. Each checks what a request shows, and gives `Evidence`."""

from ...call import Call
from ...fields import given
from ..pipeline import Evidence
from ..request import Login
from . import passkey, password


def is_at_once(call: Call, body: Login) -> bool:
    """Otherwise it is by a sent code or a provider, and may pause."""
    has_proof = call.has_password_proof or body.passkey is not None
    return has_proof or (body.code is None and body.provider is None)


def prove(call: Call, body: Login) -> Evidence:
    if body.passkey is not None:
        return passkey.prove(call, body.bundle_id, body.passkey)
    return password.prove(call, given(body.account, "account"), body.bundle_id, body.ticket)
