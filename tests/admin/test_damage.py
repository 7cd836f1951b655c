"""A key secret that is not the tables' own, and items that do not open."""

import re

import pytest

from saltgate_admin import arguments, stored_settings
from saltgate_auth.errors import Outage
from saltgate_auth.store.tables import Tables
from tests.admin.console import damage, put_secret, sealed_count, secret_of
from tests.migration.hashes import BCRYPT
from tests.support.wire import Account, Device, all_items, new_user

JOY = ("joy", "--app", "demo")


def test_every_command_refuses_another_secret_and_writes_nothing(
    admin, stack, joy, tmp_path, capsys
):
    with pytest.raises(SystemExit):
        arguments.parse([])
    commands = re.findall(r"^    ([a-z-]+)\b", capsys.readouterr().out, re.MULTILINE)
    (file := tmp_path / "file").write_text("[apps.new]")
    own = {
        "invite": ["ann@example.com", "--app", "demo"],
        "recover": [*JOY, "--contact", "joy@example.com"],
        "delete": [*JOY, "--yes", "--force"],
        **{name: [str(file)] for name in ("apply", "import", "export")},
        **{
            n: []
            for n in ("list", "staff", "settings", "upgrade", "keys", "rotate-key", "retire-keys")
        },
    }
    assert set(own) < set(commands)
    stack.deliver_events()
    right, wrong, before = secret_of(stack), {"root": "w" * 64}, all_items(stack)
    put_secret(stack, wrong)
    for command in commands:
        run = admin(command, *own.get(command, JOY))
        assert (command, run.code, "not the one" in run.err, run.out) == (command, 1, True, "")
    with pytest.raises(Outage) as refused:  # As `make deploy` reads them.
        stored_settings.load(stack.new_services(admin))
    assert refused.value.cause == "WrongKeySecret"
    assert (all_items(stack), secret_of(stack)) == (before, wrong)
    put_secret(stack, right)
    admin("keys").ok()


def test_keys_totals_agree_and_it_fails_on_an_item_that_does_not_open(admin, stack, joy):
    stack.deliver_events()
    assert any("data" not in item for item in all_items(stack)["TransientTable"])
    run = admin("keys", "--json").ok()
    counted = sum(map(int, re.findall(r"(\d+) items, done", run.err)))
    assert counted == sum(key["items"] for key in run.data["keys"]) == sealed_count(stack)
    damage(stack, "TokensTable")
    run = admin("keys")
    assert (run.code, "do not open: 1 (tokens/" in run.err) == (1, True)


@pytest.mark.parametrize("by_id", [False, True])
def test_a_damaged_account_is_not_called_missing_and_can_be_forced_out(
    admin, stack, joy, events, by_id
):
    user_id = joy.session["userId"]
    which = ("--user-id", user_id) if by_id else JOY
    damage(stack, "UsersTable")
    damage(stack, "TokensTable")
    mia = new_user(stack, "mia")
    for command in (["find"], ["delete", "--yes"]):
        run = admin(*command, *which, "--json")
        assert (run.code, run.data["error"]) == (1, "DamagedData")
    listed = admin("list", "--json")
    assert (listed.code, listed.data["error"]) == (1, "DamagedData")
    assert [row["account"] for row in listed.data["accounts"]] == ["mia"]
    assert admin("upgrade").code == 1

    force = ("delete", *which, "--force", "--app", "demo")
    assert admin(*force).code == 2  # It asks first, like any deletion.
    run = admin(*force, "--yes").ok()
    assert (("account.deleted", user_id) in events()) == by_id != ("no account.deleted" in run.err)
    assert len(all_items(stack)["TokensTable"]) == 1
    new_user(stack).me().ok()
    mia.me().ok()
    admin("keys").ok()


def test_force_spares_an_account_that_was_mended_meanwhile(admin, stack, joy, typed):
    damage(stack, "UsersTable")
    typed("y\n", lambda: damage(stack, "UsersTable"))  # The same bit again.
    assert admin("delete", *JOY, "--force").code == 12
    joy.me().ok()


def test_force_spares_an_account_that_is_mended_at_the_last_moment(admin, stack, joy, monkeypatch):
    def mend(_, table, *__):
        if table == "tokens":
            damage(stack, "UsersTable")

    damage(stack, "UsersTable")
    monkeypatch.setattr("saltgate_auth.store.listing.discard_all", mend)
    assert admin("delete", *JOY, "--force", "--yes").code == 12
    joy.me().ok()


def test_force_takes_no_outage_for_damage(admin, joy, monkeypatch):
    read = Tables.read

    def all_but_users(tables, keys, *more):
        if any(key.table == "users" for key in keys):
            raise Outage("InternalServerError")
        return read(tables, keys, *more)

    with monkeypatch.context() as patch:
        patch.setattr(Tables, "read", all_but_users)
        by_id = ("--user-id", joy.session["userId"], "--app", "demo")
        assert admin("delete", *by_id, "--force", "--yes").code == 10
    joy.me().ok()


def test_force_gets_past_a_damaged_look_up(admin, stack, joy, events):
    damage(stack, "SaltsTable")
    assert admin("delete", *JOY, "--yes").code == 1
    admin("delete", *JOY, "--yes", "--force").ok()
    assert events()[-1] == ("account.deleted", joy.session["userId"])
    Device(stack, Account()).register().ok()


def test_damaged_settings_can_be_replaced(admin, stack, joy, tmp_path, clock):
    (file := tmp_path / "saltgate.toml").write_text("[apps.notes]")
    admin("apply", str(file)).ok()
    damage(stack, "SaltsTable", lambda item: item["pk"]["S"] == "apps")
    clock.advance(60)
    assert (joy.me().rc, admin("settings").code, admin("apply", str(file)).code) == (20001, 1, 2)
    admin("apply", str(file), "--yes").ok()
    joy.me().ok()


@pytest.mark.parametrize(
    ("command", "table", "item"),
    [("apply", "SaltsTable", "apps"), ("export", "UsersTable", ""), ("import", "UsersTable", "")],
)
def test_an_item_of_a_later_release_is_not_taken_for_damage(
    admin, stack, joy, tmp_path, command, table, item
):
    (settings := tmp_path / "saltgate.toml").write_text("[apps.notes]")
    (users := tmp_path / "users.csv").write_text(f"login,hash\njoy,{BCRYPT}")
    own = {
        "apply": [str(settings), "--yes"],
        "export": [str(tmp_path / "export"), "--plain"],
        "import": [str(users), "--app", "demo"],
    }
    admin("apply", str(settings)).ok()
    (stored,) = (one for one in all_items(stack)[table] if one["pk"]["S"].startswith(item))
    stored["format"] = {"N": "99"}
    stack.client("dynamodb").put_item(TableName=stack.tables[table], Item=stored)
    before, began = all_items(stack), admin.now()
    run = admin(command, *own[command])
    assert (run.code, "upgrade saltgate" in run.err, all_items(stack)) == (1, True, before)
    assert admin.now() == began  # Waiting would not help.
