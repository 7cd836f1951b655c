"""Re-authentication: on top of its token, a request shows again that it is the account's user."""

from contextlib import suppress
from typing import Annotated

import msgspec

from ..call import Call
from ..errors import BadRequest, WrongPasskey
from ..fields import Body, about, parse
from ..limits import throttle
from ..schemes.base import Credential
from ..schemes.choice import SCHEMES
from . import callers, challenges, confirmations, offered, passkeys
from .callers import Access, Caller


class PasskeyProof(Body):
    passkey: challenges.PasskeyAnswer


class ConfirmationProof(Body):
    confirmation: Annotated[str | None, about("From /confirm, if there is no password.")] = None


def require(
    call: Call,
    access: Access = Access.FULL,
    *,
    passkey_field: str = "passkey",
    with_credential: bool = False,
) -> Caller:
    """`with_credential`, a password proof must name the request's new key."""
    if call.is_dry_run:
        return callers.by_token(call, access)
    caller = _claimed(call)
    scheme = SCHEMES[caller.app.scheme]
    new = scheme.read_credential(call.fields, replacing=True) if with_credential else None
    if passkey_field in call.fields:
        answer = parse({"passkey": call.fields[passkey_field]}, PasskeyProof)
        caller = _by_passkey(call, caller, access, answer.passkey)
    elif not offered.has_password(caller.app, caller.user) and not call.has_password_proof:
        text = parse(call.fields, ConfirmationProof).confirmation
        callers.by_token(call, access)
        caller = msgspec.structs.replace(
            caller, confirmed_by=confirmations.spend(call, caller, text)
        )
    else:
        _by_password(call, caller, access, new)
    callers.hold(call, caller)
    return caller


def _claimed(call: Call) -> Caller:
    """Only the token tells which scheme's fields to expect, so it is looked up before them."""
    if caller := callers.presented(call):
        return caller
    # A proof's form and time are still reported first, whichever scheme it is of.
    for scheme in SCHEMES.values():
        with suppress(BadRequest):
            call.check_proofs(scheme.read_proof(call.fields, call.parameters))
    return callers.by_token(call)


def _by_password(call: Call, caller: Caller, access: Access, new: Credential | None) -> None:
    scheme, user, session = SCHEMES[caller.app.scheme], caller.user, caller.session
    proof = scheme.read_proof(call.fields, call.parameters)
    call.check_proofs(proof, new)
    callers.accept(call, caller, access)
    offered.require(caller.app, "password")
    bucket = throttle.bucket(call, "session", session.session_id)
    bucket = throttle.since(user, session.password_stamp, bucket)
    throttle.judge_password(call, caller.account_key, user, scheme, proof, bucket)


def _by_passkey(
    call: Call, caller: Caller, access: Access, json: challenges.PasskeyAnswer
) -> Caller:
    answer = challenges.read(call, json)
    call.check_proofs()
    callers.accept(call, caller, access)
    answer.check_use(call, "confirm", caller.user.bundle_id, caller.session.session_id)
    if not passkeys.verify(call, caller.account_key, caller.user, answer):
        raise WrongPasskey(serverTime=int(call.now))
    used = passkeys.used_by(caller.user, answer)
    return msgspec.structs.replace(caller, confirmed_by=used.id if used else None)
