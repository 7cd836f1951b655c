"""An answer counts only if all of it is right: its challenge, origin, flags and signature."""

import base64
import json

import pytest

from tests.support.authenticator import (
    BACKED_UP,
    EDDSA,
    PRESENT,
    RS256,
    VERIFIED,
    Passkey,
    add_passkey,
    factors,
    log_in_with,
    passkey_login,
    passkey_options,
)
from tests.support.hooks import WRITES, calls_made
from tests.support.wire import Account, Device, b64, new_user

ANDROID = "android:apk-key-hash:" + b64(bytes(range(32)))
FOREIGN = ["https://example.com", "http://localhost.example.com", "http://a.localhost", "null", ""]
FALSE_PARTS = [({"origin": origin}, 30005) for origin in [*FOREIGN, ANDROID]]
FALSE_PARTS += [
    ({"crossOrigin": True}, 30005),
    ({"topOrigin": "https://example.com"}, 30005),
    ({"challenge": b64(bytes(48))}, 30005),
    ({"challenge": ""}, 30005),
    ({"rp_id": "example.com"}, 30001),
    ({"type": "payment.get"}, 30001),
    ({"flags": PRESENT}, 30001),
    ({"flags": VERIFIED}, 30001),
    ({"flags": PRESENT | VERIFIED | BACKED_UP}, 30001),
]


class Ceremony:
    """One purpose: how to get its options, answer them, and hand the answer in."""

    def __init__(self, purpose, device, passkey):
        self.purpose, self.device, self.passkey = purpose, device, passkey

    def answer(self, options=None, **falsified):
        options = options or passkey_options(self.device, self.purpose)
        if self.purpose == "register":
            return Passkey().create(options, **falsified)
        return self.passkey.get(options, **falsified)

    def send(self, answer, device=None):
        device = device or self.device
        if self.purpose == "login":
            return log_in_with(device, answer).rc
        if self.purpose == "register":
            return device.with_password("addPasskey", passkey=answer).rc
        return device.with_token("setDeviceLock", {"enabled": False, "passkey": answer}).rc


@pytest.fixture(params=["register", "login", "confirm"])
def ceremony(request, phone, passkey):
    return Ceremony(request.param, phone, passkey)


def test_an_answer_with_one_false_part_is_refused(ceremony):
    for falsified, rc in FALSE_PARTS:
        assert ceremony.send(ceremony.answer(**falsified)) == rc, falsified
    assert ceremony.send(ceremony.answer()) == 0


def test_a_challenge_works_once_for_five_minutes(ceremony, clock):
    options, late = (passkey_options(ceremony.device, ceremony.purpose) for _ in "12")
    assert ceremony.send(ceremony.answer(options)) == 0
    clock.advance(299)
    assert ceremony.send(ceremony.answer(options)) == 30003
    fresh = passkey_options(ceremony.device, ceremony.purpose)
    clock.advance(2)
    assert ceremony.send(ceremony.answer(late)) == 30005
    clock.advance(297)
    assert ceremony.send(ceremony.answer(fresh)) == 0


def test_a_challenge_is_for_its_purpose_app_and_device(stack, ceremony):
    phone, purpose = ceremony.device, ceremony.purpose
    elsewhere = new_user(stack, app="demo-hmac")
    add_passkey(elsewhere)
    elsewhere.key, elsewhere.id = phone.key, phone.id
    foreign = [passkey_options(phone, one) for one in {"register", "login", "confirm"} - {purpose}]
    foreign += [passkey_options(one.logged_in(), purpose) for one in (elsewhere, phone.another())]
    for options in foreign:
        own = passkey_options(phone, purpose)
        assert ceremony.send(ceremony.answer(own | {"challenge": options["challenge"]})) == 30005
    keyless = phone.another(alg=None).logged_in()
    assert ceremony.send(ceremony.answer(), keyless) in (30005, 40006)


def test_a_used_challenge_cannot_be_spelled_anew(phone, passkey):
    options = passkey_options(phone, "login")
    log_in_with(phone, passkey.get(options)).ok()
    for suffix in ("=", "==", "A", "AA", "\n"):
        answer = passkey.get(options, challenge=options["challenge"] + suffix)
        assert log_in_with(phone, answer).rc in (30003, 30005, 50001), suffix


def test_a_passkey_opens_no_other_app(stack, phone, passkey):
    namesake = new_user(stack, app="demo-hmac")
    add_passkey(namesake)
    assert passkey_login(namesake, passkey).rc == 30001


def test_a_signature_of_another_answer_is_wrong(phone, passkey):
    for purpose in ("login", "confirm"):
        ceremony = Ceremony(purpose, phone, passkey)
        answer = ceremony.answer()
        answer["response"]["signature"] = ceremony.answer()["response"]["signature"]
        assert ceremony.send(answer) == 30001


def test_a_key_that_anyone_could_sign_for_or_nobody_is_not_added(phone):
    edwards, rsa = Passkey(EDDSA).public_key(), Passkey(RS256).public_key()
    keys = {
        "the neutral point": edwards | {-2: b"\1" + bytes(31)},
        "off Ed25519": edwards | {-2: b"\2" + bytes(31)},
        "off P-256": Passkey().public_key() | {-3: bytes(32)},
        "1,024 bits": rsa | {-1: bytes(128) + rsa[-1][128:]},
        "too long to store": rsa | {-1: rsa[-1] * 5},
        "the exponent 1": rsa | {-2: b"\1"},
        "PS256, which is not offered": rsa | {3: -37},
        "an unknown algorithm": {1: 2, 3: -999},
    }
    for fault, key in keys.items():
        answer = Passkey().create(passkey_options(phone, "register"), key=key)
        assert phone.with_password("addPasskey", passkey=answer).rc == 30001, fault
    assert factors(phone) == []


