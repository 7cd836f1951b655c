"""The token check as a REQUEST authorizer, for an app's own HTTP API or REST API."""

from collections.abc import Callable
from functools import partial
from typing import Any

from .. import errors, services
from ..audit import Audit
from ..call import Call, run
from ..login import callers
from ..profiles import claims, metadata
from ..settings_cache import Apps
from .event import Event, request_of
from .outcome import audited


class Unauthorized(Exception):
    """A REST API turns exactly this text into a 401."""

    def __init__(self) -> None:
        super().__init__("Unauthorized")


class CannotDecide(Exception):
    """The gateway turns any other error into a 500, which costs the client nothing."""


def authorizer() -> Callable[[Event, Any], dict[str, Any]]:
    services.warm_up()
    return _authorize


def _authorize(event: Event, context: Any) -> dict[str, Any]:
    result = audited("authorizer", context, partial(_identify, event), read_only=True)
    simple = event.get("version") == "2.0"
    if isinstance(result, errors.Refusal):
        if simple:
            return {"isAuthorized": False}
        raise Unauthorized
    if isinstance(result, errors.ApiError):
        raise CannotDecide(str(result))
    if simple:
        return {"isAuthorized": True, "context": result}
    allow = {"Action": "execute-api:Invoke", "Effect": "Allow", "Resource": event["methodArn"]}
    return {
        "principalId": result["userId"],
        "policyDocument": {"Version": "2012-10-17", "Statement": [allow]},
        "context": result,
    }


def _identify(event: Event, stack: services.Services, audit: Audit) -> dict[str, str]:
    if event.get("type") == "TOKEN":
        raise errors.Outage("TokenAuthorizer", "Use a REQUEST authorizer, which sees DPoP headers.")
    variables = event.get("stageVariables") or {}

    def flow(call: Call) -> dict[str, str]:
        allowed = _allowed_apps(variables.get("saltgateApps", ""), call.apps)
        if not allowed:
            # An app that was added a moment ago is no fault of the API's.
            stack.app_settings.confirm(call.tx, call.apps, call.deadline)
            advice = "Set the stage variable saltgateApps to one or more of the stack's apps."
            raise errors.Outage("NoAllowedApps", advice)
        caller = callers.by_token(call)
        if caller.user.bundle_id not in allowed:
            raise errors.LoggedOut
        custom = claims.of(call, caller.account_key, caller.user, caller.session)
        return {
            "userId": caller.user.user_id,
            "bundleId": caller.user.bundle_id,
            "sessionId": caller.session.session_id,
            # A REST API takes no list or object here.
            "roles": ",".join(caller.user.roles),
            **({"claims": metadata.as_text(custom)} if custom else {}),
        }

    public_url = variables.get("saltgatePublicUrl", "").strip().rstrip("/")
    return run(stack, request_of(event, public_url), audit, flow)


def _allowed_apps(listing: str, apps: Apps) -> set[str]:
    # An entry may be copied from the Apps parameter, scheme and all.
    named = {entry.partition(":")[0].strip() for entry in listing.split(",")} - {""}
    return set(apps) if not named and len(apps) == 1 else named & apps.keys()
