"""Accounts that release 0.1.0 stored under names that are not in plain form."""

from dataclasses import replace

import pytest

from saltgate_local.stack import Stack
from tests.admin.console import Operator, put_secret
from tests.release.recordings import load_tables, recorded
from tests.support.wire import Account, Device

NAMES = recorded("0.1.0", "names")
OTHER_SPELLINGS = {
    "+1 (202) 555-0143": ["+12025550143", "+1 202.555.0143"],
    "+61 0412 345 678": ["+61412345678"],
    "+۹۸۹۱۲۳۴۵۶۷۸۹": ["+989123456789"],
    "ana@bücher.example": ["ana@xn--bcher-kva.example"],
    "o’neil@example.org": ["O'Neil@example.org"],
    "İsmail": ["ismail"],
    "ışık": ["Işık"],
}


@pytest.fixture
def stack(tmp_path, clock):
    with Stack({}, tmp_path, clock=clock) as stack:
        put_secret(stack, NAMES["secret"])
        load_tables(stack, NAMES["tables"])
        yield stack


def owners(stack, app):
    for known in NAMES["accounts"]:
        if known["app"] == app:
            account = Account(known["name"], app, known["password"], known["salt"])
            device = Device(stack, account, alg=None)
            device.session = known["session"]
            yield device


def assert_opens(owner, typed):
    device = Device(owner.stack, replace(owner.account, name=typed))
    assert device.get_salt().ok()["salt"] == owner.account.salt, typed
    assert device.login().ok()["userId"] == owner.session["userId"], typed
    assert device.register().rc == 10001, typed


def test_each_opens_as_it_was_typed_with_no_step_by_the_operator(stack):
    for owner in owners(stack, "demo"):
        assert owner.me().ok()["account"] == owner.account.name
        owner.refresh().ok()
        assert_opens(owner, owner.account.name)


def test_after_an_upgrade_the_plain_form_opens_it_unless_another_account_holds_that(
    stack, tmp_path, clock, capsys
):
    Operator(clock, capsys, "--data", str(tmp_path))("upgrade").ok()
    for owner in owners(stack, "demo-hmac"):
        for typed in (owner.account.name, *OTHER_SPELLINGS.get(owner.account.name, ())):
            assert_opens(owner, typed)
        assert owner.me().ok()["account"] == owner.account.name


def test_no_spelling_restarts_the_count_of_wrong_passwords(stack, tmp_path, clock, capsys):
    Operator(clock, capsys, "--data", str(tmp_path))("upgrade").ok()
    owner = next(owners(stack, "demo"))
    spellings = [owner.account.name, *OTHER_SPELLINGS[owner.account.name]] * 2
    strangers = [Device(stack, replace(owner.account, name=typed)) for typed in spellings]
    assert [stranger.login("wrong").rc for stranger in strangers] == [30001] * 5 + [30004]


def test_deleting_one_frees_every_spelling(stack, tmp_path, clock, capsys):
    Operator(clock, capsys, "--data", str(tmp_path))("upgrade").ok()
    owner = next(owners(stack, "demo"))
    owner.with_password("deleteAccount").ok()
    heir = Device(stack, Account("+12025550143"))
    heir.register().ok()
    assert_opens(heir.logged_in(), owner.account.name)
