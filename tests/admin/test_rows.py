"""Rows count for their owner alone, and go when the owner does."""

import shutil
from pathlib import Path

import pytest

from saltgate_auth.store import rows
from saltgate_local.stack import Stack
from tests.admin.console import damage, keys_in_use, refusal
from tests.support.rows import Notes
from tests.support.wire import all_items, new_user

JOY = ("joy", "--app", "demo")


def notes_in(stack):
    return [item for item in all_items(stack)["RowsTable"] if item["sk"]["S"].startswith("note#")]


@pytest.fixture(params=["request", "operator"])
def delete(request, admin, joy):
    if request.param == "request":
        return lambda: joy.with_password("deleteAccount").ok()
    return lambda: admin("delete", *JOY, "--yes").ok()


def test_rows_are_sealed_listed_by_prefix_and_rotated(admin, stack, joy, clock):
    notes = Notes(joy).put("a#1", "first").put("a#2", "second").put("b", "private")
    notes.put("a#3", "brief", expires=int(clock.now()) + 5)
    assert notes.list("a#") == ["brief", "second", "first"]
    stored = all_items(stack)["RowsTable"]
    assert {item["format"]["N"] for item in stored} == {"3"}
    assert not [secret for secret in ("private", notes.owner_id) if secret in str(stored)]
    admin("rotate-key").ok()
    assert keys_in_use(stack) == {2}
    assert (notes.list("a#"), notes.get("b")) == (["second", "first"], "private")
    stack.sweep()
    assert len(notes_in(stack)) == 3


def test_a_data_folder_from_before_the_table_gains_it(tmp_path, clock):
    shutil.copy(Path(__file__).parents[1] / "data/format-1/saltgate.db", tmp_path)
    with Stack({}, tmp_path, clock=clock) as stack:
        Notes(new_user(stack, "newcomer")).put("a", "text")
    with Stack.attach(tmp_path) as stack:
        assert len(notes_in(stack)) == 1 < len(all_items(stack)["UsersTable"])


def test_a_deletion_takes_the_accounts_rows_and_no_others(stack, joy, delete, monkeypatch):
    monkeypatch.setattr("saltgate_auth.store.tables._PAGE_ITEMS", 3)
    monkeypatch.setattr(rows, "_DELETED_AT_ONCE", 2)
    notes, others = Notes(joy), Notes(new_user(stack, "mia")).put("0", "hers")
    for number in range(7):
        notes.put(str(number), "text")
    delete()
    assert (len(notes_in(stack)), others.list()) == (1, ["hers"])


def test_a_newcomer_gets_no_row_of_the_last_owner_and_loses_none(stack, joy, delete, monkeypatch):
    old, new = Notes(joy).put("a", "old").put("b", "old").put("c", "old"), []
    transact = rows.transact

    def overtaken(tables, flow, deadline):
        def with_a_newcomer_before_the_write(tx):
            flow(tx)
            if not new:
                new.append(notes := Notes(new_user(stack)))
                assert (notes.owner_key, notes.get("a"), notes.list()) == (old.owner_key, None, [])
                notes.put("b", "new")

        return transact(tables, with_a_newcomer_before_the_write, deadline)

    monkeypatch.setattr(rows, "transact", overtaken)
    delete()
    assert (new[0].list(), len(notes_in(stack))) == (["new"], 1)


def test_a_damaged_row_keeps_no_other_from_going(stack, joy, delete):
    Notes(joy).put("a", "text").put("b", "text")
    damage(stack, "RowsTable", lambda item: item["sk"]["S"] == "note#b")
    delete()
    assert [item["sk"]["S"] for item in all_items(stack)["RowsTable"]] == ["note#b"]


def test_the_rows_of_a_damaged_account_go_by_force(admin, stack, joy):
    Notes(joy).put("a", "text")
    damage(stack, "UsersTable")
    admin("delete", *JOY, "--force", "--yes").ok()
    assert all_items(stack)["RowsTable"] == []


def test_rows_that_could_not_be_deleted_are_reported(admin, joy, intercept):
    intercept("dynamodb.Query", refusal("ValidationException"))
    assert "rows stay" in admin("delete", *JOY, "--yes").ok().err
