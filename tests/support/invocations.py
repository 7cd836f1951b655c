"""Requests for the functions that have no route, with what they return put as an Answer."""

from dataclasses import dataclass

from saltgate_auth.http.authorizer import CannotDecide
from saltgate_local import gateway
from tests.support.wire import Answer, Prepared

APPS = "demo,demo-hmac"


def _authorizer_event(stack, method, target, headers, domain, apps):
    now = stack.services.clock.now()
    event = gateway.event(method, target, gateway.Headers(headers), b"", "192.0.2.1", domain, now)
    return event | {"type": "REQUEST", "stageVariables": {"saltgateApps": apps}}


def ask_authorizer(stack, method, target, headers, domain, apps="demo"):
    """The gateway's status for a guarded route, and the authorizer's context."""
    event = _authorizer_event(stack, method, target, headers, domain, apps)
    try:
        verdict = stack.invoke("authorizer", event)
    except CannotDecide:
        return 500, {}
    return (200, verdict["context"]) if verdict["isAuthorized"] else (403, {})


class Guarded(Prepared):
    """A request to an app's own API."""

    @property
    def event(self):
        return _authorizer_event(self.stack, self.method, self.target, self.headers, "", APPS)

    def send(self):
        status, context = ask_authorizer(
            self.stack, self.method, self.target, self.headers, "127.0.0.1", APPS
        )
        status, rc = {200: (200, 0), 403: (401, 40003), 500: (503, 20001)}[status]
        return Answer(status, {}, rc, context, "")


@dataclass
class Invocation:
    """An event from a stream, a schedule or an operator."""

    stack: object
    function: str
    event: dict

    def send(self):
        return Answer(200, {}, 0, self.stack.invoke(self.function, self.event), "")
