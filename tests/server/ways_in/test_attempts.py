"""A login that has paused, while the account or the settings change and strangers interfere."""

import pytest

from saltgate_auth.errors import WrongTime
from tests.support import authenticator as auth
from tests.support.code_login import by_code, log_in, paused, sent_code, visitor
from tests.support.hooks import overtaken_by
from tests.support.provider import MockProvider, provider_table
from tests.support.wire import new_user

ANN, TOM = "ann@example.com", "tom@example.com"


def at_contact(provider, device):
    return paused(log_in(device, provider=provider.other.offer(device, "other")), "contact")


def contact_code(device, attempt, address):
    return sent_code(device, purpose="contact", attempt=attempt, contact=address)


def at_link(provider, device, address):
    attempt = at_contact(provider, device)
    code = contact_code(device, attempt, address)
    return paused(log_in(device, attempt=attempt, code=code), "link")


def test_another_accounts_mailbox_does_not_pass_the_lock(stack, provider):
    joy, tom = new_user(stack, "joy", "notes"), visitor(stack, TOM, "notes")
    by_code(tom).ok()
    attempt = at_link(provider, tom, TOM)
    joy.with_password("addLink", provider=provider.other.offer(joy, "other", "link")).ok()
    joy.lock()
    code = sent_code(tom, purpose="login", account=TOM, attempt=attempt)
    paused(by_code(tom, code, attempt=attempt), "factor")


@pytest.mark.parametrize("change", ["dropped", "replaced"])
def test_it_ends_with_its_provider(stack, provider, change):
    ann = visitor(stack, ANN, "notes")
    attempt = at_contact(provider, ann)
    table = provider_table("notes", "other", "oidc", provider.url) * (change == "replaced")
    stack.apply(f"[apps.notes]\n{table}", provider.environ)
    assert log_in(ann, attempt=attempt, skip=True).data == {"reason": "attempt"}


def test_it_ends_with_login_by_code(stack):
    ann = visitor(stack, ANN, "terms")
    attempt = paused(by_code(ann), "signUp")
    stack.apply("[apps.terms]")
    assert log_in(ann, attempt=attempt).data == {"reason": "method"}


def test_further_steps_do_not_make_it_last_longer(stack, clock):
    ann = visitor(stack, ANN, "terms")
    attempt = paused(by_code(ann), "signUp")
    clock.advance(599)
    paused(log_in(ann, attempt=attempt), "signUp")
    clock.advance(1)
    assert log_in(ann, attempt=attempt).data == {"reason": "attempt"}


def test_the_step_factor_binds_it_to_the_device(stack, provider):
    for name in ("joy", "mia"):
        owner = new_user(stack, name, "notes")
        owner.set_contact(ANN).ok()
    app, phone = auth.set_totp(owner), visitor(stack, ANN, "notes", alg=None)
    attempt, laptop = paused(by_code(phone), "account"), phone.another()
    paused(log_in(laptop, attempt=attempt, userId=owner.session["userId"]), "factor")
    assert log_in(phone.another(), attempt=attempt, totp=app.next_code()).rc == 40005


def test_a_change_to_an_account_ends_the_step_link(stack, provider):
    joy = new_user(stack, "joy", "notes")
    joy.set_contact(ANN).ok()
    attempt = at_link(provider, joy, ANN)
    joy.change_password("second password").ok()
    assert joy.login(attempt=attempt).data == {"reason": "attempt"}


def test_a_provider_with_no_link_is_no_login_at_the_step_link(stack, provider, ann):
    attempt = at_link(provider, ann, ANN)
    answer = log_in(ann, attempt=attempt, provider=provider.offer(ann))
    assert answer.data == {"reason": "otherAccount"}


def test_the_step_contact_takes_few_guesses(stack, provider):
    ann = visitor(stack, ANN, "club")
    attempt = at_contact(provider, ann)
    code = contact_code(ann, attempt, ANN)

    def guess():
        return log_in(ann, attempt=attempt, code="x").rc

    assert [guess() for _ in range(4)] == [40005] * 4
    with overtaken_by(stack, guess):
        assert log_in(ann, attempt=attempt, code=code).rc == 30004


def test_the_step_contact_sends_few_codes(stack, provider, clock):
    def ask(attempt, address):
        clock.advance(30)
        return ann.call("sendCode", {"purpose": "contact", "attempt": attempt, "contact": address})

    ann = visitor(stack, ANN, "club")
    attempt = at_contact(provider, ann)
    assert [ask(attempt, f"{n}@example.com").rc for n in range(11)] == [0] * 10 + [30004]
    assert [ask(at_contact(provider, ann), ANN).rc for _ in range(11)] == [0] * 10 + [30004]


def test_a_recorded_header_uses_up_no_guess_at_a_code(stack):
    ann = visitor(stack, ANN, "notes")
    code = sent_code(ann)
    recorded = ann.prepare("login", ann.account.named | {"code": "x"})
    assert [recorded.send().rc for _ in range(6)] == [40005] + [30003] * 5
    assert by_code(ann, code).rc == 0


def test_a_recorded_header_uses_up_no_guess_in_a_step(stack, provider):
    ann = visitor(stack, ANN, "club")
    attempt = at_contact(provider, ann)
    recorded = ann.prepare("login", {"attempt": attempt, "code": "x"})
    assert [recorded.send().rc for _ in "12"] == [40005, 30003]


def test_a_stale_header_neither_starts_nor_continues_one(stack, provider):
    ann = visitor(stack, ANN, "terms")
    attempt, code = paused(by_code(ann), "signUp"), sent_code(ann)
    for fields in ({"attempt": attempt}, {"code": code}, {"provider": provider.offer(ann)}):
        stale = ann.dpop("login", iat=ann.now() - 3600)
        assert ann.call("login", ann.account.named | fields, dpop=stale).rc == WrongTime.rc


def test_a_change_to_an_account_ends_the_step_account(stack):
    for name in ("joy", "mia"):
        owner = new_user(stack, name, "notes")
        owner.set_contact(ANN).ok()
    ann = visitor(stack, ANN, "notes")
    attempt = paused(by_code(ann), "account")
    owner.change_password("second password").ok()
    assert log_in(ann, attempt=attempt, userId=owner.session["userId"]).rc == 40005


@pytest.mark.parametrize("what", ["codes", "accounts"])
def test_they_count_against_the_askers_address(make_stack, clock, what):
    def one_more(number):
        device = visitor(stack, ANN, "notes")
        attempt = paused(log_in(device, provider=mock.native(device, sub=number)), "contact")
        if what == "accounts":
            return log_in(device, attempt=attempt, skip=True)
        return device.call("sendCode", {"purpose": "contact", "attempt": attempt, "contact": ANN})

    stack = make_stack(AddressLimit=2)
    with MockProvider(clock) as mock:
        stack.apply(f"[apps.notes]\n{mock.settings('notes')}", mock.environ)
        assert [one_more(number).rc for number in "123"] == [0, 0, 30004]
