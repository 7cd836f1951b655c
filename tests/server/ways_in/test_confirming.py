"""Changing an account that has no password."""

import pytest

from saltgate_auth.errors import NeedsFactor
from tests.support import authenticator as auth
from tests.support.code_login import by_code, confirmation, sent_code
from tests.support.wire import new_user


def lock(device, **fields):
    return device.with_token("setDeviceLock", {"enabled": True, **fields})


def test_a_login_stands_in_for_five_minutes_and_a_refresh_does_not(ann, clock):
    clock.advance(299)
    assert lock(ann).rc == 0
    clock.advance(1)
    ann.refresh().ok()
    assert lock(ann).data == {"reason": "confirm"}


def test_a_confirmation_is_spent_once_by_the_request_that_it_serves(ann, clock):
    clock.advance(300)
    text = confirmation(ann)
    assert ann.with_token("removeLink", {"linkId": "none", "confirmation": text}).rc == 40006
    unlock = {"enabled": False, "confirmation": text}
    assert [ann.with_token("setDeviceLock", unlock).rc for _ in "12"] == [0, 40005]


@pytest.mark.parametrize("what", ["late", "another session", "a way in has gone"])
def test_a_confirmation_is_for_one_session_for_a_while(ann, clock, what):
    other, third = ann.another(), ann.another()
    for device in (other, third):
        by_code(device).ok()
    text = confirmation(ann)
    if what == "late":
        clock.advance(300)
    if what == "a way in has gone":
        third.with_token("removeDevice", {"deviceId": other.id}).ok()
    answer = lock(other if what == "another session" else ann, confirmation=text)
    assert answer.data == {"reason": "confirmation"}


def test_a_wrong_code_confirms_nothing(ann):
    code = sent_code(ann, purpose="confirm")
    answers = [ann.with_token("confirm", {"code": one}).rc for one in ["x"] * 5 + [code]]
    assert answers == [40005] * 5 + [30004]


def test_an_account_with_a_password_must_use_it(stack):
    joy = new_user(stack, "joy", "notes")
    joy.set_contact().ok()
    joy.account.name = "joy@example.com"
    by_code(joy).ok()
    assert joy.with_token("deleteAccount").rc == 50001
    for route in ("sendCode", "confirm"):
        assert joy.with_token(route, {"purpose": "confirm"}).data == {"reason": "hasPassword"}


def test_it_changes_its_contact_sets_a_password_and_deletes_itself(stack, ann, clock):
    clock.advance(300)
    text = confirmation(ann)
    ann.ask_contact_code("ann@example.org").ok()
    ann.with_token("setContact", {"code": ann.last_code(), "confirmation": text}).ok()
    credential = ann.account.credential(ann.account.password)
    ann.with_token("changePassword", credential | {"confirmation": confirmation(ann)}).ok()
    assert "now has a password" in stack.outbox[-1]["text"]
    ann.account.salt = credential["salt"]
    ann.logged_in().with_password("deleteAccount").ok()


def test_a_fresh_token_does_nothing_without_its_key(ann):
    thief = ann.another()
    thief.session = ann.session
    assert thief.with_token("deleteAccount").rc == 30005


def test_a_session_that_lacks_the_factor_gets_no_confirmation(stack, ann):
    other = ann.another()
    by_code(other).ok()
    made = auth.Passkey().create(auth.passkey_options(ann, "register"))
    ann.with_token("addPasskey", {"passkey": made}).ok()
    stack.apply('[apps.notes]\nlogin = ["passkey", "code"]\nsecond_factor = "required"')
    assert other.with_token("sendCode", {"purpose": "confirm"}).rc == NeedsFactor.rc
