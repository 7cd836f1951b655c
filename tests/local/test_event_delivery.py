"""An event is sent at least once if its change landed, and never if it did not."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
from botocore.exceptions import ReadTimeoutError

from saltgate_auth.http.stream import ResendFailed
from saltgate_local.embedded.bridge import json_answer
from saltgate_local.embedded.bus import EventBus
from saltgate_local.stack import Stack
from tests.support.hooks import before_each_call, timing_out
from tests.support.serve_command import server
from tests.support.wire import Account, Device, all_items


class Crash(BaseException):
    """Nothing catches it, just as nothing runs after a process is killed."""


def register(stack, *names):
    return [Device(stack, Account(name)).register().ok()["userId"] for name in names]


def heard(events):
    return [event["detail"]["userId"] for event in events]


def waiting(stack):
    return [item for item in all_items(stack)["TransientTable"] if item["sk"]["S"] == "event"]


def batch_for(items):
    changes = ({"Keys": item, "SequenceNumber": str(n)} for n, item in enumerate(items))
    return {"Records": [{"dynamodb": change} for change in changes]}


def failed(result):
    return [failure["itemIdentifier"] for failure in result["batchItemFailures"]]


def in_file(folder):
    path = folder / "events.jsonl"
    lines = path.read_text().split("\n")[:-1] if path.exists() else []
    return [json.loads(line) for line in lines]


@contextmanager
def crashing(stack, service, operation):
    def crash(name, _):
        if name == operation:
            raise Crash

    with before_each_call(stack, crash, service), pytest.raises(Crash):
        yield


def test_events_go_out_once_in_as_many_calls_as_it_takes(stack):
    users = register(stack, *(f"user{number}" for number in range(12)))
    batch = batch_for(waiting(stack))
    assert stack.deliver_events()
    assert heard(stack.events) == users
    assert {event["type"] for event in stack.events} == {"account.created"}
    assert stack.events[0]["detail"].keys() == {"eventId", "userId", "bundleId"}
    assert waiting(stack) == []
    assert failed(stack.invoke("events", batch)) == []  # the stream may repeat itself
    assert len(stack.events) == 12


def test_a_change_that_did_not_land_has_no_event(stack):
    (joy,) = register(stack, "joy")
    assert Device(stack, Account("joy")).register().rc == 10001
    with timing_out(stack, only=["TransactWriteItems"]):
        assert Device(stack, Account("mia")).register().status == 503
    assert stack.deliver_events(search=True)
    assert heard(stack.events) == [joy]


def test_a_change_whose_reply_was_lost_has_its_event(stack):
    def lose(**_):
        raise ReadTimeoutError(endpoint_url="")

    stack.client("dynamodb").meta.events.register("needs-retry.dynamodb.TransactWriteItems", lose)
    assert Device(stack, Account()).register().status == 503
    assert stack.deliver_events()
    assert [event["type"] for event in stack.events] == ["account.created"]


@pytest.mark.parametrize(
    ("service", "operation", "times"),
    [
        ("dynamodb", "BatchGetItem", 1),
        ("events", "PutEvents", 1),
        ("dynamodb", "BatchWriteItem", 2),
    ],
)
@pytest.mark.parametrize("fault", ["outage", "crash"])
def test_a_fault_at_any_step_of_sending_loses_nothing(stack, service, operation, times, fault):
    (joy,) = register(stack, "joy")
    batch = batch_for(waiting(stack))
    if fault == "crash":
        with crashing(stack, service, operation):
            stack.invoke("events", batch)
    else:
        with timing_out(stack, service, only=[operation]):
            assert failed(stack.invoke("events", batch)) == ["0"]
    assert failed(stack.invoke("events", batch)) == []
    assert heard(stack.events) == [joy] * times
    assert len({event["detail"]["eventId"] for event in stack.events}) == 1


def test_only_an_entry_that_eventbridge_refused_is_tried_again(stack, monkeypatch):
    register(stack, "joy", "mia", "ann")
    items = waiting(stack)
    results = [{"EventId": "1"}, {"ErrorCode": "ThrottlingException"}, {"EventId": "3"}]
    with monkeypatch.context() as patch:
        patch.setattr(EventBus, "__call__", lambda *_: json_answer({"Entries": results}))
        assert failed(stack.invoke("events", batch_for(items))) == ["1"]
    assert waiting(stack) == [items[1]]
    assert failed(stack.invoke("events", batch_for(items))) == []
    assert [event["detail"]["eventId"] for event in stack.events] == [items[1]["pk"]["S"]]


def test_a_damaged_event_is_reported_and_keeps_no_other_back(stack, caplog):
    register(stack, "joy", "mia")
    first, second = waiting(stack)
    damaged = first | {"data": {"B": first["data"]["B"][:-1]}}
    stack.client("dynamodb").put_item(TableName=stack.tables["TransientTable"], Item=damaged)
    assert failed(stack.invoke("events", batch_for([first, second]))) == []
    assert [event["detail"]["eventId"] for event in stack.events] == [second["pk"]["S"]]
    assert [record.metric for record in caplog.records if record.message == "failure"] == ["Bugs"]
    assert stack.invoke("events", {"resend": True}) == {"sent": 0}
    assert waiting(stack) == [damaged]


def test_under_a_wrong_key_secret_events_wait_for_the_right_one(stack):
    (joy,) = register(stack, "joy")
    batch, secrets = batch_for(waiting(stack)), stack.client("secretsmanager")
    right = secrets.get_secret_value(SecretId="KeySecret")["SecretString"]
    for secret, failures in ((json.dumps({"root": "x" * 64}), ["0"]), (right, [])):
        secrets.put_secret_value(SecretId="KeySecret", SecretString=secret)
        stack.services = stack.new_services(stack.services.clock)
        assert failed(stack.invoke("events", batch)) == failures
    assert heard(stack.events) == [joy]


def test_the_operator_can_resend_what_the_stream_has_forgotten(stack, clock):
    users = register(stack, "joy", "mia")
    clock.advance(2 * 86400)
    with timing_out(stack, "events"), pytest.raises(ResendFailed):
        stack.invoke("events", {"resend": True})
    assert stack.invoke("events", {"resend": True}) == {"sent": 2}
    assert sorted(heard(stack.events)) == sorted(users)


def test_a_resend_that_runs_out_of_time_says_where_to_go_on(stack, clock):
    users = register(stack, "joy", "mia", "ann")

    def slowly(params, **_):
        params["Limit"] = 1
        clock.advance(15)

    stack.client("dynamodb").meta.events.register("before-parameter-build.dynamodb.Scan", slowly)
    replies = [stack.invoke("events", {"resend": True})]
    while "after" in replies[-1]:
        replies.append(stack.invoke("events", {"resend": True, "after": replies[-1]["after"]}))
    assert len(replies) > 1
    assert sorted(heard(stack.events)) == sorted(users)


def test_the_servers_file_outlasts_a_crash_and_has_the_operators_changes(tmp_path):
    # As a server leaves it that dies with one event stored and half its line written.
    with Stack(data_dir=tmp_path) as stack, timing_out(stack, "events"):
        (joy,) = register(stack, "joy")
        assert not stack.deliver_events()
    (tmp_path / "events.jsonl").write_text('{"type": "account.crea')

    with server(tmp_path) as (_, http):
        assert heard(in_file(tmp_path)) == [joy]
        mia = {"account": "mia", "bundleId": "demo-hmac", "password": "789"}
        users = [joy, http.post("/register", json=mia).json()["data"]["userId"]]
        end = time.monotonic() + 30
        while heard(in_file(tmp_path)) != users and time.monotonic() < end:
            time.sleep(0.05)
        assert heard(in_file(tmp_path)) == users

    admin = [sys.executable, "-m", "saltgate", "admin", "--data", tmp_path]
    subprocess.run([*admin, "disable", "joy", "--app", "demo"], check=True)
    assert (in_file(tmp_path)[-1]["type"], heard(in_file(tmp_path))[-1]) == (
        "account.disabled",
        joy,
    )
