"""Many people behind one address: a right code always works, and guessing gains nothing."""

import pytest

from saltgate_auth.store.transaction import Transaction
from tests.support.hooks import timing_out
from tests.support.sign_up import SETTINGS
from tests.support.wire import Account, Device, new_user

LIMIT, ELSEWHERE = 3, "198.51.100.7"


@pytest.fixture
def stack(make_stack):
    made = make_stack(AddressLimit=LIMIT)
    made.apply(SETTINGS)
    return made


def use_up_the_address(stack):
    answers = [Device(stack, Account(f"nobody {n}")).login().rc for n in range(LIMIT + 1)]
    assert answers == [30001] * LIMIT + [30004]


@pytest.mark.parametrize("app", ["demo", "verified"])
def test_a_class_of_200_signs_up_and_logs_in_at_the_defaults(make_stack, monkeypatch, app):
    """Four pupils stand for them: each is counted as fifty would be."""
    stack, tally = make_stack(), Transaction.tally
    stack.apply(SETTINGS)

    def fifty_times(tx, key):
        count, expires = tally(tx, key)
        return 50 * count, expires

    monkeypatch.setattr(Transaction, "tally", fifty_times)
    pupils = [Device(stack, Account(f"pupil{n}@example.com", app)) for n in range(4)]
    codes = [None] * 4
    if app == "verified":
        for _ in "12":  # Everyone also presses "Send again".
            stack.services.clock.advance(60)
            codes = [pupil.ask_code("register").ok() or pupil.last_code() for pupil in pupils]
    for pupil, code in zip(pupils, codes, strict=True):
        pupil.register(code=code).ok()
    assert pupils[0].login("fifty typing errors").rc == 30001
    for pupil in pupils:
        pupil.get_salt().ok()
        pupil.login().ok()
    more = [Device(stack, Account(f"more{n}@example.com", app)) for n in range(7)]
    assert [one.ask_code("register").rc for one in more][-1] == 30004


@pytest.mark.parametrize("alg", ["Ed25519", None])
def test_a_sign_up_code_and_its_login_pass_a_used_up_address(stack, alg):
    pupil = Device(stack, Account("pia@example.com", "verified"), alg)
    code = pupil.code("register")
    use_up_the_address(stack)
    assert pupil.register(code="000000" if code != "000000" else "1").rc == 30004
    pupil.register(code=code).ok()
    assert (pupil.get_salt().rc, pupil.login().rc) == (0, 0)


def test_the_others_there_do_not_learn_of_that_account(stack):
    pupil = Device(stack, Account("pia@example.com", "verified"))
    pupil.register(code=pupil.code("register")).ok()
    use_up_the_address(stack)
    assert {pupil.another(alg=alg).get_salt().rc for alg in ("Ed25519", None)} == {30004}
    stack.services.clock.advance(600)
    use_up_the_address(stack)
    assert pupil.get_salt().rc == 30004


@pytest.mark.parametrize(("purpose", "alg"), [("device", "Ed25519"), ("reset", None)])
def test_a_sent_code_and_its_login_pass_a_used_up_address(stack, purpose, alg):
    owner = new_user(stack, address=ELSEWHERE)
    owner.set_contact().ok()
    laptop = owner.another(alg=alg)
    code = laptop.code(purpose)
    use_up_the_address(stack)
    ticket = laptop.ticket(purpose, code)
    if purpose == "reset":
        laptop.reset_password("second password", ticket).ok()
    laptop.login(ticket=ticket if purpose == "device" else None).ok()


@pytest.mark.parametrize("alg", ["Ed25519", None])
def test_guesses_from_a_used_up_address_are_few_and_show_no_account(stack, alg):
    owner = new_user(stack, address=ELSEWHERE)
    owner.set_contact().ok()
    owner.lock()
    guessers = [Device(stack, Account(name), alg) for name in ("joy", "nobody")]
    for one in guessers:
        one.ask_code("reset").ok()
    code = owner.last_code()
    use_up_the_address(stack)
    if alg is None:
        assert guessers[0].verify("reset", code).rc == 40006
    heard = [[one.verify("reset", "0").info for _ in range(6)] for one in guessers]
    assert heard[0] == heard[1]
    assert ["wrong codes" in info for info in heard[0]] == [False] * 5 + [True]
    assert guessers[0].verify("reset", code).rc == 30004


def test_a_used_up_address_cannot_guess_where_no_code_was_asked_for(stack):
    owner = new_user(stack, address=ELSEWHERE)
    owner.set_contact().ok()
    use_up_the_address(stack)
    assert {owner.another().verify("reset", "0").rc for _ in range(6)} == {30004}
    assert owner.another(address=ELSEWHERE).ticket("reset")


def test_a_sign_up_code_in_another_browser_blocks_nobody(make_stack):
    stack = make_stack()
    stack.apply(SETTINGS)
    asker = Device(stack, Account("pia@example.com", "verified"))
    code, other = asker.code("register"), asker.another()
    assert "where you asked for it" in stack.outbox[-1]["text"]
    assert {other.register(code=code).data["reason"] for _ in range(6)} == {"notAsked"}
    stack.services.clock.advance(60)
    with timing_out(stack, "ses", connected=False):
        assert asker.ask_code("register").rc == 20002
    asker.register(code=code).ok()
