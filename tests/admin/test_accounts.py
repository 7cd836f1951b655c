"""The commands on one account, judged by what its owner's devices then meet."""

import json

import pytest

from saltgate_local.stack import Stack
from tests.admin.console import Operator, refusal
from tests.support.wire import Account, Device, all_items, new_user

JOY = ("joy", "--app", "demo")


def test_find_shows_the_account_and_no_secret(admin, joy, clock):
    joy.set_contact().ok()
    joy.lock()
    joy.logged_in(deviceName="laptop")
    found, now = admin.json("find", " ＪＯＹ", "--app", "demo:signed-time"), int(clock.now())
    sessions = found.pop("sessions")
    assert "setDeviceLock" in [entry["event"] for entry in found.pop("history")]
    assert found == {
        "userId": joy.session["userId"],
        "account": "joy",
        "bundleId": "demo",
        "scheme": "signed-time",
        "createdAt": now,
        "disabled": False,
        "contact": "joy@example.com",
        "pastContacts": [],
        "password": "set",
        "roles": [],
        "factors": [],
        "links": [],
        "profile": {},
        "metadata": {},
        "termsVersion": None,
        "termsAcceptedAt": None,
        "deviceLock": True,
        "recoveryCodesLeft": 10,
        "devices": [{"deviceId": joy.id, "deviceName": "laptop", "createdAt": now}],
    }
    own = joy.with_token("sessions").ok()["sessions"]
    assert sessions == [{k: v for k, v in one.items() if k != "current"} for one in own]
    text = admin("find", *JOY).ok().out
    assert all(word in text for word in (joy.id, joy.session["sessionId"], "10 recovery codes"))


def test_users_text_cannot_drive_the_terminal(admin, stack):
    name = "joy\u202eevil"
    new_user(stack, name).logged_in(deviceName="\x1b[2J\n[bold]\x9b张三")
    which = ("joyevil", "--app", "demo")
    for run in (admin("find", *which), admin("disable", *which), admin("delete", *which)):
        assert r"joy\u202eevil" in run.out + run.err
        assert not {"\x1b", "\x9b", "\u202e"} & set(run.out + run.err)
    assert r"\x1b[2J\n[bold]\x9b张三" in admin("find", *which).out
    assert admin.json("find", *which)["account"] == name


def test_disabling_cuts_tokens_off_and_enabling_does_not_revive_them(admin, stack, joy, intercept):
    bearer, namesake = joy.another(alg=None).logged_in(), new_user(stack, app="demo-hmac")
    # With the items left in place, only the account's own state can refuse the tokens.
    intercept("dynamodb.BatchWriteItem", refusal("ValidationException"))
    assert "items stay" in admin.json("disable", *JOY)["warnings"][0]
    assert (joy.login().rc, joy.login("wrong").rc) == (40007, 30001)
    assert "disabled" in admin("find", *JOY).out
    for _ in ("disabled", "enabled"):
        assert [a.rc for d in (joy, bearer) for a in (d.me(), d.refresh())] == [40003] * 4
        admin("enable", *JOY).ok()
    joy.logged_in().me().ok()
    namesake.me().ok()


def test_no_ticket_outlasts_a_disabling(admin, joy):
    joy.set_contact().ok()
    ticket = joy.ticket("reset")
    admin("disable", *JOY).ok()
    admin("enable", *JOY).ok()
    assert joy.reset_password("another", ticket).rc == 40005


def test_no_recovery_code_outlasts_a_disabling_and_only_changes_are_events(admin, joy, events):
    codes = joy.lock()
    for command in ("disable", "disable", "enable", "enable"):
        admin(command, *JOY).ok()
    assert joy.another().verify("reset", codes[0]).rc == 40005
    kinds = ("created", "disabled", "enabled")
    assert events() == [(f"account.{kind}", joy.session["userId"]) for kind in kinds]


def test_a_login_that_races_the_command_does_not_survive_it(admin, joy, intercept):
    phone = joy.another()
    left = intercept("dynamodb.TransactWriteItems", phone.logged_in)
    admin("disable", *JOY).ok()
    assert (left, phone.me().rc) == ([], 40003)
    assert len(admin.json("find", *JOY)["devices"]) == 2  # and its write was not lost


def test_end_sessions(admin, stack, joy):
    joy.lock()  # which spares this session from the ending that it causes
    admin("end-sessions", "--user-id", joy.session["userId"]).ok()
    assert (joy.me().rc, joy.refresh().rc) == (40003, 40003)
    assert all_items(stack)["TokensTable"] == []
    assert joy.logged_in().me().ok()["deviceLock"]


