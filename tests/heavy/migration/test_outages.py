"""Storage that fails, and an import that is killed."""

import json
import subprocess
import sys
import time

import pytest
from botocore.exceptions import ClientError

from saltgate_local.stack import Stack
from tests.migration import exports, moving
from tests.migration.hashes import BCRYPT, PASSWORD
from tests.migration.moving import migrate
from tests.support.wire import all_items

WRITES = ("TransactWriteItems", "PutItem")


class Failing:
    """Fails the calls in `calls`, counted from 1, either before they land or after."""

    def __init__(self, stack, operations, calls, *, landed=False):
        self.calls, self.count = calls, 0
        for operation in operations:
            event = f"{'after-call' if landed else 'before-send'}.dynamodb.{operation}"
            stack.client("dynamodb").meta.events.register_first(event, self.hook)

    def hook(self, **_):
        self.count += 1
        if self.count in self.calls:
            reply = {"Error": {"Code": "InternalServerError"}}
            raise ClientError({**reply, "ResponseMetadata": {"HTTPStatusCode": 500}}, "AnyCall")


ALWAYS = range(1, 10**6)


@pytest.mark.parametrize("operations", [WRITES, ("BatchGetItem",)])
def test_no_verdict_is_given_while_storage_is_down(site, operations):
    ann = site.imported()
    requests = [moving.prepare(ann, typed) for typed in ("wrong", PASSWORD)]
    failing = Failing(site.stack, operations, ALWAYS)
    assert [request.send().rc for request in requests] == [20001, 20001]
    failing.calls = ()
    migrate(ann, PASSWORD).ok()


def test_a_write_whose_reply_is_lost_still_moves_the_account(site):
    ann = site.imported()
    request = moving.prepare(ann, PASSWORD)
    Failing(site.stack, WRITES, [1], landed=True)
    ann.account.salt = request.send().ok()["salt"]
    ann.login(PASSWORD).ok()


@pytest.mark.parametrize(("first_to_fail", "asked"), [(1, 0), (2, 1)])
def test_the_pool_is_asked_only_once_the_guess_is_counted(site, pool, first_to_fail, asked):
    site.load(json.dumps(exports.cognito_user("ann"))).ok()
    request = moving.prepare(site.device(), PASSWORD)
    failing = Failing(site.stack, WRITES, ALWAYS[first_to_fail - 1 :])
    assert (request.send().rc, len(pool.asked)) == (20001, asked)
    failing.calls = ()
    migrate(site.device(), PASSWORD).ok()


def test_an_import_sits_out_a_short_outage_and_reports_a_long_one(site):
    rows = "".join(f"user{number},{BCRYPT}\n" for number in range(20))
    failing = Failing(site.stack, WRITES, ALWAYS[1:])
    run = site.load(f"login,hash\nbad,$x\n{rows}")
    assert (run.code, "safe to run the command again" in run.err) == (10, True)
    assert site.audit[-1]["rc"] == 20001
    done = len(site.users())
    failing.calls, failing.count = range(1, 8), 0
    data = site.load(f"login,hash\n{rows}", "--json").ok().data
    assert (data["alreadyThere"], data["imported"]) == (done, 20 - done)
    assert 0 < done < 20


def test_an_export_that_fails_leaves_no_file(site):
    site.imported()
    Failing(site.stack, ["Scan"], ALWAYS)
    assert site.admin("export", str(site.folder / "out"), "--plain").code == 10
    assert [path.name for path in site.folder.iterdir()] == ["users"]


def test_after_kill_9_the_same_command_finishes_the_job(tmp_path, real_dynamodb):
    total, file = 400, tmp_path / "users.json"
    file.write_text(
        json.dumps([{"email": f"{n}@example.com", "hash": BCRYPT} for n in range(total)])
    )
    command = [sys.executable, "-m", "saltgate", "admin", "--data", tmp_path / "data"]
    command += ["import", file, "--app", "demo", "--json"]
    with Stack({}, tmp_path / "data", real_dynamodb) as stack:
        scan = {"TableName": stack.tables["UsersTable"], "Limit": 1}
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as first:
            while first.poll() is None and not stack.client("dynamodb").scan(**scan)["Count"]:
                time.sleep(0.05)
            first.kill()
        result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        assert 0 < result["alreadyThere"] < total == result["alreadyThere"] + result["imported"]
        stack.deliver_events(search=True)
        counts = {table: len(items) for table, items in all_items(stack).items()}
    # For each account a salt, a look-up and an event.
    assert (counts["UsersTable"], counts["SaltsTable"]) == (total, 2 * total)
    events = (tmp_path / "data/events.jsonl").read_text().splitlines()
    assert len({json.loads(line)["detail"]["userId"] for line in events}) == total
