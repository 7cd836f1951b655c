"""What an account's history tells, and to whom."""

from functools import partial
from unittest import mock

from saltgate_auth.delivery import channels
from saltgate_auth.errors import NotSent
from saltgate_auth.history import entries
from tests.support import authenticator, code_login, staff
from tests.support.wire import Account, Device, all_items, new_user

DAY = 86400


def own(device):
    pages = staff.Manager(device.stack, device).pages("GET /history")
    return [entry for page in pages for entry in page["entries"]]


def told(history):
    return [(one["event"], one.get("reason"), one["by"]["type"], one["count"]) for one in history]


def test_support_sees_why_logins_failed_and_a_stranger_cannot_flood_it(stack, admin, clock, phone):
    for number in range(12):
        clock.advance(0.01)
        phone.another(address=f"198.51.100.{number}").login("wrong", deviceName=f"name {number}")
    clock.advance(1)
    phone.login("wrong")
    clock.advance(1)
    phone.login(deviceName="Joy's phone").ok()
    phone.refresh().ok()

    history = admin.history(phone.session["userId"])
    assert told(history[:4]) == [
        ("login", None, "user", 1),
        ("login", "wrongPassword", "user", 1),
        ("login", "waiting", "stranger", 7),
        ("login", "wrongPassword", "stranger", 5),
    ]
    assert len(history) == 6
    assert (history[0]["text"], history[0]["device"]) == (
        "Logged in with a password.",
        "Joy's phone",
    )
    assert history[3]["text"] == "A login was refused: the password was wrong."
    assert "198.51" not in str(history)


def test_the_other_reasons(stack, admin, clock, reachable):
    invited = admin.create("mia@example.com", invite=True)
    Device(stack, Account("mia@example.com")).login()
    assert ("login", "noPassword", "stranger", 1) in told(admin.history(invited))

    reachable.lock()
    assert reachable.another().get_salt().rc == 40002
    reachable.another().verify("device", "123456")
    with mock.patch.object(channels, "send", side_effect=NotSent("Down")):
        assert reachable.another().ask_code("device").rc == 20002
    assert set(told(own(reachable))) >= {
        ("setContact", None, "user", 1),
        ("login", "newDevice", "stranger", 1),
        ("verifyCode", "wrongCode", "stranger", 1),
        ("sendCode", "notDelivered", "stranger", 1),
    }


def calls_made(stack, *attempts):
    calls = []

    def note(params, model, **_):
        actions = params.get("TransactItems", [])
        calls.append(
            (model.name, [(*one, *(a["TableName"] for a in one.values())) for one in actions])
        )

    stack.client("dynamodb").meta.events.register("provide-client-params.dynamodb", note)
    made = []
    for attempt in attempts:
        calls.clear()
        attempt()
        made.append(list(calls))
    return made


def test_a_wrong_login_code_or_passkey_is_told_and_shows_no_account(stack):
    stack.apply('[apps.notes]\nlogin = ["password", "passkey", "code"]')
    ann = new_user(stack, "ann", "notes")
    ann.set_contact("ann@example.com").ok()
    visitors = [
        Device(stack, Account(f"{name}@example.com", "notes"), address=f"198.51.100.{number}")
        for number, name in enumerate(("ann", "bob"))
    ]
    with mock.patch.object(channels, "send", side_effect=NotSent("Down")):
        stack.services.clock.advance(60)
        visitors[0].call("sendCode", {**visitors[0].account.named, "purpose": "login"})
    for visitor in visitors:
        code_login.sent_code(visitor)
    made = calls_made(stack, *(partial(code_login.by_code, it, "1" * 8) for it in visitors))
    assert made[0] == made[1]

    passkey = authenticator.add_passkey(ann)
    passkey.id = passkey.id[::-1]
    assert authenticator.passkey_login(ann.another(), passkey).rc != 0
    assert set(told(own(ann.logged_in()))) >= {
        ("sendCode", "notDelivered", "stranger", 1),
        ("login", "wrongCode", "stranger", 1),
        ("login", "wrongPasskey", "stranger", 1),
    }


def test_a_wrong_password_makes_the_same_calls_with_and_without_an_account(stack, phone):
    names = enumerate(("joy", "nobody"))
    devices = [Device(stack, Account(name), address=f"198.51.100.{n}") for n, name in names]
    made = calls_made(stack, *(partial(one.login, "wrong") for one in devices))
    assert made[0] == made[1]
    assert [name for name, _ in made[0]] == ["BatchGetItem", "TransactWriteItems"]
    assert ("Update", stack.tables["RowsTable"]) in made[0][1][1]
    # Whoever takes the name later does not inherit that entry.
    assert {one["outcome"] for one in own(new_user(stack, "nobody"))} == {"ok"}


def test_the_owner_is_not_told_who_the_staff_are(admin, phone):
    admin(f"POST /manage/users/{phone.session['userId']}/clearLimits").ok()
    (by_staff,) = (one["by"] for one in admin.history(phone.session["userId"]) if "id" in one["by"])
    staff_id = admin.device.session["userId"]
    assert by_staff == {"type": "staff", "id": staff_id, "name": admin.device.account.name}
    assert {"type": "staff"} in [one["by"] for one in own(phone)]
    assert phone.with_token("myData").ok()["history"] == own(phone)


def test_it_comes_in_pages_and_keeps_90_days(stack, clock, phone, monkeypatch):
    monkeypatch.setattr(entries, "PAGE_ENTRIES", 3)
    for day in range(4):
        clock.advance(20 * DAY)
        for number in range(5 if day == 1 else 2):
            clock.advance(1)
            phone.login(deviceName=f"{day}.{number}").ok()
    names = [one.get("device") for one in own(phone)]
    assert (names[:4], names[9:]) == (["3.1", "3.0", "2.1", "2.0"], ["0.1", "0.0", None, None])
    assert sorted(names[4:9]) == [f"1.{number}" for number in range(5)]
    clock.advance(11 * DAY)
    assert "register" not in [one["event"] for one in own(phone.logged_in())]

    phone.with_password("deleteAccount").ok()
    assert all(int(item["expires"]["N"]) < clock.now() for item in all_items(stack)["RowsTable"])
