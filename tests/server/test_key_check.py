"""A key secret that is well-formed, but not the one that the tables were made with."""

import json

import pytest

from saltgate_auth.clock import Deadline
from saltgate_auth.constants import KEY_CACHE_SECONDS
from tests.support.hooks import WRITES, before_each_call, calls_made
from tests.support.wire import Account, Device, all_items, new_user

WRONG = json.dumps({"root": "w" * 64})


@pytest.fixture
def secret(stack, clock):
    """Puts a value in the secret, and lets the cache run out. With none, the right one."""
    manager, name = stack.client("secretsmanager"), stack.services.parameters.key_secret
    right = manager.get_secret_value(SecretId=name)["SecretString"]

    def put(value=right):
        manager.put_secret_value(SecretId=name, SecretString=value)
        if value != right:
            clock.advance(KEY_CACHE_SECONDS)

    return put


def check_item(stack):
    return {"TableName": stack.tables["SaltsTable"], "Key": {"pk": {"S": "check"}}}


def as_format_1(stack):
    stack.client("dynamodb").delete_item(**check_item(stack))
    stack.services = stack.new_services(stack.services.clock)


def has_check_value(stack):
    return "Item" in stack.client("dynamodb").get_item(**check_item(stack))


@pytest.mark.parametrize("prepare", [lambda stack: None, as_format_1], ids=["checked", "format 1"])
def test_every_request_is_an_outage_until_the_secret_is_back(stack, reachable, secret, prepare):
    prepare(stack)
    secret(WRONG)
    requests = [reachable.me, reachable.refresh, reachable.login, reachable.get_salt]
    requests += [reachable.register, lambda: reachable.ask_code("reset")]
    requests += [Device(stack, Account("mia")).register, lambda: reachable.call("login", {})]
    with calls_made(stack) as calls:
        assert {request().rc for request in requests} == {20001}
    assert not set(calls) & set(WRITES)

    secret()
    assert (reachable.me().rc, reachable.login().rc, reachable.register().rc) == (0, 0, 10001)
    assert has_check_value(stack)


def test_the_value_guards_tables_that_have_no_account_yet(stack, secret):
    device = Device(stack, Account())
    device.get_salt().ok()
    secret(WRONG)
    assert device.register().rc == 20001


def test_one_damaged_account_stops_no_other_and_vouches_for_no_secret(stack, phone):
    (damaged,) = all_items(stack)["UsersTable"]
    mia = new_user(stack, "mia")
    damaged["data"]["B"] = damaged["data"]["B"][:-1]
    stack.client("dynamodb").put_item(TableName=stack.tables["UsersTable"], Item=damaged)
    as_format_1(stack)
    assert (mia.me().rc, phone.me().rc, has_check_value(stack)) == (0, 20001, False)


def test_accounts_that_all_open_outweigh_a_value_that_does_not(stack, phone):
    """As after a restore into a new stack, which had written a value of its own."""
    dynamodb, place = stack.client("dynamodb"), check_item(stack)
    foreign = dynamodb.get_item(**place)["Item"] | {"data": {"B": b"\0\1" + bytes(40)}}
    dynamodb.put_item(TableName=place["TableName"], Item=foreign)
    stack.services = stack.new_services(stack.services.clock)
    assert phone.me().rc == 0
    assert dynamodb.get_item(**place)["Item"] != foreign


def test_a_secret_with_another_root_is_wrong_though_its_sealing_key_opens(stack, secret):
    later_key = {"sealingKeys": {"2": "s" * 64}}
    secret(json.dumps({"root": "r" * 64, **later_key}))
    device = Device(stack, Account())
    device.get_salt().ok()
    secret(json.dumps({"root": "w" * 64, **later_key}))
    assert device.register().rc == 20001


def test_a_secret_that_changes_is_checked_before_the_settings_are_due(stack, phone, secret, clock):
    secret(WRONG)
    clock.advance(-10)
    phone.me().ok()
    clock.advance(10)
    assert phone.me().rc == 20001


def test_of_two_secrets_on_empty_tables_only_the_first_writes_the_value(stack, secret):
    first, device = stack.services, Device(stack, Account())
    first.keys.reload()
    secret(WRONG)
    stack.services.clock.advance(-KEY_CACHE_SECONDS)
    stack.services = stack.new_services(first.clock)
    pending = [lambda: first.app_settings.apps(Deadline(first.clock, 8))]
    with before_each_call(stack, lambda name, _: name == "Scan" and pending and pending.pop()()):
        assert device.register().rc == 20001
