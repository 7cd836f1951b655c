"""Open, verified and invited apps, a forgotten name, and a change of address."""

import re

import pytest

from saltgate_auth.accounts import lookups
from saltgate_auth.constants import DAY
from saltgate_auth.store.transaction import transact
from tests.support.hooks import calls_made, timing_out
from tests.support.sign_up import SETTINGS, signed_up
from tests.support.wire import Account, Device, all_items, new_user

ANN, NEW = "ann@example.com", "ann@example.org"


@pytest.fixture
def stack(stack):
    stack.apply(SETTINGS)
    return stack


def device(stack, name=ANN, app="verified", **options):
    return Device(stack, Account(name, app), **options)


def ask_name(stack, contact, app="demo"):
    return device(stack).call("sendCode", {"purpose": "name", "contact": contact, "bundleId": app})


@pytest.mark.parametrize("app", ["verified", "verified-hmac", "demo"])
@pytest.mark.parametrize(("name", "contact"), [(ANN, ANN), ("+1 (202) 555-0143", "+12025550143")])
def test_the_name_becomes_the_contact_and_can_reset(stack, app, name, contact):
    ann = signed_up(stack, name, app)
    assert (ann.me().ok()["contact"], stack.outbox[0]["to"]) == (contact, contact)
    laptop = ann.another()
    laptop.reset_password("second password", laptop.ticket("reset")).ok()
    assert laptop.login().rc == 0


def test_a_verified_app_needs_the_right_code_once(stack):
    ann = device(stack)
    code = ann.code("register")
    assert (ann.register().rc, ann.register().status) == (40008, 403)
    assert ann.register(code="never").rc == 40005
    assert all_items(stack)["UsersTable"] == []
    ann.register(code=code).ok()
    assert ann.register(code=code).rc == 40005


def test_an_invited_app_takes_nobody(stack):
    ann = device(stack, app="invited")
    assert (ann.register().rc, ann.ask_code("register").rc, stack.outbox) == (40008, 40008, [])


def test_a_code_is_for_one_address_app_and_device(stack):
    ann = device(stack, "ann@straße.example")
    code = ann.code("register")
    others = [ann.another(), ann.another(alg=None)]
    for name, app in (("ann@strasse.example", "verified"), (NEW, "verified"), (ANN, "demo")):
        others.append(device(stack, name, app))
        others[-1].key = ann.key
    assert {other.register(code=code).rc for other in others} == {40005}
    assert ann.register(code=code).rc == 0


def test_a_code_asked_for_with_no_key_works_anywhere_and_replaces_no_devices(stack):
    ann = device(stack)
    own = ann.code("register")
    ann.another(alg=None).code("register")
    assert ann.register(code=own).rc == 0
    mia = device(stack, "mia@example.com")
    assert mia.register(code=mia.another(alg=None).code("register")).rc == 0


def test_a_code_expires_and_has_few_guesses(stack, clock):
    ann = device(stack)
    code = ann.code("register")
    clock.advance(300)
    assert ann.register(code=code).rc == 40005
    code = ann.code("register")
    assert [ann.register(code="never").rc for _ in range(5)] == [40005] * 5
    assert ann.register(code=code).rc == 30004


@pytest.mark.parametrize("name", ["ann", "Ann <ann@example.com>", "mailto:ann@example.com"])
def test_the_name_must_be_a_bare_address(stack, name):
    answer = device(stack, name).ask_code("register")
    assert (answer.rc, answer.info.split()[0], stack.outbox) == (50001, "account", [])


def test_only_its_owner_learns_that_a_name_is_taken(stack, clock):
    signed_up(stack, ANN)
    clock.advance(DAY)

    def seen(name):
        stranger = device(stack, name)
        answers = [stranger.ask_code("register"), stranger.ask_code("register")]
        answers += [stranger.register(code="never") for _ in range(6)] + [stranger.register()]
        return [(answer.rc, answer.data, answer.info) for answer in answers]

    assert seen("free@example.com") == seen(ANN)
    assert "already exists" in stack.outbox[-1]["text"]
    assert not re.search(r"\d{6}", stack.outbox[-1]["text"])


def test_a_verified_sign_up_is_one_read_and_one_transaction(stack):
    ann = device(stack)
    code = ann.code("register")
    with calls_made(stack) as calls:
        ann.register(code=code).ok()
    assert calls == ["BatchGetItem", "TransactWriteItems"]


def test_a_forgotten_name_is_sent_to_the_present_contact(stack, clock):
    names = ["<b>joy</b>", *(f"joy {number}" for number in range(6))]
    users = [new_user(stack, name) for name in names]
    for user in users:
        user.set_contact(ANN).ok()
    users[1].set_contact(NEW).ok()
    stack.outbox.clear()
    ask_name(stack, "ANN@example.com").ok()
    (message,) = stack.outbox
    assert [name for name in names if name in message["text"]] == [names[0], *names[2:]]
    assert "&lt;b&gt;joy" in message["html"]
    assert "<b>" not in message["html"]


def test_asking_for_a_name_tells_the_asker_nothing(stack, reachable, clock):
    def seen(contact):
        with timing_out(stack, "ses"):
            answers = [ask_name(stack, contact) for _ in "12"]
        return [(answer.rc, answer.data) for answer in answers]

    assert seen("joy@example.com") == seen(NEW) == [(0, {}), (30004, {"retryAfter": 60})]
    sent = len(stack.outbox)
    clock.advance(60)
    assert (ask_name(stack, "joy@example.com", "verified").rc, len(stack.outbox)) == (0, sent)


