"""The routes that a browser visits: the hosted page, a redirect, or an error in plain words."""

from contextlib import suppress
from typing import Any

from ... import errors
from ...call import Call
from ...oauth.errors import BadRedirectUri, UnknownClient, Withdrawn
from ...oauth.parameters import Parameters
from ...oauth.screens import PostBack, Problem, SentBack, TryAgain
from ...page import document
from ...page.files import compressed
from ...routes import Route
from ..event import Event, Response, header, own_url
from . import forms

# The page has words for each of these codes, in the user's language.
_PROBLEMS = (
    (UnknownClient, "client"),
    (BadRedirectUri, "redirect_uri"),
    (Withdrawn, "withdrawn"),
    (errors.Refusal, "request"),
    (errors.ApiError, "outage"),
)
_OUTAGE = "The login service is not available just now. Reload this page in a moment."


class _Languages(Parameters, kw_only=True):
    ui_locales: str | None = None


def read(call: Call, event: Event, route: Route) -> Any:
    return forms.read(event, route.request, query=True)


def write(event: Event, result: Any) -> Response:
    if isinstance(result, SentBack) and result.post_to:
        result = PostBack(location=result.location, post_to=result.post_to)
    if isinstance(result, SentBack):
        # 303, or a browser might send a POST's form on to the client (RFC 9700 §4.12).
        headers = {"Location": result.location, "Cache-Control": "no-store"}
        return {"statusCode": 303, "headers": headers, "body": ""}
    accepted = header(event, "accept-language")
    if isinstance(result, TryAgain):
        return document(own_url(event), result.screen.config(), result.refusal.status, accepted)
    if isinstance(result, errors.ApiError):
        problem = next(code for kind, code in _PROBLEMS if isinstance(result, kind))
        message = _OUTAGE if isinstance(result, errors.Outage) else str(result)
        screen = Problem(problem=problem, message=message, ui_locales=_languages(event))
        page = document(own_url(event), screen.config(), result.status, accepted)
    else:
        page = document(own_url(event), result.config(), 200, accepted)
    return compressed(page, header(event, "accept-encoding"))


def _languages(event: Event) -> str | None:
    """Read apart from the other parameters, which may be what is wrong."""
    with suppress(errors.Refusal):
        return forms.read(event, _Languages, query=True).ui_locales
    return None
