"""A client collects what a user approved in the browser (RFC 6749 §4.1)."""

import hmac
import re

from ...call import Call
from ...constants import HOUR
from ...crypto.encoding import digest
from ...login import callers, sessions
from ...store.authorizations import Authorization
from ...store.tokens import session_key
from ...store.users import user_key
from .. import codes, issuing
from ..clients import KnownClient
from ..errors import InvalidGrant
from ..issuing import TokenReply, TokenRequest
from ..parameters import require

_VERIFIER = re.compile(r"[A-Za-z0-9._~-]{43,128}")
_USED_CODES_KEPT = HOUR
_NO_CODE = "The code is unknown, expired or another client's. Send the user to /authorize."


def grant(call: Call, client: KnownClient, form: TokenRequest) -> TokenReply:
    text, _ = require("code", form.code), require("redirect_uri", form.redirect_uri)
    if (named := codes.read(call, text)) is None:
        raise InvalidGrant(_NO_CODE)
    code, code_at = named
    account_key = code.account_key
    issuing.also_read(call, client, account_key)
    call.tx.load(code_at, user_key(account_key), session_key(account_key, code.session_id))
    approved = call.tx.get(code_at)
    if approved is None or not client.was_given(approved):
        raise InvalidGrant(_NO_CODE)
    _check_holder(call, client, form, approved)
    found = callers.live_session(call, account_key, code.session_id)
    if approved.session_id is not None:
        # A recording of the client's own request must not be able to end the session.
        call.refuse_replay()
        call.audit.event, call.audit.session_id = "codeReuse", approved.session_id
        if made := call.tx.get(session_key(account_key, approved.session_id)):
            sessions.end(call, account_key, made, always=True)
        raise InvalidGrant("The code was used before, so the session that it made has ended.")
    session, reply = issuing.start(call, client, form, approved, account_key, found)
    approved.session_id, approved.expires = session.session_id, int(call.now) + _USED_CODES_KEPT
    call.tx.put(code_at, approved)
    return reply


def _check_holder(
    call: Call, client: KnownClient, form: TokenRequest, approved: Authorization
) -> None:
    """A wrong use changes nothing, so that whoever glimpses a code cannot spoil it."""
    if form.redirect_uri != approved.redirect_uri:
        raise InvalidGrant("redirect_uri is not the one of the authorization request.")
    if approved.dpop_key not in (None, call.device_id):
        raise InvalidGrant("This code needs a DPoP header made with the key of dpop_jkt.")
    verifier = form.code_verifier or ""
    if approved.code_challenge is None:
        # Someone may have taken the challenge out of the request (RFC 9700 §4.8.2).
        if verifier or client.is_public:
            raise InvalidGrant("The authorization request had no code_challenge.")
    elif not _VERIFIER.fullmatch(verifier):
        raise InvalidGrant("code_verifier must be 43 to 128 letters, digits, or any of -._~")
    elif not hmac.compare_digest(digest(verifier), approved.code_challenge):
        raise InvalidGrant("code_verifier does not match the request's code_challenge.")
