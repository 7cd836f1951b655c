"""What makes the stack fit to operate, held to the code and to the docs."""

import json
import re

import pytest

from saltgate_auth import aws, constants
from saltgate_local import template
from saltgate_local.stack import STACK_NAME
from tests.support.wire import Account, Device, new_user

TEMPLATE = template.load()
RESOURCES = TEMPLATE.document["Resources"]
API = RESOURCES["Api"]["Properties"]
ALARMS = TEMPLATE.resources("AWS::CloudWatch::Alarm").values()
GATEWAY_SECONDS = 30


def test_data_outlives_the_stack_and_can_be_restored():
    tables = TEMPLATE.resources("AWS::DynamoDB::Table")
    logs = TEMPLATE.resources("AWS::Logs::LogGroup")
    for name in [*tables, *logs, "KeySecret"]:
        # A rollback that tried to delete a protected table would fail.
        policy = "Retain" if name in tables else "RetainExceptOnCreate"
        assert RESOURCES[name]["DeletionPolicy"] == policy
        assert RESOURCES[name]["UpdateReplacePolicy"] == "Retain"
    for table in tables.values():
        assert table["DeletionProtectionEnabled"] is True
        assert table["PointInTimeRecoverySpecification"] == {"PointInTimeRecoveryEnabled": True}
    assert [log["RetentionInDays"] for log in logs.values()] == [{"Ref": "LogRetentionDays"}] * 2


@pytest.mark.parametrize(("given", "most"), [({}, 512), ({"MigrateMemory": 1769}, 1769)])
def test_a_new_aws_accounts_limits_allow_the_functions(given, most):
    usual, sizes = TEMPLATE.document["Globals"]["Function"], {}
    for name, own in TEMPLATE.resources("AWS::Serverless::Function").items():
        sizes[name] = int(TEMPLATE.resolve((usual | own)["MemorySize"], TEMPLATE.parameters(given)))
        assert "ReservedConcurrentExecutions" not in usual | own
    assert (sizes.pop("MigrateFunction"), max(sizes.values())) == (most, 512)


def test_an_update_cannot_generate_new_keys():
    """CloudFormation does so at any change of this block, and replaces a secret that is renamed."""
    secret = RESOURCES["KeySecret"]["Properties"]
    assert secret.keys() == {"Description", "GenerateSecretString"}
    assert secret["GenerateSecretString"] == {
        "SecretStringTemplate": "{}",
        "GenerateStringKey": "root",
        "PasswordLength": 64,
        "ExcludePunctuation": True,
    }


def test_the_access_log_has_nothing_that_a_caller_chose():
    line = API["AccessLogSettings"]["Format"]
    assert "\n" not in line  # the gateway refuses a format of several lines
    assert {value.removeprefix("$context.") for value in json.loads(line).values()} == {
        "requestId",
        "requestTimeEpoch",
        "routeKey",
        "status",
        "responseLatency",
        "error.responseType",
        "integration.requestId",
    }


def test_every_route_is_throttled():
    assert API["DefaultRouteSettings"] == {
        "ThrottlingRateLimit": {"Ref": "RouteRateLimit"},
        "ThrottlingBurstLimit": {"Ref": "RouteBurstLimit"},
    }
    high = TEMPLATE.parameters({"RouteRateLimit": 10_000})
    burst = TEMPLATE.resolve(API["DefaultRouteSettings"], high)["ThrottlingBurstLimit"]
    assert int(burst) <= 5000  # an account's usual quota


def test_the_access_log_takes_no_room_in_the_accounts_policy_and_its_name_is_never_taken():
    name, parts = RESOURCES["AccessLogs"]["Properties"]["LogGroupName"]["Fn::Sub"]
    assert name.startswith("/aws/vendedlogs/")
    assert name.endswith("${Id}")
    assert "AWS::StackId" in json.dumps(parts["Id"])


def test_a_function_keeps_the_endpoint_that_its_host_gives_it(stack):
    assert "AWS_ENDPOINT_URL" not in stack.environ


