"""What a password proof proves, under both schemes and under `signed-time` alone."""

import pytest

from saltgate_auth.schemes.signed_time import SignedTime
from tests.support.wire import BASE, Account, Device, Key, all_items, b64, new_user


def log_in_with(device, header=None, **claims):
    proof = device.proof("login", header=header, **claims)
    return device.call("login", {**device.account.named, **proof})


def test_a_wrong_password_gets_no_session(stack, owner):
    answer = owner.login("wrong password")
    assert (answer.rc, answer.status, answer.data) == (30001, 401, {"serverTime": owner.now()})
    assert len(all_items(stack)["TokensTable"]) == 1


def test_a_password_does_not_expire(stack, owner, clock):
    clock.advance(10 * 366 * 86400)
    stack.sweep()
    assert owner.login().rc == 0


def test_an_unknown_account_is_answered_as_a_wrong_password_is(stack, owner):
    real, unknown = owner.another(), Device(stack, Account("nobody", owner.account.app))
    for _ in range(7):
        assert real.login("wrong password") == unknown.login("wrong password")


@pytest.mark.parametrize("alg", [None, "Ed25519"])
def test_a_recorded_login_is_worthless(stack, owner, alg):
    recorded = owner.another(alg=alg).prepare_login()
    recorded.send().ok()
    assert (recorded.send().rc, recorded.send().status) == (30003, 401)
    assert len(all_items(stack)["TokensTable"]) == 2


def test_a_recorded_proof_fails_under_a_fresh_dpop_header(owner):
    body = {**owner.account.named, **owner.proof("login")}
    owner.call("login", body).ok()
    assert owner.call("login", body).rc == 30003


def test_a_proof_that_was_refused_cannot_be_used_later(owner, clock):
    stranger = owner.another(alg=None)
    for _ in range(5):
        stranger.login("wrong password")
    recorded = stranger.prepare_login()
    assert recorded.send().rc == 30004
    clock.advance(2)
    assert recorded.send().rc == 30003


@pytest.mark.parametrize(("skew", "rc"), [(-61, 30002), (-60, 0), (60, 0), (61, 30002)])
def test_a_proof_works_within_a_minute_either_way(phone, skew, rc):
    answer = log_in_with(phone, iat=phone.now() + skew)
    assert answer.rc == rc
    assert rc == 0 or answer.data == {"serverTime": phone.now()}


def test_a_proof_from_a_fast_clock_stays_spent_while_it_is_in_time(stack, phone, clock):
    device = phone.another(alg=None)
    body = {**device.account.named, **device.proof("login", iat=device.now() + 55)}
    device.call("login", body).ok()
    clock.advance(70)
    stack.sweep()
    assert device.call("login", body).rc == 30003


def test_a_proof_refused_as_early_does_not_work_when_its_time_comes(stack, phone, clock):
    device = phone.another(alg=None)
    body = {**device.account.named, **device.proof("login", iat=device.now() + 600)}
    assert device.call("login", body).rc == 30002
    clock.advance(600)
    stack.sweep()
    assert device.call("login", body).rc == 30003


def test_a_proof_is_for_one_url_and_one_device(phone):
    faults = [
        {"htu": f"{BASE}/deleteAccount"},
        {"htu": "https://elsewhere.example/login"},
        {"jkt": None},
        {"jkt": Key().thumbprint},
    ]
    assert [log_in_with(phone, **claims).rc for claims in faults] == [30005] * len(faults)
    assert log_in_with(phone.another(alg=None), jkt=phone.id).rc == 30005


def test_a_malformed_proof_is_refused_and_is_no_guess(phone):
    faults = [
        {"header": {"alg": "none"}},
        {"header": {"alg": "HS256"}},
        {"header": {"alg": "ES256"}},
        {"header": {"alg": None}},
        {"header": {"typ": "dpop+jwt"}},
        {"header": {"typ": None}},
        {"header": {"crit": ["exp"], "exp": 1}},
        {"jti": "x" * 15},
        {"jti": "x" * 129},
        {"jti": None},
        {"iat": None},
        {"iat": "now"},
        {"iat": 1e300},
        {"htu": None},
        {"padding": "x" * 9000},
    ]
    for fault in faults:
        assert log_in_with(phone, **fault).rc == 30005, fault
    phone.login().ok()


def test_eddsa_is_another_name_for_ed25519(phone):
    assert log_in_with(phone, header={"alg": "EdDSA"}).rc == 0


def test_a_key_in_the_proof_itself_is_ignored(phone):
    intruder = Key()
    proof = intruder.jws(
        {"typ": "saltgate-proof+jwt", "jwk": intruder.jwk},
        {"htu": f"{BASE}/login", "iat": phone.now(), "jti": "x" * 16, "jkt": phone.id},
    )
    assert phone.call("login", {**phone.account.named, "proof": proof}).rc == 30001


def test_the_decoy_key_opens_no_account(stack, monkeypatch):
    device = Device(stack, Account("nobody"))
    monkeypatch.setattr(SignedTime, "decoy_verifier", device.account.key().jwk["x"])
    assert device.login().rc == 30001


def test_checks_come_in_the_order_of_the_protocol(phone):
    phone.lock()
    stranger, late = phone.another(), phone.now() - 100

    def attempt(device, password="wrong password", fields=None, **claims):
        proof = device.proof("login", password, **claims)
        return device.call("login", {**device.account.named, **proof, **(fields or {})}).rc

    assert attempt(stranger, fields={"deviceName": 5}, htu="nowhere", iat=late) == 50001
    assert attempt(stranger, htu="nowhere", iat=late) == 30005
    assert attempt(stranger, iat=late) == 30002
    assert attempt(stranger) == 40002
    used = b64(b"one jti, used twice")
    assert attempt(phone, phone.account.password, jti=used) == 0
    assert [attempt(phone, jti=used) for _ in range(6)] == [30001] * 5 + [30004]


def test_an_app_that_changes_scheme_does_not_mix_up_credentials(make_stack):
    stack = make_stack(Apps="demo-hmac:hmac-time")
    device = new_user(stack, app="demo-hmac")
    stack.services.parameters.apps["demo-hmac"] = "signed-time"
    stack.services.app_settings.forget()

    assert len(device.get_salt().ok()["salt"]) == 32
    proof = Device(stack, Account(), alg=None).proof("login")
    assert device.call("login", {**device.account.named, **proof}, dpop=None).rc == 30001


def test_a_device_name_is_kept_as_text_within_its_limit(phone):
    name = "<script>alert(1)</script>\x1b[2J 小明的手机"
    phone.login(deviceName=name).ok()
    assert phone.with_token("devices").ok()["devices"][0]["deviceName"] == name
    assert phone.login(deviceName="x" * 128).rc == 0
    assert phone.login(deviceName="x" * 129).rc == 50001
