"""The files in events/: each function's usual scenario, as Lambda would be given it.

`make events` writes them. It leaves a file that still fits alone, as tokens differ in each run.
"""

import base64
import json
import time
from contextlib import redirect_stdout
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qsl

from saltgate_auth.audit import logger
from saltgate_local import gateway, template
from tests import scenarios
from tests.support.invocations import Guarded
from tests.support.stage import new_stage
from tests.support.wire import Account, Device

EVENTS = Path(__file__).resolve().parents[2] / "events"
DOMAIN = "abcdef1234.execute-api.us-east-1.amazonaws.com"


def sample(function_dir):
    return json.loads((EVENTS / f"{function_dir}.json").read_text())


def made(stage, function_dir):
    """Under hmac-time and with a Bearer token, since a person can paste those in."""
    scenario = scenarios.of(function_dir)[0]
    with stage.set(scenario, stage.apps_for(scenario)[-1]) as scene:
        request = scene.request
    if " " not in scenario.route and not isinstance(request, Guarded):
        return request.event
    headers = {name: value for name, value in request.headers.items() if name != "DPoP"}
    if "Authorization" in headers:
        headers["Authorization"] = headers["Authorization"].replace("DPoP ", "Bearer ")
    route, now = scenario.route.partition(" ")[2], stage.world.clock.now()
    sent = request.method, request.target, gateway.Headers(headers), request.body
    return getattr(request, "event", {}) | gateway.event(*sent, "192.0.2.1", DOMAIN, now, route)


def shape(event):
    """What stays the same from one run to the next."""
    body = event.get("body", "")
    body = base64.b64decode(body).decode() if event.get("isBase64Encoded") else body
    fields = json.loads(body) if body.startswith("{") else dict(parse_qsl(body))
    named = (event, event.get("headers", {}), event.get("queryStringParameters", {}), fields)
    return event.get("routeKey"), [sorted(names) for names in named]


def is_current(function_dir, event):
    return (EVENTS / f"{function_dir}.json").exists() and shape(sample(function_dir)) == shape(
        event
    )


def write_all():
    for path in EVENTS.glob("*.json"):
        if path.stem not in scenarios.FUNCTIONS:
            path.unlink()
    with new_stage() as stage:
        for name in scenarios.FUNCTIONS:
            if not is_current(name, event := made(stage, name)):
                (EVENTS / f"{name}.json").write_text(json.dumps(event, indent=2) + "\n")


def outcome(result):
    match result:
        case {"isAuthorized": verdict} | {"batchItemFailures": verdict}:
            return verdict
    has_envelope = result["body"].startswith('{"rc":')
    return json.loads(result["body"])["rc"] if has_envelope else result["statusCode"]


def check_untouched(invoke, function_dirs):
    """`invoke(function_dir, event)` runs a function on tables that never saw the samples.

    Each is well formed, but a file can hold no live token, code or proof.
    """
    outcomes = {name: outcome(invoke(name, sample(name))) for name in function_dirs}
    for name, result in outcomes.items():
        assert result not in (20001, 20002, 20003, 50001, 50002, 500, 503), (name, result)
        if "authorization" in sample(name).get("headers", {}):
            # A passkey is read first, and this one was made for another origin.
            refusals = (40008,) if name.startswith("manage") else (40003, 401, 30005)
            assert result is False or result in refusals, (name, result)
    assert outcomes.get("register", 0) == 0  # docs/local.md runs it.


class Tour:
    """An account's life on functions that run elsewhere, by the real clock."""

    def __init__(self, invoke, outbox, account="joy"):
        self.invoke, self.outbox, self.account = invoke, outbox, Account(account, "demo-hmac")
        self.services = SimpleNamespace(clock=SimpleNamespace(now=time.time))

    def request(self, method, target, headers, body, address):
        sent = method, target, gateway.Headers(headers), body
        event = gateway.event(*sent, address, "127.0.0.1", time.time())
        return gateway.reply(self.invoke(template.load().routes()[method, target], event))

    def take(self, contact):
        old, phone = Device(self, self.account), Device(self, self.account)
        old.register().ok()
        old.get_salt().ok()
        old.logged_in()
        assert phone.logged_in().me().ok()["account"] == self.account.name
        guarded = Guarded(**vars(phone.prepare("notes", token=phone.session["token"])))
        assert guarded.send().ok()["userId"] == phone.session["userId"]
        for kind in ("sessions", "devices"):
            assert len(phone.with_token(kind).ok()[kind]) == 2
        phone.refresh().ok()
        assert phone.set_contact(contact).ok()["contact"] == contact
        phone.with_password("removeDevice", deviceId=old.id).ok()
        phone.change_password("a new password").ok()
        phone.reset_password("another password", phone.ticket("reset", phone.lock()[0])).ok()
        phone.logged_in().with_token("logout").ok()
        phone.logged_in().with_password("deleteAccount").ok()


if __name__ == "__main__":
    logger.setLevel("CRITICAL")
    with redirect_stdout(None):
        write_all()
