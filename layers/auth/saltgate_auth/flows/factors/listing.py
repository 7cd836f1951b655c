"""/factors and /removeFactor."""

from typing import Literal

from ...accounts import notices
from ...call import Call
from ...delivery.wording import Kind
from ...errors import Forbidden, WrongState
from ...fields import Body, Reply
from ...login import callers, reauthentication
from ...routes import route
from ...store.users import user_key


class KnownFactor(Reply):
    factor_id: str
    type: Literal["totp", "passkey"]
    name: str | None
    created_at: int
    last_used_at: int | None


class FactorList(Reply):
    factors: list[KnownFactor]


class FactorRemoval(Body):
    factor_id: str


@route("factors", token=True, read_only=True)
def list_factors(call: Call, body: Body) -> FactorList:
    """The account's authenticator app and passkeys."""
    user = callers.by_token(call, callers.Access.ANY).user
    apps = [user.totp] if user.totp else []
    return FactorList(
        [KnownFactor(one.id, "totp", None, one.created_at, one.last_used_at) for one in apps]
        + [
            KnownFactor(one.id, "passkey", one.name, one.created_at, one.last_used_at)
            for one in user.passkeys
        ]
    )


@route("removeFactor", token=True, proof=True, refusals=(WrongState,))
def remove_factor(call: Call, body: FactorRemoval) -> Reply:
    """Remove one factor. Device lock stays as it is."""
    caller = reauthentication.require(call)
    user = caller.user
    if user.totp and user.totp.id == body.factor_id:
        user.totp = None
    elif any(one.id == body.factor_id for one in user.passkeys):
        user.passkeys = [one for one in user.passkeys if one.id != body.factor_id]
    else:
        raise WrongState("factorId is not a factor of this account. See /factors.")
    if caller.app.requires_factor and not user.has_factor:
        raise Forbidden('This app has second_factor = "required". Add another factor first.')
    if not caller.app.requires_factor:
        user.forget_removed_factor(by=caller.session.device_id)
    # A ticket that the factor earned must not outlive it.
    user.void_codes()
    call.tx.put(user_key(caller.account_key), user)
    notices.tell(call, user, Kind.FACTOR_REMOVED)
    return Reply()
