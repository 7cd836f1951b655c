"""Parallel requests. moto takes their calls in turn; `--dynamodb-local` takes them at once.

Threads find what nobody thought of. `overtaken_by` then fixes the order that is worst.
"""

import copy
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from tests.support.hooks import overtaken_by
from tests.support.sign_up import SETTINGS, signed_up
from tests.support.wire import Account, Device, all_items, new_user

WRONG = "wrong password"


def at_once(acts):
    acts = list(acts)
    start = threading.Barrier(len(acts))

    def run(act):
        start.wait()
        return act()

    with ThreadPoolExecutor(len(acts)) as pool:
        return list(pool.map(run, acts))


def outcomes(acts):
    return Counter(answer.rc for answer in at_once(acts))


def test_one_of_twenty_gets_a_new_name(stack, app):
    devices = [Device(stack, Account(app=app, password=f"password {n}")) for n in range(20)]
    answers = at_once(device.register for device in devices)

    assert Counter(answer.rc for answer in answers) == {0: 1, 10001: 19}
    (winner,) = (device for device, answer in zip(devices, answers, strict=True) if not answer.rc)
    assert winner.get_salt().ok()["salt"] == winner.account.salt
    assert winner.login().rc == 0


def test_one_of_twenty_uses_a_password_proof(stack, owner):
    recorded = owner.another(alg=None).prepare_login()
    assert outcomes([recorded.send] * 20) == {0: 1, 30003: 19}
    assert len(all_items(stack)["TokensTable"]) == 2


def test_one_of_twenty_uses_a_dpop_proof(phone):
    recorded = phone.prepare("me", token=phone.session["token"])
    assert outcomes([recorded.send] * 20) == {0: 1, 30003: 19}


def test_one_of_twenty_uses_a_code(reachable):
    code = reachable.code("device")
    acts = (partial(reachable.another().verify, "device", code) for _ in range(20))
    assert outcomes(acts) == {0: 1, 40005: 5, 30004: 14}


def test_one_of_twenty_uses_a_recovery_code(phone):
    code, devices = phone.lock()[0], [phone.another() for _ in range(20)]
    acts = [partial(one.login, ticket=one.ticket("device", code)) for one in devices]
    assert outcomes(acts) == {0: 1, 40005: 19}


def test_one_of_twenty_uses_a_device_ticket(phone):
    new_phone = phone.another()
    ticket = new_phone.ticket("device", phone.lock()[0])
    assert outcomes([partial(new_phone.login, ticket=ticket)] * 20) == {0: 1, 40005: 19}


def test_one_of_twenty_uses_a_reset_ticket(reachable):
    ticket = reachable.ticket("reset")
    acts = (partial(reachable.reset_password, f"password {n}", ticket) for n in range(20))
    assert outcomes(acts) == {0: 1, 40005: 19}
    assert reachable.login().rc == 0


def test_one_of_twenty_sends_a_code(stack, reachable):
    assert outcomes([partial(reachable.ask_code, "reset")] * 20) == {0: 1, 30004: 19}
    assert len(stack.outbox) == 2


def test_five_of_fifty_wrong_passwords_are_judged(phone):
    acts = (partial(phone.another(address=f"198.51.100.{n}").login, WRONG) for n in range(50))
    assert outcomes(acts) == {30001: 5, 30004: 45}


def test_five_of_fifty_wrong_codes_are_judged(reachable):
    reachable.code("reset")
    assert outcomes([partial(reachable.verify, "reset", "0")] * 50) == {40005: 5, 30004: 45}


def test_an_address_gets_its_limit_and_no_more(make_stack):
    stack = make_stack(AddressLimit=7)
    acts = (Device(stack, Account(f"user {n}")).login for n in range(20))
    assert outcomes(acts) == {30001: 7, 30004: 13}


@pytest.mark.parametrize("alg", [None, "Ed25519"])
def test_tabs_that_refresh_at_once_all_get_the_same_pair(stack, alg):
    device = new_user(stack, alg=alg)
    old = device.session
    tabs = [partial(device.refresh, old["refreshToken"])] * 8
    in_flight, *pairs = at_once([partial(device.call, "me", token=old["token"]), *tabs])

    assert in_flight.rc in (0, 40004)
    assert [pair.ok() for pair in pairs] == [device.session] * 8
    assert device.me().rc == 0


def test_devices_that_log_in_at_once_all_stay(phone):
    devices = [phone.another() for _ in range(8)]
    assert outcomes(device.login for device in devices) == {0: 8}
    assert {device.me().rc for device in devices} == {0}