def test_roles(admin, stack, joy, audit_lines):
    def roles(*argv):
        return admin.json("roles", *JOY, *argv)["roles"]

    assert roles() == []
    assert roles("--add", "admin", "--add", "a:b, admin") == ["admin", "a:b"]
    assert joy.me().ok()["roles"] == ["admin", "a:b"]
    assert [item["format"]["N"] for item in all_items(stack)["UsersTable"]] == ["2"]
    assert "did not have Admin" in admin("roles", *JOY, "--remove", "Admin").err
    too_many = ",".join(f"r{n}" for n in range(31))
    for wrong in ("a b", "x" * 65, "\x1b[2J", "a,,b", too_many):
        assert admin("roles", *JOY, "--add", wrong).code == 2
    assert "both" in admin("roles", *JOY, "--add", "admin", "--remove", "admin").err
    assert roles("--remove", "admin,a:b") == joy.me().ok()["roles"] == []
    assert [item["format"]["N"] for item in all_items(stack)["UsersTable"]] == ["1"]
    assert (audit_lines()[0]["event"], audit_lines()[0]["added"][0]) == ("adminRoles", "admin")


def test_end_sessions_of_a_whole_app(admin, stack, joy, typed, audit_lines, monkeypatch):
    monkeypatch.setattr("saltgate_admin.scans.PAGE_ITEMS", 1)
    mia, other = new_user(stack, "mia"), new_user(stack, app="demo-hmac")
    # With the items left in place, only the accounts' own state can refuse the tokens.
    monkeypatch.setattr("saltgate_auth.store.listing.tidy_sessions", lambda *_: None)
    typed("n\n")
    assert (admin("end-sessions", "--all", "--app", "demo").code, joy.me().rc) == (1, 0)
    assert admin.json("end-sessions", "--all", "--app", "demo", "--yes")["accounts"] == 2
    assert [device.me().rc for device in (joy, mia, other)] == [40003, 40003, 0]
    assert [(a["event"], a["bundleId"]) for a in audit_lines()] == [("adminEndAllSessions", "demo")]


def test_delete_leaves_nothing_and_frees_the_name(admin, stack, joy, events):
    joy.set_contact().ok()
    joy.ticket("reset")
    joy.code("device")
    admin("delete", *JOY, "--yes").ok()
    assert "account was deleted" in stack.outbox[-1]["text"]
    assert events()[-1] == ("account.deleted", joy.session["userId"])
    left = all_items(stack)
    assert left["UsersTable"] == left["SaltsTable"] == left["TokensTable"] == []
    assert not [i for i in left["TransientTable"] if i["sk"]["S"].startswith(("code", "ticket"))]
    assert admin("delete", *JOY, "--yes").code == 12
    new_user(stack)
    assert joy.me().rc == 40003


def test_delete_asks_first(admin, joy, typed):
    run = admin("delete", *JOY)
    assert (run.code, "--yes" in run.err) == (2, True)
    for answer in ("\n", "no\n", ""):
        typed(answer)
        run = admin("delete", *JOY)
        assert (run.code, joy.session["userId"] in run.err) == (1, True)
    joy.me().ok()
    typed(" Y\n")
    admin("delete", *JOY).ok()
    assert joy.me().rc == 40003


def test_an_account_that_is_deleted_meanwhile_is_reported_missing(admin, joy, typed):
    typed("y\n", lambda: joy.with_password("deleteAccount").ok())
    run = admin("delete", *JOY)
    assert (run.code, "just now" in run.err) == (12, True)


def test_delete_spares_a_newcomer_who_took_the_name_meanwhile(admin, stack, joy, typed):
    newcomer = Device(stack, Account())

    def meanwhile():
        joy.with_password("deleteAccount").ok()
        newcomer.register().ok()

    typed("y\n", meanwhile)
    assert admin("delete", *JOY).code == 12
    newcomer.login().ok()


def test_each_change_has_an_audit_line_with_nothing_private(admin, folder, joy, audit_lines):
    for command in ("find", "disable", "enable", "end-sessions", "lift-lock"):
        admin(command, *JOY).ok()
    admin("delete", *JOY, "--yes").ok()
    lines = audit_lines()
    events = ["adminDisable", "adminEnable", "adminEndSessions", "adminLiftLock", "adminDelete"]
    assert [line["event"] for line in lines] == events
    about = {(line["userId"], line["bundleId"], line["rc"]) for line in lines}
    assert about == {(joy.session["userId"], "demo", 0)}
    assert all(line.pop("operator") for line in lines)
    assert "joy" not in json.dumps(lines)
    assert (folder / "admin-audit.jsonl").stat().st_mode & 0o077 == 0


