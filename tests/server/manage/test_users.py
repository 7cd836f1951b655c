"""Making, changing, listing and finding accounts."""

import json

import pytest

from saltgate_auth.manage import search
from tests.support import staff
from tests.support.wire import Account, Device, all_items, new_user

USERS = "GET /manage/users"


def accounts_and_rows(stack):
    items = all_items(stack)
    return [items[table] for table in ("UsersTable", "SaltsTable", "RowsTable")]


def test_an_account_made_with_a_password_logs_in_and_a_repeat_changes_nothing(stack, app):
    admin, mia = staff.member(stack, app=app), Device(stack, Account("mia", app))
    fields = {"profile": {"name": "Mia"}, "metadata": {"plan": "pro"}, "roles": ["editor"]}
    user_id = admin.create("mia", **fields, **mia.account.credential(mia.account.password))
    mia.account.salt = mia.get_salt().ok()["salt"]
    assert mia.login(deviceName="Mia's").ok()["userId"] == user_id
    user = admin.user(user_id)
    assert user.items() >= fields.items()
    assert (user["password"], user["sessions"][0]["deviceName"]) == ("set", "Mia's")

    before = accounts_and_rows(stack)
    again = admin("POST /manage/users", {"account": "MIA", **mia.account.credential("another")})
    assert (again.rc, again.data) == (10001, {"userId": user_id})
    assert accounts_and_rows(stack) == before


def test_an_invitation_goes_only_to_the_contact_of_an_account_not_in_use(stack, admin):
    user_id = admin.create("mia@example.com", invite=True)
    assert admin.names(invited=True) == ["mia@example.com"]
    invite = f"POST /manage/users/{user_id}/invite"
    assert admin(invite, {"contact": "thief@example.com"}).rc == 50001
    assert "ticket" not in json.dumps(admin(invite, {}).ok())
    assert stack.outbox[-1]["to"] == "mia@example.com"

    staff.take_up_invitation(Device(stack, Account("mia@example.com")))
    assert admin.names(invited=True) == []
    assert admin(invite, {}).data == {"reason": "inUse"}
    nameless = admin.create("kim")
    assert admin(f"POST /manage/users/{nameless}/invite").data == {"reason": "noContact"}
    admin(f"PATCH /manage/users/{nameless}", {"disabled": True}).ok()
    assert admin(f"POST /manage/users/{nameless}/invite").data == {"reason": "disabled"}


def test_a_wrong_field_cursor_or_id_is_named_and_changes_nothing(stack, admin, phone):
    joy, create = f"/manage/users/{phone.session['userId']}", "POST /manage/users"
    good = {"disabled": True, "metadata": {"a": 1}}
    credential = phone.account.credential("taken over")
    new_user(stack, "kim")
    cursor = admin(USERS, limit=1).ok()["cursor"]
    before = accounts_and_rows(stack)
    for route, body, query, words in [
        *(
            (f"PATCH {joy}", good | stolen, {}, "a field that this route does not take")
            for stolen in ({"contact": "a@example.com"}, {"account": "x"}, credential)
        ),
        (f"PATCH {joy}", good | {"roles": ["a b"]}, {}, "A role is"),
        (f"PATCH {joy}", good | {"roles": "editor"}, {}, "roles must be a list"),
        (f"PATCH {joy}", good | {"profile": {"shoeSize": "9"}}, {}, "profile"),
        (f"PATCH {joy}", {"disabled": "yes"}, {}, "disabled must be true or false"),
        (f"PATCH {joy}", good | {"userId": "another"}, {}, "two values"),
        (f"DELETE {joy}", {"dryRun": True}, {}, "does not take"),
        (create, {}, {}, "account is missing"),
        (create, {}, {"account": "mia"}, "Send the other fields as JSON"),
        (create, {"account": "mia", "contact": "nonsense"}, {}, "contact"),
        (create, {"account": "mia", "invite": True}, {}, "account"),
        (create, {"account": "mia", "password": "in the clear"}, {}, "Hash it"),
        (create, {"account": "m@example.com", "invite": True, **credential}, {}, "only one"),
        (USERS, None, {"limit": 0}, "limit must be from 1 to 100"),
        (USERS, None, {"limit": "many"}, "limit must be a whole number"),
        (USERS, None, {"serach": "joy"}, "It takes bundleId, search"),
        (USERS, None, {"search": "j" * 255}, "at most 254"),
        (USERS, None, {"cursor": "é"}, "cursor is not"),
        (USERS, None, {"cursor": cursor, "search": "joy"}, "cursor is not"),
        (f"GET {joy}/history", None, {"cursor": cursor}, "cursor is not"),
    ]:
        answer = admin(route, body, **query)
        assert (answer.rc, words in answer.info) == (50001, True), (route, body, answer.info)
    unknown = admin("DELETE /manage/users/nobody")
    assert (unknown.status, unknown.rc) == (404, 40001)
    assert accounts_and_rows(stack) == before


