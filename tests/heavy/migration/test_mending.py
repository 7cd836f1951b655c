"""`import --update` and `import --undo`, which touch only accounts that nobody has claimed."""

import hmac
import json

import pytest

from saltgate_admin import confirmation
from tests.migration import exports, hashes, moving
from tests.migration.hashes import BCRYPT, PASSWORD
from tests.migration.moving import migrate
from tests.support.rows import Notes
from tests.support.wire import all_items, new_user

TEXT = f"""\
id,login,email,hash,roles,blocked
1,ann,ann@example.com,{BCRYPT},staff,
2,bob,bob@example.com,{hashes.md5(PASSWORD)},,yes
"""
RIGHT = ("--hash", "md5", "--trust-contacts")


def totals(run):
    return {name: count for name, count in run.data.items() if type(count) is int and count}


def accounts_and_look_ups(site):
    items = all_items(site.stack)
    return items["UsersTable"], items["SaltsTable"]


def test_update_brings_what_the_first_import_missed(site):
    site.load(TEXT, "--trust-contacts", "--map", "hash=,roles=,disabled=").ok()
    ann = site.device()
    assert "--update" in site.load(TEXT, *RIGHT).ok().out
    before = all_items(site.stack)
    assert totals(site.load(TEXT, *RIGHT, "--update", "--dry-run", "--json")) == {"updated": 2}
    assert all_items(site.stack) == before
    more = f"{TEXT}3,jo,,{BCRYPT},,\n"
    assert totals(site.load(more, *RIGHT, "--update", "--json")) == {"updated": 2, "imported": 1}
    assert totals(site.load(more, *RIGHT, "--update", "--json")) == {"alreadyThere": 3}
    assert (site.users()["bob"].disabled, "wrap" in site.users()["bob"].old_hash) == (True, True)
    migrate(ann, PASSWORD).ok()
    assert ann.logged_in().me().ok()["roles"] == ["staff"]


def test_update_replaces_a_contact_and_voids_what_was_sent_to_it(site):
    site.load(TEXT, "--hash", "md5").ok()
    site.load(TEXT.replace("ann@", "wrong@"), *RIGHT, "--update").ok()
    ann = site.device()
    ticket = ann.ticket("reset")
    site.load(TEXT, *RIGHT, "--update").ok()
    assert ann.reset_password("a stranger's", ticket).rc != 0
    assert site.admin("find", "--contact", "wrong@example.com").code == 12
    assert "ann" in site.admin("find", "--contact", "ann@example.com").ok().out


def test_update_takes_nothing_away_and_says_so(site):
    site.load(TEXT, *RIGHT).ok()
    site.admin("disable", "ann", "--app", "demo").ok()
    before = site.users()
    out = site.load(TEXT, "--hash", "md5", "--update").ok().out
    assert ("keeps its contact and block" in out, site.users()) == (True, before)


def test_update_adds_a_block_from_a_file_that_has_no_passwords(site):
    site.load(TEXT, "--hash", "md5").ok()
    run = site.load("id,login,blocked,mfa\n1,ann,yes,yes\n3,jo,,\n", "--update")
    ann = site.users()["ann"]
    assert (ann.disabled, ann.locked, ann.old_hash["algorithm"]) == (True, True, "bcrypt")
    assert ("admin recover" in run.out, "no way in" in run.out, run.code) == (True, True, 14)


def test_undo_leaves_no_row_for_the_next_import_to_inherit(site):
    ann = site.imported()
    ann.session = {"userId": "7"}
    notes = Notes(ann).put("note", "of the first import")
    site.load("id,login\n7,ann\n", "--undo").ok()
    assert notes.list() == []


def by_migration(site):
    migrate(site.device(alg=None), PASSWORD).ok()


def by_reset(site):
    ann = site.device(alg=None)
    ann.reset_password("chosen here", ann.ticket("reset")).ok()


def by_recovery(site):
    site.admin("recover", "ann", "--app", "demo", "--contact", "ann@example.com", "--yes").ok()


@pytest.mark.parametrize("claim", [by_migration, by_reset, by_recovery])
def test_a_claimed_account_is_neither_updated_nor_removed(site, claim):
    site.load(TEXT, *RIGHT).ok()
    claim(site)
    before = site.users()["ann"]
    run = site.load(TEXT.replace("ann@", "thief@"), *RIGHT, "--update", "--json").ok()
    assert totals(run) == {"inUse": 1, "alreadyThere": 1}
    run = site.load(TEXT, "--undo", "--json")
    assert (run.code, totals(run)) == (14, {"inUse": 1, "removed": 1})
    assert site.users() == {"ann": before}


