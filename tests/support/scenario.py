"""What a scenario is: one request to one route, and how to tell whether it took effect."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from saltgate_local import template
from tests.support.wire import Answer

SCENARIOS, TASKS = {}, {}
EITHER_SCHEME = ("demo", "demo-hmac")


@dataclass
class Scene:
    request: object
    # Where replies have no envelope, a refusal's status stands for its rc.
    rc: int = 0
    # Each is (a look at the service, what it shows before the request, what it shows after).
    effects: list = field(default_factory=list)
    # Asserts that the data of a successful reply can be relied on.
    check_data: Callable | None = None
    # Values that never cross the wire as they are, and that must be stored sealed all the same.
    private: list = field(default_factory=list)
    # Fields of the request or the reply that a log may show, and those that are never stored.
    public_fields: tuple = ()
    secret_fields: tuple = ()

    def look(self):
        return [look() for look, _, _ in self.effects]

    @property
    def before(self):
        return [before for _, before, _ in self.effects]

    @property
    def after(self):
        return [after for _, _, after in self.effects]

    def send(self):
        return send(self.request)

    def check(self, answer):
        assert answer.rc == self.rc, (answer.rc, answer.info)
        assert self.look() == self.after
        if self.check_data:
            self.check_data(answer.data)


@dataclass(frozen=True)
class Scenario:
    """A decorator for a function that takes a World, prepares it, and gives a Scene."""

    # As the template has it ("POST /login"), or the folder of a function that has no route.
    route: str
    apps: tuple = ("demo",)
    # The route's plain success: the sample in events/, and the seed of the generated requests.
    usual: bool = False
    # Whether each of its AWS calls is made to fail, which takes a second or two.
    faults: bool = True
    # The rc codes, beside 20001, with which it may report an outage.
    outages: tuple = ()
    # False if it can still fail after its first write, as when it then calls someone else.
    atomic: bool = True
    make: Callable | None = None

    def __call__(self, make):
        for app in self.apps:
            one = replace(self, make=make, apps=(app,), usual=self.usual and app == self.apps[0])
            assert SCENARIOS.setdefault(one.name, one) is one, f"Two scenarios are {one.name}."
        return make

    def but(self, **changes):
        return replace(self, **changes)

    @property
    def function(self):
        if " " not in self.route:
            return self.route
        return template.load().routes()[tuple(self.route.split())]

    @property
    def name(self):
        return f"{self.function}-{self.make.__name__}{self.apps[0].removeprefix('demo')}"


scenario = Scenario


def usual(route, **options):
    return Scenario(route, usual=True, **options)


def rare(route, **options):
    """A refusal or a variant, which every test plays but the slow one that makes AWS fail."""
    return Scenario(route, faults=False, **options)


def task(route, schemes=("signed-time",)):
    """The same through the Python client, which must reach its goal whichever AWS call fails.

    A task takes a Joy, prepares, and gives a function that acts and asserts what it achieved.
    """

    def add(prepare):
        function = "authorizer" if route == "GET /notes" else Scenario(route).function
        for one in schemes:
            TASKS[f"{function}-{prepare.__name__}-{one}"] = route, one, prepare
        return prepare

    return add


def send(request):
    """Any function's reply as an Answer. A page or a redirect has `text` and `location` as data."""
    if hasattr(request, "event"):
        return request.send()
    reply = request.deliver()
    if reply.body.startswith(b'{"rc":'):
        return Answer.of(reply.status, reply.headers, reply.body)
    text = reply.body.decode(errors="replace")
    if reply.headers.get("Content-Type") == "application/json":
        data = json.loads(text)
    else:
        data = {"text": text, "location": reply.headers.get("Location")}
    return Answer(
        reply.status, reply.headers, reply.status if reply.status >= 400 else 0, data, text
    )


def equals(expected):
    def check(data):
        assert data == expected

    return check


def has(**expected):
    def check(data):
        assert {name: data.get(name) for name in expected} == expected

    return check