def test_no_other_route_takes_a_contact_for_a_name(stack, reachable):
    reachable.account.name, sent = "joy@example.com", len(stack.outbox)
    assert (reachable.login().rc, reachable.ask_code("reset").rc) == (30001, 0)
    (message,) = stack.outbox[sent:]
    assert "this contact:\n\njoy\n\nUse the name to log in or to reset" in message["text"]


@pytest.mark.parametrize("app", ["verified", "verified-hmac"])
def test_a_new_address_renames_the_account(stack, app):
    ann = signed_up(stack, ANN, app)
    laptop, before = ann.another().logged_in(), ann.session
    moved = ann.set_contact(NEW).ok()
    assert (moved["account"], moved["userId"]) == (NEW, before["userId"])
    assert (ann.me().rc, ann.refresh().rc, laptop.me().rc, ann.login().rc) == (40003,) * 3 + (
        30001,
    )
    assert stack.outbox[-1]["to"] == ANN

    ann.session, ann.account.name = moved, NEW
    assert (ann.me().ok()["account"], ann.refresh().rc) == (NEW, 0)
    assert len(all_items(stack)["TokensTable"]) == 1
    assert (ann.get_salt().ok()["salt"], ann.login().rc) == (ann.account.salt, 0)
    assert signed_up(stack, ANN, app).session["userId"] != before["userId"]


def test_a_taken_address_changes_nothing(stack):
    ann = signed_up(stack, ANN)
    signed_up(stack, NEW)
    assert ann.set_contact(NEW).rc == 10001
    assert ann.me().ok()["contact"] == ann.me().ok()["account"] == ANN


def test_an_open_app_never_renames(stack):
    ann = signed_up(stack, ANN, "demo")
    assert ann.set_contact(NEW).ok() == {"contact": NEW}
    assert ann.me().ok()["account"] == ANN


def test_an_account_is_found_by_its_id_and_its_contacts_of_30_days(stack, clock):
    ann = signed_up(stack, ANN)
    user_id, services = ann.session["userId"], stack.services
    ann.session = ann.set_contact(NEW).ok()
    ann.account.name = NEW

    def look(search, *what, **options):
        return transact(services.tables, lambda tx: search(tx, services.keys, *what, **options))

    def holders(contact, **options):
        return [
            user.account for _, user in look(lookups.by_contact, "verified", contact, **options)
        ]

    assert look(lookups.by_user_id, user_id)[1].account == NEW
    assert (holders(NEW), holders(ANN), holders(ANN, past=True)) == ([NEW], [], [NEW])
    clock.advance(30 * DAY)
    assert holders(ANN, past=True) == []
    ann.logged_in().with_password("deleteAccount").ok()
    assert [item["pk"]["S"] for item in all_items(stack)["SaltsTable"]] == ["apps"]


def test_each_change_that_lands_is_one_event(stack):
    ann = signed_up(stack, ANN)
    assert ann.with_password("deleteAccount", "wrong").rc == 30001
    ann.set_contact(ANN).ok()
    ann.session, ann.account.name = ann.set_contact(NEW).ok(), NEW
    ann.with_password("deleteAccount").ok()
    assert stack.deliver_events()
    kinds = [event["type"].removeprefix("account.") for event in stack.events]
    assert sorted(kinds) == ["contactChanged", "created", "deleted"]
    assert {event["detail"]["userId"] for event in stack.events} == {ann.session["userId"]}


@pytest.mark.parametrize("purpose", ["register", "name"])
def test_one_source_cannot_write_to_addresses_without_end(make_stack, purpose):
    asker = device(make_stack(AddressLimit=3))
    addresses = [f"to{number}@example.com" for number in range(4)]
    bodies = [
        {"purpose": purpose, "bundleId": "demo", "account": to, "contact": to} for to in addresses
    ]
    assert [asker.call("sendCode", body).rc for body in bodies] == [0, 0, 0, 30004]


def test_changes_do_not_push_out_the_oldest_of_the_past_contacts(stack, reachable, monkeypatch):
    monkeypatch.setattr("saltgate_auth.accounts.lifecycle.MAX_PAST_CONTACTS", 2)
    for number in range(4):
        reachable.set_contact(f"intruder{number}@example.com").ok()
    keys, wanted = stack.services.keys, ("demo", "joy@example.com")
    assert transact(
        stack.services.tables, lambda tx: lookups.by_contact(tx, keys, *wanted, past=True)
    )


def test_an_id_is_not_found_by_a_look_up_that_an_older_release_left(stack, phone, change_account):
    change_account(phone, lambda user: setattr(user, "user_id", "a later account of this name"))
    keys, user_id = stack.services.keys, phone.session["userId"]
    assert transact(stack.services.tables, lambda tx: lookups.by_user_id(tx, keys, user_id)) is None


def test_renaming_back_revives_no_session_that_was_left_in_the_table(stack):
    ann = signed_up(stack, ANN)
    laptop = ann.another().logged_in()
    with timing_out(stack, only=["Query"]):
        for name in (NEW, ANN):
            ann.session, ann.account.name = ann.set_contact(name).ok(), name
    assert (ann.me().rc, laptop.me().rc) == (0, 40003)
