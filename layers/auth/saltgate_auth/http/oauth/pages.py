"""The routes that a browser visits: the hosted page, a redirect, or an error in plain words."""

from typing import Any

from ... import errors, services
from ...oauth.errors import BadLogoutUri, BadRedirectUri, UnknownClient
from ...oauth.screens import Problem, SentBack
from ...page import document
from ..event import Event
from . import schemas
from .handler import Flow, Handler, Operation, Reply, public_url

# The page has words for each of these codes, in the user's language.
_PROBLEMS = (
    (UnknownClient, "client"),
    (BadRedirectUri, "redirect_uri"),
    (BadLogoutUri, "logout_uri"),
    (errors.Refusal, "request"),
    (errors.ApiError, "outage"),
)
_OUTAGE = "The login service is not available just now. Reload this page in a moment."
_PAGES = {
    200: "The hosted page.",
    400: "An error page, for a request that cannot be sent back to the client.",
    413: "An error page: the request is over 16 KiB.",
    500: "An error page: a bug of ours.",
    503: "An error page: an outage.",
}


class PageEndpoint(Handler):
    def __init__(self, name: str, flow: Flow, *, redirects: bool = False) -> None:
        super().__init__(name, flow, ("get", "post"))
        self._redirects = redirects
        services.warm_up()

    def __call__(self, event: Event, context: Any) -> Reply:
        result = self.run(event, context, query=True)
        if isinstance(result, SentBack):
            # 303, or a browser might send a POST's form on to the client (RFC 9700 §4.12).
            headers = {"Location": result.location, "Cache-Control": "no-store"}
            return {"statusCode": 303, "headers": headers, "body": ""}
        if isinstance(result, errors.ApiError):
            problem = next(code for kind, code in _PROBLEMS if isinstance(result, kind))
            message = _OUTAGE if isinstance(result, errors.Outage) else str(result)
            screen = Problem(problem=problem, message=message)
            return document(public_url(event), screen.config(), result.status)
        return document(public_url(event), result.config())

    def describe(self, method: str) -> Operation:
        html = {"text/html": {"schema": {"type": "string"}}}
        responses: dict[str, Any] = {
            str(status): {"description": words, "content": html} for status, words in _PAGES.items()
        }
        if self._redirects:
            responses["303"] = {"description": "An `error`, sent to the client's redirect URI."}
        sent = (schemas.query if method == "get" else schemas.form)(self.request_type)
        return {**sent, "responses": dict(sorted(responses.items()))}
