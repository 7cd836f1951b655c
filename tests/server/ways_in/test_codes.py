"""Logging in and signing up by a sent code."""

import base64
import json
import re

import pytest

from tests.support import authenticator as auth
from tests.support.code_login import by_code, last_code, log_in, paused, sent_code, visitor
from tests.support.hooks import overtaken_by, timing_out
from tests.support.wire import all_items, new_user

ANN, NEVER = "ann@example.com", "x" * 8


def with_contact(stack, name="joy", app="notes", contact=ANN):
    device = new_user(stack, name, app)
    device.set_contact(contact).ok()
    return device


@pytest.mark.parametrize("alg", ["Ed25519", None])
@pytest.mark.parametrize(("address", "amr"), [(ANN, ["otp"]), ("+447911123456", ["otp", "sms"])])
def test_the_first_login_makes_the_account_and_the_next_finds_it(stack, address, amr, alg):
    first, second = (visitor(stack, address, "notes", alg=alg) for _ in "12")
    code = sent_code(first)
    assert (len(code), all_items(stack)["UsersTable"]) == (8, [])
    made = by_code(first, f"{code[:4]} {code[4:]}").ok()
    me = first.me().ok()
    assert (me["account"], me["contact"], me["amr"], me["hasPassword"]) == (
        address,
        address,
        amr,
        False,
    )
    assert by_code(first, code).rc == 40005
    again = by_code(second).ok()
    assert (again["userId"], made["created"], "created" in again) == (made["userId"], True, False)


def test_the_link_holds_the_code_in_its_fragment(stack):
    code = sent_code(visitor(stack, ANN, "notes"))
    opens = re.search(r"/\?bundleId=notes#login=(\S+)", stack.outbox[-1]["text"])[1]
    assert json.loads(base64.urlsafe_b64decode(opens + "==")) == {"account": ANN, "code": code}


def test_a_code_is_for_one_device_address_and_app_for_a_while(stack, clock):
    ann = visitor(stack, ANN, "notes")
    code = sent_code(ann)
    others = [ann.another(), ann.another(alg=None), visitor(stack, "bo@example.com", "notes")]
    others += [visitor(stack, ANN, "codes")]
    for other in others:
        other.key = ann.key if other.account is not ann.account else other.key
        assert by_code(other, code).data == {"reason": "notAsked"}
    asker = ann.another()
    sent_code(asker)
    assert by_code(asker, code).rc == 40005
    clock.advance(240)
    assert by_code(ann, code).rc == 40005


@pytest.mark.parametrize("alg", ["Ed25519", None])
def test_a_strangers_requests_and_guesses_do_not_void_it(stack, alg):
    ann = visitor(stack, ANN, "notes", alg=alg)
    code, stranger = sent_code(ann), ann.another()
    sent_code(ann.another(alg=None))
    assert [by_code(stranger, NEVER).rc for _ in range(4)] == [40005] * 4
    assert by_code(ann, code).rc == 0


def test_guesses_are_few_and_then_the_code_is_a_long_one(stack):
    ann = visitor(stack, ANN, "notes")
    code = sent_code(ann)
    assert [by_code(ann, NEVER).rc for _ in range(6)] == [40005] * 5 + [30004]
    assert by_code(ann, code).rc == 30004
    assert by_code(ann).rc == 0


def test_strangers_cannot_keep_the_owner_out(stack, clock):
    ann = visitor(stack, ANN, "notes")
    assert [len(sent_code(ann.another())) for _ in range(11)] == [8] * 10 + [24]
    refused = ann.ask_code("login")
    assert (refused.rc, refused.data["reason"]) == (30004, "longCodeSent")
    assert {by_code(ann.another(), "1" * 24).rc for _ in range(12)} == {40005}
    clock.advance(3500)
    code = last_code(stack)
    assert [by_code(ann, code).rc for _ in "12"] == [0, 40005]


def test_a_resend_that_fails_leaves_the_code_that_came(stack, clock):
    ann = visitor(stack, ANN, "notes")
    code = sent_code(ann)
    clock.advance(60)
    with timing_out(stack, "ses"):
        assert ann.ask_code("login").rc == 20002
    assert by_code(ann, code).rc == 0


def test_of_two_uses_at_once_one_wins(stack):
    ann = visitor(stack, ANN, "notes")
    code = sent_code(ann)
    with overtaken_by(stack, lambda: by_code(ann, code).ok()):
        assert by_code(ann, code).rc == 40005


def test_two_first_logins_at_once_make_one_account(stack):
    new_user(stack, ANN, "notes")
    one, two = (visitor(stack, ANN, "notes") for _ in "12")
    codes = sent_code(one), sent_code(two)
    with overtaken_by(stack, lambda: by_code(two, codes[1]).ok()):
        assert by_code(one, codes[0]).ok()["userId"] == two.session["userId"]


