"""The account that each scenario starts from."""

from contextlib import ExitStack
from copy import deepcopy
from dataclasses import replace
from unittest import mock

from tests.support.wire import Device, Prepared, new_user

NEW_PASSWORD = "second password"
EMAIL, PHONE_NUMBER = "joy@example.com", "+447911123456"


class _Caught(Exception):
    pass


class World:
    """Joy, with two bound sessions, a Bearer session and a confirmed contact."""

    def __init__(self, stack, app, contact=EMAIL):
        self.stack, self.clock = stack, stack.services.clock
        self.laptop = new_user(stack, "Joy Smith-Jones", app)
        self.account = self.laptop.account
        self.phone = self.laptop.another().logged_in()
        self.browser = self.laptop.another(alg=None).logged_in()
        self.stranger = self.laptop.another()
        self.contact = contact
        self.laptop.set_contact(contact).ok()
        # `mocks.enter_context(...)` keeps a stand-in for an outside service until the scene ends.
        self.mocks = ExitStack()
        self.clock.advance(60)

    def copy(self):
        return deepcopy(self, {id(self.stack): self.stack, id(self.clock): self.clock})

    def with_token(self, route, body=None, device=None):
        device = device or self.laptop
        return device.prepare(route, body, token=device.session["token"])

    def with_password(self, route, password=None, **fields):
        proof = self.laptop.proof(route, password, newKey=fields.get("publicKey"))
        return self.with_token(route, fields | proof)

    def named(self, route, device=None, **fields):
        return (device or self.stranger).prepare(route, self.account.named | fields)

    def http(self, method, target, body=b"", headers=None):
        return Prepared(self.stack, method, target, headers or {}, body)

    def request_of(self, helper, *arguments, to="/", **options):
        """The first request under the path `to` that a helper makes, caught before it is sent."""
        deliver = self.stack.request

        def catch(method, target, headers=(), body=b"", *more):
            if target.startswith(to):
                raise _Caught(Prepared(self.stack, method, target, dict(headers), body, *more))
            return deliver(method, target, headers, body, *more)

        try:
            with mock.patch.object(self.stack, "request", catch):
                helper(*arguments, **options)
        except _Caught as caught:
            return caught.args[0]
        raise AssertionError(f"No request went to {to}.")

    def password_works(self, password, account=None, device=None):
        """With the salt that the server gives, so that a salt from another write fails."""
        visitor = Device(self.stack, replace(account or self.account, password=password))
        visitor.key, visitor.id = (device or self.laptop).key, (device or self.laptop).id
        salt = visitor.get_salt()
        visitor.account.salt = salt.data.get("salt", "")
        return salt.rc == 0 and visitor.login().rc == 0

    def ends(self, device):
        return lambda: device.me().rc, 0, 40003

    def stays(self, device):
        return lambda: device.me().rc, 0, 0

    def replaces_password(self):
        return lambda: self.password_works(NEW_PASSWORD), False, True

    def profile(self, name, before, after):
        return lambda: self.laptop.me().ok()[name], before, after

    def check_tokens(self, device):
        def check(data):
            assert device.call("me", token=data["token"]).ok()["sessionId"] == data["sessionId"]

        return check

    def check_jwt(self, device):
        def check(data):
            self.check_tokens(device)(data)
            assert data["jwt"].count(".") == 2

        return check