def test_no_session_made_with_the_old_password_survives_a_change(owner):
    old = [Device(owner.stack, copy.copy(owner.account), alg) for alg in [None, "ES256"] * 4]
    change, *_ = at_once([partial(owner.change_password, "new"), *(one.login for one in old)])
    assert change.rc == 0
    assert {device.me().rc for device in old if device.session} <= {40003}


def test_a_login_overtaken_by_a_password_change_fails(stack, owner):
    recorded = owner.another(alg=None).prepare_login()
    with overtaken_by(stack, lambda: owner.change_password("new", keepSessions=True).ok()):
        assert recorded.send().rc == 30001


def test_a_login_overtaken_by_the_lock_fails(stack, phone):
    other = phone.another().logged_in()
    with overtaken_by(stack, phone.lock):
        assert other.login().rc == 40002


def test_a_right_guess_overtaken_by_five_wrong_ones_is_not_judged(stack, reachable):
    stranger, code = reachable.another(alg=None), reachable.code("reset")
    with overtaken_by(stack, lambda: [stranger.login(WRONG) for _ in range(5)]):
        assert stranger.login().rc == 30004
    with overtaken_by(stack, lambda: [stranger.verify("reset", "0") for _ in range(5)]):
        assert stranger.verify("reset", code).rc == 30004


@pytest.mark.parametrize(("secret", "rc"), [("password", 30004), ("code", 0)])
def test_the_address_limit_overtakes_a_right_password_but_no_code(make_stack, secret, rc):
    phone = new_user(make_stack(AddressLimit=3))
    phone.set_contact().ok()
    stranger = phone.another()
    code = stranger.code("reset")
    others = [Device(phone.stack, Account(f"user {n}")) for n in range(3)]
    with overtaken_by(phone.stack, lambda: [other.login() for other in others]):
        answer = stranger.login() if secret == "password" else stranger.verify("reset", code)
    assert answer.rc == rc


def test_a_change_overtaken_by_the_end_of_its_session_does_not_land(stack, phone):
    for act in (
        lambda one: one.change_password("new"),
        lambda one: one.with_token("logout", {"all": True}),
    ):
        intruder = phone.another().logged_in()
        revoke = partial(phone.with_token, "logout", {"sessionId": intruder.session["sessionId"]})
        with overtaken_by(stack, revoke):
            assert act(intruder).rc == 40003
    assert (phone.me().rc, phone.login().rc) == (0, 0)


def test_a_password_check_overtaken_by_a_change_fails_though_it_writes_nothing(stack, phone):
    with overtaken_by(stack, lambda: phone.change_password("second password").ok()):
        assert phone.with_password("setDeviceLock", enabled=False).rc == 30001


def test_a_refresh_overtaken_by_logout_does_not_bring_the_session_back(stack, phone):
    with overtaken_by(stack, lambda: phone.with_token("logout").ok()):
        assert phone.refresh().rc == 40003
    assert all_items(stack)["TokensTable"] == []


def test_one_of_several_sign_ups_gets_an_address(make_stack):
    stack = make_stack(CodeResendSeconds=0)
    stack.apply(SETTINGS)
    devices = [Device(stack, Account("ann@example.com", "verified")) for _ in range(8)]
    acts = [partial(device.register, code=device.code("register")) for device in devices[:-1]]
    shared = devices[-1].another(alg=None).code("register")
    assert outcomes([*acts, partial(devices[-1].register, code=shared)]) == {0: 1, 10001: 7}
    assert len(all_items(stack)["UsersTable"]) == 1


def test_one_of_several_renames_and_sign_ups_gets_an_address(stack):
    stack.apply(SETTINGS)
    wanted, acts = "wanted@example.com", []
    for number in range(6):
        device = signed_up(stack, f"user{number}@example.com")
        acts.append(device)
    newcomer = Device(stack, Account(wanted, "verified"))
    for position, device in enumerate(acts):
        device.ask_contact_code(wanted).ok()
        acts[position] = partial(device.with_password, "setContact", code=device.last_code())
    acts.append(partial(newcomer.register, code=newcomer.code("register")))

    answers = at_once(acts)
    assert Counter(answer.rc for answer in answers) == {0: 1, 10001: 6}
    assert len(all_items(stack)["UsersTable"]) == (7 if answers[-1].rc == 0 else 6)


def test_a_rename_does_not_overwrite_an_account_made_meanwhile(stack):
    stack.apply(SETTINGS)
    ann = signed_up(stack, "ann@example.com")
    ann.ask_contact_code("new@example.com").ok()
    code = ann.last_code()
    rival = Device(stack, Account("new@example.com", "verified"))
    rivals_code = rival.code("register")
    with overtaken_by(stack, lambda: rival.register(code=rivals_code).ok()):
        assert ann.with_password("setContact", code=code).rc == 10001
