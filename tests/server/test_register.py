import json
import re
from pathlib import Path

import pytest

from tests.support.wire import Account, Device, all_items, new_user

VECTORS = json.loads((Path(__file__).parents[1] / "data/vectors.json").read_text())


def test_register_then_log_in_and_out(stack, app):
    device = Device(stack, Account(app=app))
    made = device.register().ok()
    session = device.login().ok()

    assert session["userId"] == made["userId"]
    assert session["expiresAt"] == device.now() + 3600
    assert device.get_salt().ok()["salt"] == made["salt"]
    assert device.me().ok() == {
        "userId": made["userId"],
        "account": "joy",
        "bundleId": app,
        "sessionId": session["sessionId"],
        "deviceLock": False,
        "contact": None,
        "recoveryCodesLeft": 0,
        "roles": [],
        "amr": ["pwd"],
        "needsFactor": False,
        "hasPassword": True,
        "nameFollowsContact": False,
    }
    assert device.with_token("logout").ok() == {}
    assert device.me().rc == 40003


def test_a_second_registration_changes_nothing(stack, owner):
    before = all_items(stack)
    answer = Device(stack, Account(app=owner.account.app, password="another")).register()

    assert (answer.rc, answer.status) == (10001, 409)
    after = all_items(stack)
    assert [after[table] for table in ("UsersTable", "SaltsTable")] == [
        before[table] for table in ("UsersTable", "SaltsTable")
    ]
    owner.login().ok()


def test_each_app_has_its_own_accounts_and_salts(make_stack):
    stack = make_stack(Apps="hmac-one:hmac-time,hmac-two:hmac-time")
    one = new_user(stack, app="hmac-one")
    assert Device(stack, Account(app="hmac-two")).get_salt().rc == 40001
    two = new_user(stack, app="hmac-two")

    assert one.session["userId"] != two.session["userId"]
    assert one.account.salt != two.account.salt
    assert one.call("login", {**two.account.named, **one.proof("login")}).rc == 30001


@pytest.mark.parametrize(
    ("apps", "meant"),
    [("only", "only"), ("new,old-hmac:hmac-time", "old-hmac"), ("a-hmac:hmac-time", "a-hmac")],
)
def test_a_missing_bundle_id_means_the_only_app_or_the_only_classic_one(make_stack, apps, meant):
    device = Device(make_stack(Apps=apps), Account(app=meant))
    device.register(bundleId=None).ok()
    assert device.logged_in(bundleId=None).me().ok()["bundleId"] == meant


@pytest.mark.parametrize("apps", ["one,two", "one:hmac-time,two:hmac-time"])
def test_a_missing_bundle_id_is_refused_where_it_is_ambiguous(make_stack, apps):
    answer = Device(make_stack(Apps=apps), Account()).register(bundleId=None)
    assert answer.rc == 50001
    assert "bundleId" in answer.info


def test_an_unknown_app_is_refused_on_every_route_that_names_one(stack):
    device = Device(stack, Account(app="nowhere"))
    answers = [
        device.register(),
        device.get_salt(),
        device.login(),
        device.ask_code("reset"),
        device.verify("reset", "1234567890"),
        device.reset_password("new password", "ticket"),
    ]
    assert {(answer.rc, answer.status) for answer in answers} == {(50003, 400)}


def test_a_bad_credential_is_named_and_nothing_is_stored(stack):
    device = Device(stack, Account(), alg=None)
    good_key = device.account.key().jwk["x"]
    faults = [
        ("salt", {"salt": None}),
        ("salt", {"salt": "00" * 15}),
        ("salt", {"salt": "zz" * 16}),
        ("publicKey", {"publicKey": None}),
        ("publicKey", {"publicKey": good_key[:-2]}),
        ("publicKey", {"publicKey": good_key + "="}),
        ("kdf.memoryKib", {"kdf": {"memoryKib": 19455, "iterations": 3}}),
        ("kdf.memoryKib", {"kdf": {"memoryKib": 262145, "iterations": 3}}),
        ("kdf.memoryKib", {"kdf": {"memoryKib": "65536"}}),
        ("kdf.iterations", {"kdf": {"memoryKib": 65536, "iterations": 1}}),
        ("kdf.iterations", {"kdf": {"memoryKib": 65536, "iterations": 11}}),
        ("kdf.iterations", {"kdf": {"iterations": True}}),
        ("kdf.iterations", {"kdf": {"iterations": 2.5}}),
        ("kdf", {"kdf": []}),
        *(("publicKey", {"publicKey": key}) for key in VECTORS["refusedPublicKeys"]),
    ]
    for field, fields in faults:
        answer = device.register(**fields)
        assert (answer.rc, answer.info.split()[0]) == (50001, field), fields
    assert not any(all_items(stack).values())


@pytest.mark.parametrize(("memory", "iterations"), [(19456, 2), (262144, 10), (65536.0, 3.0)])
def test_the_costs_at_each_limit_are_kept(stack, memory, iterations):
    device, kdf = Device(stack, Account()), {"memoryKib": memory, "iterations": iterations}
    device.register(kdf=kdf).ok()
    assert device.get_salt().ok() == {
        "scheme": "signed-time",
        "salt": device.account.salt,
        "kdf": kdf,
    }


def test_the_published_keys_are_accepted(stack):
    for number, vector in enumerate(VECTORS["signed-time"]):
        fields = {name: vector[name] for name in ("salt", "publicKey", "kdf")}
        made = Device(stack, Account(f"user {number}")).register(**fields).ok()
        assert made["salt"] == vector["salt"]


def test_an_unknown_account_has_a_stable_decoy_salt_like_a_real_one(make_stack):
    stack = make_stack(Apps="demo,other")
    real = new_user(stack).get_salt().ok()

    def decoy(name, app="demo", stack=stack):
        return Device(stack, Account(name, app)).get_salt().ok()

    assert decoy("nobody") == decoy("NOBODY ")
    assert {**decoy("nobody"), "salt": real["salt"]} == real
    assert re.fullmatch("[0-9a-f]{32}", decoy("nobody")["salt"])
    others = [decoy("nobody else"), decoy("nobody", "other"), decoy("nobody", stack=make_stack())]
    assert decoy("nobody") not in others


def test_a_signed_time_body_that_reaches_the_classic_app_is_told_to_check_bundle_id(stack):
    device = Device(stack, Account())
    for answer in (device.register(bundleId=None), device.login(bundleId=None)):
        assert (answer.rc, "bundleId" in answer.info) == (50001, True)
