"""What a scene is, and the account that each one starts from."""

from copy import deepcopy
from dataclasses import dataclass, field, replace

from tests.support.wire import Device, Prepared, new_user

NEW_PASSWORD = "second password"
EMAIL, PHONE_NUMBER = "joy@example.com", "+447911123456"

SCENES = {}


@dataclass
class Scene:
    request: Prepared
    rc: int = 0
    # Each is (a look at the service, what it shows before the request, what it shows after).
    effects: list = field(default_factory=list)
    # Asserts that the data of a successful reply can be relied on.
    check_data: object = None


def scene(*apps):
    def add(make):
        for app in apps or ["demo"]:
            name = make.__name__ if app == "demo" else f"{make.__name__}_hmac"
            SCENES[name] = app, make
        return make

    return add


either_scheme = scene("demo", "demo-hmac")


class World:
    """Joy, with two bound sessions, a Bearer session and a confirmed contact."""

    def __init__(self, stack, app):
        self.stack, self.clock = stack, stack.services.clock
        self.laptop = new_user(stack, app=app)
        self.account = self.laptop.account
        self.phone = self.laptop.another().logged_in()
        self.browser = self.laptop.another(alg=None).logged_in()
        self.stranger = self.laptop.another()
        self.laptop.set_contact(EMAIL).ok()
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


def equals(expected):
    def check(data):
        assert data == expected

    return check
