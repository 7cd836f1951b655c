"""The authenticator app, as a way through device lock."""

import base64
from urllib.parse import parse_qs, unquote, urlsplit

from tests.support.authenticator import (
    STEP,
    factors,
    remove,
    set_totp,
    start_totp,
    totp,
    totp_login,
    verify_totp,
)
from tests.support.hooks import calls_made
from tests.support.wire import Account, Device, new_user


def test_the_test_authenticator_gives_the_codes_of_rfc_6238():
    secret = base64.b32encode(b"12345678901234567890").decode()
    assert [totp(secret, moment) for moment in (59, 1111111109)] == ["287082", "081804"]


def test_set_up_then_log_in_on_a_new_device(stack, owner):
    owner.set_contact().ok()
    app = start_totp(owner)
    assert (factors(owner), owner.me().ok()["deviceLock"]) == ([], False)
    assert owner.with_password("setTotp", "wrong", code=app.code()).rc == 30001
    assert owner.with_password("setTotp", code=app.wrong_code()).rc == 40005
    assert factors(owner) == []

    sent = len(stack.outbox)
    data = owner.with_password("setTotp", code=app.code()).ok()
    assert len(set(data["recoveryCodes"])) == 10
    assert owner.me().ok()["deviceLock"]
    assert {message["to"] for message in stack.outbox[sent:]} == {"joy@example.com"}

    laptop = owner.another()
    assert sorted(laptop.login().data["methods"]) == ["recoveryCode", "totp"]
    ticket = verify_totp(laptop, app.next_code()).ok()["ticket"]
    assert laptop.login("wrong", ticket=ticket).rc == 30001
    assert owner.another().login(ticket=ticket).rc == 40005
    assert {"pwd", "otp", "mfa"} <= set(laptop.logged_in(ticket=ticket).me().ok()["amr"])
    assert laptop.logged_in().me().ok()["amr"] == ["pwd"]
    (listed,) = factors(laptop)
    assert (listed["factorId"], listed["type"]) == (data["factorId"], "totp")
    assert listed["lastUsedAt"] == laptop.now()


def test_the_uri_is_one_that_apps_read_whatever_the_name(stack):
    phone = new_user(stack, "Zoë: a&b?c=d/#")
    data = phone.with_token("startTotp").ok()
    uri = urlsplit(data["uri"])
    query = parse_qs(uri.query)
    assert (uri.scheme, uri.netloc, uri.fragment) == ("otpauth", "totp", "")
    assert (query["secret"], query["issuer"]) == ([data["secret"]], ["demo"])
    assert query.keys() <= {"secret", "issuer", "algorithm", "digits", "period"}
    assert unquote(uri.path).endswith("a&b?c=d/#")
    assert len(base64.b32decode(data["secret"])) >= 20
    assert phone.with_token("startTotp").ok()["secret"] != data["secret"]


def test_set_up_needs_a_device_key_and_a_secret_of_this_account(stack, phone):
    browser = phone.another(alg=None).logged_in()
    assert browser.with_token("startTotp").rc == 40006
    foreign = start_totp(new_user(stack, "ann"))
    assert phone.with_password("setTotp", code=foreign.code()).rc == 40005
    assert browser.with_password("setTotp", code=start_totp(phone).code()).rc == 40006
    assert factors(phone) == []


def test_a_secret_that_waited_fifteen_minutes_cannot_be_confirmed(phone, clock):
    for seconds, rc in ((901, 40005), (899, 0)):
        app = start_totp(phone)
        clock.advance(seconds)
        assert phone.with_password("setTotp", code=app.code()).rc == rc


def test_only_the_session_that_began_a_set_up_can_finish_it(phone):
    app = start_totp(phone)
    assert phone.another().logged_in().with_password("setTotp", code=app.code()).rc == 40005


def test_a_code_is_good_for_one_step_either_way(phone, authenticator, clock):
    for steps, rc in ((-2, 40005), (2, 40005), (-1, 0), (0, 0), (1, 0)):
        clock.advance(5 * STEP)
        assert verify_totp(phone.another(), authenticator.code(steps)).rc == rc, steps


def test_each_step_works_once_and_set_up_uses_one(phone, authenticator, clock):
    assert verify_totp(phone.another(), authenticator.code()).rc == 40005
    code = authenticator.code(1)
    verify_totp(phone.another(), code).ok()
    assert verify_totp(phone.another(), authenticator.code(-1)).rc == 40005
    for _ in range(3):  # As long as the code is in the window.
        assert verify_totp(phone.another(), code).rc == 40005
        clock.advance(STEP)


def test_a_code_is_read_as_people_type_it(phone, authenticator):
    wide = str.maketrans("0123456789", "０１２３４５６７８９")
    for typed in (lambda c: f" {c[:3]} {c[3:]}\n", lambda c: c.translate(wide), lambda c: f"{c}."):
        verify_totp(phone.another(), typed(authenticator.next_code())).ok()


