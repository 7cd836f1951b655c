"""Each call to AWS fails in turn. The answer is an outage, and the same request then works."""

import itertools
from urllib.parse import urlencode

import pytest
from botocore.exceptions import ReadTimeoutError

from tests.server.oidc.party import Response, send
from tests.support.hooks import before_each_call, timing_out
from tests.support.wire import all_items

API = "https://api.example/notes"


def redeem(party, browser, **_):
    code = party.code(browser)
    return lambda: party.redeem(code)


def introspect(party, web, **_):
    token = party.tokens["access_token"]
    return lambda: web.introspect(token, dpop=party.proof("GET", API, token), htm="GET", htu=API)


def approve(party, browser, **_):
    request = urlencode(party.asking(id_token_hint=party.tokens["id_token"]))
    return lambda: browser.with_token("approve", {"request": request})


def refresh_with_jwt(browser, **_):
    body = {"refreshToken": browser.session["refreshToken"], "jwt": True}
    return lambda: browser.call("refresh", body)


def with_hint(route):
    return lambda party, **_: lambda: getattr(party, route)(id_token_hint=party.tokens["id_token"])


SCENES = {
    "authorize": with_hint("authorize"),
    "approve": approve,
    "code": redeem,
    "refresh_token": lambda party, **_: party.refresh,
    "userinfo": lambda party, **_: party.userinfo,
    "introspect": introspect,
    "revoke": lambda party, **_: lambda: party.revoke(party.tokens["access_token"]),
    "end_session": with_hint("end_session"),
    "login_with_jwt": lambda browser, **_: lambda: browser.login(jwt=True),
    "refresh_with_jwt": refresh_with_jwt,
}


def is_outage(answer):
    if not isinstance(answer, Response):
        return answer.status == 503
    if answer.headers["Content-Type"].startswith("text/html"):
        return answer.problem == (503, "outage")
    return answer.error == (503, "temporarily_unavailable")


@pytest.mark.parametrize("service", ["dynamodb", "kms"])
@pytest.mark.parametrize("scene", SCENES.values(), ids=SCENES)
def test_an_outage_is_reported_and_changes_nothing(stack, bound, web, browser, scene, service):
    bound.log_in(browser)
    act = scene(party=bound, web=web, browser=browser)
    before = all_items(stack)
    for spared in itertools.count():
        calls = []

        def fail(name, request, calls=calls, spared=spared):
            calls.append(name)
            if len(calls) > spared:
                raise ReadTimeoutError(endpoint_url=request.url)

        stack.services = stack.new_services(stack.services.clock)
        with before_each_call(stack, fail, service):
            answer = act()
        if len(calls) <= spared:
            break
        assert is_outage(answer), calls
        assert all_items(stack) == before
    assert spared > 0
    assert answer.status == 200
    assert '"active":false' not in getattr(answer, "text", "")


def test_while_kms_is_down_all_that_needs_no_jwt_works(stack, web, browser, newcomer):
    web.log_in(browser)
    web.userinfo().ok()
    with timing_out(stack, "kms"):
        device = newcomer(alg=None)
        assert web.is_active(device.refresh().ok()["token"])
        web.userinfo().ok()
        send(stack, "GET", "/.well-known/jwks.json").ok()
        web.revoke().ok()


def test_the_key_set_is_whole_or_an_outage(stack):
    stack.services = stack.new_services(stack.services.clock)
    with timing_out(stack, "kms"):
        failed = send(stack, "GET", "/.well-known/jwks.json")
    assert is_outage(failed)
    assert failed.headers["Cache-Control"] == "no-store"
    with timing_out(stack), timing_out(stack, "secretsmanager"):
        assert len(send(stack, "GET", "/.well-known/jwks.json").ok()["keys"]) == 1
        send(stack, "GET", "/.well-known/openid-configuration").ok()


def test_a_write_whose_reply_is_lost_counts_once(stack, web, browser):
    code, events = web.code(browser), stack.client("dynamodb").meta.events
    waiting = [ReadTimeoutError(endpoint_url="the table")]

    def lose_the_reply(**_):
        if waiting:
            raise waiting.pop()

    events.register("after-call.dynamodb.TransactWriteItems", lose_the_reply)
    try:
        web.redeem(code).ok()
    finally:
        events.unregister("after-call.dynamodb.TransactWriteItems", lose_the_reply)
    assert not waiting
    web.refresh().ok()