def test_a_patch_merges_and_each_change_is_in_the_history(admin, phone):
    user_id = phone.session["userId"]
    patch = f"PATCH /manage/users/{user_id}"
    admin(patch, {"metadata": {"a": 1, "b": 2}, "profile": {"name": "Joy"}}).ok()
    user = admin(patch, {"metadata": {"a": None}, "roles": ["editor"], "disabled": True}).ok()
    assert (user["metadata"], user["profile"], user["sessions"]) == ({"b": 2}, {"name": "Joy"}, [])
    assert phone.login().rc == 40007
    admin(patch, {"disabled": False, "roles": ["editor"]}).ok()
    assert phone.logged_in().me().ok()["roles"] == ["editor"]
    changes = {one["event"]: one["count"] for one in admin.history(user_id) if one["by"].get("id")}
    assert changes == {"adminUpdate": 2, "adminRoles": 1, "adminDisable": 1, "adminEnable": 1}


def test_limits_cannot_be_cleared_without_end(admin, phone):
    clear = f"POST /manage/users/{phone.session['userId']}/clearLimits"
    assert [admin(clear).rc for _ in range(11)] == [0] * 10 + [30004]


@pytest.mark.parametrize("seconds", [0, 1], ids=["out of time", "with time"])
def test_lists_and_searches_give_each_account_once_newest_first(
    stack, admin, clock, monkeypatch, seconds
):
    monkeypatch.setattr(search, "STRETCH_ENTRIES", 1)
    monkeypatch.setattr(search, "PAGE_SECONDS", seconds)
    names = [f"user{number}" for number in range(14)]
    for number, name in enumerate(names):
        clock.advance(0.01)
        admin.create(name, profile={"name": "Zoë Maß"} if number % 5 == 0 else {})
    new_user(stack, "user of another app", "demo-hmac")

    for limit in (3, 100):
        assert admin.names(limit=limit) == names[::-1]
        assert admin.names(limit=limit, search="USER1") == ["user1", *names[:9:-1]]
        assert admin.names(limit=limit, search="zoë mass") == ["user10", "user5", "user0"]
    assert all(len(page["users"]) <= 3 for page in admin.pages(USERS, limit=3))
    assert admin.names(search="user.") == []
    assert admin("GET /manage/overview").ok()["users"] == 14


def test_a_search_follows_changes_and_the_tables_show_no_name(stack, admin, reachable):
    user_id = reachable.session["userId"]
    for whole in (" JOY ", "Joy@Example.com", user_id):
        assert [one["userId"] for one in admin(USERS, search=whole).ok()["users"]] == [user_id]
    reachable.set_contact("+447911123456").ok()
    reachable.with_token("profile", {"profile": {"familyName": "Larkspur"}}).ok()
    found = [admin.names(search=part) for part in ("7911 123", "larks", "joy@exa")]
    assert found == [["joy"], ["joy"], []]
    assert not any(part in str(all_items(stack)).lower() for part in ("7911123", "larksp", "'demo"))

    admin(f"DELETE /manage/users/{user_id}").ok()
    left = [item["pk"]["S"] for item in all_items(stack)["RowsTable"]]
    assert sum(pk.startswith("directory#") for pk in left) == 1  # The admin's own.
    assert admin.names() == []


def test_the_overview_counts_by_day(stack, clock):
    for name, days in (("old", 40), ("a", 0), ("b", 2), ("c", 0)):
        new_user(stack, name)
        clock.advance(days * 86400)
    overview = staff.member(stack)("GET /manage/overview").ok()
    assert overview.keys() == {"users", "signUps"}
    assert overview["users"] == 4
    assert [day["count"] for day in overview["signUps"]] == [0] * 27 + [2, 0, 1]


def test_settings_show_no_secret(stack):
    secret = "whsec_" + "c2VjcmV0" * 5
    stack.apply(
        """[apps.notes]
        clients.web = { secret_env = "S", redirect_uris = ["http://127.0.0.1/back"] }
        webhooks.crm = { url = "http://127.0.0.1/crm?code=its-key", secret_env = "S" }""",
        {"S": secret},
    )
    settings = staff.member(stack, "viewer", "notes")("GET /manage/app").ok()["settings"]
    assert settings["clients"]["web"]["secret"] is settings["webhooks"]["crm"]["secret"] is True
    assert settings["webhooks"]["crm"]["url"] == "http://127.0.0.1/crm?..."
    assert secret not in str(settings)
    assert stack.apps()["notes"].clients["web"].secret_digest not in str(settings)
