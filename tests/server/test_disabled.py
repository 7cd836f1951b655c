"""An account that an operator has disabled."""

import pytest

from saltgate_auth.accounts.names import name_digest
from saltgate_auth.store.transaction import transact
from saltgate_auth.store.users import user_key


@pytest.fixture
def disable(stack):
    key = user_key(name_digest(stack.services.keys, "demo", "joy"))

    def mark(tx):
        user = tx.get(key)
        user.disabled = True
        tx.put(key, user)

    return lambda: transact(stack.services.tables, mark)


def test_only_a_right_proof_shows_it(phone, disable):
    disable()
    assert (phone.get_salt().rc, phone.login("wrong password").rc) == (0, 30001)
    assert (phone.login().rc, phone.login().status) == (40007, 403)


def test_a_reset_is_no_way_back_in(stack, reachable, disable):
    ticket = reachable.ticket("reset")
    disable()
    assert reachable.reset_password("second password", ticket).rc == 40007
    sent = len(stack.outbox)
    assert (reachable.ask_code("device").rc, len(stack.outbox)) == (0, sent)
