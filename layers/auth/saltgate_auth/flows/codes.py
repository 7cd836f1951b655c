"""/verifyCode."""

from typing import Annotated, Any, Literal

from ..accounts import names
from ..call import Call
from ..codes import recovery_codes, sent_codes, tickets, totp_codes
from ..constants import CODE_DIGITS
from ..errors import BadRequest, Throttled, UnknownApp, WrongCode, WrongState
from ..fields import Reply, about
from ..limits import addresses, throttle
from ..login import lock, offered
from ..routes import route
from ..schemes.base import Kdf
from ..store.items import Key
from ..store.salts import salt_key
from ..store.transient import Ticket, times_key


class Verification(names.Named, kw_only=True):
    purpose: Literal["device", "reset"]
    code: sent_codes.TypedCode
    method: Annotated[
        Literal["code", "totp", "recoveryCode"] | None,
        about("Needed only for an authenticator app's code."),
    ] = None


class Verified(Reply):
    ticket: str
    expires_at: int
    kdf: Annotated[Kdf | None, about("For a reset: the cost not to go below.")] = None


@route("verifyCode", refusals=(UnknownApp, Throttled, WrongCode, WrongState))
def verify_code(call: Call, body: Verification) -> Verified:
    """Trade a sent code, a recovery code or an authenticator app's code for a ticket."""
    purpose, typed = body.purpose, sent_codes.read(body.code)
    if body.method == "totp" and purpose != "device":
        raise BadRequest("method totp is only for the purpose device.")
    name = names.read(call, body.account, body.bundle_id)
    if purpose == "reset":
        offered.require(name.app, "password")
    call.check_proofs()
    needs_key = WrongState("This needs a device key. Send a DPoP header with the request.")
    if purpose == "device" and call.device is None:
        raise needs_key

    def also(account_key: str) -> list[Key[Any] | None]:
        bucket = sent_codes.device_bucket(call)
        read = sent_codes.keys_read(account_key, purpose, bucket)
        read += [times_key(account_key, "sent", one) for one in (None, bucket)]
        return [
            addresses.key(call),
            salt_key(account_key) if purpose == "reset" else None,
            *read,
        ]

    account = names.locate(call, name, also)
    account_key, user = account.account_key, account.user
    exempt = throttle.knows_device(call, user)
    # Recovery codes are too long to guess, so the limit on wrong sent codes leaves them alone.
    by_recovery_code = len(typed) > max(CODE_DIGITS.values())
    by_totp = body.method == "totp" and not by_recovery_code
    # A right code passes whatever the address has done. Only what it can guess at will is limited.
    is_limited = not (exempt or by_recovery_code) and (by_totp or not _was_asked(call, account_key))
    if is_limited:
        addresses.check(call)
    lacks_key = user and lock.is_on(account.app, user) and call.device is None
    # An address that can no longer be charged for it must not learn of the lock.
    if lacks_key and not addresses.is_exhausted(call):
        raise addresses.charge(call, needs_key, exempt=exempt)

    forms = recovery_codes.forms_of(call, user, typed) if user and by_recovery_code else []
    if by_recovery_code:
        right = user is not None and recovery_codes.is_unused(user, forms)
    elif by_totp:
        right = totp_codes.redeem(call, account_key, user, typed)
    else:
        right = _redeem_sent(call, account, purpose, typed)
    if not (user and right):
        raise addresses.charge(call, WrongCode(), exempt=exempt)
    if lacks_key:
        raise needs_key
    if is_limited:
        addresses.hold(call)

    expires = int(call.now) + call.parameters.code_seconds
    ticket = Ticket(
        stamp=user.code_stamp,
        purpose=purpose,
        device_id=call.device_id,
        by_recovery_code=by_recovery_code,
        by_totp=by_totp,
        recovery_code=forms,
        expires=expires,
    )
    # Behind the lock a new device cannot ask /getSalt for the cost.
    salt = call.tx.get(salt_key(account_key)) if purpose == "reset" else None
    is_in_use = salt and salt.scheme == account.scheme.name
    kdf = account.scheme.describe(salt, call.parameters).kdf if salt and is_in_use else None
    return Verified(tickets.issue(call.tx, account_key, ticket), expires, kdf)


def _was_asked(call: Call, account_key: str) -> bool:
    """Whether a code may be on its way. That is the same with and without an account."""
    keys = [times_key(account_key, "sent", one) for one in {None, sent_codes.device_bucket(call)}]
    times = [time for key in keys if (sent := call.tx.get(key)) for time in sent.times]
    return any(call.now < time + call.parameters.code_seconds for time in times)


def _redeem_sent(call: Call, account: names.Account, purpose: str, typed: str) -> bool:
    user = account.user
    code = sent_codes.redeem(
        call, account.account_key, user, purpose, typed, sent_codes.bucket(call, user)
    )
    return bool(user and code and (purpose == "reset" or lock.mailbox_suffices(account.app, user)))
