"""Authorization codes. Each names its account and approving session, so one read finds all."""

import secrets

from ..call import Call
from ..crypto import tokens
from ..crypto.encoding import digest
from ..login.callers import Caller
from ..store.authorizations import Authorization, authorization_key
from ..store.items import Key

LIFETIME = 60
_KIND = "sgo_"


def issue(call: Call, caller: Caller, approved: Authorization) -> str:
    seed = secrets.token_bytes(tokens.SECRET_BYTES)
    code = tokens.make(call.keys, _KIND, caller.account_key, caller.session.session_id, 0, seed)
    approved.expires = int(call.now) + LIFETIME
    call.tx.put(authorization_key(caller.account_key, digest(code)), approved)
    return code


def read(call: Call, text: str) -> tuple[tokens.Token, Key[Authorization]] | None:
    code = tokens.read(call.keys, _KIND, text)
    return (code, authorization_key(code.account_key, digest(text))) if code else None
