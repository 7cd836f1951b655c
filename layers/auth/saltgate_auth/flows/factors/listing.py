"""/factors and /removeFactor."""

from ...accounts.factors import KnownFactor, known_factors
from ...call import Call
from ...errors import Forbidden, WrongState
from ...fields import Body, Reply
from ...login import callers, reauthentication
from ...login.changes import Change, Changed, Sparing
from ...routes import route


class FactorList(Reply):
    factors: list[KnownFactor]


class FactorRemoval(Sparing, kw_only=True):
    factor_id: str


@route("factors", token=True, read_only=True)
def list_factors(call: Call, body: Body) -> FactorList:
    """The account's authenticator app and passkeys."""
    user = callers.by_token(call, callers.Access.ANY).user
    return FactorList(known_factors(user))


@route("removeFactor", token=True, proof=True, dry_run=True, refusals=(WrongState,))
def remove_factor(call: Call, body: FactorRemoval) -> Changed:
    """Remove one factor, and end the other sessions that it made. Device lock stays as it is."""
    caller = reauthentication.require(call)
    user, change = caller.user, Change.by(call, caller, body)
    if user.totp and user.totp.id == body.factor_id:
        user.totp = None
    elif any(one.id == body.factor_id for one in user.passkeys):
        user.passkeys = [one for one in user.passkeys if one.id != body.factor_id]
    else:
        raise WrongState("factorId is not a factor of this account. See /factors.")
    if caller.app.requires_factor and not user.has_factor:
        raise Forbidden('This app has second_factor = "required". Add another factor first.')
    change.factor_went()
    # A ticket that the factor earned must not outlive it.
    user.void_codes()
    change.sweep()
    return change.finish()
