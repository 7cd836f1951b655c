"""Rule 2: an intruder can be put out."""

import pytest

from tests.server.oidc.party import ENVIRON, SETTINGS, Party
from tests.support import authenticator as auth
from tests.support.wire import new_user


def by_passkey(owner, passkey, **options):
    device = owner.another(**options)
    auth.passkey_login(device, passkey).ok()
    return device


@pytest.mark.parametrize("keep_sessions", [False, True])
def test_a_device_from_before_a_change_of_password_is_new_to_a_reset(reachable, keep_sessions):
    laptop = auth.totp_login(reachable.another(), auth.set_totp(reachable))
    laptop.change_password("second password", keepSessions=keep_sessions).ok()
    ticket = reachable.ticket("reset")
    assert reachable.reset_password("the thief's", ticket).rc == 40002
    reachable.logged_in().reset_password("third password", ticket).ok()


@pytest.mark.parametrize("ending", ["removal", "change", "reset"])
def test_a_passkey_goes_though_its_device_was_pushed_out(reachable, monkeypatch, clock, ending):
    monkeypatch.setattr("saltgate_auth.login.devices.MAX_DEVICES", 3)
    passkey = auth.add_passkey(reachable.another().logged_in())
    for _ in range(3):
        clock.advance(1)
        last = reachable.another().logged_in()
    reachable.logged_in()
    if ending == "removal":
        reachable.with_password("removeDevice", deviceId=last.id).ok()
    elif ending == "change":
        reachable.change_password("second password").ok()
    else:
        reachable.reset_password("second password", reachable.ticket("reset")).ok()
    assert auth.passkey_login(last, passkey).rc == 30001


def test_codes_go_with_the_device_that_reset_by_one(reachable):
    codes, second = reachable.another().logged_in().lock(), reachable.another()
    second.reset_password("the intruder's", second.ticket("reset", codes.pop())).ok()
    reachable.logged_in(ticket=reachable.ticket("device"))
    assert second.verify("reset", codes[0]).rc == 0
    reachable.with_password("removeDevice", deviceId=second.id).ok()
    assert second.verify("reset", codes[0]).rc == 40005


def test_what_an_intruder_keeps_goes_with_their_device(reachable):
    passkey = auth.add_passkey(reachable)
    intruder = reachable.another().logged_in()
    intruder.with_password("setDeviceLock", enabled=False, keep=[passkey.factor_id]).ok()
    gone = reachable.with_password("removeDevice", deviceId=intruder.id).ok()["removes"]
    assert [one["id"] for one in gone] == [passkey.factor_id]


@pytest.mark.parametrize("passkey_added", ["never", "before", "after"])
def test_a_recovery_code_is_no_factor_once_the_lock_is_off(stack, passkey_added):
    stack.apply("[apps.strict]")
    owner = new_user(stack, app="strict")
    other = owner.another()
    other.logged_in(ticket=other.ticket("device", owner.lock()[0]))
    if passkey_added == "before":
        auth.add_passkey(owner)
    owner.with_password("setDeviceLock", enabled=False).ok()
    if passkey_added == "after":
        auth.add_passkey(owner)
    stack.apply('[apps.strict]\nsecond_factor = "required"')
    assert other.me().ok()["needsFactor"]


def test_a_factors_sessions_end_with_it_and_so_do_their_clients(stack, phone):
    stack.apply(SETTINGS, ENVIRON)
    app, passkey = auth.set_totp(phone), auth.add_passkey(phone)
    made = {app: auth.totp_login(phone.another(), app), passkey: by_passkey(phone, passkey)}
    for factor, device in made.items():
        client = Party(stack)
        client.log_in(device)
        client.refresh().ok()
        auth.remove(phone, factor.factor_id).ok()
        assert (device.me().rc, client.refresh().status, phone.me().rc) == (40003, 400, 0)


def test_a_bearer_session_cannot_hide_by_removing_its_passkeys(phone):
    first, second = auth.add_passkey(phone), auth.add_passkey(phone)
    bearer = by_passkey(phone, first, alg=None)
    auth.with_passkey(bearer, second, "removeFactor", factorId=first.factor_id).ok()
    assert bearer.me().rc == 0
    auth.with_passkey(bearer, second, "removeFactor", factorId=second.factor_id).ok()
    assert bearer.me().rc == 40003


def test_a_session_with_a_device_or_the_password_outlives_its_passkey(phone):
    first, second = auth.add_passkey(phone), auth.add_passkey(phone)
    bound, bearer = by_passkey(phone, first), by_passkey(phone, second, alg=None)
    auth.with_passkey(bound, first, "removeFactor", factorId=first.factor_id).ok()
    auth.remove(bearer, second.factor_id).ok()
    assert (bound.me().rc, bearer.me().rc) == (0, 0)