def test_a_malformed_answer_is_refused_and_is_no_bug(ceremony):
    good = ceremony.answer()
    for answer in ("text", [], {}, good | {"response": {}}, good | {"response": None}):
        assert ceremony.send(answer) == 50001, answer
    wrong_types = json.dumps({"challenge": 1, "origin": []}).encode()
    values = [1, None, "é", *map(b64, (b"\xff", b"[" * 3000, b"\x81" * 3000, wrong_types))]
    signed = "attestationObject" if ceremony.purpose == "register" else "authenticatorData"
    for field, rc in (("clientDataJSON", 50001), (signed, 30001)):
        for value in values:
            answer = ceremony.answer()
            answer["response"][field] = value
            assert ceremony.send(answer) == rc, (field, value)


def test_a_key_that_counts_its_uses_may_not_go_back(phone, passkey):
    for passkey.count, rc in ((5, 0), (5, 30001), (0, 30001), (6, 0)):
        assert passkey_login(phone, passkey).rc == rc


def test_asking_for_a_login_challenge_writes_nothing(stack, phone):
    with calls_made(stack) as calls:
        passkey_options(Device(stack, Account(), alg=None), "login")
    assert not set(calls) & {*WRITES, "UpdateItem"}


def test_settings_allow_further_origins_and_each_passkey_keeps_its_domain(stack, phone, passkey):
    stack.apply(
        f"""
        [apps.demo]
        passkey_domain = "example.com"
        passkey_origins = ["https://app.example.com", "{ANDROID}"]
        """
    )
    assert passkey_options(phone, "register")["rp"]["id"] == "example.com"
    new = add_passkey(phone, Passkey(origin="https://app.example.com"))
    passkey_login(phone, new, origin=ANDROID).ok()
    assert passkey_login(phone, new, origin="https://blog.example.com").rc == 30005
    assert passkey_login(phone, passkey, origin=new.origin).rc == 30001
    passkey_login(phone, passkey, rp_id="localhost").ok()


def test_a_login_challenge_cannot_be_forged_from_a_real_one(phone, passkey):
    real = base64.urlsafe_b64decode(passkey_options(phone, "login")["challenge"] + "==")
    for place in range(0, len(real), 7):
        forged = real[:place] + bytes([real[place] ^ 1]) + real[place + 1 :]
        assert passkey_login(phone, passkey, challenge=b64(forged)).rc == 30005


def test_a_challenge_to_confirm_is_for_its_session_and_the_accounts_user_handle(phone, passkey):
    confirm = Ceremony("confirm", phone.another(alg=None).logged_in(), passkey)
    assert confirm.send(confirm.answer(), phone.another(alg=None).logged_in()) == 30005
    passkey.user_handle = b64(bytes(32))
    assert confirm.send(confirm.answer()) == 30001


def test_a_refusal_for_another_reason_uses_the_challenge_up(phone, passkey):
    browser = phone.another(alg=None)
    answer = passkey.get(passkey_options(browser, "login"))
    assert log_in_with(browser, answer, deviceName="x" * 200).rc == 50001
    assert log_in_with(browser, answer).rc == 30003


def test_an_id_or_a_name_that_is_too_long_is_not_added(phone):
    passkey = Passkey()
    for id_bytes, name_length, rc in ((1024, 1, 30001), (32, 129, 50001), (1023, 128, 0)):
        passkey.id = bytes(id_bytes)
        answer = passkey.create(passkey_options(phone, "register"))
        assert phone.with_password("addPasskey", passkey=answer, name="x" * name_length).rc == rc


def test_the_same_answer_again_is_a_replay(ceremony):
    answer = ceremony.answer()
    assert [ceremony.send(answer) for _ in "12"] == [0, 30003]


def test_the_count_of_uses_starts_where_it_was_when_the_key_was_added(phone):
    passkey = Passkey()
    passkey.count = 5
    assert passkey_login(phone, add_passkey(phone, passkey)).rc == 30001


def test_a_device_proof_beside_a_passkey_is_checked(phone, passkey):
    def from_an_hour_ago(route, body, token=None):
        header = phone.dpop(route, token, iat=phone.now() - 3600)
        return phone.call(route, body, token=token, dpop=header).rc

    login, confirm = (passkey.get(passkey_options(phone, one)) for one in ("login", "confirm"))
    assert from_an_hour_ago("passkeyOptions", {"purpose": "login", "bundleId": "demo"}) == 30002
    assert from_an_hour_ago("login", {"passkey": login}) == 30002
    assert from_an_hour_ago("deleteAccount", {"passkey": confirm}, phone.session["token"]) == 30002


def test_a_passkey_does_not_make_up_for_a_stale_token(phone, passkey):
    stale = phone.session["token"]
    phone.refresh().ok()
    answer = passkey.get(passkey_options(phone, "confirm"))
    assert phone.call("deleteAccount", {"passkey": answer}, token=stale).rc == 40004


def test_wrong_passkeys_count_toward_the_limit_on_an_address(make_stack):
    phone = new_user(make_stack(AddressLimit=2))
    right, forged, unknown = add_passkey(phone), Passkey(), Passkey()
    forged.id, forged.user_handle = right.id, right.user_handle
    caller = phone.another(address="198.51.100.7")
    answers = [passkey_login(caller, one).rc for one in (forged, unknown, forged, right)]
    assert answers == [30001, 30001, 30004, 0]
