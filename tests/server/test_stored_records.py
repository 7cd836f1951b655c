"""What a record keeps, and which releases may open it."""

import json

import pytest

from saltgate_auth.store.items import Key, Record
from tests.support.wire import all_items


def rewrite(stack, table, item, change=lambda fields: None):
    """Gives the item's sealed fields, after `change`."""
    keys = stack.services.keys
    place = Key(Record, table.lower(), item["pk"]["S"], item.get("sk", {}).get("S")).place()
    fields = json.loads(keys.unseal(item["data"]["B"], place))
    change(fields)
    sealed = {"data": {"B": keys.seal(json.dumps(fields).encode(), place)}}
    stack.client("dynamodb").put_item(TableName=stack.tables[f"{table}Table"], Item=item | sealed)
    return fields


def only(stack, table, kind=""):
    items = all_items(stack)[f"{table}Table"]
    (item,) = (one for one in items if one.get("sk", {"S": ""})["S"].startswith(kind))
    return stack, table, item


def test_fields_of_a_later_release_survive_a_write(stack, phone):
    later = {"later": {"deep": [1, None]}}
    phone.another().login("wrong password")
    rewrite(
        *only(stack, "Users"), lambda user: (user.update(later), user["devices"][0].update(later))
    )
    rewrite(*only(stack, "Tokens"), lambda session: session.update(later))
    rewrite(*only(stack, "Transient", "guesses"), lambda guesses: guesses.update(later))

    phone.refresh().ok()
    phone.another().login("wrong password")
    phone.lock()
    user, session = rewrite(*only(stack, "Users")), rewrite(*only(stack, "Tokens"))
    guesses = rewrite(*only(stack, "Transient", "guesses"))
    assert (user["locked"], session["generation"], guesses["failures"]) == (True, 1, 2)
    for record in (user, user["devices"][0], session, guesses):
        assert record["later"] == later["later"]
        assert not [name for name in record if "unknown" in name]


@pytest.mark.parametrize(
    ("field", "value"), [("roles", ["admin"]), ("verifier", ""), ("old_hash", {"kind": "md5"})]
)
def test_what_format_1_would_get_wrong_is_stored_as_format_2(
    stack, phone, change_account, field, value
):
    assert only(stack, "Users")[2]["format"] == {"N": "1"}
    change_account(phone, lambda user: setattr(user, field, value))
    item = only(stack, "Users")[2]
    assert (item["format"], phone.me().rc) == ({"N": "2"}, 0)

    relabelled = item | {"format": {"N": "1"}}
    stack.client("dynamodb").put_item(TableName=stack.tables["UsersTable"], Item=relabelled)
    assert phone.me().rc == 20001


def test_roles_are_shown_at_once(phone, change_account):
    change_account(phone, lambda user: user.roles.extend(["admin", "billing"]))
    assert phone.me().ok()["roles"] == ["admin", "billing"]


def test_no_proof_opens_an_account_without_a_password(owner, change_account):
    owner.set_contact().ok()
    change_account(owner, lambda user: setattr(user, "verifier", ""))
    assert owner.login().rc == 30001
    owner.reset_password("chosen now", owner.ticket("reset")).ok()
    assert owner.login().rc == 0