def test_no_audit_log_means_no_change(admin, folder, joy):
    (folder / "admin-audit.jsonl").mkdir()
    assert "nothing was changed" in admin("disable", *JOY).err
    joy.me().ok()


def test_an_outage_is_reported_as_one(admin, joy, intercept, audit_lines):
    failures = [refusal("InternalServerError", 500)] * 3
    intercept("dynamodb.BatchGetItem", *failures)
    intercept("dynamodb.TransactWriteItems", *failures)
    assert [admin("disable", *JOY).code for _ in range(3)] == [10, 10, 0]
    assert [line["rc"] for line in audit_lines()] == [20001, 0]


def test_a_bug_is_named_without_its_text(admin, joy, monkeypatch):
    def bug(*_):
        raise ValueError("an item or a key")

    monkeypatch.setattr("saltgate_admin.finding.by_name", bug)
    run = admin("find", *JOY)
    assert (run.code, run.err) == (1, "saltgate admin: Unexpected ValueError.\n")


def test_with_no_server_one_app_and_an_app_that_has_left(tmp_path, clock, capsys):
    with Stack({"Apps": "old"}, tmp_path, clock=clock) as stack:
        new_user(stack, app="old")
    admin = Operator(clock, capsys, "--data", str(tmp_path))
    assert admin.json("find", "joy")["bundleId"] == "old"
    Stack({"Apps": "new"}, tmp_path, clock=clock).close()
    assert admin("find", "joy").code == 12
    admin("delete", "joy", "--app", "old", "--yes").ok()


def test_the_accounts_of_a_dropped_app_are_found_and_shut_out(admin, stack):
    stack.apply("[apps.old]")
    joy, mia = new_user(stack, app="old"), new_user(stack, "mia", app="old")
    joy.set_contact().ok()
    stack.apply("[apps.new]")
    old = ("--app", "old")
    for way in (["joy"], ["--contact", "joy@example.com"], [joy.session["userId"]]):
        assert admin.json("find", *way, *old)["account"] == "joy"
    assert len(admin.json("list", *old)["accounts"]) == 2
    assert admin.json("list", *old, "--search", "nobody")["accounts"] == []
    assert admin.json("end-sessions", "--all", *old)["accounts"] == 2
    for command in ("end-sessions", "lift-lock", "clear-limits", "roles", "disable"):
        admin(command, "joy", *old).ok()
    stack.apply("[apps.old]")
    assert (mia.me().rc, mia.refresh().rc, joy.login().rc) == (40003, 40003, 40007)


@pytest.fixture(scope="module")
def empty_folder(tmp_path_factory):
    Stack({}, folder := tmp_path_factory.mktemp("data")).close()
    return folder


@pytest.mark.parametrize(
    ("argv", "words"),
    [
        (["find", "joy"], "--app. This stack has demo, demo-hmac."),
        (["find", "joy", "--app", "dmeo"], "no app dmeo"),
        (["find", "joy", "--app", "\udcff"], "ASCII"),
        (["find", " ", "--app", "demo"], "is empty"),
        (["find", "\udcff", "--app", "demo"], "control or unassigned"),
        (["find"], "account --user-id --contact is required"),
        (["find", "--user-id", "joy smith"], "no spaces"),
        (["find", "joy", "--user-id", "0" * 32], "not allowed with"),
        (["delete", "--user-id", "0" * 32, "--app", "demo"], "only with an account's name"),
        (["find", "--contact", "joy@"], "The contact is not an e-mail address"),
        (["end-sessions", "--all"], "--app. This stack has"),
        (["end-sessions", "--all", "--app", "dmeo"], "no app dmeo"),
        (["end-sessions", "joy", "--all"], "not allowed with"),
        (["apply", "no-such.toml"], "no-such.toml cannot be read"),
        (["keys", "--app", "demo"], "takes no --app"),
        (["keys", "--stack", "prod"], "either --stack NAME or --data DIR"),
        (["keys", "--profile", "prod"], "go with --stack"),
        (["keys", "--data", ""], "empty"),
        (["keys", "--data", "no/such/folder"], "holds no data"),
    ],
)
def test_mistakes_get_a_sentence_and_exit_code_2(empty_folder, clock, capsys, argv, words):
    run = Operator(clock, capsys, "--data", str(empty_folder))(*argv, "--json")
    assert (run.code, run.data["error"]) == (2, "BadRequest")
    assert words in run.data["message"]
