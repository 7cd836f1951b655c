"""An account keeps its storage key for life, whatever its name is."""

import os

import pytest

from saltgate_auth.accounts import lifecycle, lookups
from saltgate_auth.store.transaction import transact
from tests.support.hooks import overtaken_by
from tests.support.sign_up import SETTINGS, signed_up
from tests.support.wire import Account, Device, all_items

OLD, NEW = "ann@example.com", "ann@example.org"


@pytest.fixture
def stack(make_stack, tmp_path):
    stack = make_stack()
    (tmp_path / "settings.toml").write_text(SETTINGS)
    stack.apply(tmp_path / "settings.toml", os.environ)
    return stack


def rename(device, name):
    device.session, device.account.name = device.set_contact(name).ok(), name
    return device


def users(stack):
    return {item["pk"]["S"]: item["format"]["N"] for item in all_items(stack)["UsersTable"]}


def test_a_rename_moves_nothing_and_is_format_3(stack):
    ann = signed_up(stack, OLD)
    (key,) = users(stack)
    assert users(stack) == {key: "1"}
    rename(ann, NEW)
    assert users(stack) == {key: "3"}


def test_the_old_name_shows_what_it_did_before_the_account(stack):
    stranger = Device(stack, Account(OLD, "verified"))
    before = stranger.get_salt().ok()
    rename(signed_up(stack, OLD), NEW)
    assert stranger.get_salt().ok() == before


def test_guesses_at_the_old_name_do_not_touch_the_account(stack):
    ann = rename(signed_up(stack, OLD), NEW)
    at_new, at_old = ann.another(), Device(stack, Account(OLD, "verified"))
    assert [at_new.login("wrong").rc for _ in range(5)] == [30001] * 5
    assert at_old.login("wrong").rc == 30001
    assert at_new.login("wrong").rc == 30004


def test_each_later_holder_of_a_name_is_another_account(stack):
    holders = [rename(signed_up(stack, OLD), f"to{number}@example.org") for number in range(2)]
    holders.append(signed_up(stack, OLD))
    holders[0].with_password("deleteAccount").ok()
    assert holders[1].logged_in().me().ok()["account"] == "to1@example.org"
    assert holders[2].logged_in().me().ok()["account"] == OLD
    assert holders[1].set_contact(OLD).rc == 10001


@pytest.mark.parametrize("first", ["rename", "register"])
def test_a_rename_and_a_sign_up_do_not_both_get_a_name(stack, first):
    ann, other = signed_up(stack, OLD), Device(stack, Account(NEW, "verified"))
    code = other.code("register")
    ann.ask_contact_code(NEW).ok()
    requests = {
        "rename": lambda typed=ann.last_code(): ann.with_password("setContact", code=typed),  # noqa: B008
        "register": lambda: other.register(code=code),
    }
    winner = requests.pop(first)
    with overtaken_by(stack, lambda: winner().ok()):
        # The sign-up code lies under the key that the name had.
        assert requests.popitem()[1]().rc == {"rename": 40005, "register": 10001}[first]


def test_accounts_with_no_name_are_found_by_their_contact_alone(stack):
    services = stack.services

    def create(tx):
        user = lifecycle.new_user("verified", stack.apps()["verified"], "", tx.now)
        user.contact = OLD
        lifecycle.create(tx, services.keys, lifecycle.random_key(), user)

    for _ in range(2):
        transact(services.tables, create)
    assert list(users(stack).values()) == ["3", "3"]
    found = transact(
        services.tables, lambda tx: lookups.by_contact(tx, services.keys, "verified", OLD)
    )
    assert [user.account for _, user in found] == ["", ""]
    assert signed_up(stack, OLD).me().ok()["account"] == OLD


def test_a_name_has_one_holder_though_its_first_key_comes_free(stack):
    ann = rename(signed_up(stack, OLD), NEW)
    stack.apply("[apps.verified]")
    late, early = (Device(stack, Account(OLD, "verified")) for _ in "12")

    def meanwhile():
        ann.with_password("deleteAccount").ok()
        early.register().ok()

    with overtaken_by(stack, meanwhile):
        assert late.register().rc == 10001
