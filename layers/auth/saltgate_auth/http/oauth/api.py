"""The routes that programs call: a form in, and JSON or one of OAuth's errors out."""

import re
from collections.abc import Callable
from typing import Any

import msgspec

from ... import errors, services
from ...audit import Audit
from ...crypto.jws import ED25519, ES256
from ...oauth.errors import InsufficientScope, InvalidClient, NoToken, OAuthError
from ..event import Event
from ..outcome import audited
from . import schemas
from .handler import Flow, Handler, Operation, Reply, json_reply, public_url

_BAD_PROOFS = (errors.BadProof, errors.WrongTime, errors.Replayed)
_ALGORITHMS = f'algs="{" ".join([ES256, *ED25519])}"'
_NOT_FOR_A_DESCRIPTION = re.compile(r'[^ -~]|["\\]')
_PUBLIC = {"Cache-Control": "public, max-age=300", "Access-Control-Allow-Origin": "*"}
_FAILURES = {500: "A bug of ours.", 503: "An outage. It says nothing about the token."}


class Error(msgspec.Struct):
    error: str
    error_description: str


class ClientEndpoint(Handler):
    """For a route where a client names itself. Its errors are those of RFC 6749 §5.2."""

    refusals: tuple[tuple[int, str], ...] = (
        (400, "`error` says what is wrong with the request."),
        (401, "`invalid_client`"),
    )

    def __init__(self, name: str, flow: Flow, methods: tuple[str, ...] = ("post",)) -> None:
        super().__init__(name, flow, methods)
        services.warm_up()

    def __call__(self, event: Event, context: Any) -> Reply:
        result = self.run(event, context, query=False)
        match result:
            case InvalidClient():
                challenge = {"WWW-Authenticate": 'Basic realm="saltgate"'}
                return _error(result.status, result.error, result, challenge)
            case OAuthError():
                return self.oauth_error(result)
            case errors.TooLarge():
                return _error(result.status, "invalid_request", result)
            case errors.Refusal():
                return self.bad_token(result)
            case errors.ApiError():
                return _failure(result)
        return json_reply(200, result, {"Pragma": "no-cache"})

    def oauth_error(self, refusal: OAuthError) -> Reply:
        return _error(400, refusal.error, refusal)

    def bad_token(self, refusal: errors.Refusal) -> Reply:
        """For the refusals of the checks that all routes share."""
        code = "invalid_dpop_proof" if isinstance(refusal, _BAD_PROOFS) else "invalid_grant"
        return _error(400, code, refusal)

    def describe(self, method: str) -> Operation:
        problems = {**dict(self.refusals), 413: "The request is over 16 KiB.", **_FAILURES}
        form = schemas.form(self.request_type) if method == "post" else {}
        return {**form, "responses": _responses(self.reply_type, problems)}


class TokenEndpoint(ClientEndpoint):
    takes_dpop = True


class IntrospectionEndpoint(ClientEndpoint):
    """RFC 7662 §2.2: a bad token is an answer, and the caller is not told what was wrong."""

    read_only = True

    def bad_token(self, refusal: errors.Refusal) -> Reply:
        return json_reply(200, {"active": False}, {})


class ResourceEndpoint(ClientEndpoint):
    """For a route that an access token opens. Its errors are those of RFC 6750 and RFC 9449."""

    takes_dpop = True
    refusals = (
        (400, "`invalid_request`"),
        (401, "`invalid_token` or `invalid_dpop_proof`"),
        (403, "`insufficient_scope`"),
    )

    def oauth_error(self, refusal: OAuthError) -> Reply:
        named = "" if isinstance(refusal, NoToken) else f'error="{refusal.error}"'
        if isinstance(refusal, InsufficientScope):
            named += ', scope="openid"'
        return _error(refusal.status, refusal.error, refusal, _challenge(named, named))

    def bad_token(self, refusal: errors.Refusal) -> Reply:
        if isinstance(refusal, _BAD_PROOFS):
            challenge = _challenge("", 'error="invalid_dpop_proof"')
            return _error(401, "invalid_dpop_proof", refusal, challenge)
        named = 'error="invalid_token"'
        return _error(401, "invalid_token", refusal, _challenge(named, named))


class Document(Handler):
    """For /.well-known/. It reads neither tables nor the secret, and so outlasts their outages."""

    def __init__(self, name: str, flow: Callable[[services.Services, str], Any]) -> None:
        super().__init__(name, flow, ("get",))

    def __call__(self, event: Event, context: Any) -> Reply:
        def work(stack: services.Services, audit: Audit) -> Any:
            return self.flow(stack, public_url(event))

        result = audited(self.name, context, work, read_only=True)
        if isinstance(result, errors.ApiError):
            return _failure(result)
        return json_reply(200, result, _PUBLIC)

    def describe(self, method: str) -> Operation:
        return {"responses": _responses(self.reply_type, _FAILURES)}


def _error(
    status: int, code: str, cause: Exception, headers: dict[str, str] | None = None
) -> Reply:
    description = _NOT_FOR_A_DESCRIPTION.sub("'", str(cause))
    return json_reply(status, Error(code, description), headers or {})


def _failure(failure: errors.ApiError) -> Reply:
    code = "temporarily_unavailable" if isinstance(failure, errors.Outage) else "server_error"
    return _error(failure.status, code, failure)


def _challenge(bearer: str, dpop: str) -> dict[str, str]:
    # Bearer comes first: some stock libraries take a leading DPoP for a demand for a nonce.
    of_bearer = ", ".join(filter(None, ['realm="saltgate"', bearer]))
    of_dpop = ", ".join(filter(None, [dpop, _ALGORITHMS]))
    return {"WWW-Authenticate": f"Bearer {of_bearer}, DPoP {of_dpop}"}


def _responses(reply_type: Any, problems: dict[int, str]) -> dict[str, Any]:
    responses = {"200": schemas.json_response("Success.", reply_type)}
    return responses | {str(n): schemas.json_response(it, Error) for n, it in problems.items()}
