"""The lock, and each way round it. Every device here knows the password and the salt."""

import re

import pytest

from tests.support.wire import new_user


@pytest.fixture
def locked(owner):
    owner.set_contact().ok()
    owner.recovery = owner.lock()
    return owner


def device_ids(device):
    return [entry["deviceId"] for entry in device.with_token("devices").ok()["devices"]]


def let_in(device):
    return device.logged_in(ticket=device.ticket("device"))


def test_a_new_phone_gets_in_with_a_code(locked):
    new_phone = locked.another()
    assert (new_phone.get_salt().rc, new_phone.login().status) == (40002, 403)
    ticket = new_phone.ticket("device")

    assert new_phone.get_salt(ticket=ticket).ok()["salt"] == locked.account.salt
    assert new_phone.login("wrong password", ticket=ticket).rc == 30001
    assert (new_phone.login().rc, device_ids(locked)) == (40002, [locked.id])
    new_phone.login(ticket=ticket, deviceName="New phone").ok()

    assert new_phone.login(ticket=ticket).rc == 40005
    assert (new_phone.get_salt().rc, new_phone.login().rc, locked.login().rc) == (0, 0, 0)
    assert locked.with_token("devices").ok()["devices"][1] == {
        "deviceId": new_phone.id,
        "deviceName": "New phone",
        "createdAt": locked.now(),
        "current": False,
    }


@pytest.mark.parametrize("alg", ["Ed25519", None], ids=["a cached salt", "no DPoP"])
def test_the_lock_answers_before_the_password_is_looked_at(locked, alg):
    intruder = locked.another(alg=alg)
    assert intruder.login() == intruder.login("wrong password")
    assert (intruder.login().rc, intruder.get_salt().rc) == (40002, 40002)


def test_devices_and_sessions_from_before_the_lock_are_out(owner):
    earlier = [owner.another().logged_in(), owner.another(alg=None).logged_in()]
    same_device = owner.session
    owner.logged_in().lock()

    for device in earlier:
        assert (device.me().rc, device.refresh().rc, device.login().rc) == (40003, 40003, 40002)
    assert owner.call("me", token=same_device["token"]).rc == 40003
    assert (owner.me().ok()["deviceLock"], device_ids(owner)) == (True, [owner.id])


def test_a_bearer_session_cannot_turn_the_lock_on(phone):
    bearer = phone.another(alg=None).logged_in()
    assert bearer.with_password("setDeviceLock", enabled=True).rc == 40006
    assert phone.me().ok()["deviceLock"] is False


def test_a_ticket_is_for_one_device_account_and_purpose(stack, locked):
    intruder = locked.another()
    accomplice = new_user(stack, "mia", locked.account.app)
    accomplice.key, accomplice.id = intruder.key, intruder.id
    accomplice.logged_in().set_contact("mia@example.com").ok()
    another_devices = locked.another().ticket("device")
    tickets = [
        another_devices,
        accomplice.ticket("device"),
        intruder.ticket("reset"),
        "made up",
        "",
    ]

    for ticket in tickets:
        assert (intruder.get_salt(ticket=ticket).rc, intruder.login(ticket=ticket).rc) == (
            40005,
        ) * 2
    assert locked.another(alg=None).login(ticket=another_devices).rc == 40005
    assert intruder.reset_password("taken over", intruder.ticket("device")).rc == 40005


def test_a_removed_device_is_out_at_once(locked):
    lost = let_in(locked.another())
    old, spare = lost.session, lost.ticket("device")
    locked.with_password("removeDevice", deviceId=lost.id).ok()

    assert (lost.me().rc, lost.refresh().rc) == (40003, 40003)
    assert (lost.login().rc, lost.login(ticket=spare).rc) == (40002, 40005)
    assert let_in(lost).refresh(old["refreshToken"]).rc == 40003


def test_only_the_accounts_own_devices_are_removed_and_the_last_stays(stack, phone):
    mia = new_user(stack, "mia")
    assert phone.with_password("removeDevice", deviceId=mia.id).rc == 40006
    phone.lock()
    assert phone.with_password("removeDevice", deviceId=phone.id).rc == 40006
    phone.with_password("setDeviceLock", enabled=False).ok()
    phone.with_password("removeDevice", deviceId=phone.id).ok()
    assert (phone.me().rc, mia.me().rc) == (40003, 0)


def test_a_recovery_code_stands_in_for_a_sent_code_once(phone):
    codes, new_phone = phone.lock(), phone.another()
    assert len(set(codes)) == 10
    assert all(re.fullmatch(r"[0-9A-Z]{4}(-[0-9A-Z]{4}){5}", code) for code in codes)
    for _ in range(6):
        new_phone.verify("device", "000000")

    retyped = codes[0].lower().replace("-", " ").replace("0", "o").replace("1", "l")
    new_phone.login(ticket=new_phone.ticket("device", retyped)).ok()
    assert phone.another().verify("device", codes[0]).rc == 40005
    assert phone.me().ok()["recoveryCodesLeft"] == 9


def test_recovery_codes_outlast_a_password_change_but_not_the_lock(stack, phone):
    first = phone.lock()
    phone.change_password("second password").ok()
    assert phone.verify("device", first[0]).rc == 0
    assert phone.verify("device", new_user(stack, "mia").lock()[0]).rc == 40005
    second = phone.lock()
    assert phone.verify("device", first[1]).rc == 40005

    ticket = phone.ticket("reset", second[0])
    assert phone.with_password("setDeviceLock", enabled=False).ok()["recoveryCodesVoided"]
    assert phone.verify("device", second[1]).rc == 40005
    assert phone.reset_password("third password", ticket).rc == 40005
    assert phone.another(alg=None).login().rc == 0


def test_a_recorded_dpop_header_gets_no_guess_past_the_lock(locked):
    header = locked.dpop("login")
    bodies = [
        {**locked.account.named, **locked.proof("login", one)} for one in (None, None, "wrong")
    ]
    assert [locked.call("login", body, dpop=header).rc for body in bodies] == [0, 30003, 30003]
