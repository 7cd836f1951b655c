"""openapi.yaml against what the handlers really answer."""

import json
from dataclasses import replace
from functools import cache
from unittest import mock
from urllib.parse import parse_qsl

import pytest
from jsonschema import Draft202012Validator
from openapi_spec_validator import OpenAPIV31SpecValidator

from saltgate_auth import errors
from saltgate_local import template
from tests import scenarios
from tests.contract.pages import (
    ENVELOPED,
    OPENAPI,
    OPERATIONS,
    described_codes,
    inlined,
    rc_codes,
    request_schema,
)
from tests.release import story
from tests.support.stage import new_stage

ROUTES = template.load().routes()


def each(operations):
    names = [f"{ROUTES[one]}-{one[0]}" for one in operations]
    return pytest.mark.parametrize("operation", operations, ids=names)


def common_failures(stage, request):
    """What any route may meet: a bad or huge request, a bad proof, an outage and a bug."""
    request.with_fields(dict.fromkeys([*request.fields, "all"], 1)).deliver()
    request.with_fields({"padding": "x" * 17_000}).deliver()
    replace(request, headers=request.headers | {"DPoP": "not a proof"}).deliver()
    for failure in (errors.Outage("test"), RuntimeError()):
        stage.rewind()
        with mock.patch.object(stage.stack.services.tables, "read", side_effect=failure):
            request.deliver()


@pytest.fixture(scope="module")
def played():
    """Gives the exchanges of an operation's scenarios."""

    @cache
    def play(operation):
        exchanges = []
        for scenario in scenarios.of(" ".join(operation)):
            with stage.set(scenario) as scene, story.recording(stage.stack) as recorded:
                scene.send()
                if scenario.usual and operation in ENVELOPED:
                    stage.rewind()
                    common_failures(stage, scene.request)
            exchanges += recorded
        return exchanges

    with new_stage() as stage:
        yield play


@pytest.fixture(scope="module")
def told(tmp_path_factory):
    """The exchanges of release 0.1.0's story, which meets most refusals."""
    return [one for app in story.APPS for one in story.play(tmp_path_factory.mktemp(app), app)]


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


def test_every_code_described_occurs(played, told):
    exchanges = told + [one for operation in ENVELOPED for one in played(operation)]
    replies = [one.reply for one in exchanges]
    assert {(json.loads(one.body)["rc"], one.status) for one in replies} == described_codes()


@each(OPERATIONS)
def test_the_scenarios_fit(played, operation):
    assert played(operation)
    check_replies(operation, played(operation))
    if operation in ENVELOPED:
        assert any(one.reply.status == 200 for one in played(operation))
        check_requests(operation, played(operation))


def test_the_story_of_the_first_release_fits(told):
    for operation in {(one.method, one.path) for one in told}:
        exchanges = [one for one in told if (one.method, one.path) == operation]
        check_replies(operation, exchanges)
        check_requests(operation, exchanges)


def check_replies(operation, exchanges):
    responses = inlined(OPERATIONS[operation]["responses"])
    for reply in (one.reply for one in exchanges):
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


def check_requests(operation, exchanges):
    """Those that succeeded."""
    validator = Draft202012Validator(request_schema(OPERATIONS[operation]))
    for one in (one for one in exchanges if one.reply.status == 200):
        sent = one.body.decode() or one.target.partition("?")[2]
        fields = json.loads(sent) if sent.startswith("{") else dict(parse_qsl(sent))
        validator.validate({name: value for name, value in fields.items() if value is not None})
