import pytest

from tests.support.authenticator import add_passkey, set_totp
from tests.support.wire import new_user

STRICT_APPS = """
[apps.strict]
second_factor = "required"

[apps.strict-hmac]
scheme = "hmac-time"
second_factor = "required"
"""


@pytest.fixture
def passkey(phone):
    return add_passkey(phone)


@pytest.fixture
def authenticator(phone):
    return set_totp(phone)


@pytest.fixture
def strict_stack(stack):
    stack.apply(STRICT_APPS)
    return stack


@pytest.fixture
def newcomer(strict_stack):
    """Logged in with a password alone, in an app that requires a second factor."""
    return new_user(strict_stack, app="strict")
