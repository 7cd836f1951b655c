"""What an app asks of the Python client, and the state that it means to reach."""

from contextlib import nullcontext

import httpx
import pytest

import saltgate
from saltgate import Client, Verifier
from saltgate_local import gateway
from tests.client.network import (
    APPS,
    CONTACT,
    NEW_PASSWORD,
    PASSWORD,
    URL,
    WEB_CLIENT,
    WEB_REQUEST,
    import_from_hmac_time,
    last_code,
    totp_code,
)
from tests.heavy.faults.scenes import ask_authorizer
from tests.heavy.faults.world import PHONE_NUMBER
from tests.support.authenticator import Passkey
from tests.support.transports import through

TASKS = {}


def task(route, schemes=("signed-time",)):
    """A task prepares, and gives a function that acts and then asserts what it meant to achieve."""

    def add(prepare):
        TASKS.update({f"{prepare.__name__}-{one}": (route, one, prepare) for one in schemes})
        return prepare

    return add


class Storage(dict):
    """One dictionary for all devices, so that a test can put it back as it was."""

    def of(self, device):
        return _Shelf(self, device)


class _Shelf:
    def __init__(self, records, device):
        self._records, self._device = records, device

    def read(self, name):
        return self._records.get((self._device, name))

    def write(self, name, text):
        self._records[self._device, name] = text

    def lock(self, name):
        return nullcontext()


class Joy:
    """Her laptop and phone are logged in. Her tablet is new."""

    def __init__(self, aws, scheme):
        self.aws, self.stack, self.clock = aws, aws.stack, aws.clock
        self.storage, self.transport = Storage(), through(self._answer)
        self.struck_route = self.strike = None
        options = {"scheme": scheme, "transport": self.transport, "clock": self.clock}
        self.laptop, self.phone, self.tablet = (
            Client(URL, APPS[scheme], storage=self.storage.of(name), **options)
            for name in ("laptop", "phone", "tablet")
        )
        self.laptop.register("joy", PASSWORD)
        self.on_phone = self.phone.login("joy", PASSWORD)
        self.on_laptop = self.laptop.login("joy", PASSWORD)

    def _answer(self, method, target, headers, body, domain):
        def deliver():
            if target != "/notes":
                return self.stack.request(method, target, headers, body, domain=domain)
            return gateway.json_reply(*ask_authorizer(self.stack, method, target, headers, domain))

        return self.strike(deliver) if target == self.struck_route else deliver()

    def recovery_code(self):
        return self.laptop.set_device_lock(PASSWORD, True)[0]


def assert_raises(error, method, *arguments):
    with pytest.raises(error):
        method(*arguments)


def assert_logged_out(client):
    assert_raises(saltgate.NotLoggedIn, client.me)


@task("register", APPS)
def register(joy):
    def act():
        user_id = joy.tablet.register("mia", PASSWORD)
        assert joy.tablet.login("mia", PASSWORD).user_id == user_id

    return act


@task("register", APPS)
def register_a_taken_name(joy):
    return lambda: assert_raises(saltgate.AccountExists, joy.tablet.register, "joy", NEW_PASSWORD)


def _log_in(joy, **options):
    def act():
        assert joy.tablet.login("joy", PASSWORD, **options).session_id == joy.tablet.me().session_id

    return act


@task("getSalt")
def get_salt(joy):
    return _log_in(joy)


@task("login", APPS)
def login(joy):
    return _log_in(joy)


@task("login")
def login_through_the_lock(joy):
    joy.tablet.verify_code("joy", "device", joy.recovery_code())
    return _log_in(joy)


@task("login")
def login_with_a_wrong_password(joy):
    return lambda: assert_raises(saltgate.WrongCredentials, joy.tablet.login, "joy", NEW_PASSWORD)


def _read(method):
    expected = method()

    def act():
        assert method() == expected

    return act


@task("me")
def me(joy):
    return _read(joy.laptop.me)


@task("sessions")
def sessions(joy):
    return _read(joy.laptop.sessions)


@task("devices")
def devices(joy):
    return _read(joy.laptop.devices)


@task("refresh")
def refresh(joy):
    joy.clock.advance(3600)

    def act():
        assert joy.laptop.me().session_id == joy.on_laptop.session_id
        joy.laptop.refresh()

    return act


@task("notes")
def call_the_apps_own_api(joy):
    def act():
        with httpx.Client(auth=joy.laptop.auth(), transport=joy.transport) as http:
            reply = http.get(f"{URL}/notes")
            if reply.status_code == 500:  # Whether its request may be repeated is the app's call.
                reply = http.get(f"{URL}/notes")
        assert reply.json()["sessionId"] == joy.on_laptop.session_id

    return act


@task("logout")
def logout(joy):
    def act():
        joy.laptop.logout()
        assert [one.session_id for one in joy.phone.sessions()] == [joy.on_phone.session_id]

    return act


@task("logout")
def logout_of_another_session(joy):
    def act():
        joy.laptop.logout(joy.on_phone.session_id)
        assert_logged_out(joy.phone)

    return act


@task("logout")
def logout_everywhere(joy):
    def act():
        joy.laptop.logout(everywhere=True)
        assert_logged_out(joy.phone)

    return act


