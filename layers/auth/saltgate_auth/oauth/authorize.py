"""/authorize: check the client's request, and show the login page."""

import msgspec

from ..call import Call
from ..errors import Throttled
from ..routes import route
from . import authorization_request, consent, parameters, screens
from .authorization_request import AuthorizationRequest, WayBack
from .errors import InvalidRequest, OAuthError, Withdrawn

_PAGE_REFUSALS = (
    "consent_required",
    "login_required",
    "interaction_required",
    "temporarily_unavailable",
)


class Visit(AuthorizationRequest, kw_only=True):
    # The page's Cancel link comes back here, since the settings may have changed meanwhile.
    cancelled: str | None = None


@route("authorize", dialect="browser", dpop=False, refusals=(screens.SentBack, Throttled))
def authorize(call: Call, asked: Visit) -> screens.Screen:
    """Start the authorization code flow: show the login page, which then calls /approve."""
    try:
        back = authorization_request.way_back(call, asked)
    except InvalidRequest:
        if asked.cancelled:
            raise Withdrawn from None
        raise
    if asked.cancelled:
        raise _for_the_client(back, error="access_denied")
    try:
        terms = authorization_request.terms(call, asked, back.client)
    except OAuthError as refusal:
        raise _for_the_client(back, error=refusal.error, error_description=str(refusal)) from None
    # Only what /approve needs, so that whatever got this far fits in its body.
    to_approve = msgspec.structs.asdict(asked) | {
        "scope": " ".join(terms.wanted.scopes) or None,
        "resource": terms.wanted.resource,
        "prompt": " ".join(terms.prompt) or None,
        "login_hint": None,
        "provider": None,
        "ui_locales": None,
    }
    cancel = parameters.added_to(
        f"{back.issuer}/authorize",
        cancelled="1",
        client_id=back.client.id,
        redirect_uri=back.redirect_uri,
        response_mode=asked.response_mode,
        state=back.state,
    )
    providers = call.apps[back.client.bundle_id].providers
    asking = consent.asking(call, back.client, terms.wanted, back.redirect_uri)
    return screens.Login(
        bundle_id=back.client.bundle_id,
        request=parameters.encode(**to_approve, requested_at=str(int(call.now))),
        client_name=back.client.name,
        confirm=back.is_claimable or not {"consent", "select_account"}.isdisjoint(terms.prompt),
        prompt=terms.prompt,
        refusals={error: back.url(error=error) for error in _PAGE_REFUSALS},
        cancel=back.url(error="access_denied") if back.client.is_unlisted else cancel,
        post_to=back.post_to,
        max_age=terms.max_age,
        login_hint=asked.login_hint,
        provider=asked.provider if asked.provider in providers else None,
        consent=asking if back.client.settings.third_party else None,
        ui_locales=asked.ui_locales,
    )


def _for_the_client(back: WayBack, **error: str) -> OAuthError:
    if back.is_vouched_for:
        return screens.SentBack(back.url(**error), back.post_to)
    return InvalidRequest(": ".join(error.values()))
