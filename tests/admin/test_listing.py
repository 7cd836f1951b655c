"""`list`, and `find` through look-ups."""

import csv
import io

from saltgate_admin import scans
from saltgate_auth.accounts import lifecycle, names
from saltgate_auth.constants import DAY
from saltgate_auth.settings.apps import App
from saltgate_auth.store.transaction import transact
from saltgate_auth.store.users import PastContact, user_key


def add(stack, name, app="demo", *, old=False, **fields):
    """With `old`, as format 1 stored it: under the folded name, with no look-ups."""
    keys = stack.services.keys
    user = lifecycle.new_user(app, App(), name, stack.services.clock.now())
    for field, value in fields.items():
        setattr(user, field, value)

    def flow(tx):
        if old:
            tx.put(user_key(names.name_digest(keys, app, names.fold(name))), user)
        else:
            lifecycle.create(tx, keys, names.find(tx, keys, app, names.fold(name)), user)

    transact(stack.services.tables, flow)
    return user


def test_list_and_its_filters(admin, stack, monkeypatch):
    monkeypatch.setattr(scans, "PAGE_ITEMS", 2)
    add(stack, "İsmail", roles=["admin", "ops"], contact="+447911123456")
    add(stack, "mia", roles=["ops"], contact="Mia@example.com", disabled=True)
    add(stack, "old", old_hash={"kind": "any"})
    add(stack, "zoe", "dropped")

    def listed(*argv):
        return sorted(row["account"] for row in admin.json("list", *argv)["accounts"])

    assert listed() == ["mia", "old", "zoe", "İsmail"]
    assert listed("--app", "dropped") == ["zoe"]
    assert listed("--app", "demo-hmac") == []
    assert listed("--role", "ops") == ["mia", "İsmail"]
    assert listed("--role", "ops", "--role", "admin") == ["İsmail"]
    assert listed("--search", "ISM") == listed("--search", "7911 123") == ["İsmail"]
    assert listed("--search", "mia@EXAMPLE") == ["mia"]
    assert listed("--not-moved") == ["old"]
    text = admin("list").ok().out
    assert "disabled     mia <Mia@example.com> [ops]\n" in text
    assert "not moved    old\n" in text
    assert admin("list", "--app", "dmeo").code == 2


def test_no_name_becomes_a_formula_or_drives_the_terminal(admin, stack):
    safe = {
        "=1+1": "'=1+1",
        "+447911123456": "'+447911123456",
        "-2": "'-2",
        "@SUM(A1)": "'@SUM(A1)",
        "＝1+2": "'＝1+2",
        "a;=1+1": "a;'=1+1",
        'a","=1': 'a","=1',
        "b\n=1\u202e": r"b\n=1\u202e",
        "张三": "张三",
    }
    for name in safe:
        add(stack, name)
    rows = list(csv.DictReader(io.StringIO(admin("list", "--csv").ok().out)))
    assert {row["account"] for row in rows} == set(safe.values())
    text = admin("list").ok().out
    assert (len(text.splitlines()), "\u202e" in text) == (len(safe) + 1, False)


def test_find_needs_no_scan(admin, stack, clock, monkeypatch):
    monkeypatch.delattr(scans, "sealed_items")
    admin("settings").ok()  # The first use of a new stack, which notes that it began empty.
    past = [PastContact("joy@example.com", int(clock.now()))]
    add(stack, "thief", user_id="auth0|5F7c", past_contacts=past)
    joy = add(stack, "joy", "demo-hmac", contact="joy@example.com")

    assert admin.json("find", "--user-id", f'"{joy.user_id.upper()}" ')["account"] == "joy"
    assert admin.json("find", "--user-id", "auth0|5F7c")["account"] == "thief"
    assert admin("find", "--user-id", "auth0|5f7c").code == 12
    found = admin.json("find", "--contact", "mailto:JOY@example.com")
    assert [found["account"], *(other["account"] for other in found["others"])] == ["joy", "thief"]
    assert "thief" in admin("find", "joy@example.com").ok().out
    # A change never goes by a contact, which the wrong account may share.
    assert admin("disable", "joy@example.com", "--app", "demo").code == 12
    clock.advance(30 * DAY)
    assert admin("find", "--contact", "joy@example.com", "--app", "demo").code == 12


def test_upgrade_adds_plain_names_and_reports_those_that_are_taken(admin, stack):
    add(stack, "+1 (202) 555-0143", old=True, verifier="v")
    add(stack, "o'neil", old=True, verifier="v")
    twin = add(stack, "o’neil", old=True, verifier="v")
    assert admin("find", "+12025550143", "--app", "demo").code == 12
    done = admin.json("upgrade")
    assert (done["upgraded"], done["warnings"][0].endswith(f": {twin.user_id}.")) == (3, True)
    assert admin.json("find", "+12025550143", "--app", "demo")["account"] == "+1 (202) 555-0143"
    for name in ("o'neil", "o’neil"):
        assert admin.json("find", name, "--app", "demo")["account"] == name
