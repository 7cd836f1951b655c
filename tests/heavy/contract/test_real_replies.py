"""openapi.yaml against what the handlers really answer."""

import json
from urllib.parse import parse_qsl

import pytest
from jsonschema import Draft202012Validator
from openapi_spec_validator import OpenAPIV31SpecValidator

from saltgate_local.stack import Stack
from tests.contract.pages import (
    ENVELOPED,
    OPENAPI,
    OPERATIONS,
    described_codes,
    inlined,
    rc_codes,
    request_schema,
)
from tests.heavy.contract import tour
from tests.release import story
from tests.support.clock import FakeClock

each_operation = pytest.mark.parametrize("operation", OPERATIONS, ids=" ".join)


@pytest.fixture(scope="module")
def exchanges(tmp_path_factory):
    """By operation."""
    with Stack(clock=FakeClock()) as stack, story.recording(stack) as recorded:
        for part in tour.PARTS:
            part(stack)
    for app in story.APPS:
        recorded += story.play(tmp_path_factory.mktemp(app), app)
    found = {operation: [] for operation in OPERATIONS}
    for one in recorded:
        found[one.method, stack.route_for(one.method, one.path)].append(one)
    return found


def closed(schema):
    """The file leaves room for later fields. Today's replies must have none that it lacks."""
    if isinstance(schema, list):
        return [closed(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    schema = {key: closed(value) for key, value in schema.items()}
    is_object = schema.get("type") == "object" and "properties" in schema
    return schema | {"additionalProperties": False} if is_object else schema


def test_the_file_is_valid_openapi_3_1():
    OpenAPIV31SpecValidator(OPENAPI).validate()


def test_every_code_described_occurs(exchanges):
    replies = [one.reply for operation in ENVELOPED for one in exchanges[operation]]
    assert {(json.loads(one.body)["rc"], one.status) for one in replies} == described_codes()


@each_operation
def test_every_reply_fits(exchanges, operation):
    assert exchanges[operation]
    responses = inlined(OPERATIONS[operation]["responses"])
    for reply in (one.reply for one in exchanges[operation]):
        response = responses.get(str(reply.status)) or responses["default"]
        if "content" in response:
            kind = reply.headers["Content-Type"].partition(";")[0]
            schema = response["content"][kind].get("schema", {})
            if kind == "application/json":
                Draft202012Validator(closed(schema)).validate(json.loads(reply.body))
        if operation in ENVELOPED:
            assert json.loads(reply.body)["rc"] in rc_codes(response)
        for name, header in response.get("headers", {}).items():
            value = reply.headers[name]
            Draft202012Validator(header["schema"]).validate(
                int(value) if value.isdigit() else value
            )


@pytest.mark.parametrize("operation", ENVELOPED, ids=" ".join)
def test_every_request_that_succeeded_fits(exchanges, operation):
    validator = Draft202012Validator(request_schema(OPERATIONS[operation]))
    successes = [one for one in exchanges[operation] if one.reply.status == 200]
    assert successes
    for one in successes:
        sent = one.body.decode() or one.target.partition("?")[2]
        fields = json.loads(sent) if sent.startswith("{") else dict(parse_qsl(sent))
        validator.validate({name: value for name, value in fields.items() if value is not None})
