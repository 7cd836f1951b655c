"""The authorizer, on the events of HTTP APIs and REST APIs."""

import pytest

from saltgate_auth.http.authorizer import CannotDecide, Unauthorized
from saltgate_local import gateway
from tests.support.hooks import timing_out
from tests.support.wire import new_user, present

PUBLIC = "https://api.example.com/v1"
VARIABLES = {"saltgateApps": "demo", "saltgatePublicUrl": PUBLIC}


def http_event(path, headers):
    headers = gateway.Headers(headers)
    return gateway.event("GET", path, headers, b"", "192.0.2.1", "api.example.com", 0)


def rest_event(path, headers, mapping="/v1"):
    return {
        "methodArn": f"arn:aws:execute-api:us-east-1:123456789012:abc123/prod/GET{path}",
        "httpMethod": "GET",
        "path": mapping + path,
        "headers": headers,
        "multiValueHeaders": {name: [value] for name, value in headers.items()},
        "requestContext": {
            "path": (mapping or "/prod") + path,
            "stage": "prod",
            "domainName": "api.example.com",
            "identity": {"sourceIp": "192.0.2.1"},
        },
    }


def rest_event_behind_a_proxy(path, headers):
    return rest_event(path, headers, mapping="")


def headers_of(device, url):
    token = device.session["token"]
    proof = device.key and device.dpop("me", token, htu=url)
    return present({"Authorization": f"{device.session['tokenType']} {token}", "DPoP": proof})


@pytest.fixture(params=[http_event, rest_event, rest_event_behind_a_proxy])
def ask(request):
    """Gives what the backend is handed, or None for a refusal."""

    def ask(device, path="/notes", headers=None, variables=VARIABLES):
        event = request.param(
            path, headers_of(device, PUBLIC + path) if headers is None else headers
        )
        event |= {"type": "REQUEST", "stageVariables": variables}
        if request.param is http_event:
            verdict = device.stack.invoke("authorizer", event)
            return verdict["context"] if verdict["isAuthorized"] else None
        try:
            verdict = device.stack.invoke("authorizer", event)
        except Unauthorized:
            return None
        (statement,) = verdict["policyDocument"]["Statement"]
        assert (statement["Effect"], statement["Resource"]) == ("Allow", event["methodArn"])
        assert verdict["principalId"] == verdict["context"]["userId"]
        return verdict["context"]

    return ask


@pytest.mark.parametrize("alg", [None, "ES256"])
def test_two_routes_work_until_logout_and_then_both_refuse(stack, ask, alg):
    device = new_user(stack, alg=alg)
    who = {name: device.session[name] for name in ("userId", "sessionId")}
    who |= {"bundleId": "demo", "roles": ""}
    assert [ask(device, path) for path in ("/notes", "/notes/1")] == [who, who]
    device.with_token("logout").ok()
    assert [ask(device, path) for path in ("/notes", "/notes/1")] == [None, None]


def test_what_me_refuses_it_refuses(stack, phone, ask, clock):
    recorded = headers_of(phone, f"{PUBLIC}/notes")
    assert ask(phone, headers=recorded)
    for headers in (
        recorded,
        headers_of(phone, f"{PUBLIC}/other"),
        headers_of(phone, "https://api.example.com/notes"),
        {"Authorization": f"Bearer {phone.session['token']}"},
        {},
    ):
        assert ask(phone, headers=headers) is None
    assert ask(new_user(stack, app="demo-hmac")) is None
    clock.advance(3600)
    assert ask(phone) is None


def test_an_outage_or_a_bad_set_up_is_an_error_and_no_refusal(stack, phone, ask):
    with timing_out(stack), pytest.raises(CannotDecide):
        ask(phone)
    for variables in (None, {**VARIABLES, "saltgateApps": "misspelt"}):
        with pytest.raises(CannotDecide, match="saltgateApps"):
            ask(phone, variables=variables)
    assert ask(phone, variables={**VARIABLES, "saltgateApps": "other, demo:signed-time"})


def test_a_stack_with_one_app_needs_no_variables(make_stack):
    device = new_user(make_stack(Apps="demo"))
    event = http_event("/notes", headers_of(device, "https://api.example.com/notes"))
    assert device.stack.invoke("authorizer", event)["isAuthorized"]


def test_a_token_authorizer_is_told_what_to_use_instead(stack):
    with pytest.raises(CannotDecide, match="REQUEST"):
        stack.invoke("authorizer", {"type": "TOKEN", "authorizationToken": "Bearer x"})


def test_a_rest_api_gets_the_word_that_makes_a_401():
    assert str(Unauthorized()) == "Unauthorized"


@pytest.mark.parametrize("repeated", ["Authorization", "DPoP"])
def test_a_repeated_header_is_refused(stack, phone, repeated):
    """The backend might believe the copy that the authorizer did not look at."""
    event = rest_event("/notes", headers_of(phone, f"{PUBLIC}/notes"))
    event["multiValueHeaders"][repeated].append("another")
    with pytest.raises(Unauthorized):
        stack.invoke("authorizer", event | {"type": "REQUEST", "stageVariables": VARIABLES})
