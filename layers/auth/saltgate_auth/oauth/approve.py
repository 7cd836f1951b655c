"""/approve: the login page trades its session for a client's code, or answers a device."""

from typing import Annotated

from ..accounts import lookups
from ..call import Call
from ..constants import MINUTE
from ..errors import BadRequest, Throttled, WrongCode, WrongState
from ..fields import Body, Reply, about
from ..login import callers
from ..login.callers import Caller
from ..profiles.terms import are_due
from ..routes import route
from ..store.authorizations import Authorization
from . import authorization_request, codes, consent, parameters, resources, user_codes
from .authorization_request import AuthorizationRequest, Terms
from .errors import InvalidRequest, OAuthError

# How old a login may be and still count as made for this request.
_SINCE_THE_PAGE_OPENED, _JUST_NOW = 10 * MINUTE, MINUTE


class Approval(Body):
    request: Annotated[str | None, about("The authorization request, as a query string.")] = None
    user_code: Annotated[str | None, about("A device's code, in place of `request`.")] = None
    consent: Annotated[bool, about("The user has agreed to what the client asks for.")] = False
    deny: Annotated[bool, about("With `userCode`: the user refuses.")] = False


class Approved(Reply):
    redirect_to: Annotated[str | None, about("For a `request`: the URI with the code.")] = None


class _FromThePage(AuthorizationRequest, kw_only=True):
    # /authorize adds it. It needs no signature: whoever can change it can also drop `prompt`.
    requested_at: str | None = None


@route("approve", token=True, refusals=(WrongState, WrongCode, Throttled))
def approve(call: Call, body: Approval) -> Approved:
    """Approve a client's request and get the URL that takes the code to it, or answer a device."""
    caller = callers.by_token(call)
    caller.device("An approval")
    if body.request is not None and body.user_code is None and not body.deny:
        return Approved(_approve_request(call, caller, body.request, body.consent))
    if body.user_code is None or body.request is not None:
        raise BadRequest("Send request, or else userCode. deny goes only with userCode.")
    _answer_device(call, caller, body.user_code, body)
    return Approved()


def _answer_device(call: Call, caller: Caller, typed: str, body: Approval) -> None:
    code, asked, client = user_codes.find(call, typed, caller.account_key, caller.user.bundle_id)
    if body.deny:
        asked.denied = True
    else:
        _get_ready(call, caller)
        wanted = resources.Wanted(asked.resource, asked.scope.split())
        asked.consent = consent.require(
            call, caller, client, wanted, None, given=body.consent, always_ask=True
        )
        asked.approver = caller.account_key, caller.session.session_id
    call.tx.put(user_codes.key_of(call, code), asked)


def _get_ready(call: Call, caller: Caller) -> None:
    if are_due(caller.app, caller.user):
        advice = "The user has yet to accept the app's terms. Show them, and call /acceptTerms."
        raise WrongState(advice, reason="terms", termsVersion=caller.app.terms_version)
    callers.hold(call, caller)
    # The client's JWTs name the account by its id. Done here, /token need not write accounts.
    lookups.ensure(call.tx, call.keys, caller.account_key, caller.user)


def _approve_request(call: Call, caller: Caller, request: str, agreed: bool) -> str:
    asked = parameters.parse(request.removeprefix("?"), _FromThePage)
    try:
        back = authorization_request.way_back(call, asked)
        terms = authorization_request.terms(call, asked, back.client)
    except OAuthError as refusal:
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

    _get_ready(call, caller)
    uri, always_ask = back.redirect_uri, back.is_claimable or "consent" in terms.prompt
    approved = Authorization(
        client_id=back.client.id,
        client_stamp=back.client.stamp,
        client_name=back.client.name if back.client.is_unlisted else None,
        redirect_uri=uri,
        scope=" ".join(terms.wanted.scopes),
        resource=terms.wanted.resource,
        consent=consent.require(
            call, caller, back.client, terms.wanted, uri, given=agreed, always_ask=always_ask
        ),
        nonce=asked.nonce,
        code_challenge=asked.code_challenge,
        dpop_key=asked.dpop_jkt,
    )
    return back.url(code=codes.issue(call, caller, approved))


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
