"""What a passkey does: it logs in, passes the lock, and stands in for the password."""

import base64

import pytest

from tests.support.authenticator import (
    EDDSA,
    REMOVAL,
    RS256,
    Passkey,
    add_passkey,
    factors,
    log_in_with,
    passkey_login,
    passkey_options,
    remove,
    start_totp,
    with_passkey,
)
from tests.support.wire import Account, Device, all_items, new_user


def test_add_one_then_log_in_on_a_new_device_through_the_lock(stack, owner, clock):
    owner.set_contact().ok()
    passkey = Passkey()
    answer = passkey.create(passkey_options(owner, "register"))
    assert owner.with_password("addPasskey", "wrong", passkey=answer).rc == 30001
    sent, added = len(stack.outbox), owner.now()
    add_passkey(owner, passkey, name="<b>Joy's key</b> 🔑")
    assert len(stack.outbox) == sent + 1
    assert not owner.me().ok()["deviceLock"]

    owner.lock()
    clock.advance(100)
    laptop, browser = owner.another(), owner.another(alg=None)
    assert sorted(laptop.login().data["methods"]) == ["code", "passkey", "recoveryCode"]
    assert passkey_login(browser, passkey).rc == 40002
    assert passkey_login(laptop, passkey).ok()["userId"] == owner.session["userId"]
    amr = set(laptop.me().ok()["amr"])
    assert "mfa" in amr
    assert amr <= {"hwk", "swk", "user", "mfa", "pop"}
    laptop.logged_in()
    assert factors(laptop) == [
        {
            "factorId": passkey.factor_id,
            "type": "passkey",
            "name": "<b>Joy's key</b> 🔑",
            "createdAt": added,
            "lastUsedAt": added + 100,
        }
    ]


def test_the_options_ask_for_a_discoverable_key_with_user_verification(stack, phone, passkey):
    options = passkey_options(phone, "register")
    selection = options["authenticatorSelection"]
    assert (selection["residentKey"], selection["userVerification"]) == ("required", "required")
    assert (options["rp"]["id"], options["user"]["name"]) == ("localhost", "joy")
    assert [decoded(one["id"]) for one in options["excludeCredentials"]] == [passkey.id]
    assert options["user"]["id"] == passkey.user_handle
    handle = decoded(passkey.user_handle)
    (index,) = (item["pk"]["S"] for item in all_items(stack)["UsersTable"])
    assert index not in (handle.hex(), handle.decode("latin-1"))
    assert len(handle) <= 64

    login, confirm = (passkey_options(phone, purpose) for purpose in ("login", "confirm"))
    assert login["userVerification"] == confirm["userVerification"] == "required"
    assert not login.get("allowCredentials")
    assert [decoded(one["id"]) for one in confirm["allowCredentials"]] == [passkey.id]


def decoded(text):
    return base64.urlsafe_b64decode(text + "==")


@pytest.mark.parametrize("algorithm", [EDDSA, RS256])
def test_the_other_usual_algorithms(phone, algorithm):
    offered = passkey_options(phone, "register")["pubKeyCredParams"]
    assert algorithm in [one["alg"] for one in offered]
    passkey_login(phone.another(alg=None), add_passkey(phone, Passkey(algorithm))).ok()


def test_it_passes_the_wait_after_wrong_passwords(phone, passkey):
    laptop = phone.another()
    assert [laptop.login("wrong").rc for _ in range(6)][-1] == 30004
    passkey_login(laptop, passkey).ok()
    assert phone.another().login().rc == 30004


def test_it_changes_a_forgotten_password(owner):
    passkey, laptop = add_passkey(owner), owner.another()
    passkey_login(laptop, passkey).ok()
    credential = owner.account.credential("second password", "newPassword")
    owner.account.salt = with_passkey(laptop, passkey, "changePassword", **credential).ok()["salt"]
    assert (owner.me().rc, owner.login().rc, owner.login("second password").rc) == (40003, 30001, 0)


def test_it_stands_in_for_the_password_on_every_route_that_takes_one(owner):
    passkey, laptop = add_passkey(owner), owner.another().logged_in()
    owner.ask_contact_code("joy@example.com").ok()
    with_passkey(owner, passkey, "setContact", code=owner.last_code()).ok()
    with_passkey(owner, passkey, "removeDevice", deviceId=laptop.id).ok()
    with_passkey(owner, passkey, "setDeviceLock", enabled=True).ok()
    app = with_passkey(owner, passkey, "setTotp", code=start_totp(owner).code()).ok()
    with_passkey(owner, passkey, REMOVAL, factorId=app["factorId"]).ok()
    with_passkey(owner, passkey, "deleteAccount").ok()
    assert owner.me().rc == 40003


