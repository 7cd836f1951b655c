"""Sent codes, and the tickets that /verifyCode trades them for."""

import pytest

from tests.support.wire import Account, Device, new_user

HOUR, DAY = 3600, 86400
NEVER = "0000000"


def test_a_code_works_once_for_one_purpose_and_one_account(stack, reachable):
    mia = new_user(stack, "mia")
    mia.set_contact("mia@example.com").ok()
    mia.code("device")
    code, reset_code = reachable.code("device"), reachable.code("reset")

    assert (len(code), len(reset_code)) == (6, 10)
    assert reachable.verify("reset", code).rc == 40005
    assert reachable.with_password("setContact", code=code).rc == 40005
    assert reachable.verify("contact", code).rc == 50001
    assert mia.verify("reset", reset_code).rc == 40005
    assert reachable.verify("device", code).ok()["expiresAt"] == reachable.now() + 300
    assert (reachable.verify("device", code).rc, reachable.verify("reset", reset_code).rc) == (
        40005,
        0,
    )


def test_a_new_code_replaces_the_last(reachable):
    old, new = reachable.code("reset"), reachable.code("reset")
    assert (reachable.verify("reset", old).rc, reachable.verify("reset", new).rc) == (40005, 0)


@pytest.mark.parametrize(("seconds", "rc"), [(299, 0), (300, 40005)])
def test_codes_and_tickets_expire_before_ttl_deletes_them(reachable, clock, seconds, rc):
    code = reachable.code("reset")
    clock.advance(seconds)
    assert reachable.verify("reset", code).rc == rc
    ticket = reachable.ticket("reset")
    clock.advance(seconds)
    assert reachable.reset_password("second password", ticket).rc == rc


def test_a_code_may_be_typed_as_people_type_it(reachable):
    full_width = str.maketrans("0123456789", "０１２３４５６７８９")
    for retype in (
        lambda code: f" {code[:3]} {code[3:]}\n",
        lambda code: f"{code[:3]}-{code[3:]}\u200b",
        lambda code: f"{code[:3]}\u3000－{code[3:]}".translate(full_width),
    ):
        assert reachable.verify("device", retype(reachable.code("device"))).rc == 0
    assert {reachable.verify("device", typed).rc for typed in (" - ", "1" * 129, 123456)} == {50001}


def test_five_wrong_codes_an_hour_and_ten_a_day_across_resends(reachable, clock):
    def guess(times):
        return [reachable.another().verify("reset", NEVER).rc for _ in range(times)]

    assert guess(5) == [40005] * 5
    laptop = reachable.another()
    assert laptop.verify("device", laptop.code("device")).data == {"retryAfter": HOUR - 60}
    clock.advance(HOUR)
    assert guess(6) == [40005] * 5 + [30004]
    clock.advance(HOUR)
    assert laptop.verify("reset", laptop.code("reset")).rc == 30004
    clock.advance(DAY)
    assert laptop.verify("reset", laptop.code("reset")).rc == 0


def test_one_message_a_minute_for_each_purpose_and_ten_a_day(stack, reachable, clock):
    assert [reachable.ask_code(purpose).rc for purpose in ("reset", "device")] == [0, 0]
    clock.advance(59)
    assert reachable.ask_code("reset").data == {"retryAfter": 1}
    for _ in range(7):
        reachable.code("reset")
    clock.advance(HOUR)
    assert reachable.ask_code("device").rc == 30004
    assert reachable.logged_in().ask_contact_code("other@example.com").rc == 30004
    assert len(stack.outbox) == 10
    clock.advance(DAY)
    assert reachable.code("device")


def test_an_address_is_asked_to_confirm_ten_times_a_day_whoever_asks(stack, reachable, clock):
    mia = new_user(stack, "mia")
    for _ in range(9):
        clock.advance(60)
        mia.ask_contact_code("JOY@example.com").ok()
    assert new_user(stack, "kai").ask_contact_code("joy@example.com").rc == 30004
    assert len(stack.outbox) == 10
    assert reachable.another().code("reset")


def test_strangers_get_a_contact_ten_codes_a_day_across_its_accounts(stack, reachable):
    mia = new_user(stack, "mia")
    mia.set_contact("joy@example.com").ok()
    for device in [reachable, mia] * 5:
        device.another().code("reset")
    sent = len(stack.outbox)
    assert (mia.another().ask_code("device").rc, len(stack.outbox)) == (0, sent)


def test_the_recipients_quota_does_not_show_whose_contact_it_is(stack, reachable, clock):
    for _ in range(10):
        reachable.another().code("reset")
    assert new_user(stack, "mia").ask_contact_code("joy@example.com").rc == 0
    assert "confirm this contact" in stack.outbox[-1]["text"]


def test_asking_and_guessing_show_nothing_about_the_account(stack, reachable, clock):
    new_user(stack, "no contact")
    strangers = [Device(stack, Account(name)) for name in ("joy", "no contact", "nobody")]

    def alike(act):
        clock.slept.clear()
        first, *others = map(act, strangers)
        assert others == [first, first]
        assert clock.slept in ([], [pytest.approx(0.3)] * 3)
        return first.rc, bool(clock.slept)

    assert [alike(lambda one: one.ask_code("reset")) for _ in "12"] == [(0, True), (30004, False)]
    guesses = [alike(lambda one: one.verify("reset", NEVER))[0] for _ in range(6)]
    assert guesses == [40005] * 5 + [30004]
    assert len(stack.outbox) == 2


def test_a_missing_device_key_spends_nothing(reachable):
    keyless, code = reachable.another(alg=None), reachable.code("device")
    assert {keyless.verify("device", code).rc for _ in range(6)} == {40006}
    assert reachable.verify("device", code).rc == 0

    recovery, code = reachable.lock(), reachable.code("reset")
    assert [keyless.verify("reset", one).rc for one in (code, recovery[0])] == [40006] * 2
    assert [reachable.verify("reset", one).rc for one in (code, recovery[0])] == [0, 0]


CHANGES = {
    "password": lambda phone: phone.change_password("second password", keepSessions=True).ok(),
    "contact": lambda phone: phone.set_contact("new@example.com").ok(),
    "lock": lambda phone: phone.lock(),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_voids_what_was_sent_before_it(reachable, change):
    ticket, code = reachable.ticket("reset"), reachable.code("reset")
    CHANGES[change](reachable)
    assert reachable.verify("reset", code).rc == 40005
    assert reachable.reset_password("taken over", ticket).rc == 40005
