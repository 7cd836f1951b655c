import pytest

from tests.server.oidc.outsiders import SETTINGS, Outsider
from tests.server.oidc.party import ENVIRON


@pytest.fixture(scope="module")
def stack(stack):
    stack.apply(SETTINGS, ENVIRON)
    return stack


@pytest.fixture
def reapply(stack):
    def change(old, new):
        assert old in SETTINGS
        stack.apply(SETTINGS.replace(old, new), ENVIRON)

    yield change
    stack.apply(SETTINGS, ENVIRON)


def _client(client_id):
    return pytest.fixture(name=client_id)(lambda stack: Outsider(stack, client_id))


reports, tool, partner, terminal = map(_client, ("reports", "tool", "partner", "terminal"))
