"""/verifyCode."""

from typing import Annotated, Any, Literal

from ..accounts import names
from ..call import Call
from ..codes import recovery_codes, sent_codes, tickets
from ..constants import CODE_DIGITS
from ..crypto import totp
from ..errors import BadRequest, Throttled, UnknownApp, WrongCode, WrongState
from ..fields import Reply, about
from ..limits import throttle
from ..login import lock
from ..routes import route
from ..schemes.base import Kdf
from ..store.items import Key
from ..store.salts import salt_key
from ..store.users import user_key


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
    call.check_proofs()
    needs_key = WrongState("This needs a device key. Send a DPoP header with the request.")
    if purpose == "device" and call.device is None:
        raise needs_key

    def also(account_key: str) -> list[Key[Any] | None]:
        read = sent_codes.keys_read(account_key, purpose, sent_codes.device_bucket(call))
        return [
            throttle.address(call),
            salt_key(account_key) if purpose == "reset" else None,
            *read,
        ]

    account = names.locate(call, name, also)
    account_key, user = account.account_key, account.user
    exempt = throttle.knows_device(call, user)
    if not exempt:
        throttle.check_address(call)
    if user and lock.is_on(account.app, user) and call.device is None:
        raise throttle.charge_address(call, needs_key, exempt=exempt)

    # Recovery codes are too long to guess, so the limit on wrong sent codes leaves them alone.
    by_recovery_code = len(typed) > max(CODE_DIGITS.values())
    by_totp = body.method == "totp" and not by_recovery_code
    if by_recovery_code:
        right = user is not None and recovery_codes.redeem(call, account_key, user, typed)
    elif by_totp:
        right = _redeem_totp(call, account, typed)
    else:
        right = _redeem_sent(call, account, purpose, typed)
    if not (user and right):
        raise throttle.charge_address(call, WrongCode(), exempt=exempt)
    if not exempt:
        throttle.hold_address(call)

    ticket = tickets.issue(
        call, account_key, user, purpose, by_recovery_code=by_recovery_code, by_totp=by_totp
    )
    # Behind the lock a new device cannot ask /getSalt for the cost.
    salt = call.tx.get(salt_key(account_key)) if purpose == "reset" else None
    is_in_use = salt and salt.scheme == account.scheme.name
    kdf = account.scheme.describe(salt, call.parameters).kdf if salt and is_in_use else None
    return Verified(*ticket, kdf)


def _redeem_sent(call: Call, account: names.Account, purpose: str, typed: str) -> bool:
    user = account.user
    code = sent_codes.redeem(
        call, account.account_key, user, purpose, typed, sent_codes.bucket(call, user)
    )
    return bool(user and code and (purpose == "reset" or lock.mailbox_suffices(account.app, user)))


def _redeem_totp(call: Call, account: names.Account, typed: str) -> bool:
    user = account.user
    wrong = sent_codes.wrong_guesses(call, account.account_key, user, sent_codes.bucket(call, user))
    wrong.check("wrong codes")
    app = user.totp if user else None
    step = totp.step_of(app.secret, typed, call.now, after=app.last_step) if app else None
    if not (user and app and step):
        wrong.use(always=True)
        return False
    app.last_step, app.last_used_at = step, int(call.now)
    call.tx.hold(wrong.key)
    call.tx.put(user_key(account.account_key), user)
    return True