def test_it_gives_no_reset_ticket_and_needs_a_device_key(phone, authenticator):
    code = authenticator.next_code()
    assert verify_totp(phone, code, "reset").rc == 50001
    assert verify_totp(phone.another(alg=None), code).rc == 40006
    assert phone.another().verify("reset", code).rc == 40005
    ticket = verify_totp(phone, code).ok()["ticket"]
    assert phone.reset_password("new password", ticket).rc == 40005


def test_wrong_codes_are_limited_whichever_device_and_address_they_come_from(
    phone, authenticator, clock
):
    def guess(code):
        return verify_totp(phone.another(address=f"198.51.100.{next(numbers)}"), code).rc

    numbers = iter(range(99))
    for _ in range(2):
        assert [guess(authenticator.wrong_code()) for _ in range(5)] == [40005] * 5
        assert guess(authenticator.next_code()) == 30004
        clock.advance(3600)
    assert guess(authenticator.code()) == 30004
    phone.another().ticket("device", authenticator.recovery_codes[0])
    clock.advance(86_400)
    assert guess(authenticator.code()) == 0


def test_no_account_and_no_app_look_like_a_wrong_code(stack, phone, authenticator):
    callers = [phone.another(), new_user(stack, "ann").another(), Device(stack, Account("nobody"))]
    answers = [verify_totp(caller, authenticator.wrong_code()) for caller in callers]
    assert {(one.rc, one.info) for one in answers} == {(40005, answers[0].info)}


def test_a_new_app_replaces_the_old_one_only_once_it_is_confirmed(phone, authenticator):
    unconfirmed = start_totp(phone)
    assert verify_totp(phone.another(), unconfirmed.next_code()).rc == 40005
    totp_login(phone.another(), authenticator)
    new = set_totp(phone)
    assert [one["factorId"] for one in factors(phone)] == [new.factor_id]
    assert verify_totp(phone.another(), authenticator.next_code()).rc == 40005
    totp_login(phone.another(), new)


def test_removing_it_tells_the_contact_and_brings_sent_codes_back(stack, owner):
    owner.set_contact().ok()
    app, laptop = set_totp(owner), owner.another()
    ticket = verify_totp(laptop, app.next_code()).ok()["ticket"]
    assert remove(owner, app.factor_id, "wrong").rc == 30001
    assert remove(owner, "another").rc == 40006
    sent = len(stack.outbox)
    remove(owner, app.factor_id).ok()
    assert (factors(owner), len(stack.outbox)) == ([], sent + 1)
    assert laptop.login(ticket=ticket).rc == 40005
    assert verify_totp(laptop, app.next_code()).rc == 40005
    assert sorted(laptop.login().data["methods"]) == ["code", "recoveryCode"]
    laptop.logged_in(ticket=laptop.ticket("device"))


def test_turning_the_lock_off_removes_it(stack, phone, reachable, authenticator):
    phone.with_password("setDeviceLock", enabled=False).ok()
    assert "authenticator app was removed" in stack.outbox[-2]["text"]
    assert factors(phone) == []
    phone.lock()
    assert verify_totp(phone.another(), authenticator.next_code()).rc == 40005


def test_a_change_that_voids_the_recovery_codes_returns_new_ones(owner):
    owner.set_contact().ok()
    app = set_totp(owner)
    laptop = totp_login(owner.another(), app)

    def replaces(old, answer):
        new = answer.ok()["recoveryCodes"]
        assert owner.another().verify("device", old[0]).rc == 40005
        owner.another().verify("device", new[-1]).ok()
        return new

    codes = replaces(app.recovery_codes, laptop.change_password("second password"))
    codes = replaces(codes, owner.logged_in().with_password("removeDevice", deviceId=laptop.id))
    replaces(codes, owner.reset_password("third password", owner.ticket("reset")))


def test_wrong_set_up_codes_are_limited_too(phone):
    app = start_totp(phone)
    codes = [app.wrong_code()] * 5 + [app.code()]
    assert [phone.with_password("setTotp", code=code).rc for code in codes] == [40005] * 5 + [30004]


def test_a_change_of_password_voids_a_set_up_that_has_begun(phone):
    app = start_totp(phone)
    phone.change_password("second password").ok()
    assert phone.with_password("setTotp", code=app.code()).rc == 40005


def test_a_login_with_its_ticket_is_one_read_and_one_transaction(stack, phone, authenticator):
    laptop = phone.another()
    ticket = verify_totp(laptop, authenticator.next_code()).ok()["ticket"]
    with calls_made(stack) as calls:
        laptop.login(ticket=ticket).ok()
    assert calls == ["BatchGetItem", "TransactWriteItems"]
