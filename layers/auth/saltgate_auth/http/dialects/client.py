"""The routes where an OAuth client names itself: a form in, and the errors of RFC 6749 §5.2."""

import re
from typing import Any

import msgspec

from ... import errors
from ...call import Call
from ...oauth.errors import InvalidClient, OAuthError
from ...routes import Route
from ..event import Event, Response, json_response
from . import forms

BAD_PROOFS = (errors.BadProof, errors.WrongTime, errors.Replayed)
_NOT_FOR_A_DESCRIPTION = re.compile(r'[^ -~]|["\\]')


class Error(msgspec.Struct):
    error: str
    error_description: str


def read(call: Call, event: Event, route: Route) -> Any:
    return forms.read(event, route.request, query=False)


def write(event: Event, result: object) -> Response:
    match result:
        case InvalidClient():
            challenge = {"WWW-Authenticate": 'Basic realm="saltgate"'}
            return error(result.status, result.error, result, challenge)
        case OAuthError():
            return error(400, result.error, result)
        case errors.TooLarge():
            return error(result.status, "invalid_request", result)
        case errors.Throttled():
            wait = {"Retry-After": str(result.data["retryAfter"])}
            return error(result.status, "slow_down", result, wait)
        case errors.Refusal():
            code = "invalid_dpop_proof" if isinstance(result, BAD_PROOFS) else "invalid_grant"
            return error(400, code, result)
        case errors.Outage():
            return error(result.status, "temporarily_unavailable", result)
        case errors.ApiError():
            return error(result.status, "server_error", result)
    return json_response(200, result, {"Pragma": "no-cache"})


def is_bad_token(result: object) -> bool:
    """Whether it is a refusal of the checks that all routes share."""
    is_of_request = isinstance(result, OAuthError | errors.TooLarge)
    return isinstance(result, errors.Refusal) and not is_of_request


def error(status: int, code: str, cause: object, headers: dict[str, str] | None = None) -> Response:
    description = _NOT_FOR_A_DESCRIPTION.sub("'", str(cause))
    return json_response(status, Error(code, description), headers or {})
