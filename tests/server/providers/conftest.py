from contextlib import ExitStack

import pytest

from tests.support.provider import MockProvider
from tests.support.wire import Account, Device


@pytest.fixture
def mock_of(stack, clock):
    """Starts a provider of a type, and makes it the app demo's `corp`."""
    with ExitStack() as running:

        def make(type="oidc", **settings):
            mock = running.enter_context(MockProvider(clock, type))
            stack.apply(mock.settings(**settings), mock.environ)
            return mock

        yield make


@pytest.fixture
def corp(mock_of):
    return mock_of(trust_email=True)


@pytest.fixture
def visitor(stack):
    """A device with no account."""
    return Device(stack, Account())