@pytest.mark.parametrize("keys", TEMPLATE.document["Parameters"]["SigningKeys"]["AllowedValues"])
def test_the_functions_get_the_signing_keys_that_exist_in_the_order_given(keys):
    refs = {name: name for name in [*RESOURCES, "AWS::StackName"]}
    refs |= TEMPLATE.parameters({"SigningKeys": keys})
    named = [f"SigningKey{letter.upper()}" for letter in keys.split(",") if letter != "none"]
    assert TEMPLATE.variables(refs)["SIGNING_KEYS"] == ",".join(named)
    assert sorted(named) == [
        name
        for name in TEMPLATE.resources("AWS::KMS::Key")
        if TEMPLATE.resolve({"Condition": RESOURCES[name]["Condition"]}, refs)
    ]


def test_a_function_has_time_for_its_last_call_and_ends_before_the_gateway_gives_up():
    a_call = aws.CONFIG.connect_timeout + aws.CONFIG.read_timeout
    timeout = TEMPLATE.document["Globals"]["Function"]["Timeout"]
    assert constants.REQUEST_SECONDS + 2 * a_call < timeout < GATEWAY_SECONDS


def test_a_web_app_can_read_the_headers_of_a_refusal(make_stack):
    stack = make_stack(CorsOrigins="*", AddressLimit=1)
    device = Device(stack, Account())
    device.register().ok()
    throttled, logged_out = device.register(), device.call("me")
    assert (throttled.rc, logged_out.rc) == (30004, 40003)
    sent = {*throttled.headers, *logged_out.headers, "date"}
    readable_or_of_no_use = {"cache-control", "content-type", "x-content-type-options"}
    cors = TEMPLATE.resolve(API["CorsConfiguration"], stack.parameters)
    assert sent - readable_or_of_no_use == set(cors["ExposeHeaders"])


def test_alarms_and_dashboard_watch_the_metrics_that_the_layer_writes(stack, capsys, monkeypatch):
    monkeypatch.delenv("POWERTOOLS_METRICS_DISABLED", raising=False)
    new_user(stack)
    (line,) = (json.loads(line) for line in capsys.readouterr().out.splitlines() if "_aws" in line)
    (written,) = line["_aws"]["CloudWatchMetrics"]
    ((dimension,),) = written["Dimensions"]
    assert line[dimension] == STACK_NAME

    body = RESOURCES["Dashboard"]["Properties"]["DashboardBody"]["Fn::Sub"]
    drawn = [row for it in json.loads(body)["widgets"] for row in it["properties"]["metrics"]]
    alarmed = [
        [
            alarm["Namespace"],
            alarm["MetricName"],
            by["Name"],
            "${{{}}}".format(*by["Value"].values()),
        ]
        for alarm in ALARMS
        for by in alarm["Dimensions"]
    ]
    assert [row for row in alarmed if row not in drawn] == []
    source = "".join(path.read_text() for path in TEMPLATE.folder.glob("layers/auth/*/**/*.py"))
    for namespace, metric, *by in drawn:
        if not namespace.startswith("AWS/"):
            assert [namespace, *by] == [written["Namespace"], dimension, "${AWS::StackName}"]
            assert f'"{metric}"' in source


def test_every_alarm_notifies_the_topic():
    actions = [TEMPLATE.resolve(it["AlarmActions"], {"AlarmTopicArn": "arn"}) for it in ALARMS]
    assert actions == [["arn"]] * 8


@pytest.mark.parametrize("section", ["Parameters", "Outputs"])
def test_the_docs_list_each_with_its_default(section):
    page = (TEMPLATE.folder / "docs/deploying.md").read_text()
    table = page.partition(f"\n## {section}\n")[2].partition("\n## ")[0]
    rows = dict(re.findall(r"^\| `(\w+)` \|(.*?)\|", table, re.MULTILINE))
    assert list(rows) == list(TEMPLATE.document[section])
    if section == "Parameters":
        for name, spec in TEMPLATE.document[section].items():
            assert rows[name].strip(" `") == str(spec["Default"])
