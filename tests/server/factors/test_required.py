"""An app with `second_factor = "required"`: a password alone makes no full session."""

import base64
import json
from urllib.parse import urlencode

import pytest

from saltgate_auth.store.users import User
from tests.server.factors.test_ways_round import reset
from tests.support.authenticator import (
    REMOVAL,
    Passkey,
    add_passkey,
    factors,
    passkey_login,
    passkey_options,
    remove,
    set_totp,
    start_totp,
    totp_login,
)
from tests.support.invocations import ask_authorizer
from tests.support.wire import all_items, new_user

SECRET = "a-secret-of-a-backend-for-tests-only"
SHOP = """
[apps.shop]
second_factor = "{}"

[apps.shop.clients.backend]
redirect_uris = ["https://shop.example.com/callback"]
secret_env = "SECRET"
"""


def is_full(device):
    needs_factor = device.me().ok()["needsFactor"]
    assert device.with_token("sessions").rc == (40008 if needs_factor else 0)
    return not needs_factor


def open_shop(stack, second_factor):
    stack.apply(SHOP.format(second_factor), {"SECRET": SECRET})


@pytest.mark.parametrize("app", ["strict", "strict-hmac"])
@pytest.mark.parametrize("enrol", [set_totp, add_passkey])
def test_the_first_factor_makes_the_session_full_and_ends_all_others(strict_stack, app, enrol):
    phone = new_user(strict_stack, app=app)
    earlier, browser = phone.another().logged_in(), phone.another(alg=None).logged_in()
    assert phone.session["needsFactor"]
    assert not is_full(phone)

    factor = enrol(phone)
    assert len(factor.recovery_codes) == 10
    assert is_full(phone)
    assert phone.me().ok()["deviceLock"]
    assert "needsFactor" not in phone.refresh().ok()
    assert is_full(phone.logged_in())
    for device in (earlier, browser):
        assert (device.me().rc, device.login().rc) == (40003, 40002)

    assert phone.with_password("setDeviceLock", enabled=False).rc == 40008
    assert remove(phone, factor.factor_id).rc == 40008
    add_passkey(phone)
    remove(phone, factor.factor_id).ok()


def test_a_session_that_is_not_full_can_only_set_up_read_refresh_and_log_out(newcomer):
    refused = {
        "sessions": newcomer.with_token("sessions"),
        "devices": newcomer.with_token("devices"),
        "sendCode": newcomer.ask_contact_code("joy@example.com"),
        "setContact": newcomer.with_password("setContact", code="123456"),
        "changePassword": newcomer.change_password("second password"),
        "deleteAccount": newcomer.with_password("deleteAccount"),
        "setDeviceLock": newcomer.with_password("setDeviceLock", enabled=True),
        "removeDevice": newcomer.with_password("removeDevice", deviceId=newcomer.id),
        REMOVAL: remove(newcomer, "any"),
    }
    assert {route: answer.rc for route, answer in refused.items()} == dict.fromkeys(refused, 40008)
    assert factors(newcomer) == []
    assert newcomer.refresh().ok()["needsFactor"]
    newcomer.with_token("logout").ok()


def test_no_backend_hears_yes_until_the_session_is_full(stack):
    open_shop(stack, "required")
    phone = new_user(stack, app="shop")
    request = {"response_type": "code", "client_id": "backend", "scope": "openid"}
    request["redirect_uri"] = "https://shop.example.com/callback"

    def verdicts():
        call = phone.prepare("notes", token=phone.session["token"])
        status, _ = ask_authorizer(stack, "POST", "/notes", call.headers, "127.0.0.1", "shop")
        approved = phone.with_token("approve", {"request": urlencode(request)}).rc
        active = introspect(phone)["active"]
        jwt = phone.call("refresh", {"refreshToken": phone.session["refreshToken"], "jwt": True})
        return status, approved, active, jwt.rc, "jwt" in phone.login(jwt=True).ok()

    assert verdicts() == (403, 40008, False, 40008, False)
    set_totp(phone)
    assert verdicts() == (200, 0, True, 0, True)


def introspect(device):
    token, basic = device.session["token"], base64.b64encode(f"backend:{SECRET}".encode()).decode()
    form = {"token": token, "dpop": device.dpop("notes", token)}
    form |= {"htm": "POST", "htu": "http://127.0.0.1/notes"}
    headers = {
        "Authorization": f"Basic {basic}",
        "Content-Type": "application/x-www-form-urlencoded",
    }
    reply = device.stack.request("POST", "/introspect", headers, urlencode(form).encode())
    assert reply.status == 200, reply.body
    return json.loads(reply.body)


def test_each_factor_and_a_recovery_code_make_a_new_device_full(newcomer):
    passkey, app = add_passkey(newcomer), set_totp(newcomer)
    first, second, third = (newcomer.another() for _ in range(3))
    passkey_login(first, passkey).ok()
    totp_login(second, app)
    third.logged_in(ticket=third.ticket("device", app.recovery_codes[0]))
    for device in (first, second, third):
        assert is_full(device)
        assert is_full(device.logged_in())


