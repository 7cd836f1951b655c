"""/sendCode to a new contact, /setContact, and what is delivered."""

import re
from urllib.parse import parse_qs

import pytest

from saltgate_auth.delivery import contacts, messages
from saltgate_auth.errors import BadRequest
from saltgate_auth.settings.apps import App
from tests.support.hooks import before_each_call, timing_out
from tests.support.wire import new_user


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("+44 (0)7911 123456", "+447911123456"),
        ("+44 7911-123456", "+447911123456"),
        ("\u202a+1 (415) 555\u20110132\u202c", "+14155550132"),
        ("＋８６ １３８ ００１３ ８０００", "+8613800138000"),
        (" Joy+app@Example.COM ", "Joy+app@example.com"),
        ("+۹۸۹۱۲۳۴۵۶۷۸۹", "+989123456789"),
        ("+81 90ー1234ー5678", "+819012345678"),
        ("+52 1 55 1234 5678", "+525512345678"),
        ("+39 06 6988 4857", "+390669884857"),
        ("tel:+44-7911-123456", "+447911123456"),
        ("Ana <ana@example.org>", "ana@example.org"),
        ('"Diaz, Ana" <ana@example.org>', "ana@example.org"),
        ("<ana@example.org>", "ana@example.org"),
        ("MAILTO:ana%2Bapp@example.org?subject=Hello", "ana+app@example.org"),
        ("o’neil@example.org", "o'neil@example.org"),
        ("joy@bücher.example", "joy@xn--bcher-kva.example"),
    ],
)
def test_contacts_are_taken_as_people_type_them(typed, stored):
    assert contacts.normalize(typed) == stored


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("07911 123456", "country code"),
        ("+44 79", "digits"),
        ("+999 123456789", "country code"),
        ("+1 800 FLOWERS", "number"),
        ("joy@example.com\r\nBcc: mia@example.com", "one line"),
        ("joy@example.com\n", "one line"),
        ("joy@example.com, mia@example.com", "e-mail"),
        ("joy@example.com, Mia <mia@example.com>", "e-mail"),
        ("mailto:joy@example.com%0ABcc:mia@example.com", "e-mail"),
        ("joy@", "e-mail"),
        ("张三@example.com", "ASCII"),
        ("", "e-mail"),
        ("x" * 400, "320"),
    ],
)
def test_a_contact_that_cannot_be_reached_is_refused(typed, cause):
    with pytest.raises(BadRequest, match=cause):
        contacts.normalize(typed)


def test_a_contact_counts_only_once_it_is_confirmed(stack, owner):
    assert owner.call("sendCode", {"purpose": "contact", "contact": "a@example.com"}).rc == 40003
    assert owner.ask_contact_code("07911 123456").rc == 50001
    owner.ask_contact_code("+44 (0)7911 123456").ok()
    code = owner.last_code()
    assert owner.me().ok()["contact"] is None
    owner.ask_code("reset").ok()
    assert [message["to"] for message in stack.outbox] == ["+447911123456"]

    assert owner.with_password("setContact", "wrong password", code=code).rc == 30001
    assert owner.with_password("setContact", code="x" + code).rc == 40005
    assert owner.with_password("setContact", code=code).ok() == {"contact": "+447911123456"}
    assert owner.me().ok()["contact"] == "+447911123456"
    assert owner.with_password("setContact", code=code).rc == 40005


def test_a_code_confirms_only_the_contact_that_it_went_to(phone, clock):
    phone.ask_contact_code("mine@example.com").ok()
    mine = phone.last_code()
    clock.advance(60)
    phone.ask_contact_code("not-mine@example.com").ok()
    assert phone.last_code() == mine or phone.with_password("setContact", code=mine).rc == 40005


