"""An import beside the first release's accounts, which have no look-ups."""

import json
import shutil

import pytest
from msgspec.structs import replace

from saltgate_admin import upgrading
from saltgate_auth.accounts import names
from saltgate_auth.store.transaction import transact
from saltgate_auth.store.users import user_key
from saltgate_local.stack import Stack
from tests.admin.console import Borrowed, Operator
from tests.admin.format_1 import FOLDER
from tests.migration.hashes import BCRYPT
from tests.support.clock import FakeClock
from tests.support.wire import all_items


@pytest.fixture
def clock():
    return FakeClock(json.loads((FOLDER / "known.json").read_text())["now"])


@pytest.mark.parametrize("options", [(), ("--dry-run",)])
def test_their_ids_and_names_are_not_given_out_again(tmp_path, clock, capsys, monkeypatch, options):
    shutil.copy(FOLDER / "saltgate.db", tmp_path)
    with Stack({}, tmp_path, clock=clock) as stack:
        monkeypatch.setattr(Stack, "attach", lambda _: Borrowed(stack))
        admin = Operator(clock, capsys, "--data", str(tmp_path))
        admin("export", str(tmp_path / "out"), "--plain", "--app", "demo").ok()
        old = json.loads((tmp_path / "out").read_text().splitlines()[1])
        before = len(all_items(stack)["UsersTable"])

        def load(user_id, name):
            file = tmp_path / "in"
            file.write_text(json.dumps({"id": user_id, "login": name, "hash": BCRYPT}))
            return admin("import", str(file), "--app", "demo", *options).out

        assert "has this id" in load(old["userId"], "newcomer")
        assert "has this name" in load("7", old["account"])
        assert "Already there: 1." in load(old["userId"], old["account"])
        assert " 1 account from" in load("8", "newcomer")
        assert len(all_items(stack)["UsersTable"]) == before + (not options)


def test_a_name_that_only_its_plain_form_shares_is_taken_too(site, monkeypatch):
    site.imported()
    user, services = site.users()["ann"], site.stack.services
    # That release stored an account under its name as it was spelled.
    older = replace(user, account="o’neil", user_id="8", has_lookups=False)
    key = user_key(names.name_digest(services.keys, "demo", older.account))
    transact(services.tables, lambda tx: tx.put(key, older))
    monkeypatch.setattr(upgrading, "is_done", lambda _: False)
    assert "has this name" in site.load(f"login,hash\no'neil,{BCRYPT}\n").out
