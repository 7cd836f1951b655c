"""One stack for each file, and a new account for each test."""

import secrets

import pytest

from saltgate_local.stack import Stack
from tests.server.oidc.party import ENVIRON, SETTINGS, Party
from tests.support.clock import FakeClock
from tests.support.wire import Key, new_user


@pytest.fixture(scope="module")
def clock():
    return FakeClock()


@pytest.fixture(scope="module")
def stack(clock, dynamodb_endpoint):
    with Stack({"AddressLimit": 10_000}, dynamodb_endpoint=dynamodb_endpoint, clock=clock) as made:
        made.apply(SETTINGS, ENVIRON)
        yield made


@pytest.fixture
def reapply(stack):
    """Changes the settings until the test ends."""
    yield lambda old, new: stack.apply(SETTINGS.replace(old, new), ENVIRON)
    stack.apply(SETTINGS, ENVIRON)


@pytest.fixture
def newcomer(stack):
    return lambda app="demo", **how: new_user(stack, f"joy {secrets.token_hex(4)}", app, **how)


@pytest.fixture
def browser(newcomer):
    """The login page's own session."""
    return newcomer()


@pytest.fixture
def web(stack):
    return Party(stack, "web")


@pytest.fixture
def native(stack):
    return Party(stack, "native")


@pytest.fixture
def bound(stack):
    return Party(stack, "native", Key("ES256"))
