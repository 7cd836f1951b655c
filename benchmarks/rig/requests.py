"""Fresh, valid events for the built functions. Each reply is checked: a refusal is cheaper than
a success, and must never be timed in its place."""

import json
import secrets
import time
from typing import Any

from benchmarks.rig.process import Failed, Invocation, Process
from saltgate_auth.accounts.names import fold, name_digest
from saltgate_local import gateway
from saltgate_local.stack import Stack
from tests.support import wire

Event = dict[str, Any]
# A device of tests/support/wire.py. Its `alg` is that of its DPoP key, or None for Bearer tokens.
Device = Any


def new_device(stack: Stack, alg: str | None) -> Device:
    """Registered and logged in, from an address of its own."""
    name = f"{secrets.token_hex(6)}@example.com"
    return wire.new_user(stack, name, alg=alg, address=new_address())


def new_address() -> str:
    return f"2001:db8:{secrets.token_hex(2)}:{secrets.token_hex(2)}::1"


def login(device: Device, **fields: object) -> Event:
    return as_event(device.prepare_login(**fields))


def wake_up(device: Device) -> Event:
    """What the JavaScript client sends while the user types. Its answer is a refusal."""
    return get("/login")


def register(device: Device) -> Event:
    account = wire.Account(f"{secrets.token_hex(6)}@example.com")
    body = account.named | account.credential(account.password)
    return as_event(device.another(address=new_address()).prepare("register", body))


def get(target: str) -> Event:
    return as_event(wire.Prepared(None, "GET", target, {"Accept-Encoding": "gzip"}, b""))


def get_salt(device: Device) -> Event:
    return as_event(device.prepare("getSalt", device.account.named))


def refresh(device: Device, **fields: object) -> Event:
    body = {"refreshToken": device.session["refreshToken"], **fields}
    return as_event(device.prepare("refresh", body))


def me(device: Device) -> Event:
    return as_event(device.prepare("me", token=device.session["token"]))


def check(device: Device) -> Event:
    """What an HTTP API sends to the authorizer."""
    return me(device) | {"type": "REQUEST", "stageVariables": {"saltgateApps": device.account.app}}


def get_item(device: Device) -> Event:
    """For the bare function: an event as large as a check's, and the account's key."""
    return check(device) | {
        "pk": account_key_of(device.stack, device.account.app, device.account.name)
    }


def account_key_of(stack: Stack, app: str, name: str) -> str:
    return name_digest(stack.services.keys, app, fold(name))


def as_event(request: Any) -> Event:
    headers = gateway.Headers(request.headers)
    sent = (request.method, request.target, headers, request.body, request.address)
    return gateway.event(*sent, "127.0.0.1", time.time())


def succeed(process: Process, event: Event) -> Invocation:
    invocation = process.invoke(event)
    match invocation.result:
        case {"body": '{"active":false}'}:
            pass
        case {"statusCode": 400} if event["routeKey"] == "GET /login":
            return invocation
        case {"statusCode": 200} | {"isAuthorized": True} | {"loggedIn": True}:
            return invocation
    raise Failed(f"A request failed: {json.dumps(invocation.result)}\n{process.log()[-2000:]}")
