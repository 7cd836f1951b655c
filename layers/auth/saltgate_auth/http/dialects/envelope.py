"""Our own routes: JSON in, and {rc, data, errorInfo} out."""

from typing import Any

from ... import errors
from ...call import Call
from ...fields import parse
from ...login import challenges
from ...routes import Route
from ..body import read_fields
from ..event import Event, Response, json_response

_TYPE = {"Content-Type": "application/json; charset=utf-8"}
_ALGORITHMS = 'algs="ES256 Ed25519 EdDSA"'


def read(call: Call, event: Event, route: Route) -> Any:
    call.fields = read_fields(event, forms=route.forms)
    # First of all, so that no refusal leaves a proof usable.
    if route.proof:
        call.spend_offered_proof()
        challenges.spend_offered(call)
    body = parse(call.fields, route.request)
    if call.fields.get("dryRun") and not route.read_only:
        if not route.dry_run:
            raise errors.BadRequest("This route has no dry run, so nothing was done. Drop dryRun.")
        call.is_dry_run, call.audit.event = True, f"{route.name}DryRun"
    return body


def write(event: Event, result: object) -> Response:
    if not isinstance(result, errors.ApiError):
        return json_response(200, {"rc": 0, "data": result, "errorInfo": ""}, _TYPE)
    content = {"rc": result.rc, "data": result.data, "errorInfo": str(result)}
    return json_response(result.status, content, _TYPE | _headers_for(result))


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