def test_text_messages_are_transactional_and_mail_comes_from_the_sender(make_stack, clock):
    stack, sent = make_stack(EmailSender="login@example.org"), {}
    phone = new_user(stack)

    def keep(_, request):
        sent.update(parse_qs(request.body))

    with before_each_call(stack, keep, "ses"), before_each_call(stack, keep, "sns"):
        phone.ask_contact_code("joy@example.com").ok()
        clock.advance(60)
        phone.ask_contact_code("+447911123456").ok()
    assert sent["Source"] == ["login@example.org"]
    assert sent["MessageAttributes.entry.1.Value.StringValue"] == ["Transactional"]


@pytest.mark.parametrize(
    ("parameters", "contact", "rc", "named"),
    [
        ({"EmailSender": ""}, "joy@example.com", 20002, "EmailSender"),
        ({"SmsCountryCodes": ""}, "+447911123456", 20002, "SmsCountryCodes"),
        ({"SmsCountryCodes": "1,86"}, "+447911123456", 50001, "SmsCountryCodes"),
        ({"SmsCountryCodes": "1,44"}, "+447911123456", 0, ""),
    ],
)
def test_a_closed_channel_names_its_parameter(make_stack, parameters, contact, rc, named):
    stack = make_stack(**parameters)
    answer = new_user(stack).ask_contact_code(contact)
    assert (answer.rc, len(stack.outbox)) == (rc, 0 if rc else 1)
    assert named in answer.info


def test_a_country_taken_off_the_list_gets_no_more_messages(stack, phone):
    phone.set_contact("+447911123456").ok()
    stack.services.parameters.sms_countries = frozenset({"1"})
    assert phone.ask_code("reset").rc == 20002
    assert len(stack.outbox) == 1


def test_a_failed_delivery_is_reported_and_costs_no_quota(stack, reachable):
    with timing_out(stack, "ses", connected=False):
        assert {reachable.ask_code("reset").rc for _ in range(11)} == {20002}
    assert reachable.ask_code("reset").rc == 0
    assert reachable.verify("reset", reachable.last_code()).rc == 0


def test_a_message_that_may_have_left_counts_toward_the_day(stack, reachable):
    with timing_out(stack, "ses"):
        assert [reachable.ask_code("reset").rc for _ in range(10)] == [20002] * 9 + [30004]


@pytest.mark.parametrize("seconds", [1, 300, 86400])
def test_a_message_names_the_app_and_holds_one_run_of_digits(seconds):
    app = "com.example.app20270101", App()
    message = messages.code_message(*app, None, "device", "012345", seconds)
    assert re.findall(r"\d{6,}", message.subject + message.text) == ["012345"]
    assert "com.example.app" in message.text
    assert "new device" in message.text


def test_the_contact_is_told_of_each_change(stack, reachable, clock):
    new_phone = reachable.another()

    def told(answer):
        answer.ok()
        last = stack.outbox.pop()
        assert last["to"] == "joy@example.com"
        assert not re.search(r"\d{6}", last["text"])
        return last["text"]

    assert "was changed" in told(reachable.change_password("second password"))
    assert "turned on" in told(reachable.with_password("setDeviceLock", enabled=True))
    assert "new device" in told(new_phone.login(ticket=new_phone.ticket("device")))
    assert "turned off" in told(reachable.with_password("setDeviceLock", enabled=False))
    assert "was reset" in told(new_phone.reset_password("third", new_phone.ticket("reset")))
    assert "replaced" in told(new_phone.logged_in().set_contact("new@example.com"))


def test_a_failed_notice_does_not_undo_the_change(stack, reachable):
    with timing_out(stack, "ses"):
        assert reachable.change_password("second password").rc == 0
    assert reachable.login().rc == 0


def test_notices_have_a_quota_for_each_kind(stack, reachable, monkeypatch):
    monkeypatch.setattr("saltgate_auth.accounts.notices.NOTICES_OF_A_KIND", ((2, 86400),))
    stack.outbox.clear()
    for number in range(3):
        reachable.change_password(f"password {number}").ok()
    assert len(stack.outbox) == 2
    reachable.lock()
    assert len(stack.outbox) == 3
    assert reachable.code("reset")