def test_when_an_app_begins_to_require_one_a_password_alone_sets_up_no_other(stack):
    open_shop(stack, "optional")
    phone = new_user(stack, app="shop")
    phone.set_contact().ok()
    passkey, thief = add_passkey(phone), phone.another().logged_in()
    app, answer = start_totp(thief), Passkey().create(passkey_options(thief, "register"))
    confirm = passkey.get(passkey_options(thief, "confirm"))
    second = {"passkey": Passkey().create(passkey_options(thief, "register")), "confirm": confirm}
    mailed = phone.another()
    ticket, code = mailed.ticket("device"), mailed.code("device")
    open_shop(stack, "required")

    assert not is_full(thief)
    assert thief.with_password("setTotp", code=app.code()).rc == 40008
    assert thief.with_password("addPasskey", passkey=answer).rc == 40008
    assert remove(thief, passkey.factor_id).rc == 40008
    assert phone.another().login().rc == 40002
    assert (mailed.login(ticket=ticket).rc, mailed.verify("device", code).rc) == (40005, 40005)
    assert thief.reset_password("stolen", thief.ticket("reset")).rc == 40002
    assert thief.with_token("startTotp").rc == 40008
    assert thief.with_token("addPasskey", second).rc == 40008
    for purpose in ("register", "confirm"):
        assert thief.with_token("passkeyOptions", {"purpose": purpose}).rc == 40008
    assert thief.with_token("logout", {"all": True}).rc == 40008

    passkey_login(phone, passkey).ok()
    assert is_full(phone)


def test_a_sent_code_that_passed_the_lock_earlier_is_no_factor(stack):
    open_shop(stack, "optional")
    phone = new_user(stack, app="shop")
    phone.set_contact().ok()
    phone.lock()
    laptop = phone.another()
    laptop.logged_in(ticket=laptop.ticket("device"))
    open_shop(stack, "required")
    assert not is_full(laptop)
    assert not is_full(laptop.logged_in())
    set_totp(laptop)
    assert is_full(laptop)


def test_removing_the_device_that_added_the_only_passkey_does_not_leave_a_password_enough(newcomer):
    passkey, laptop = add_passkey(newcomer), newcomer.another()
    newcomer.set_contact().ok()
    passkey_login(laptop, passkey).ok()
    laptop.with_password("removeDevice", deviceId=newcomer.id).ok()
    assert (newcomer.login().rc, newcomer.another().login().rc) == (40002, 40002)
    add_passkey(laptop)
    assert is_full(laptop)


def test_the_device_that_logged_in_last_becomes_full_by_showing_a_factor(stack):
    open_shop(stack, "optional")
    phone = new_user(stack, app="shop")
    passkey, laptop = add_passkey(phone), phone.another().logged_in()
    open_shop(stack, "required")
    passkey_login(laptop, passkey).ok()
    assert is_full(laptop)


def test_a_reset_by_two_sent_codes_shows_no_factor(stack):
    open_shop(stack, "optional")
    phone = new_user(stack, app="shop")
    phone.set_contact().ok()
    reset(phone, phone.ticket("reset"), deviceTicket=phone.ticket("device")).ok()
    open_shop(stack, "required")
    assert not is_full(phone.logged_in())


@pytest.mark.parametrize("route", [REMOVAL, "setDeviceLock", "removeDevice"])
def test_a_factor_that_went_while_it_was_optional_makes_no_session_full(stack, route):
    open_shop(stack, "optional")
    phone = new_user(stack, app="shop")
    laptop = phone.another()
    if route == "removeDevice":
        passkey_login(laptop, add_passkey(phone)).ok()
        fields = {"deviceId": phone.id}
    else:
        app = set_totp(phone)
        totp_login(laptop, app)
        fields = {"factorId": app.factor_id} if route == REMOVAL else {"enabled": False}
    laptop.with_password(route, **fields).ok()
    open_shop(stack, "required")
    assert (factors(laptop), is_full(laptop)) == ([], False)
    set_totp(laptop)
    assert is_full(laptop)


@pytest.fixture
def bereft(stack, change_account):
    """A full device, whose account lost its only passkey with the device that added it."""
    open_shop(stack, "optional")
    phone = new_user(stack, app="shop")
    phone.set_contact().ok()
    laptop = phone.another()
    passkey_login(laptop, add_passkey(phone)).ok()
    open_shop(stack, "required")
    # Its last recovery code is what lets the request pass.
    change_account(laptop, lambda user: user.recovery_digests.append("the last"))
    laptop.with_password("removeDevice", deviceId=phone.id).ok()
    change_account(laptop, lambda user: user.void_recovery_codes())
    return laptop


def test_an_older_release_does_not_open_an_account_that_lost_its_last_factor(stack, bereft):
    """It would let a sent code through the lock."""
    assert [item["format"]["N"] for item in all_items(stack)["UsersTable"]] == ["2"]


def test_an_account_that_lost_its_last_factor_keeps_its_lock_and_gets_new_codes(stack, bereft):
    bereft.lock()
    assert len(reset(bereft, bereft.ticket("reset")).ok()["recoveryCodes"]) == 10
    assert bereft.another().login().data == {"methods": ["recoveryCode"]}


def test_a_lost_factor_keeps_the_lock_on_while_the_setting_comes_and_goes(stack, bereft):
    open_shop(stack, "optional")
    assert bereft.another().login().rc == 40002
    bereft.with_password("setDeviceLock", enabled=False).ok()
    open_shop(stack, "required")
    assert bereft.another().login().rc == 40002


def test_a_lost_factor_is_forgotten_when_the_next_is_removed(stack, bereft):
    app = set_totp(bereft)
    open_shop(stack, "optional")
    remove(bereft, app.factor_id).ok()
    open_shop(stack, "required")
    assert bereft.with_token("startTotp").rc == 0


def test_the_operator_lets_an_account_that_lost_its_factor_start_again(bereft, change_account):
    change_account(bereft, User.clear_factors)
    assert not is_full(bereft)
    set_totp(bereft)
    assert is_full(bereft)
