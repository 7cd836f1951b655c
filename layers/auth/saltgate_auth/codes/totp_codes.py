"""An authenticator app's codes, under the limits on wrong codes."""

from ..call import Call
from ..crypto import totp
from ..store.users import User, user_key
from . import sent_codes


def redeem(call: Call, account_key: str, user: User | None, typed: str) -> bool:
    wrong = sent_codes.wrong_guesses(call, account_key, user, sent_codes.bucket(call, user))
    wrong.check("wrong codes")
    app = user.totp if user else None
    step = totp.step_of(app.secret, typed, call.now, after=app.last_step) if app else None
    if not (user and app and step):
        wrong.use(always=True)
        return False
    app.last_step, app.last_used_at = step, int(call.now)
    call.tx.hold(wrong.key)
    call.tx.put(user_key(account_key), user)
    return True
