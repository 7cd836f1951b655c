"""/approve: the login page trades its session for the client's authorization code."""

from typing import Annotated

from ..accounts import lookups
from ..call import Call
from ..constants import MINUTE
from ..errors import WrongState
from ..fields import Body, Reply, about
from ..login import callers
from ..profiles.terms import are_due
from ..routes import route
from ..store.authorizations import Authorization
from . import authorization_request, claims, codes, parameters
from .authorization_request import AuthorizationRequest, Terms
from .errors import InvalidRequest

# How old a login may be and still count as made for this request.
_SINCE_THE_PAGE_OPENED, _JUST_NOW = 10 * MINUTE, MINUTE


class Approval(Body):
    request: Annotated[str, about("The authorization request, as a query string.")]


class Approved(Reply):
    redirect_to: Annotated[str, about("The client's redirect URI, with the code.")]


class _FromThePage(AuthorizationRequest, kw_only=True):
    # /authorize adds it. It needs no signature: whoever can change it can also drop `prompt`.
    requested_at: str | None = None


@route("approve", token=True, refusals=(WrongState,))
def approve(call: Call, body: Approval) -> Approved:
    """Approve an OpenID Connect client's request, and get the URL that takes the code to it."""
    caller = callers.by_token(call)
    caller.device("An approval")
    asked = parameters.parse(body.request.removeprefix("?"), _FromThePage)
    try:
        back = authorization_request.way_back(call, asked)
        terms = authorization_request.terms(call, asked, back.client)
    except InvalidRequest as refusal:
        # The page's request passed these checks at /authorize, so the settings have changed.
        raise InvalidRequest(str(refusal), reason="request") from None
    if caller.user.bundle_id != back.client.bundle_id:
        raise WrongState(
            "This session is of another app than the client. Log in to that app.", reason="request"
        )
    if terms.user_id not in (None, caller.user.user_id):
        raise WrongState("The client expects another user. Log in as that one.", reason="login")
    requested_at = authorization_request.seconds("requested_at", asked.requested_at)
    if not _is_recent(caller.session.auth_time, terms, requested_at, int(call.now)):
        raise WrongState("The client asks for a newer login. Log in again.", reason="login")

    if are_due(caller.app, caller.user):
        advice = "The user has yet to accept the app's terms. Show them, and call /acceptTerms."
        raise WrongState(advice, reason="terms", termsVersion=caller.app.terms_version)

    callers.hold(call, caller)
    # The client's JWTs name the account by its id. Done here, /token need not write accounts.
    lookups.ensure(call.tx, call.keys, caller.account_key, caller.user)
    approved = Authorization(
        client_id=back.client.id,
        client_stamp=back.client.stamp,
        redirect_uri=back.redirect_uri,
        scope=" ".join(claims.known_scopes(asked.scope)),
        nonce=asked.nonce,
        code_challenge=asked.code_challenge,
        dpop_key=asked.dpop_jkt,
    )
    return Approved(back.url(code=codes.issue(call, caller, approved)))


def _is_recent(auth_time: int, terms: Terms, requested_at: int | None, now: int) -> bool:
    max_age = 0 if "login" in terms.prompt else terms.max_age
    age = now - auth_time
    if max_age is None or age <= max_age:
        return True
    if requested_at is None:
        return max_age == 0 and age <= _JUST_NOW
    # A tiny max_age could never be met, so it stretches, but only to a minute.
    if terms.max_age is not None and age > max(terms.max_age, _JUST_NOW):
        return False
    return auth_time >= requested_at and age <= _SINCE_THE_PAGE_OPENED
