"""Running a flow for an event, and putting on record how it ended."""

from collections.abc import Callable
from typing import Any, TypeVar

from .. import errors, services
from ..audit import Audit

T = TypeVar("T")

_METRICS = {errors.WrongPassword.rc: "LoginFailures", errors.Throttled.rc: "Throttles"}
# Mistakes and expired tokens, which say nothing about an attack.
_NOT_SECURITY_EVENTS = (errors.BadRequest, errors.TooLarge, errors.UnknownApp, errors.TokenExpired)


def audited(
    event_name: str,
    context: Any,
    work: Callable[[services.Services, Audit], T],
    *,
    read_only: bool,
) -> T | errors.ApiError:
    """The success of a `read_only` request is no security event."""
    audit = Audit(str(getattr(context, "aws_request_id", "")), event_name)
    try:
        stack = services.current()
        audit.stack_name = stack.parameters.stack_name
        data = work(stack, audit)
    except errors.Outage as outage:
        not_sent = isinstance(outage, errors.NotSent)
        audit.failure("DeliveryFailures" if not_sent else "Outages", outage.cause)
        return outage
    except errors.Refusal as refusal:
        _record(audit, refusal)
        return refusal
    except Exception as error:
        audit.bug(error)
        return errors.Bug(f"Something went wrong on our side. Quote request {audit.request_id}.")
    if not read_only:
        audit.outcome(0)
    if event_name == "login":
        audit.count("Logins")
    return data


def _record(audit: Audit, refusal: errors.Refusal) -> None:
    if isinstance(refusal, errors.RefreshReused):
        audit.event = "refreshReuse"
        audit.count("RefreshReuse")
    if refusal.rc in _METRICS:
        audit.count(_METRICS[refusal.rc])
    if not isinstance(refusal, _NOT_SECURITY_EVENTS):
        audit.outcome(refusal.rc)