def test_an_address_that_someone_else_took_as_a_name_opens_nothing_of_theirs(stack):
    squatter, ann = new_user(stack, ANN, "notes"), visitor(stack, ANN, "notes")
    assert by_code(ann).ok()["userId"] != squatter.session["userId"]
    assert ann.me().ok()["account"] == ""
    credential = ann.account.credential("her own password")
    answers = [
        ann.with_token("changePassword", credential | name) for name in ({}, {"account": ANN})
    ]
    assert [answer.rc for answer in answers] == [50001, 10001]
    ann.with_token("changePassword", credential | {"account": "Ann"}).ok()
    ann.account.name, ann.account.salt = "ann", credential["salt"]
    assert ann.another().login("her own password").ok()["userId"] == ann.session["userId"]


def test_a_nameless_account_takes_no_other_address_in_a_verified_app(stack, change_account):
    ann = visitor(stack, ANN, "club")
    by_code(ann).ok()
    change_account(ann, lambda user: setattr(user, "account", ""))
    body = ann.account.credential("her own password") | {"account": "bo@example.com"}
    assert ann.with_token("changePassword", body).rc == 50001


def test_several_accounts_are_offered_only_after_the_code(stack):
    ids = [with_contact(stack, name).session["userId"] for name in ("joy", "mia")]
    other, ann = new_user(stack, "tom", "notes"), visitor(stack, ANN, "notes")
    answer = by_code(ann)
    attempt = paused(answer, "account")
    assert [one["userId"] for one in answer.data["accounts"]] == ids
    assert log_in(ann, attempt=attempt, userId=other.session["userId"]).rc == 50001
    assert log_in(ann.another(), attempt=attempt, userId=ids[1]).data == {"reason": "attempt"}
    assert log_in(ann, attempt=attempt, userId=ids[1]).ok()["userId"] == ids[1]
    assert log_in(ann, attempt=attempt, userId=ids[0]).rc == 40005


def test_an_invited_app_makes_no_account_and_tells_nobody(stack):
    stranger = visitor(stack, ANN, "staff")
    assert (stranger.ask_code("login").ok(), stack.outbox) == ({}, [])
    assert by_code(stranger, NEVER).data == {}


def test_a_disabled_account_is_neither_opened_nor_made_again(stack, ann, change_account):
    change_account(ann, lambda user: setattr(user, "disabled", True))
    assert (by_code(ann).rc, len(all_items(stack)["UsersTable"])) == (40007, 1)


def test_the_code_passes_the_lock_where_a_sent_code_does(stack):
    with_contact(stack).lock()
    assert by_code(visitor(stack, ANN, "notes", alg=None)).rc == 40002
    assert by_code(visitor(stack, ANN, "notes")).rc == 0


def test_an_authenticator_app_is_a_further_step(stack):
    joy, ann = with_contact(stack), visitor(stack, ANN, "notes")
    app = auth.set_totp(joy)
    answer = by_code(ann)
    attempt = paused(answer, "factor")
    assert (answer.data["methods"], len(joy.with_token("devices").ok()["devices"])) == (
        ["totp", "recoveryCode"],
        1,
    )
    assert ann.call("sendCode", {"purpose": "device", "attempt": attempt}).rc == 40006
    assert log_in(ann, attempt=attempt).rc == 50001
    for field in ("totp", "recoveryCode", "code"):
        assert log_in(ann, attempt=attempt, **{field: "000000"}).rc == 40005
    log_in(ann, attempt=attempt, totp=app.next_code()).ok()
    assert ann.me().ok()["amr"] == ["otp", "mfa"]
    assert by_code(ann).rc == 0

    late = ann.another()
    log_in(late, attempt=paused(by_code(late), "factor"), recoveryCode=app.recovery_codes[0]).ok()
    assert late.me().ok()["recoveryCodesLeft"] == 9
    joy.change_password("second password").ok()
    paused(by_code(ann), "factor")


def test_only_the_accounts_own_passkey_is_its_factor(stack):
    ann = visitor(stack, ANN, "strict")
    assert by_code(ann).ok()["needsFactor"]
    own = auth.Passkey()
    ann.with_token(
        "addPasskey", {"passkey": own.create(auth.passkey_options(ann, "register"))}
    ).ok()
    others, laptop = auth.add_passkey(new_user(stack, "tom", "strict")), ann.another()
    attempt = paused(by_code(laptop), "factor")
    answers = [key.get(auth.passkey_options(laptop, "login")) for key in (others, own)]
    assert [log_in(laptop, attempt=attempt, passkey=one).rc for one in answers] == [30001, 0]
    assert not laptop.me().ok()["needsFactor"]


@pytest.mark.parametrize("by", ["time", "a change"])
def test_an_attempt_ends(stack, clock, by):
    joy, ann = with_contact(stack), visitor(stack, ANN, "notes")
    app = auth.set_totp(joy)
    attempt = paused(by_code(ann), "factor")
    clock.advance(600) if by == "time" else joy.set_contact("joy@example.com").ok()
    assert log_in(ann, attempt=attempt, totp=app.next_code()).data == {"reason": "attempt"}