def test_another_accounts_passkey_confirms_nothing_and_opens_only_its_own(stack, phone, passkey):
    ann = new_user(stack, "ann")
    hers = add_passkey(ann)
    assert with_passkey(phone, hers, "deleteAccount").rc == 30001
    named = log_in_with(ann, hers.get(passkey_options(ann, "login")), account="joy")
    assert named.data.get("userId") != phone.session["userId"]
    hers.user_handle = passkey.user_handle
    assert passkey_login(ann, hers).rc == 30001
    hers.id = passkey.id
    assert passkey_login(ann, hers).rc == 30001
    assert with_passkey(phone, hers, "deleteAccount").rc == 30001


def test_another_account_cannot_shadow_a_passkey_by_taking_its_id(stack, phone, passkey):
    ann, copy = new_user(stack, "ann"), Passkey()
    copy.id = passkey.id
    ann.with_password("addPasskey", passkey=copy.create(passkey_options(ann, "register")))
    assert passkey_login(phone.another(), passkey).ok()["userId"] == phone.session["userId"]


def test_adding_one_needs_a_device_key_and_the_password(phone):
    browser = phone.another(alg=None).logged_in()
    assert browser.with_token("passkeyOptions", {"purpose": "register"}).rc == 40006
    assert phone.with_token("passkeyOptions", {"purpose": "confirm"}).rc == 40006
    answer = Passkey().create(passkey_options(phone, "register"))
    assert phone.with_token("addPasskey", {"passkey": answer}).rc == 50001
    assert factors(phone) == []
    for purpose in ("register", "confirm"):
        assert phone.call("passkeyOptions", {"purpose": purpose}).rc == 40003


def test_an_account_holds_twenty_and_none_twice(phone, passkey):
    def add(one, options):
        return phone.with_password("addPasskey", passkey=one.create(options)).rc

    assert add(passkey, passkey_options(phone, "register")) == 40006
    spare = passkey_options(phone, "register")
    for _ in range(19):
        add_passkey(phone)
    assert add(Passkey(), spare) == 40006
    assert phone.with_token("passkeyOptions", {"purpose": "register"}).rc == 40006
    assert len(factors(phone)) == 20


def test_a_removed_one_does_nothing(stack, reachable, passkey):
    kept, sent = add_passkey(reachable), len(stack.outbox)
    remove(reachable, passkey.factor_id).ok()
    assert len(stack.outbox) == sent + 1
    assert passkey_login(reachable.another(), passkey).rc == 30001
    assert with_passkey(reachable, passkey, "deleteAccount").rc == 30001
    passkey_login(reachable.another(), kept).ok()


def test_it_does_not_open_a_later_account_of_the_same_name(stack, phone, passkey):
    phone.with_password("deleteAccount").ok()
    assert passkey_login(phone, passkey).rc == 30001
    add_passkey(new_user(stack))
    assert passkey_login(phone, passkey).rc == 30001


def test_it_follows_an_account_that_is_renamed(stack, clock):
    stack.apply('[apps.shop]\nsign_up = "verified"')
    phone = Device(stack, Account("joy@example.com", "shop"))
    phone.ask_code("register").ok()
    phone.register(code=phone.last_code()).ok()
    passkey = add_passkey(phone.logged_in())
    assert phone.set_contact("joy@example.org").ok()["account"] == "joy@example.org"
    passkey_login(phone, passkey).ok()
    assert phone.me().ok()["account"] == "joy@example.org"


def test_one_passkey_is_the_proof_for_adding_another(phone, passkey):
    def add(proof):
        new = Passkey().create(passkey_options(phone, "register"))
        confirm = proof.get(passkey_options(phone, "confirm"))
        return phone.with_token("addPasskey", {"passkey": new, "confirm": confirm}).rc

    assert (add(Passkey()), add(passkey)) == (30001, 0)
    assert len(factors(phone)) == 2


def test_it_opens_nothing_once_its_app_has_left_the_settings(stack):
    stack.apply("[apps.shop]")
    passkey = add_passkey(new_user(stack, app="shop"))
    stack.apply("[apps.demo]")
    assert passkey_login(Device(stack, Account()), passkey).rc == 30001
