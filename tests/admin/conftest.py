import io
import json

import pytest
from filelock import FileLock

from saltgate_local.stack import Stack
from tests.admin.console import Borrowed, Operator
from tests.support.wire import new_user


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "data"


@pytest.fixture
def stack(folder, clock, dynamodb_endpoint):
    """As if `saltgate serve` were running on the folder."""
    with (
        Stack({}, folder, dynamodb_endpoint, clock) as stack,
        FileLock(folder / "server.lock"),
    ):
        yield stack


@pytest.fixture
def admin(request, stack, folder, clock, capsys, monkeypatch):
    # Opening the folder anew takes most of a command's time. `intercept` needs clients of its own.
    if "intercept" not in request.fixturenames:
        monkeypatch.setattr(Stack, "attach", lambda _: Borrowed(stack))
    return Operator(clock, capsys, "--data", str(folder))


@pytest.fixture
def joy(stack):
    return new_user(stack)


@pytest.fixture
def audit_lines(folder):
    return lambda: [
        json.loads(line) for line in (folder / "admin-audit.jsonl").read_text().splitlines()
    ]


@pytest.fixture
def events(stack, folder):
    """The type and the userId of each event so far."""

    def read():
        stack.deliver_events()
        lines = map(json.loads, (folder / "events.jsonl").read_text().splitlines())
        return [(line["type"], line["detail"]["userId"]) for line in lines]

    return read


@pytest.fixture
def intercept(monkeypatch):
    """`intercept("dynamodb.Scan", step)` runs the steps in turn, each before one such call of the
    command's. If a step raises, the call is not made.
    """
    attach, hooks = Stack.attach, []

    def attach_with_hooks(folder):
        stack = attach(folder)
        for service, event, hook in hooks:
            stack.client(service).meta.events.register_first(event, hook)
        return stack

    def add(call, *steps, when="before-send"):
        left = list(steps)

        def hook(**_):
            if left:
                left.pop(0)()

        hooks.append((call.partition(".")[0].replace("-", ""), f"{when}.{call}", hook))
        return left

    monkeypatch.setattr(Stack, "attach", attach_with_hooks)
    return add


@pytest.fixture
def typed(monkeypatch):
    """`typed("y\\n")` puts a person at the terminal. `meanwhile` happens as they think."""

    def put(answer, meanwhile=lambda: None):
        class Terminal(io.StringIO):
            def isatty(self):
                return True

            def readline(self):
                meanwhile()
                return answer

        monkeypatch.setattr("sys.stdin", Terminal())

    return put
