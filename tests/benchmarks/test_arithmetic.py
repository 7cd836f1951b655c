"""The benchmarks' arithmetic. Nothing here is timed."""

import pytest

from benchmarks import costs, report
from benchmarks.costs import Month, Request, Usage
from benchmarks.figures import Series, Target, in_turns
from benchmarks.rig.meter import Meter, size_of
from benchmarks.rig.process import Failed
from saltgate_local import template

REQUEST = Request(["Get", "Put"], {"users": 2}, {"transient": 1}, 1.0, 0, 0)
HABITS = {"login": 8, "refresh": 60, "authorizer": 600}
USAGE = Usage(
    dict.fromkeys(HABITS, REQUEST) | {"signed": Request([], {}, {}, 0, 0, 0, signatures=1)},
    dict.fromkeys(["users", "salts", "tokens", "transient"], 400),
)


def item(pk, data_bytes):
    return {"pk": {"S": pk}, "data": {"B": bytes(data_bytes)}}


@pytest.mark.parametrize(
    ("plan", "users", "dollars"),
    [("Essentials", 10_000, 0), ("Essentials", 10**6, 14_850), ("Lite", 10**6, 495 + 4_140)],
)
def test_cognito_is_billed_by_tier(plan, users, dollars):
    assert costs.cognito(plan, users) == pytest.approx(dollars)


def test_a_million_users_make_668_million_requests():
    bill = Month(USAGE, 10**6, HABITS).bill()
    assert bill["DynamoDB writes"] == pytest.approx(668 * 0.625)
    assert bill["DynamoDB reads"] == pytest.approx(668 * 2 * 0.125)
    assert bill["Lambda requests"] == pytest.approx(668 * 0.20)
    # 3.5 ms on a share of a CPU and 16 ms of waiting round up to 20; cold starts add 1.
    assert bill["Lambda duration"] == pytest.approx(668e6 * 0.021 * 0.5 * 0.0000133334)


def test_checks_pay_for_our_gateway_only_at_introspect():
    assert Month(USAGE, 10**6, HABITS).gateway_requests == 68e6
    assert Month(USAGE, 10**6, {"introspect": 600}).gateway_requests == 600e6


def test_kms_is_paid_for_the_key_and_each_signature():
    assert Month(USAGE, 10**6, {"signed": 64}).bill()["KMS"] == pytest.approx(1 + 64 * 3)


def test_a_quota_is_compared_with_the_peak():
    shares = Month(USAGE, 10**6, HABITS).quotas(route_rate_limit=500)
    peak = 5 * 668e6 / (30 * 86400)
    assert shares["Lambda, 10,000 invocations a second"] == pytest.approx(peak / 10_000)
    assert shares["DynamoDB, 40,000 read units a second in a table"] == pytest.approx(peak / 20_000)


def test_the_bill_assumes_what_the_template_says():
    document = template.load().document
    assert document["Globals"]["Function"]["MemorySize"] == costs.MEMORY_MB
    assert document["Parameters"]["LogRetentionDays"]["Default"] == 30 * costs.LOG_MONTHS


def test_units_round_up_for_each_item_and_double_in_a_transaction():
    assert size_of({**item("é", 10), "n": {"N": "12345"}}) == 4 + 14 + 5
    meter, large = Meter(), item("a", 5000)
    keys = [{"pk": {"S": "a"}}, {"pk": {"S": "absent"}}]
    meter.record(
        "BatchGetItem", {"RequestItems": {"t": {"Keys": keys}}}, {"Responses": {"t": [large]}}
    )
    actions = [
        {"ConditionCheck": {"TableName": "t", "Key": keys[0]}},
        {"Put": {"TableName": "u", "Item": item("b", 10)}},
    ]
    meter.record("TransactWriteItems", {"TransactItems": actions}, {})
    meter.record("PutItem", {"TableName": "v", "Item": item("c", 1024)}, {})
    assert (meter.reads, meter.writes) == ({"t": 3}, {"t": 10, "u": 2, "v": 2})


def test_subjects_take_turns_at_going_first():
    ticks = iter(range(4))
    assert in_turns(2, dict.fromkeys("ab", ticks.__next__)) == {"a": [0, 3], "b": [1, 2]}


def test_the_summary_shows_a_miss():
    ratio = Series([100.0, 200.0, 150.0]) / Series([2.0, 5.0, 2.5])
    row = report.summary([Target("CPU", ratio, "×", 40, 100, more_is_better=True)]).split("\n")[-1]
    assert row == "| CPU | 50.0× (45.0–55.0) | 40×: met | 100×: **missed** |"


def test_publishing_replaces_only_the_marked_text():
    page = "a <!-- x -->old<!-- end --> b <!-- y -->kept<!-- end -->"
    assert report.filled(page, {"x": "new"}) == page.replace("old", "\n\nnew\n\n")
    with pytest.raises(Failed, match="no place"):
        report.filled(page, {"z": "new"})
