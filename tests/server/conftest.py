import io
import json

import pytest

from saltgate_auth.accounts import names
from saltgate_auth.audit import logger
from saltgate_auth.store.transaction import transact
from saltgate_auth.store.users import user_key
from tests.support.wire import new_user


@pytest.fixture(params=["demo", "demo-hmac"])
def app(request):
    """Runs a test under both schemes."""
    return request.param


@pytest.fixture
def owner(stack, app):
    """A logged-in device, under each scheme in turn."""
    return new_user(stack, app=app)


@pytest.fixture
def phone(stack):
    """A logged-in device, for what does not depend on the scheme."""
    return new_user(stack)


@pytest.fixture
def log(capsys):
    """Gives the lines, logs and metrics alike, written since it was last called."""
    stream = io.StringIO()
    usual = logger.registered_handler.setStream(stream)

    def new_lines():
        text = stream.getvalue() + capsys.readouterr().out
        stream.seek(0)
        stream.truncate()
        return [json.loads(line) for line in text.splitlines()]

    yield new_lines
    logger.registered_handler.setStream(usual)


@pytest.fixture
def reachable(phone):
    """`phone`, with a confirmed contact."""
    phone.set_contact().ok()
    return phone


@pytest.fixture
def change_account(stack):
    """Changes a stored account, as an operator or another release would."""

    def change(device, how):
        account, services = device.account, stack.services

        def flow(tx):
            key = user_key(names.find(tx, services.keys, account.app, names.fold(account.name)))
            user = tx.get(key)
            how(user)
            tx.put(key, user)

        transact(services.tables, flow)

    return change
