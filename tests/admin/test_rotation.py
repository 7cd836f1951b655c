"""Rotating and retiring sealing keys, with requests and other operators in between."""

import pytest
from botocore.exceptions import ReadTimeoutError

from saltgate_admin import scans
from saltgate_auth.constants import DAY
from saltgate_auth.errors import Outage
from saltgate_local.stack import Stack
from tests.admin.console import Operator, keys_in_use, put_secret, refusal, sealed_count, secret_of
from tests.support.wire import all_items, new_user


def interrupt():
    raise KeyboardInterrupt


def nothing():
    pass


def test_every_item_moves_and_everything_still_works(admin, stack, joy, audit_lines, monkeypatch):
    monkeypatch.setattr(scans, "PAGE_ITEMS", 4)
    classic = new_user(stack, app="demo-hmac", alg=None)
    joy.set_contact().ok()
    codes = joy.lock()
    admin("roles", "joy", "--app", "demo", "--add", "of-format-2").ok()
    joy.code("reset")  # It expires during the wait, and must move all the same.
    root, before = secret_of(stack)["root"], admin.json("keys")["keys"][0]["items"]

    assert admin.json("rotate-key") == {"key": 2, "resumed": False, "resealed": before}
    assert keys_in_use(stack) == {2}
    assert admin.json("keys")["keys"] == [
        {"key": 1, "state": "old", "items": 0},
        {"key": 2, "state": "current", "items": before},
    ]
    for device in (joy, classic):
        device.me().ok()
        device.refresh().ok()
        device.login().ok()
    joy.another().ticket("device", codes[0])
    assert [line["event"] for line in audit_lines()[1:]] == ["adminAddKey", "adminReseal"]

    run = admin("rotate-key").ok()
    secret = secret_of(stack)
    assert (keys_in_use(stack), secret["root"]) == ({3}, root)
    assert len({root, *secret["sealingKeys"].values()}) == 3
    shown = run.out + run.err + str(audit_lines())
    assert not [key for key in (root, *secret["sealingKeys"].values()) if key in shown]


def test_what_a_container_writes_from_its_cache_is_moved_too(admin, stack, joy, clock):
    start, late = clock.now(), []

    def at_the_caches_last_second():
        if clock.now() == start + 299:
            late.append(new_user(stack, "mia"))
            assert keys_in_use(stack) == {1}

    admin.while_asleep = at_the_caches_last_second
    admin("rotate-key").ok()
    late[0].me().ok()
    new_user(stack, "zoe")
    assert keys_in_use(stack) == {2}


def test_a_write_between_the_scan_and_the_resealing_is_kept(admin, stack, joy, intercept):
    leaver = new_user(stack, "mia")

    def requests():
        joy.change_password("second password").ok()
        leaver.with_password("deleteAccount").ok()

    intercept("dynamodb.UpdateItem", requests)
    admin("rotate-key").ok()
    joy.login().ok()
    assert (len(all_items(stack)["UsersTable"]), keys_in_use(stack)) == (1, {2})


def test_a_container_that_cannot_read_the_secret_holds_the_rotation_open(
    admin, stack, joy, intercept, monkeypatch
):
    def outage():
        raise Outage("Down")

    with monkeypatch.context() as patch:
        patch.setattr(stack.services.keys, "_read_secret", outage)
        names = iter("abcde")
        a_pass = [lambda: new_user(stack, next(names)), nothing, nothing, nothing]
        intercept("dynamodb.Scan", *a_pass * 5)
        run = admin("rotate-key")
    assert (run.code, "still being written" in run.err) == (10, True)
    assert admin.json("rotate-key") == {"key": 2, "resumed": True, "resealed": 0}


def test_a_new_key_that_cannot_be_read_back_yet_stops_the_rotation(admin, stack, joy):
    stale, start = secret_of(stack), admin.now()
    admin.while_asleep = lambda: admin.now() == start + 1 and put_secret(stack, stale)
    run = admin("rotate-key")
    assert (run.code, "does not give the new key yet" in run.err) == (10, True)
    assert "Re-sealing" not in run.err


def test_an_interrupted_rotation_goes_on_where_it_was(admin, stack, joy, clock, intercept):
    start = clock.now()
    admin.while_asleep = lambda: clock.now() == start + 100 and interrupt()
    intercept("dynamodb.UpdateItem", nothing, interrupt)
    for in_use in ({1}, {1, 2}):
        with pytest.raises(KeyboardInterrupt):
            admin("rotate-key")
        assert keys_in_use(stack) == in_use
        assert "unfinished" in admin("keys").out
        joy.me().ok()
    left = admin.json("keys")["keys"][0]["items"]
    assert admin.json("rotate-key") == {"key": 2, "resumed": True, "resealed": left}
    assert (keys_in_use(stack), clock.now()) == ({2}, start + 330)


def test_throttles_and_conflicts_are_sat_out_and_a_long_outage_is_reported(
    admin, stack, joy, intercept
):
    throttle = refusal("ProvisionedThroughputExceededException")
    intercept("dynamodb.Scan", *[throttle] * 9)
    intercept("dynamodb.UpdateItem", throttle, refusal("TransactionConflictException"))
    assert admin("rotate-key").code == 10
    assert admin.json("rotate-key") == {"key": 2, "resumed": True, "resealed": sealed_count(stack)}
    assert keys_in_use(stack) == {2}


