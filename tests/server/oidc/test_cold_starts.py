"""Each route with nothing cached, which also shows the permission test all that it calls."""

import os
from unittest import mock

import pytest

from saltgate_auth import services
from saltgate_auth.http.endpoint import Endpoint
from saltgate_auth.oauth import discovery
from tests.server.oidc.party import send
from tests.support.hooks import calls_made, timing_out

ON_LAMBDA = {"AWS_LAMBDA_FUNCTION_NAME": "any"}


def test_every_step_works_in_a_new_container(stack, bound, browser):
    def cold():
        stack.services = stack.new_services(stack.services.clock)
        return bound

    hint = bound.log_in(browser)["id_token"]
    first = bound.tokens["refresh_token"]
    assert cold().authorize(id_token_hint=hint).config["mode"] == "authorize"
    assert cold().approve(browser, id_token_hint=hint).rc == 0
    code = bound.code(browser)
    second = cold().redeem(code).ok()
    assert cold().userinfo().ok() == {"sub": browser.session["userId"], "roles": []}

    cold().revoke(second["access_token"]).ok()
    assert bound.refresh(second["refresh_token"]).error == (400, "invalid_grant")
    assert bound.refresh(first).status == 200
    assert cold().end_session(id_token_hint=hint).config["confirm"] is False
    assert bound.refresh().error == (400, "invalid_grant")


@pytest.fixture
def start(stack, monkeypatch):
    """Starts a route's function as Lambda does, and gives the services that it connects to."""
    monkeypatch.setattr(services, "gc", mock.Mock())

    def start(route):
        connect = mock.Mock(side_effect=stack.client)
        monkeypatch.setattr(stack, "services", services.Services(stack.environ, connect))
        with services.using(stack.services), mock.patch.dict(os.environ, ON_LAMBDA):
            Endpoint(route)
        return lambda: [call.args[0] for call in connect.call_args_list]

    return start


def test_the_key_set_is_fetched_at_the_start_and_nothing_else_is(stack, start):
    connected = start(discovery.key_set)
    with calls_made(stack, "kms") as calls:
        assert send(stack, "GET", "/.well-known/jwks.json").ok()["keys"]
    assert (calls, connected()) == ([], ["kms"])


def test_discovery_makes_no_client(stack, start):
    connected = start(discovery.configuration)
    send(stack, "GET", "/.well-known/openid-configuration").ok()
    assert connected() == []


def test_the_first_request_makes_up_for_an_outage_at_the_start(stack, start):
    with timing_out(stack, "kms"):
        start(discovery.key_set)
    assert send(stack, "GET", "/.well-known/jwks.json").ok()["keys"]
