"""/confirm."""

from ..accounts import links
from ..call import Call
from ..codes import sent_codes
from ..errors import Throttled, WrongCode, WrongState
from ..fields import Body, Reply, given
from ..login import confirmations
from ..login.request import ProviderAnswer
from ..routes import route


class ConfirmationRequest(Body):
    code: sent_codes.TypedCode | None = None
    provider: ProviderAnswer | None = None


class Confirmed(Reply):
    confirmation: str
    expires_at: int


@route("confirm", token=True, refusals=(Throttled, WrongCode, WrongState))
def confirm(call: Call, body: ConfirmationRequest) -> Confirmed:
    """For an account with no password: trade a sent code or a provider for a confirmation.

    Every route that takes a proof takes it in its place, once, from this session, for 5 minutes.
    """
    caller = confirmations.caller_of(call)
    user, session, link = caller.user, caller.session, None
    if body.provider is None:
        typed = sent_codes.read(given(body.code, "code"))
        bucket = sent_codes.bucket(call, user, session)
        if not sent_codes.redeem(call, caller.account_key, user, "confirm", typed, bucket):
            raise WrongCode
    else:
        from ..providers.identify import identify  # A code does not pay for loading it.

        identity = identify(call, body.provider, "confirm", user.bundle_id, session.session_id)
        if (link := links.of(user, identity)) is None:
            advice = "The provider logged in someone who is not linked to this account."
            raise WrongState(advice, reason="otherAccount")
    return Confirmed(*confirmations.issue(call, caller, link.id if link else None))
