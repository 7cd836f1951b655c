"""An intruder's second factor, and an owner's last one, when devices come and go."""

import pytest

from tests.support import authenticator as auth
from tests.support.wire import new_user, sha256

REQUIRED = '[apps.strict]\nsecond_factor = "required"'


@pytest.mark.parametrize("by", ["the lock", "eviction"])
def test_a_passkey_goes_with_the_device_that_pushed_out_its_own(reachable, monkeypatch, clock, by):
    first, second = reachable.another().logged_in(), reachable.another()
    passkey = auth.add_passkey(first)
    if by == "the lock":
        second.logged_in().lock()
        reachable.logged_in(ticket=reachable.ticket("device"))
    else:
        monkeypatch.setattr("saltgate_auth.login.devices.MAX_DEVICES", 2)
        clock.advance(1)
        reachable.logged_in()
        second.logged_in()
    assert len(auth.factors(reachable)) == 1
    reachable.with_password("removeDevice", deviceId=second.id).ok()
    assert auth.passkey_login(reachable.another(), passkey).rc == 30001


def test_codes_that_a_device_takes_as_it_leaves_go_with_the_next_removal(reachable):
    passkey, intruder = auth.add_passkey(reachable), reachable.another().logged_in()
    intruder.lock()
    auth.passkey_login(reachable, passkey).ok()
    kept = intruder.with_password("removeDevice", deviceId=intruder.id).ok()["recoveryCodes"]
    back = reachable.another()
    back.logged_in(ticket=back.ticket("device", kept.pop()))
    reachable.with_password("removeDevice", deviceId=back.id).ok()
    assert back.verify("reset", kept.pop()).rc == 40005


def test_a_device_from_before_sets_up_no_factor_when_the_last_one_goes(stack, change_account):
    stack.apply("[apps.strict]")
    laptop = new_user(stack, app="strict")
    phone, from_before = laptop.another(), laptop.another().logged_in()
    auth.passkey_login(phone, auth.add_passkey(laptop)).ok()
    stack.apply(REQUIRED)
    assert phone.with_password("removeDevice", deviceId=laptop.id).data["reason"] == "lastWayIn"
    change_account(phone, lambda user: user.recovery_digests.append("one that is left"))
    phone.with_password("removeDevice", deviceId=laptop.id).ok()
    assert (auth.factors(phone), phone.another().login().rc) == ([], 40002)
    assert from_before.with_token("startTotp").rc == 40008


def test_a_reset_that_takes_the_last_required_factor_opens_no_other_way(stack):
    stack.apply(REQUIRED)
    laptop = new_user(stack, app="strict")
    codes = auth.add_passkey(laptop).recovery_codes
    laptop.set_contact().ok()
    phone, thief = laptop.another(), laptop.another()
    phone.reset_password("second password", phone.ticket("reset", codes[0])).ok()
    assert auth.factors(phone.logged_in()) == []
    assert thief.login().data == {"methods": ["recoveryCode"]}
    assert thief.reset_password("the thief's", thief.ticket("reset")).rc == 40002
    assert auth.set_totp(phone).recovery_codes


def test_a_removed_factor_does_not_count_once_the_app_requires_one(stack):
    stack.apply("[apps.strict]")
    owner = new_user(stack, app="strict")
    intruder = owner.another().logged_in()
    auth.add_passkey(owner)
    auth.remove(owner, auth.add_passkey(intruder).factor_id).ok()
    stack.apply(REQUIRED)
    assert [one.me().ok()["needsFactor"] for one in (owner, intruder)] == [False, True]


def test_an_authenticator_app_alone_buys_no_more_password_guesses(phone):
    app, thief = auth.set_totp(phone), phone.another()
    tickets = [auth.verify_totp(thief, app.next_code()).ok()["ticket"] for _ in "12"]
    answers = [thief.login("wrong", ticket=ticket).rc for ticket in tickets * 3]
    assert answers == [30001] * 5 + [30004]


def test_a_made_up_passkey_does_not_tell_which_user_ids_exist(phone):
    passkey = auth.Passkey()
    for user_id in (phone.session["userId"], "nobody"):
        passkey.user_handle = sha256(user_id)
        answer = passkey.get(auth.passkey_options(phone, "login"))
        assert auth.log_in_with(phone.another(), answer).rc == 30001
