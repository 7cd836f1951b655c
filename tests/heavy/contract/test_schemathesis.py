"""Generated requests, well formed and not, over real HTTP: no 5xx, and no reply off the schema."""

from collections import Counter
from functools import partial

import pytest
import requests
import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from saltgate_local import template
from saltgate_local.gateway import MAX_HEAD_BYTES, path_parameters
from saltgate_local.server import running
from tests import scenarios
from tests.contract.pages import ENVELOPED, OPERATIONS, ROOT
from tests.support.stage import new_stage
from tests.support.wire import BASE

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
ROUTES = template.load().routes()


def each(operations):
    names = [f"{ROUTES[one]}-{one[0]}" for one in operations]
    return pytest.mark.parametrize("operation", operations, ids=names)


@pytest.fixture(scope="module")
def served():
    # With this URL, the scenarios' proofs hold at any port.
    with (
        new_stage(parameters={"AddressLimit": 10**6, "PublicUrl": BASE}) as stage,
        running(stage.stack) as url,
        requests.Session() as http,
    ):
        http.trust_env = False
        yield stage, url, http


@pytest.fixture(scope="module")
def schema():
    return schemathesis.openapi.from_path(ROOT / "openapi.yaml")


def explore(served, schema, operation, examples, insider=None):
    """Sends the generated cases, and counts the replies by `rc` or else by status."""
    _, url, http = served
    method, path = operation
    codes = Counter()
    cases = st.one_of(schema[path][method].as_strategy(generation_mode=m) for m in GenerationMode)

    @settings(max_examples=examples, phases=[Phase.generate])
    @given(cases, st.data())
    def send(case, data):
        headers = insider(case, data.draw) if insider else None
        response = case.call(base_url=url, session=http, headers=headers, allow_redirects=False)
        if response.status_code == 431 and len(response.request.url) > MAX_HEAD_BYTES / 2:
            return  # The gateway's own limit: no function sees such a request.
        case.validate_response(response, checks=CHECKS)
        rc = response.json()["rc"] if operation in ENVELOPED else response.status_code
        codes[rc] += 1

    send()
    return codes


def let_in(stage, request, case, draw):
    """Puts the scenario's values where no generator could guess, and leaves the others alone."""
    stage.rewind()
    if found := path_parameters(case.path, request.target.partition("?")[0]):
        case.path_parameters = found
    fields = case.body if request.body else case.query
    if isinstance(fields, dict):
        live = request.fields
        if draw(st.booleans()):  # A generated ticket or passkey would spoil the rest.
            fields.clear()
        left_alone = draw(st.none() | st.sampled_from(sorted(live))) if live else None
        fields.update({name: value for name, value in live.items() if name != left_alone})
    return {name: value for name, value in request.headers.items() if name != "Content-Type"}


@each(OPERATIONS)
def test_as_a_stranger(served, schema, operation):
    stage, _, _ = served
    with stage.set(scenarios.of(" ".join(operation))[0]):  # for the settings that it applies
        assert explore(served, schema, operation, examples=12)


@each(ENVELOPED)
def test_with_a_token_and_right_proofs(served, schema, operation):
    stage, _, _ = served
    usual = scenarios.of(" ".join(operation))[0]
    apps = stage.apps_for(usual)
    for app in apps:
        with stage.set(usual, app) as scene:
            insider = partial(let_in, stage, scene.request)
            codes = explore(served, schema, operation, 26 // len(apps), insider)
            if not codes[0]:  # The cases change with the source, and may miss every good one.
                codes = explore(served, schema, operation, 150, insider)
        assert codes[0], f"No request got through: {codes}"
