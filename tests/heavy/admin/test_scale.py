"""Many accounts: `list` keeps none in memory, and `keys` holds up no request."""

import json
import subprocess
import sys
from pathlib import Path

from saltgate_admin import scans
from saltgate_local.database import Database
from saltgate_local.stack import Stack
from tests.admin.console import Operator
from tests.heavy.admin.many_accounts import account_items
from tests.support.wire import new_user


def test_list_needs_no_more_memory_for_100_000_accounts_than_for_10_000():
    module = "tests.heavy.admin.many_accounts"
    run = subprocess.run(
        [sys.executable, "-m", module],
        cwd=Path(__file__).parents[3],
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    measured = json.loads(run.stdout)
    print(measured)
    assert measured["lines"] == 100_001
    assert measured["linesBeforeSecondPage"] == 1 + scans.PAGE_ITEMS
    assert measured["peakAtTheEnd"] < 1.05 * measured["peakAt10000"]


def test_keys_reads_each_local_item_about_once_and_lets_requests_in(
    tmp_path, clock, capsys, monkeypatch
):
    accounts, read, answers = 2000, [], []
    with Stack({}, tmp_path, clock=clock) as stack:
        joy, table = new_user(stack), stack.tables["UsersTable"]
        for start in range(0, accounts, 25):
            items = account_items(stack.services.keys, start, 25)
            puts = [{"PutRequest": {"Item": item}} for item in items]
            stack.client("dynamodb").batch_write_item(RequestItems={table: puts})

        def between_pages(*given, real=scans.patiently, **parameters):
            answers.append(joy.me().rc)
            return real(*given, **parameters)

        def counting(real):
            def call(*given):
                read.extend(rows := real(*given))
                return rows

            return call

        monkeypatch.setattr(scans, "patiently", between_pages)
        for name in ("items", "page"):
            monkeypatch.setattr(Database, name, counting(getattr(Database, name)))
        counted = Operator(clock, capsys, "--data", str(tmp_path)).json("keys")["keys"][0]["items"]
    assert accounts < counted <= len(read) < 1.2 * accounts
    assert (set(answers), len(answers) > accounts // scans.PAGE_ITEMS) == ({0}, True)
