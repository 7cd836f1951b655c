"""A route as a Lambda handler. This is the one place where errors become replies."""

from functools import partial
from typing import Any

import msgspec

from .. import errors, services
from ..audit import Audit
from ..call import Call, run
from ..fields import Reply
from ..routes import Route
from .body import read_fields
from .event import Event, request_of
from .outcome import audited

_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Type": "application/json; charset=utf-8",
    "X-Content-Type-Options": "nosniff",
}
_ALGORITHMS = 'algs="ES256 Ed25519 EdDSA"'


class Endpoint:
    """`name` is the audit line's event."""

    def __init__(self, name: str, route: Route) -> None:
        self.name, self.route = name, route

    def __call__(self, event: Event, context: Any) -> dict[str, Any]:
        work = partial(self._answer, event)
        result = audited(self.name, context, work, read_only=self.route.read_only)
        if isinstance(result, errors.ApiError):
            return _reply(result.status, result.rc, result.data, str(result), _headers_for(result))
        return _reply(200, 0, result, "", {})

    def _answer(self, event: Event, stack: services.Services, audit: Audit) -> Reply:
        def flow(call: Call) -> Reply:
            return self.route.answer(call, read_fields(event, forms=self.route.forms))

        try:
            return run(stack, request_of(event, stack.parameters.public_url), audit, flow)
        except errors.WriteFailed as failure:
            raise self.route.failed_write(failure.cause) from None


def endpoint(name: str, route: Route) -> Endpoint:
    services.warm_up()
    return Endpoint(name, route)


def _reply(
    status: int, rc: int, data: object, info: str, headers: dict[str, str]
) -> dict[str, Any]:
    body = msgspec.json.encode({"rc": rc, "data": data, "errorInfo": info}).decode()
    return {"statusCode": status, "headers": _HEADERS | headers, "body": body}


def _headers_for(error: errors.ApiError) -> dict[str, str]:
    # Bearer comes first: some stock libraries take a leading DPoP for a demand for a nonce.
    match error:
        case errors.Throttled():
            return {"Retry-After": str(error.data["retryAfter"])}
        case errors.LoggedOut() | errors.TokenExpired():
            invalid = 'error="invalid_token"'
            return {"WWW-Authenticate": f"Bearer {invalid}, DPoP {invalid}, {_ALGORITHMS}"}
        case errors.BadProof() | errors.WrongTime() | errors.Replayed():
            return {"WWW-Authenticate": f'Bearer, DPoP error="invalid_dpop_proof", {_ALGORITHMS}'}
        case errors.WrongPassword():
            return {"WWW-Authenticate": f"Bearer, DPoP {_ALGORITHMS}"}
    return {}
