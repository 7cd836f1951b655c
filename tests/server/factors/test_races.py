"""Parallel requests with one factor. `--dynamodb-local` takes them at once, and moto in turn."""

from functools import partial

from tests.server.test_races import outcomes
from tests.support.authenticator import (
    Passkey,
    add_passkey,
    factors,
    log_in_with,
    passkey_options,
    remove,
    set_totp,
    start_totp,
    verify_totp,
)
from tests.support.hooks import overtaken_by

RIVALS = 8


def test_one_request_uses_a_totp_step(phone, authenticator):
    code = authenticator.next_code()
    acts = (partial(verify_totp, phone.another(), code) for _ in range(RIVALS))
    assert outcomes(acts) == {0: 1, 40005: 5, 30004: RIVALS - 6}


def test_five_wrong_totp_codes_are_judged(phone, authenticator):
    acts = (
        partial(verify_totp, phone.another(), authenticator.wrong_code()) for _ in range(RIVALS)
    )
    assert outcomes(acts) == {40005: 5, 30004: RIVALS - 5}


def test_one_request_uses_a_login_challenge(phone, passkey):
    browser = phone.another(alg=None)
    options = passkey_options(browser, "login")
    acts = (partial(log_in_with, browser, passkey.get(options)) for _ in range(RIVALS))
    assert outcomes(acts) == {0: 1, 30003: RIVALS - 1}


def test_one_request_uses_a_challenge_to_confirm(phone, passkey):
    body = {"enabled": True, "passkey": passkey.get(passkey_options(phone, "confirm"))}
    acts = [partial(phone.with_token, "setDeviceLock", body)] * RIVALS
    assert outcomes(acts) == {0: 1, 30003: RIVALS - 1}


def test_one_request_uses_a_challenge_to_register(phone):
    options = passkey_options(phone, "register")
    answers = [Passkey().create(options) for _ in range(RIVALS)]
    acts = (partial(phone.with_password, "addPasskey", passkey=one) for one in answers)
    assert outcomes(acts) == {0: 1, 30003: RIVALS - 1}
    assert len(factors(phone)) == 1


def test_a_passkey_overtaken_by_its_removal_does_nothing(stack, phone):
    first, second = add_passkey(phone), add_passkey(phone)
    login = first.get(passkey_options(phone, "login"))
    confirmation = second.get(passkey_options(phone, "confirm"))
    with overtaken_by(stack, partial(remove, phone, first.factor_id)):
        assert log_in_with(phone, login).rc == 30001
    add_passkey(phone)
    with overtaken_by(stack, partial(remove, phone, second.factor_id)):
        assert phone.with_token("deleteAccount", {"passkey": confirmation}).rc == 30001


def test_two_removals_leave_the_last_factor_of_a_strict_app(stack, newcomer):
    first, second = add_passkey(newcomer), add_passkey(newcomer)
    rival = partial(remove, newcomer, first.factor_id)
    with overtaken_by(stack, rival):
        assert remove(newcomer, second.factor_id).rc == 40008
    assert len(factors(newcomer)) == 1


def test_a_password_overtaken_by_the_first_factor_sets_up_no_other(stack, newcomer):
    thief = newcomer.another().logged_in()
    app = start_totp(thief)
    with overtaken_by(stack, partial(add_passkey, newcomer)):
        assert thief.with_password("setTotp", code=app.code()).rc == 40003


def test_a_reset_overtaken_by_an_authenticator_app_fails(stack, reachable):
    thief = reachable.another()
    ticket = thief.ticket("reset")
    with overtaken_by(stack, partial(set_totp, reachable)):
        assert thief.reset_password("stolen", ticket).rc == 40005


def test_a_right_totp_code_overtaken_by_five_wrong_ones_is_not_judged(stack, phone, authenticator):
    code, wrong = authenticator.next_code(), authenticator.wrong_code()
    with overtaken_by(stack, lambda: [verify_totp(phone.another(), wrong) for _ in range(5)]):
        assert verify_totp(phone.another(), code).rc == 30004


def test_a_right_set_up_code_overtaken_by_five_wrong_ones_is_not_judged(stack, phone):
    app = start_totp(phone)
    guess = partial(phone.with_password, "setTotp", code=app.wrong_code())
    with overtaken_by(stack, lambda: [guess() for _ in range(5)]):
        assert phone.with_password("setTotp", code=app.code()).rc == 30004


def test_a_change_by_passkey_overtaken_by_a_logout_does_nothing(stack, phone, passkey):
    confirmation = passkey.get(passkey_options(phone, "confirm"))
    with overtaken_by(stack, partial(phone.with_token, "logout")):
        assert phone.with_token("deleteAccount", {"passkey": confirmation}).rc == 40003
