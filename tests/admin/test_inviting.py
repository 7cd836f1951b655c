"""`invite` and `recover`, followed to the owner's first login."""

import pytest

from saltgate_auth.constants import NOTICES_OF_A_KIND
from saltgate_auth.store.users import Passkey, Totp
from tests.admin.console import edit, refusal
from tests.server.oidc import outsiders, party
from tests.support.wire import Account, Device, all_items, new_user

ANN, EVE = "ann@example.com", "eve@example.com"
APPS = "[apps.staff]\nname = 'Staff'\nsign_up = 'invited'\n[apps.shop]\nsign_up = 'verified'"


@pytest.fixture(autouse=True)
def apps(stack):
    stack.apply(APPS)


def accept(stack, name, app):
    owner = Device(stack, Account(name, app))
    owner.reset_password("the owner's own", owner.ticket("reset")).ok()
    return owner.logged_in()


def test_an_invited_user_sets_a_password_and_logs_in(admin, stack, events, audit_lines):
    invited = admin.json("invite", "Ann", "--app", "staff", "--contact", f"Ann <{ANN}>")
    assert stack.outbox[-1]["to"] == ANN
    assert "http://localhost:8080/?bundleId=staff#invited" in stack.outbox[-1]["text"]
    assert Device(stack, Account("ann", "staff")).login().rc == 30001
    again = admin.json("invite", "ann", "--app", "staff", "--language", "zh-CN")
    assert (again["userId"], "请在此设置密码" in stack.outbox[-1]["text"]) == (
        invited["userId"],
        True,
    )
    # Inviting must not be a way to hand an account to another address.
    assert admin("invite", "ann", "--app", "staff", "--contact", EVE).code == 8
    assert accept(stack, "ann", "staff").me().ok()["contact"] == ANN
    assert admin("invite", "ann", "--app", "staff").code == 8
    assert events() == [("account.created", invited["userId"])]
    assert [line["event"] for line in audit_lines()] == ["adminInvite"] * 2
    assert "ann" not in str([line | {"operator": ""} for line in audit_lines()])


def test_an_imported_account_is_not_invited(admin, stack):
    admin("invite", ANN, "--app", "staff").ok()
    edit(stack, Device(stack, Account(ANN, "staff")), old_hash={"kind": "any"})
    assert (admin("invite", ANN, "--app", "staff").code, len(stack.outbox)) == (8, 1)


def test_an_account_without_a_contact_is_not_invited(admin, stack):
    admin("invite", ANN, "--app", "staff").ok()
    edit(stack, Device(stack, Account(ANN, "staff")), contact=None)
    assert "admin recover" in admin("invite", ANN, "--app", "staff").err


def test_an_invitation_over_the_quota_is_not_called_sent(admin, stack):
    ((most, _),) = NOTICES_OF_A_KIND
    for _ in range(most):
        admin("invite", ANN, "--app", "staff").ok()
    run = admin("invite", ANN, "--app", "staff")
    assert (run.code, "#invited" in run.err, len(stack.outbox)) == (8, True, most)


def test_a_name_adds_no_line_to_an_invitation(admin, stack):
    admin("invite", "ann\u2028pay here", "--app", "staff", "--contact", ANN).ok()
    assert "ann pay here" in stack.outbox[-1]["text"]


def test_an_invitation_that_cannot_work_makes_no_account(admin, stack):
    for argv, words in [
        (["ann", "--app", "staff"], "--contact"),
        (["ann", "--app", "staff", "--contact", "0791112345"], "country code"),
        ([ANN, "--app", "stuff"], "no app stuff"),
        ([ANN, "--app", "shop", "--contact", EVE], "the name is the contact"),
        ([ANN, "--app", "staff", "--language", "fr"], "It has en, zh"),
    ]:
        run = admin("invite", *argv)
        assert (run.code, words in run.err) == (2, True), run
    stack.environ["EMAIL_SENDER"] = ""
    assert "EmailSender" in admin("invite", ANN, "--app", "staff").err
    assert (all_items(stack)["UsersTable"], list(stack.outbox)) == ([], [])