def test_a_login_claims_an_account_that_came_with_its_credential(site):
    value = hmac.digest(b"pepper", PASSWORD.encode(), "sha1").hex()
    text = f"account,salt,password\nann,pepper,{value}\nbob,pepper,{value}\n"
    recipe = ("--hash", "hmac-sha1(salt,password)")
    site.load(text.replace(value, "ab" * 20), *recipe, app="demo-hmac").ok()
    site.load(text, *recipe, "--update", app="demo-hmac").ok()
    ann = site.device(app="demo-hmac", alg=None)
    ann.account.salt = ann.get_salt().ok()["salt"]
    ann.login(PASSWORD).ok()
    site.load(text, "--undo", app="demo-hmac")
    assert list(site.users()) == ["ann"]


@pytest.mark.parametrize("option", ["--update", "--undo"])
def test_a_login_between_the_read_and_the_write_wins(site, option):
    ann = site.imported()
    waiting = [moving.prepare(ann, PASSWORD)]

    def log_in(**_):
        if waiting:
            waiting.pop().send().ok()

    events = site.stack.client("dynamodb").meta.events
    events.register_first("before-send.dynamodb.TransactWriteItems", log_in)
    run = site.load(f"id,login,hash,roles\n7,ann,{BCRYPT},admin\n", option, "--json")
    assert (run.out.count('"inUse": 1'), site.users()["ann"].roles) == (1, [])


@pytest.mark.parametrize("source", exports.ALL)
def test_undo_leaves_nothing_behind(site, source):
    text, options, *_ = exports.ALL[source]
    before = accounts_and_look_ups(site)
    site.load(text, *options).ok()
    assert "Would remove 2" in site.load(text, "--undo", "--dry-run").ok().out
    assert "Removed 2 accounts" in site.load(text, "--undo").ok().out
    assert accounts_and_look_ups(site) == before
    assert (site.audit[-1]["mode"], site.audit[-1]["removed"]) == ("undo", 2)
    assert "Not there: 2." in site.load(text, "--undo").ok().out
    assert "Imported 2" in site.load(text, *options).ok().out


def test_undo_frees_the_id_of_a_deleted_account_only_if_nobody_had_claimed_it(site):
    site.load(TEXT, *RIGHT).ok()
    by_migration(site)
    for name in ("ann", "bob"):
        site.admin("delete", name, "--app", "demo", "--yes").ok()
    out = site.load(TEXT, *RIGHT).out
    assert ("never used again" in out, "--undo frees it" in out) == (True, True)
    assert totals(site.load(TEXT, "--undo", "--json")) == {"freed": 1, "notThere": 1}
    site.load(TEXT, *RIGHT)
    assert list(site.users()) == ["bob"]


def test_undo_spares_another_systems_account_and_one_that_no_import_made(site):
    site.imported()
    site.admin("invite", "jo@example.com", "--app", "demo").ok()
    invited = site.users()["jo@example.com"].user_id
    run = site.load(f"id,login\n7,bob\n8,ann\n{invited},jo@example.com\n", "--undo", "--json")
    assert (totals(run), len(site.users())) == ({"leftOut": 1, "notThere": 1, "inUse": 1}, 2)


def test_undo_asks_first_at_a_terminal(site, monkeypatch, stdin):
    site.load(TEXT, *RIGHT).ok()
    monkeypatch.setattr(confirmation, "_has_terminal", lambda: True)
    stdin("no")
    assert ("account.deleted" in site.load(TEXT, "--undo").err, len(site.users())) == (True, 2)
    site.load(TEXT, "--undo", "--yes").ok()
    assert site.users() == {}


def test_an_export_of_another_stack_can_be_undone(site, make_site):
    joy, _ = new_user(site.stack), new_user(site.stack, "bob")
    path, other = str(site.folder / "out"), make_site()
    site.admin("export", path, "--plain").ok()
    other.admin("import", path).ok()
    joy.stack = other.stack
    joy.login().ok()
    assert (other.admin("import", path, "--undo").code, list(other.users())) == (14, ["joy"])


def test_a_second_import_knows_an_account_that_was_renamed(make_site, clock):
    site = make_site(Apps="other")
    site.apply('[apps.demo]\nmigration = true\nsign_up = "verified"')
    text = json.dumps({"id": 7, "email": "ann@example.com", "verified": True, "hash": BCRYPT})
    site.load(text).ok()
    site.admin("recover", "--user-id", "7", "--contact", "new@example.com", "--yes").ok()
    assert "Already there: 1." in site.load(text).ok().out
    clock.advance(40 * 86400)
    site.admin("recover", "--user-id", "7", "--contact", "newer@example.com", "--yes").ok()
    assert "Already there: 1." in site.load(text).ok().out
    assert list(site.users()) == ["newer@example.com"]
