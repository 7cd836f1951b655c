"""Joy as the Python client knows her, for the tasks in tests/scenarios."""

from contextlib import nullcontext

import pytest

import saltgate
from saltgate import Client
from saltgate_local import gateway
from tests.client.network import (
    APPS,
    PASSWORD,
    URL,
)
from tests.support.invocations import ask_authorizer
from tests.support.transports import through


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

    def __init__(self, aws, scheme, mocks):
        self.mocks = mocks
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

        path = target.partition("?")[0]
        route = f"{method} {path if path == '/notes' else self.stack.route_for(method, path)}"
        return self.strike(deliver) if route == self.struck_route else deliver()

    def recovery_code(self):
        return self.laptop.set_device_lock(PASSWORD, True)[0]


def assert_raises(error, method, *arguments):
    with pytest.raises(error):
        method(*arguments)


def assert_logged_out(client):
    assert_raises(saltgate.NotLoggedIn, client.me)


def logs_in(joy, **options):
    def act():
        assert joy.tablet.login("joy", PASSWORD, **options).session_id == joy.tablet.me().session_id

    return act


def reads(method):
    expected = method()

    def act():
        assert method() == expected

    return act