def test_an_invitation_that_was_not_sent_says_so_and_can_be_sent_again(admin, stack, intercept):
    intercept("ses.SendEmail", refusal("MessageRejected"))
    run = admin("invite", ANN, "--app", "staff")
    assert (run.code, "not sent (MessageRejected)" in run.err) == (10, True)
    assert "again" in admin("invite", ANN, "--app", "staff").ok().out


def test_a_stolen_and_renamed_account_goes_back_to_its_owner(admin, stack, events):
    user_id = admin.json("invite", ANN, "--app", "shop")["userId"]
    intruder = accept(stack, ANN, "shop")
    intruder.session = intruder.set_contact(EVE).ok()
    intruder.account.name = EVE
    codes, ticket = intruder.lock(), intruder.ticket("reset")
    key = Passkey(id="p", created_at=1, credential_id="c", public_key="k", rp_id="x")
    edit(stack, intruder, totp=Totp(id="t", created_at=1, secret="A" * 32), passkeys=[key])
    edit(stack, intruder, old_hash={"kind": "any"}, roles=["buyer"])

    for way in (["--contact", "Ann@example.com"], [ANN], [user_id]):
        run = admin("find", *way, "--json").ok()
        assert (run.data["account"], run.data["pastContacts"][0]["contact"]) == (EVE, ANN)
        assert "Searching" not in run.err
    sent_before = len(stack.outbox)
    assert admin.json("recover", EVE, "--app", "shop", "--contact", ANN)["account"] == ANN
    assert [message["to"] for message in list(stack.outbox)[sent_before:]] == [EVE, ANN]
    assert events()[-1] == ("account.contactChanged", user_id)

    found = admin.json("find", "--user-id", user_id)
    assert [found[part] for part in ("devices", "factors", "sessions")] == [[], [], []]
    assert (found["password"], found["deviceLock"]) == ("none", False)
    for intruder.account.name in (EVE, ANN):
        answers = [intruder.me(), intruder.login(), intruder.verify("reset", codes[0])]
        answers.append(intruder.reset_password("mine again", ticket))
        assert [answer.rc for answer in answers] == [40003, 30001, 40005, 40005]
    me = accept(stack, ANN, "shop").me().ok()
    assert (me["userId"], me["roles"]) == (user_id, ["buyer"])


def test_recover_takes_no_other_accounts_name(admin, stack):
    for name in (ANN, EVE):
        admin("invite", name, "--app", "shop").ok()
    before = all_items(stack)["UsersTable"]
    assert admin("recover", EVE, "--app", "shop", "--contact", ANN).code == 8
    assert all_items(stack)["UsersTable"] == before


def test_recover_in_an_open_app_keeps_the_name_and_asks_at_a_terminal(
    admin, stack, typed, monkeypatch
):
    joy = new_user(stack, app="demo-hmac", alg=None)
    recover = ("recover", "joy", "--app", "demo-hmac", "--contact", "+44 7911 123456")
    typed("n\n")
    assert (admin(*recover).code, joy.me().rc) == (1, 0)
    typed("y\n")
    monkeypatch.setattr("saltgate_auth.store.listing.tidy_sessions", lambda *_: None)
    admin(*recover).ok()
    assert (joy.me().rc, joy.login().rc) == (40003, 30001)
    assert accept(stack, "joy", "demo-hmac").me().ok()["contact"] == "+447911123456"


def test_recover_removes_every_consent(admin, stack):
    stack.apply(outsiders.SETTINGS, party.ENVIRON)
    joy, partner = new_user(stack), outsiders.Outsider(stack, "partner")
    partner.get_in(joy)
    admin("recover", "joy", "--app", "demo", "--contact", ANN, "--yes").ok()
    assert accept(stack, "joy", "demo").with_token("consents").ok() == {"consents": []}
    assert not any("consent#" in item["sk"]["S"] for item in all_items(stack)["RowsTable"])
