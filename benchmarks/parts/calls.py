"""What each kind of request uses: DynamoDB's calls and units, CPU, and bytes of log."""

import json
import statistics
from collections.abc import Callable
from functools import cache, partial

from benchmarks.costs import Request, Usage
from benchmarks.figures import Findings, Series, Target, number, table
from benchmarks.rig import oidc, requests
from benchmarks.rig.bench import Rig
from benchmarks.rig.meter import metering
from benchmarks.rig.process import Failed, Process
from benchmarks.rig.requests import Device, Event
from saltgate_auth.page import files
from saltgate_local.stack import Stack
from tests.support import notes_app

WARM_UP, TIMED = 30, 100
# The function, its event, and the device's key.
KINDS: dict[str, tuple[str, Callable[[Device], Event], str | None]] = {
    "register": ("register", requests.register, "Ed25519"),
    "the page": ("page", lambda _: requests.get("/?bundleId=demo"), None),
    "its script": ("page", lambda _: requests.get(f"/page/{files.hashed_name('page.js')}"), None),
    "getSalt": ("get_salt", requests.get_salt, "Ed25519"),
    "wake-up": ("login", requests.wake_up, None),
    "login": ("login", requests.login, "Ed25519"),
    "login with a JWT": ("login", partial(requests.login, jwt=True), "Ed25519"),
    "refresh": ("refresh", requests.refresh, "Ed25519"),
    "refresh with a JWT": ("refresh", partial(requests.refresh, jwt=True), "Ed25519"),
    "authorizer": ("authorizer", requests.check, "Ed25519"),
    "authorizer, Bearer": ("authorizer", requests.check, None),
    "introspect": ("introspect", oidc.introspect, "Ed25519"),
    "machine token": ("token", oidc.machine_token, None),
}
LIMITS = {"login": 2, "refresh": 2, "authorizer, Bearer": 1, "machine token": 0}


def run(rig: Rig) -> Findings:
    usage = measure(rig)
    rows = [
        [
            kind,
            " + ".join(one.calls) or "none",
            *(str(sum(units.values())) for units in (one.reads, one.writes)),
            f"{number(one.cpu_ms)} ms",
            f"{one.log_bytes:.0f}",
        ]
        for kind, one in usage.requests.items()
    ]
    head = ["request", "DynamoDB calls", "read units", "write units", "CPU", "bytes logged"]
    sizes = ", ".join(f"{name} {size}" for name, size in usage.item_bytes.items())
    targets = [
        Target(f"DynamoDB calls: {kind}", Series([len(usage.requests[kind].calls)]), "", most, None)
        for kind, most in LIMITS.items()
    ]
    targets += with_claims(rig.new_stack())
    return Findings(f"{table(head, *rows)}\n\nBytes in an item: {sizes}.", targets)


def with_claims(stack: Stack) -> list[Target]:
    """Of an account whose 8 KiB of metadata give a claim, held to what it used without them."""
    device = _usual_device(stack, "Ed25519")

    def used(kind: str) -> tuple[int, float]:
        function, event, _ = KINDS[kind]
        metered = event(device.logged_in())
        stack.services.app_settings.forget()
        stack.apps()
        with metering(stack.services.tables.client) as meter:
            reply = stack.invoke(function, metered)
        if not (reply.get("isAuthorized") or reply.get("statusCode") == 200):
            raise Failed(f"A request failed: {kind}")
        return len(meter.calls), sum(meter.reads.values())

    plain = {kind: used(kind) for kind in ("login with a JWT", "refresh with a JWT", "authorizer")}
    stack.apply(f"[apps.demo]\n{notes_app.CLAIMS}")
    notes_app.merge_metadata(device, {"plan": "pro", "notes": "x" * 8100})
    return [
        Target(f"{what}, with claims: {kind}", Series([now]), "", most, None)
        for kind, before in plain.items()
        for what, now, most in zip(
            ("DynamoDB calls", "Read units"), used(kind), before, strict=True
        )
    ]


@cache
def measure(rig: Rig) -> Usage:
    stack = rig.new_stack()
    tables = stack.services.tables
    short = {name: logical for logical, name in tables.names.items()}
    usage = Usage({}, {})
    for kind, (function, event, alg) in KINDS.items():
        device = _usual_device(stack, alg)
        with rig.function(function, stack) as process:
            count = rig.sized(TIMED)
            cpu = [_cpu_ms(process, device, event) for _ in range(WARM_UP + count)][WARM_UP:]
            log = process.log()
        # So that the half-minute's read of the settings does not fall on the metered request.
        stack.services.app_settings.forget()
        stack.apps()
        metered = event(device)
        with metering(tables.client) as meter:
            reply = stack.invoke(function, metered)
        if kind in ("getSalt", "refresh"):
            usage.item_bytes |= {short[name]: size for name, size in meter.item_bytes.items()}
        usage.requests[kind] = Request(
            calls=meter.calls,
            reads={short[name]: units for name, units in meter.reads.items()},
            writes={short[name]: units for name, units in meter.writes.items()},
            cpu_ms=statistics.fmean(cpu),
            log_bytes=len(log.encode()) / (WARM_UP + count),
            log_lines=log.count("\n") / (WARM_UP + count),
            reply_bytes=len(reply.get("body", "")) * (0.75 if reply.get("isBase64Encoded") else 1),
            signatures=int('"jwt":' in reply.get("body", "") or kind == "machine token"),
        )
    return usage


def _usual_device(stack: Stack, alg: str | None) -> Device:
    """Of an account with a confirmed e-mail address and two named devices."""
    browser = requests.new_device(stack, "ES256").logged_in(deviceName="Chrome on Windows")
    browser.set_contact(browser.account.name).ok()
    return browser.another(alg=alg, address=browser.address).logged_in(deviceName="Joy's phone")


def _cpu_ms(process: Process, device: Device, event: Callable[[Device], Event]) -> float:
    invocation = requests.succeed(process, event(device))
    if '"refreshToken":' in invocation.result.get("body", ""):
        device.session = json.loads(invocation.result["body"])["data"]
    return invocation.cpu_ms
