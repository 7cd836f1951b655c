"""/startTotp and /setTotp."""

import secrets
from typing import Annotated

from ...accounts import notices
from ...call import Call
from ...codes import sent_codes
from ...constants import TOTP_SET_UP_SECONDS
from ...crypto import totp
from ...delivery.wording import Kind
from ...errors import WrongCode, WrongState
from ...fields import Body, Reply, about, extended, given
from ...login import callers, reauthentication
from ...login.changes import Change, Changed, Sparing
from ...routes import route
from ...store.transient import PendingTotp, pending_totp_key
from ...store.users import Totp

_NEEDED_FOR = "An authenticator app"


class TotpStarted(Reply):
    secret: Annotated[str, about("In base 32, for typing in.")]
    uri: Annotated[str, about("An otpauth: URI, for a QR code.")]


class TotpConfirmation(Sparing):
    code: sent_codes.TypedCode | None = None


class TotpSet(Changed, kw_only=True):
    factor_id: str
    recovery_codes: Annotated[list[str], about("They replace any that were not kept.")]


@route("startTotp", token=True, refusals=(WrongState,))
def start_totp(call: Call, body: Body) -> TotpStarted:
    """Make a secret for an authenticator app. Nothing changes until /setTotp."""
    caller = callers.by_token(call, callers.Access.SET_UP)
    caller.device(_NEEDED_FOR)
    user, secret = caller.user, totp.new_secret()
    expires = int(call.now) + TOTP_SET_UP_SECONDS
    pending = PendingTotp(stamp=user.code_stamp, secret=secret, expires=expires)
    call.tx.put(pending_totp_key(caller.account_key, caller.session.session_id), pending)
    return TotpStarted(secret, totp.uri(secret, caller.app.name or user.bundle_id, user.label))


@route("setTotp", token=True, proof=True, dry_run=True, refusals=(WrongCode, WrongState))
def set_totp(call: Call, body: TotpConfirmation) -> TotpSet:
    """Confirm the authenticator app with its code. This turns device lock on."""
    typed = "" if body.dry_run else sent_codes.read(given(body.code, "code"))
    caller = reauthentication.require(call, callers.Access.SET_UP)
    user, device, change = caller.user, caller.device(_NEEDED_FOR), Change.by(call, caller, body)
    change.take_totp()
    if not body.dry_run:
        user.totp = _confirmed(call, caller, typed)
    device.showed_factor = True
    change.lock_on()
    reply = change.finish(adds_a_way=True)
    notices.tell(call, user, Kind.FACTOR_ADDED)
    factor_id = user.totp.id if user.totp else ""
    return extended(reply, TotpSet, factor_id=factor_id, recovery_codes=reply.recovery_codes or [])


def _confirmed(call: Call, caller: callers.Caller, typed: str) -> Totp:
    account_key, user = caller.account_key, caller.user
    bucket = sent_codes.bucket(call, user, caller.session)
    wrong = sent_codes.wrong_guesses(call, account_key, user, bucket)
    wrong.check("wrong codes")
    key = pending_totp_key(account_key, caller.session.session_id)
    pending = call.tx.get(key)
    if pending is None or pending.stamp != user.code_stamp:
        raise WrongCode("This session's set-up has expired, or never began. Call /startTotp.")
    step = totp.step_of(pending.secret, typed, call.now, after=0)
    if step is None:
        wrong.use(always=True)
        raise WrongCode("The code is wrong. Check the app, and the time on its device.")
    call.tx.hold(wrong.key)
    call.tx.delete(key)
    return Totp(
        id=secrets.token_hex(8), created_at=int(call.now), secret=pending.secret, last_step=step
    )
