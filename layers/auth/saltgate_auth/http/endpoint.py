"""A flow as a Lambda handler. This is the one place where errors become replies."""

from collections.abc import Callable
from typing import Any

import msgspec

from .. import errors, services
from ..audit import Audit
from ..checks.call import Call, Data, run
from ..fields import Fields
from .body import read_fields
from .event import Event, request_of
from .outcome import settle

Handler = Callable[[Event, Any], dict[str, Any]]

_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Type": "application/json; charset=utf-8",
    "X-Content-Type-Options": "nosniff",
}
_ALGORITHMS = 'algs="ES256 Ed25519 EdDSA"'


def endpoint(
    name: str,
    flow: Callable[[Call, Fields], Data],
    *,
    classic: bool = False,
    routine: bool = False,
    failed_write: type[errors.Outage] = errors.WriteFailed,
) -> Handler:
    """See `read_fields` for `classic`, and `settle` for `routine`."""
    services.warm_up()

    def handler(event: Event, context: Any) -> dict[str, Any]:
        def with_fields(call: Call) -> Data:
            return flow(call, read_fields(event, classic=classic))

        def work(stack: services.Services, audit: Audit) -> Data:
            try:
                return run(stack, request_of(event, stack.settings.public_url), audit, with_fields)
            except errors.WriteFailed as failure:
                raise failed_write(failure.cause) from None

        result = settle(name, context, work, routine=routine)
        if isinstance(result, errors.ApiError):
            return _reply(result.status, result.rc, result.data, str(result), _headers_for(result))
        return _reply(200, 0, result, "", {})

    return handler


def _reply(status: int, rc: int, data: Data, info: str, headers: dict[str, str]) -> dict[str, Any]:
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
