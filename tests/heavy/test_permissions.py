"""Each function may make the AWS calls that it does make, and no others.

What it may do is held against its scenarios alone, so `make test-route` gives the same verdict as a
whole run. `make test-all` also holds it against the calls recorded across tests/server and
tests/migration (see tests/support/aws_calls.py).
"""

import os

import pytest

from saltgate_local import template
from tests import scenarios
from tests.support import aws_calls, needs, tools
from tests.support.stage import new_stage
from tests.support.world import EMAIL

TEMPLATE = template.load()
PARAMETERS = {"Apps": "demo", "EmailSender": "codes@example.com", "SmsCountryCodes": "44"}
PARAMETERS["SigningKeys"] = "a,b"
MAY_WRITE_LOGS = "arn:aws:iam::aws:policy/service-role/AWSLambdaBasicExecutionRole"
SES = "arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}"
# SNS makes this call in the function's name, so no recording can show it.
PART_OF_A_TEXT_MESSAGE = {
    "Effect": "Allow",
    "Resource": "*",
    "Action": ["sms-voice:SendTextMessage"],
    "Condition": {"StringEquals": {"aws:CalledViaLast": "sns.amazonaws.com"}},
}
# Lambda makes these, to bring the events function its records.
READING_THE_STREAM = [
    {
        "Effect": "Allow",
        "Resource": {"Fn::GetAtt": "TransientTable.StreamArn"},
        "Action": ["dynamodb:DescribeStream", "dynamodb:GetRecords", "dynamodb:GetShardIterator"],
    },
    {"Effect": "Allow", "Resource": "*", "Action": ["dynamodb:ListStreams"]},
]
READING_THE_QUEUE = {
    "Effect": "Allow",
    "Resource": {"Fn::GetAtt": "DeliveryQueue.Arn"},
    "Action": ["sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ReceiveMessage"],
}
EACH_SIGNING_KEY = [
    {"Fn::If": [f"HasKey{key}", {"Fn::GetAtt": f"SigningKey{key}.Arn"}, {"Ref": "AWS::NoValue"}]}
    for key in "AB"
]
HERE = "${AWS::Region}:${AWS::AccountId}"


@pytest.fixture(scope="module")
def stages():
    with new_stage(EMAIL) as by_email, new_stage("+447911654321") as by_text:
        yield by_email, by_text


@pytest.fixture(scope="module")
def resources():
    return tools.transformed(TEMPLATE, **PARAMETERS)["Resources"]


def chosen(entries, parameters):
    """The list as CloudFormation would make it."""
    for entry in entries:
        if isinstance(entry, dict) and "Fn::If" in entry:
            condition, then, otherwise = entry["Fn::If"]
            entry = then if TEMPLATE.resolve({"Condition": condition}, parameters) else otherwise
        if entry != {"Ref": "AWS::NoValue"}:
            yield entry


def statements(resources, function, parameters):
    role = resources[function["Role"]["Fn::GetAtt"][0]]["Properties"]
    arns = (arn for arn in chosen(role["ManagedPolicyArns"], parameters) if arn != MAY_WRITE_LOGS)
    by_aws = [PART_OF_A_TEXT_MESSAGE]
    if function["Code"]["S3Key"] == "functions/events":
        by_aws += READING_THE_STREAM
    if function["Code"]["S3Key"] == "functions/deliveries":
        by_aws += [READING_THE_QUEUE]
    for policy in role.get("Policies", []) + [resources[arn["Ref"]]["Properties"] for arn in arns]:
        listed = chosen(policy["PolicyDocument"]["Statement"], parameters)
        yield from (statement for statement in listed if statement not in by_aws)


def resource_of(statement):
    """As the recording names it. Any shape but these, a wildcard above all, fails the test."""
    scope = {key: value for key, value in statement.items() if key not in ("Effect", "Action")}
    assert statement["Effect"] == "Allow"
    if scope == {"NotResource": {"Fn::Sub": "arn:${AWS::Partition}:sns:*:*:*"}}:
        return "a phone number"
    if scope == {
        "Resource": [{"Fn::Sub": f"{SES}:{kind}/*"} for kind in ("identity", "configuration-set")],
        "Condition": {"StringEquals": {"ses:FromAddress": {"Ref": "EmailSender"}}},
    }:
        return "EmailSender"
    if scope == {
        "Resource": {"Fn::Sub": f"arn:${{AWS::Partition}}:events:{HERE}:event-bus/default"}
    }:
        return "the default bus"
    if scope == {"Resource": {"Fn::Sub": f"arn:${{AWS::Partition}}:kms:{HERE}:key/*"}}:
        assert statement["Action"] == ["kms:GetPublicKey"]
        return "a signing key"
    if scope == {"Resource": EACH_SIGNING_KEY}:
        return "a signing key"
    for test, key in (("StringEquals", "check"), ("StringLike", "lookup#*")):
        only = {f"ForAllValues:{test}": {"dynamodb:LeadingKeys": [key]}}
        if scope == {"Resource": {"Fn::GetAtt": "SaltsTable.Arn"}, "Condition": only}:
            return f"SaltsTable {key}"
    match scope:
        case {"Resource": {"Fn::GetAtt": "KeySecret.Id"}, **rest} if not rest:
            return "KeySecret"
        case {"Resource": {"Fn::GetAtt": arn}, **rest} if not rest:
            return arn.removesuffix(".Arn")
    pytest.fail(f"This statement is wider, or other, than any that is known: {statement}")


def allowed(resources, parameters=PARAMETERS):
    functions = (
        it["Properties"] for it in resources.values() if it["Type"] == "AWS::Lambda::Function"
    )
    return {
        (function["Code"]["S3Key"].removeprefix("functions/"), action, resource_of(statement))
        for function in functions
        for statement in statements(resources, function, parameters)
        for action in statement["Action"]
    }


def refused(made, resources):
    grants = allowed(resources)
    # A right to all of Salts covers its parts.
    grants |= {(*grant[:2], "SaltsTable lookup#*") for grant in grants if grant[2] == "SaltsTable"}
    return sorted(made - grants)


@pytest.mark.parametrize("function", scenarios.FUNCTIONS)
def test_it_may_make_the_calls_of_its_scenarios_and_no_others(stages, resources, function):
    made = set().union(*(needs.calls_of(*stages, one) for one in scenarios.of(function)))
    assert not (missing := refused(made, resources)), f"The template lacks {missing}"
    unused = sorted(grant for grant in allowed(resources) - made if grant[0] == function)
    assert not unused, f"No scenario needs {unused}"


@pytest.mark.skipif("SALTGATE_AWS_CALLS" not in os.environ, reason="`make test-all` records them")
def test_the_calls_of_all_other_tests_are_allowed(resources):
    made = aws_calls.recorded_in(os.environ["SALTGATE_AWS_CALLS"])
    assert made, "No calls are recorded. Run `make test-all`."
    assert not (missing := refused(made, resources)), str(missing)


def test_no_function_may_send_texts_until_a_country_is_named(resources):
    lost = allowed(resources) - allowed(resources, PARAMETERS | {"SmsCountryCodes": ""})
    assert lost == {grant for grant in allowed(resources) if grant[1] == "sns:Publish"} != set()


def test_only_the_functions_that_issue_tokens_may_sign_and_with_either_key(resources):
    def signers(keys):
        grants = allowed(resources, PARAMETERS | {"SigningKeys": keys})
        return {function for function, action, _ in grants if action == "kms:Sign"}

    assert signers("a") == signers("b") == {"login", "refresh", "token", "deliveries"}
    assert signers("none") == set()