def test_a_new_contact_ends_the_sessions_that_the_old_one_made(stack):
    joy, intruder = with_contact(stack), visitor(stack, ANN, "notes", alg=None)
    by_code(intruder).ok()
    for contact in ("joy@example.com", ANN):
        joy.set_contact(contact).ok()
        assert (joy.me().rc, intruder.me().rc) == (0, 40003)


def test_fields_and_terms_are_a_step_that_makes_nothing(stack):
    ann = visitor(stack, ANN, "terms")
    answer = by_code(ann)
    attempt = paused(answer, "signUp")
    assert (answer.data["fields"], answer.data["termsVersion"]) == (["name"], "1")
    paused(log_in(ann, attempt=attempt, profile={"name": "Ann"}), "signUp")
    assert all_items(stack)["UsersTable"] == []
    log_in(ann, attempt=attempt, profile={"name": "Ann"}, acceptTerms="1").ok()
    assert by_code(ann).rc == 0


def test_a_method_that_the_app_leaves_out_is_refused_everywhere(stack):
    joy = with_contact(stack)
    passkey, ticket = auth.add_passkey(joy), joy.ticket("reset")
    answer = passkey.get(auth.passkey_options(joy, "login"))
    stack.apply('[apps.notes]\nlogin = ["code"]')
    answers = [
        joy.login(),
        joy.get_salt(),
        joy.register(),
        joy.ask_code("reset"),
        joy.verify("reset", "1"),
        joy.reset_password("another password", ticket),
        joy.with_password("deleteAccount"),
        joy.with_token("changePassword", joy.account.credential("another password")),
        joy.call("passkeyOptions", {"purpose": "login", "bundleId": "notes"}),
        joy.with_token("passkeyOptions", {"purpose": "register"}),
        auth.log_in_with(joy, answer),
        visitor(stack, ANN, "demo").ask_code("login"),
        by_code(visitor(stack, ANN, "demo"), NEVER),
    ]
    assert [(one.rc, one.data) for one in answers] == [(40008, {"reason": "method"})] * 13


def test_a_session_that_changes_the_contact_rests_on_the_new_one(ann):
    intruder = ann.another(alg=None)
    ann.with_token(
        "addPasskey",
        {"passkey": (key := auth.Passkey()).create(auth.passkey_options(ann, "register"))},
    ).ok()
    by_code(intruder).ok()
    intruder.ask_contact_code("intruder@example.com").ok()
    intruder.with_token("setContact", {"code": intruder.last_code()}).ok()
    assert (intruder.me().rc, ann.me().rc) == (0, 40003)
    auth.passkey_login(ann, key).ok()
    ann.ask_contact_code(ANN).ok()
    ann.with_token("setContact", {"code": ann.last_code()}).ok()
    assert intruder.me().rc == 40003


def test_the_code_goes_to_the_address_as_it_was_confirmed(stack, ann):
    assert by_code(visitor(stack, "Ann@example.com", "notes")).rc == 0
    assert stack.outbox[-1]["to"] == ANN


def test_an_invited_app_finds_an_account_with_no_look_ups_by_its_name(stack, change_account):
    ann = new_user(stack, ANN, "notes")
    change_account(ann, lambda user: setattr(user, "contact", ANN))
    stack.apply('[apps.notes]\nlogin = ["code"]\nsign_up = "invited"')
    assert by_code(ann.another()).ok()["userId"] == ann.session["userId"]


def test_a_right_code_does_not_pass_while_wrong_ones_use_up_the_guesses(stack):
    ann = visitor(stack, ANN, "notes")
    code = sent_code(ann)
    with overtaken_by(stack, lambda: [by_code(ann, NEVER) for _ in range(5)]):
        assert by_code(ann, code).rc == 30004


def test_new_keys_give_no_more_guesses_at_a_keyless_code(stack):
    phone = visitor(stack, ANN, "notes", alg=None)
    code, stranger = sent_code(phone), phone.another()
    sent_code(stranger)
    assert [by_code(phone.another(), NEVER).rc for _ in range(6)] == [40005] * 5 + [30004]
    assert by_code(stranger, code).rc == 40005


def test_an_earlier_code_does_not_live_on_with_a_later_one(stack, clock):
    ann = visitor(stack, ANN, "notes")
    first = sent_code(ann)
    assert ann.ask_code("login").rc == 30004
    second = sent_code(ann)
    clock.advance(stack.services.parameters.code_seconds - 1)
    assert [by_code(ann, code).rc for code in (first, second)] == [40005, 0]


def test_codes_count_against_the_askers_address(make_stack):
    stack = make_stack(AddressLimit=2)
    stack.apply('[apps.notes]\nlogin = ["code"]')
    asked = [visitor(stack, f"{n}@example.com", "notes").ask_code("login").rc for n in range(3)]
    assert asked == [0, 0, 30004]
