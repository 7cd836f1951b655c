"""Every route of release 0.1.0, succeeding and failing in each way that it could.

0.1.0/routes.json holds what that release answered, so this story cannot change.
"""

from contextlib import contextmanager
from dataclasses import dataclass, replace
from unittest import mock
from urllib.parse import urlencode

from saltgate_local.stack import Stack
from tests.release.recordings import admin
from tests.support.clock import FakeClock
from tests.support.hooks import WRITES, timing_out
from tests.support.wire import Account, Device, new_user

APPS = ("demo", "demo-hmac")
ADDRESS_LIMIT = 30
PASSWORD_ROUTES = {
    "deleteAccount": {},
    "setContact": {"code": "123456"},
    "setDeviceLock": {"enabled": True},
    "removeDevice": {"deviceId": "any"},
}


@dataclass
class Exchange:
    method: str
    target: str
    body: bytes
    reply: object

    @property
    def path(self):
        return self.target.partition("?")[0]


@contextmanager
def recording(stack):
    exchanges, send = [], stack.request

    def request(method, target, headers=(), body=b"", *more):
        stack.services.clock.advance(0.002)  # Lists are ordered by the millisecond.
        exchanges.append(Exchange(method, target, body, send(method, target, headers, body, *more)))
        return exchanges[-1].reply

    with mock.patch.object(stack, "request", request):
        yield exchanges


def play(folder, app):
    """The story's exchanges, on a stack that keeps its data in `folder`."""
    parameters = {"AddressLimit": ADDRESS_LIMIT}
    with Stack(parameters, folder, clock=FakeClock()) as stack, recording(stack) as exchanges:
        successes(stack, app)
        refusals(stack, app, folder)
        too_many_requests(stack, app)
    return exchanges


def by_query(device, route, **fields):
    target = f"/{route}?{urlencode(device.account.named | fields)}"
    return replace(device.prepare(route, dpop=None), method="GET", target=target, body=b"").send()


def as_form(device, route, **fields):
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    body = urlencode(device.account.named | fields).encode()
    return replace(device.prepare(route, dpop=None), headers=headers, body=body).send()


def successes(stack, app):
    """An account's whole life."""
    laptop = new_user(stack, "joy", app)
    phone = laptop.another(alg="ES256").logged_in(deviceName="Joy's phone")
    browser = laptop.another(alg=None).logged_in()
    laptop.get_salt().ok()
    as_form(browser, "getSalt").ok()
    as_form(browser, "login", **browser.proof("login")).ok()
    if "hmac" in app:
        by_query(Device(stack, Account("mia", app)), "register", password="789").ok()
        by_query(browser, "getSalt").ok()
        by_query(browser, "login", deviceName="old", **browser.proof("login")).ok()
        browser.call("getSalt", {"account": "joy"}).ok()
    for device in (laptop, browser):
        replaced = device.session["refreshToken"]
        device.refresh().ok()
        device.refresh(replaced).ok()
        for route in ("me", "sessions", "devices"):
            device.with_token(route).ok()
    laptop.with_token("logout", {"sessionId": browser.session["sessionId"]}).ok()
    laptop.set_contact().ok()
    laptop.with_password("removeDevice", deviceId=phone.id).ok()
    costs = {"memoryKib": 19456, "iterations": 2}
    laptop.change_password("second password", keepSessions=True, kdf=costs).ok()
    laptop.get_salt().ok()
    laptop.lock()
    laptop.me().ok()
    phone.logged_in(ticket=phone.ticket("device"))
    phone.with_password("setDeviceLock", enabled=False).ok()
    phone.reset_password("third password", phone.ticket("reset")).ok()
    phone.logged_in().with_token("logout").ok()
    phone.logged_in().with_token("logout", {"all": True}).ok()
    phone.logged_in().with_password("deleteAccount").ok()


def refusals(stack, app, folder):
    """What depends on an account's state."""
    clock = stack.services.clock
    laptop = new_user(stack, "ann", app)
    browser, stranger = laptop.another(alg=None).logged_in(), laptop.another()
    nobody = Device(stack, Account("nobody", app))
    laptop.register()
    by_query(browser, "register", password="789")
    nobody.get_salt()
    by_query(nobody, "getSalt")
    nobody.login()
    nobody.ask_code("reset")
    laptop.get_salt(bundleId="another")
    laptop.get_salt(account=1)
    laptop.get_salt(padding="x" * 17_000)
    replayed = laptop.prepare("me", token=laptop.session["token"])
    replayed.send()
    replayed.send()
    laptop.with_token("me", dpop=laptop.dpop("me", laptop.session["token"], iat=0))
    laptop.with_token("me", dpop="not a proof")
    laptop.with_token("logout", {"sessionId": "another"})
    laptop.with_password("removeDevice", deviceId="another")
    browser.with_password("setDeviceLock", enabled=True)
    browser.verify("device", "123456")
    laptop.reset_password("new password", "no ticket")
    laptop.set_contact(f"{app}@example.com").ok()
    with timing_out(stack, "ses"):
        laptop.ask_code("device")
    with timing_out(stack, only=WRITES):
        laptop.login()
    with timing_out(stack):
        laptop.me()

    recovery_code = laptop.lock()[0]
    browser.me()
    knock(stranger)
    for _ in range(6):
        stranger.verify("device", "123456")
    for _ in range(5):
        laptop.with_password("deleteAccount", "wrong")
    for route, fields in PASSWORD_ROUTES.items():
        laptop.with_password(route, **fields)
    laptop.change_password("new password")
    clock.advance(3600)
    laptop.me()

    ticket = laptop.ticket("reset", recovery_code)
    admin(folder, clock, "disable", "ann", "--app", app)
    laptop.login()
    laptop.reset_password("new password", ticket)


def too_many_requests(stack, app):
    for number in range(ADDRESS_LIMIT + 1):
        stranger = Device(stack, Account(f"user {number}", app), alg=None)
        stranger.login()
    knock(stranger)
    stranger.register()
    by_query(stranger, "register", password="789")
    stranger.ask_code("reset")
    stranger.reset_password("new password", "no ticket")


def knock(device):
    device.get_salt()
    device.login()
    by_query(device, "getSalt")
    by_query(device, "login", password="any")
