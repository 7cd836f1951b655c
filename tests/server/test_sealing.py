"""What someone who can read or change the tables, but has no keys, can do with them."""

import json

import pytest

from saltgate_auth.crypto.keys import Keys
from saltgate_auth.errors import Outage
from tests.support.clock import FakeClock
from tests.support.wire import all_items, new_user


def put(stack, table, item):
    stack.client("dynamodb").put_item(TableName=stack.tables[table], Item=item)


def test_an_item_opens_only_in_its_own_place(stack, phone):
    (victim,) = all_items(stack)["UsersTable"]
    intruder = new_user(stack, "intruder")
    (own,) = (item for item in all_items(stack)["UsersTable"] if item != victim)
    put(stack, "UsersTable", {**victim, "data": own["data"]})

    intruder.account.name = "joy"
    assert intruder.login().rc == 20001


def test_a_later_expiry_on_the_item_does_not_prolong_a_session(make_stack, clock):
    phone = new_user(make_stack(SessionIdleSeconds=600))
    (session,) = all_items(phone.stack)["TokensTable"]
    assert session["expires"] == {"N": str(phone.now() + 600)}
    put(phone.stack, "TokensTable", {**session, "expires": {"N": str(phone.now() + 10**6)}})
    clock.advance(600)
    assert phone.refresh().rc == 40003


def test_an_item_of_a_later_format_is_an_outage(stack, phone):
    (user,) = all_items(stack)["UsersTable"]
    put(stack, "UsersTable", {**user, "format": {"N": "99"}})
    assert (phone.me().rc, phone.register().rc) == (20001, 20001)


def test_two_stacks_share_no_index(make_stack):
    one, two = (all_items(new_user(make_stack()).stack)["UsersTable"][0] for _ in "12")
    assert one["pk"] != two["pk"]


def keys_of(secret, clock=None):
    return Keys(lambda: json.dumps(secret), clock or FakeClock())


def test_sealing_never_repeats_itself_and_any_change_is_noticed():
    keys = keys_of({"root": "r" * 32})
    sealed = keys.seal(b"plain", b"place")
    assert keys.seal(b"plain", b"place") != sealed
    assert keys.unseal(sealed, b"place") == b"plain"
    for place in range(len(sealed)):
        for damaged in (
            sealed[:place],
            sealed[:place] + bytes([sealed[place] ^ 1]) + sealed[place + 1 :],
        ):
            with pytest.raises(Outage):
                keys.unseal(damaged, b"place")


def test_the_parts_of_a_digest_cannot_run_into_each_other():
    keys = keys_of({"root": "r" * 32})
    assert keys.digest("account", "app", "joy") != keys.digest("account", "ap", "pjoy")


def test_a_container_follows_a_rotation_that_another_saw_first():
    secret = {"root": "r" * 32}
    behind = keys_of(secret)
    old, account_key = behind.seal(b"old", b"place"), behind.digest("account", "joy")
    secret["sealingKeys"] = {"2": "s" * 32}
    ahead = keys_of(secret)

    assert behind.unseal(ahead.seal(b"new", b"place"), b"place") == b"new"
    assert (ahead.unseal(old, b"place"), ahead.digest("account", "joy")) == (b"old", account_key)


def test_cached_keys_outlast_an_outage_of_the_secret():
    clock, replies = FakeClock(), [json.dumps({"root": "r" * 32})]

    def read():
        if not replies:
            raise Outage("Timeout")
        return replies.pop()

    keys = Keys(read, clock)
    sealed = keys.seal(b"plain", b"place")
    clock.advance(3600)
    assert keys.unseal(sealed, b"place") == b"plain"


@pytest.mark.parametrize("secret", [{}, {"root": "short"}, "text"])
def test_a_damaged_secret_is_an_outage(secret):
    with pytest.raises(Outage):
        keys_of(secret).digest("account", "joy")