@pytest.mark.parametrize("call", ["PutSecretValue", "UpdateSecretVersionStage"])
def test_two_operators_cannot_both_add_a_key(admin, stack, joy, intercept, call):
    theirs = {}

    def other_operator():
        admin("rotate-key").ok()
        theirs.update(secret_of(stack))

    intercept(f"secrets-manager.{call}", other_operator)
    run = admin("rotate-key")
    assert (run.code, "Someone else" in run.err) == (8, True)
    assert secret_of(stack) == theirs
    joy.me().ok()


def test_a_lost_reply_from_secrets_manager_adds_one_key(admin, stack, joy, intercept):
    def lose():
        raise ReadTimeoutError(endpoint_url="")

    for call in ("PutSecretValue", "UpdateSecretVersionStage"):
        intercept(f"secrets-manager.{call}", lose, when="after-call")
    assert admin.json("rotate-key")["key"] == 2
    joy.me().ok()


def test_a_damaged_item_is_named_and_left_and_stops_nothing(admin, stack, joy):
    (item,) = all_items(stack)["TokensTable"]
    item["data"]["B"] = item["data"]["B"][:-1]
    stack.client("dynamodb").put_item(TableName=stack.tables["TokensTable"], Item=item)
    for number in (2, 3):
        run = admin("rotate-key")
        assert (run.code, f"tokens/{item['pk']['S']}/{item['sk']['S']}" in run.err) == (1, True)
        assert (keys_in_use(stack), all_items(stack)["TokensTable"]) == ({1, number}, [item])


def test_data_of_a_later_release_is_not_harmed(admin, stack, joy):
    (item,) = all_items(stack)["UsersTable"]
    item["format"]["N"] = "4"
    stack.client("dynamodb").put_item(TableName=stack.tables["UsersTable"], Item=item)
    put_secret(stack, {**secret_of(stack), "later": "field"})
    assert "upgrade saltgate" in admin("rotate-key").err
    assert (all_items(stack)["UsersTable"], secret_of(stack)["later"]) == ([item], "field")


@pytest.mark.parametrize("secret", [{"root": "short"}, {"no": "root"}])
def test_a_broken_secret_is_not_built_on(admin, stack, secret):
    put_secret(stack, secret)
    assert admin("rotate-key", "--json").data["error"] == "DamagedData"
    assert secret_of(stack) == secret


def test_a_secret_that_breaks_meanwhile_is_not_built_on(admin, stack, joy, intercept):
    broken = secret_of(stack) | {"sealingKeys": {"2": "short"}, "resealedAt": 1}
    intercept("secrets-manager.GetSecretValue", nothing, lambda: put_secret(stack, broken))
    assert admin("rotate-key").code == 1
    assert secret_of(stack) == broken


def test_with_no_server_there_is_no_wait(tmp_path, clock, capsys):
    with Stack({}, tmp_path, clock=clock) as stack:
        joy, start = new_user(stack), clock.now()
    Operator(clock, capsys, "--data", str(tmp_path))("rotate-key").ok()
    with Stack({}, tmp_path, clock=clock) as joy.stack:
        assert keys_in_use(joy.stack) == {2}
        joy.me().ok()
    assert clock.now() == start


def test_a_key_is_retired_only_when_nothing_needs_it(admin, stack, joy, clock, typed, audit_lines):
    def refused(words):
        run = admin("retire-keys", "--yes")
        return run.code == 8 and words in run.err and "2" in secret_of(stack)["sealingKeys"]

    admin("rotate-key").ok()
    assert admin.json("retire-keys") == {"retired": []}
    (backup,) = all_items(stack)["UsersTable"]
    restore = {"TableName": stack.tables["UsersTable"], "Item": backup}

    admin.while_asleep = interrupt
    with pytest.raises(KeyboardInterrupt):
        admin("rotate-key")
    clock.advance(40 * DAY)
    assert refused("unfinished")
    admin.while_asleep = nothing
    admin("rotate-key").ok()
    clock.advance(35 * DAY - 1)
    assert refused("Point-in-time recovery")
    clock.advance(1)
    stack.client("dynamodb").put_item(**restore)
    assert refused("still seal 1 of the items")

    admin("rotate-key").ok()
    clock.advance(35 * DAY)
    typed("n\n")
    assert admin("retire-keys").code == 1
    typed("y\n")
    assert admin.json("retire-keys") == {"retired": [2, 3]}
    assert (list(secret_of(stack)["sealingKeys"]), audit_lines()[-1]["keys"]) == (["4"], [2, 3])
    joy.logged_in().me().ok()

    stack.client("dynamodb").put_item(**restore)
    assert {"key": 2, "state": "missing", "items": 1} in admin.json("keys")["keys"]
    assert joy.login().rc == 20001


def test_an_outage_is_not_blamed_on_another_operator(admin, stack, joy, intercept):
    before = secret_of(stack)
    failures = [refusal("InternalServiceError", 500)] * 100
    intercept("secrets-manager.UpdateSecretVersionStage", *failures)
    assert (admin("rotate-key").code, secret_of(stack)) == (10, before)