@task("changePassword", APPS)
def change_password(joy):
    def act():
        joy.laptop.change_password(PASSWORD, NEW_PASSWORD)
        assert_logged_out(joy.phone)
        joy.laptop.login("joy", NEW_PASSWORD)

    return act


@task("resetPassword", APPS)
def reset_password(joy):
    joy.tablet.verify_code("joy", "reset", joy.recovery_code())

    def act():
        joy.tablet.reset_password("joy", NEW_PASSWORD)
        assert_logged_out(joy.laptop)
        joy.tablet.login("joy", NEW_PASSWORD)

    return act


@task("deleteAccount", APPS)
def delete_account(joy):
    def act():
        joy.laptop.delete_account(PASSWORD)
        assert joy.tablet.register("joy", NEW_PASSWORD) != joy.on_laptop.user_id

    return act


@task("sendCode")
def send_code(joy):
    def act():
        # No retry can tell whether a message left, so the client says what to do, and Joy does it.
        try:
            joy.laptop.send_code("contact", PHONE_NUMBER)
        except saltgate.CodeNotSent:
            joy.laptop.send_code("contact", PHONE_NUMBER)
        except saltgate.Throttled as advice:
            joy.clock.advance(advice.retry_after)
            joy.laptop.send_code("contact", PHONE_NUMBER)
        assert joy.laptop.set_contact(PASSWORD, last_code(joy.stack)) == PHONE_NUMBER

    return act


@task("setContact")
def set_contact(joy):
    joy.laptop.send_code("contact", CONTACT)
    code = last_code(joy.stack)

    def act():
        assert joy.laptop.set_contact(PASSWORD, code) == joy.laptop.me().contact == CONTACT

    return act


@task("verifyCode")
def verify_code(joy):
    first, second = joy.laptop.set_device_lock(PASSWORD, True)[:2]

    def act():
        try:
            joy.tablet.login("joy", PASSWORD, code=first)
        except saltgate.WrongCode as advice:
            # A code works once, even when its ticket never arrives.
            if "try another code" not in str(advice):
                raise
            assert joy.laptop.me().recovery_codes_left == 9
            joy.tablet.login("joy", PASSWORD, code=second)

    return act


@task("setDeviceLock")
def lock(joy):
    return lambda: joy.tablet.verify_code("joy", "device", joy.recovery_code())


@task("removeDevice")
def remove_device(joy):
    (phone,) = [device for device in joy.laptop.devices() if not device.current]

    def act():
        joy.laptop.remove_device(PASSWORD, phone.device_id)
        assert_logged_out(joy.phone)

    return act


@task("startTotp")
def start_totp(joy):
    def act():
        assert joy.laptop.set_totp(PASSWORD, totp_code(joy.laptop.start_totp().secret, joy.clock))

    return act


@task("setTotp")
def set_totp(joy):
    code = totp_code(joy.laptop.start_totp().secret, joy.clock)
    return lambda: joy.tablet.verify_code(
        "joy", "device", joy.laptop.set_totp(PASSWORD, code).recovery_codes[0]
    )


def _passkey(joy):
    passkey = Passkey(origin=URL)
    return passkey.create(joy.laptop.passkey_options("register"))


@task("passkeyOptions")
def passkey_options(joy):
    return lambda: joy.laptop.add_passkey(PASSWORD, _passkey(joy))


@task("addPasskey")
def add_passkey(joy):
    answer = _passkey(joy)

    def act():
        added = joy.laptop.add_passkey(PASSWORD, answer)
        assert [factor.factor_id for factor in joy.laptop.factors()] == [added.factor_id]

    return act


@task("factors")
def factors(joy):
    return _read(joy.laptop.factors)


@task("removeFactor")
def remove_factor(joy):
    added = joy.laptop.add_passkey(PASSWORD, _passkey(joy))

    def act():
        joy.laptop.remove_factor(PASSWORD, added.factor_id)
        assert joy.laptop.factors() == []

    return act


@task("approve")
def approve(joy):
    joy.stack.apply(f"[apps.demo]\n{WEB_CLIENT}")
    joy.laptop.me()  # So that every play finds the settings read.

    def act():
        assert "code=" in joy.laptop.approve(WEB_REQUEST)

    return act


@task("introspect")
def introspect(joy):
    joy.stack.apply('[apps.demo.clients.api]\nsecret_env = "SECRET"', {"SECRET": "s" * 32})
    verifier = Verifier(URL, "demo", "api", "s" * 32, transport=joy.transport)
    joy.laptop.me()

    def check():
        request = next(joy.laptop.auth().sync_auth_flow(httpx.Request("GET", URL)))
        return verifier.check(request.method, request.url, request.headers)

    def act():
        try:
            caller = check()
        except saltgate.Unavailable:  # The backend answers 503, and its caller tries again.
            caller = check()
        assert caller.session_id == joy.on_laptop.session_id

    return act


@task("migrate")
def migrate(joy):
    options = {"storage": joy.storage.of("old"), "transport": joy.transport, "clock": joy.clock}
    user_id = import_from_hmac_time(joy.stack, Client(URL, "old:hmac-time", **options), "mia")
    client = Client(URL, "old", migrate=True, **options)
    client.app()

    def act():
        assert client.login("mia", PASSWORD).user_id == user_id

    return act
