"""The way to a provider and back: neither of its links may work for anybody else."""

import functools
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from saltgate_auth import outbound
from tests.server.oidc import party
from tests.server.providers.steps import JOY, TYPES, causes, has_no_account, is_refused, log_in
from tests.support.outside import MISBEHAVIOURS, answers
from tests.support.provider import (
    DISCOVERY,
    MockProvider,
    callback,
    fragment_of,
    provider_table,
    query_of,
    start,
)
from tests.support.wire import BASE, new_user

FAILED, EXPIRED, UNAVAILABLE = ({"error": it} for it in ("failed", "expired", "unavailable"))


def comes_back(stack, provider="corp", **answer):
    return fragment_of(callback(stack, provider, **answer).deliver())


def test_an_app_lists_its_providers_and_nothing_of_their_settings(stack, corp):
    stack.apply(corp.settings() + provider_table("demo", "g", "github", corp.url), corp.environ)
    assert json.loads(stack.request("GET", "/app?bundleId=demo").body)["data"]["providers"] == [
        {"id": "corp", "type": "oidc", "name": "corp"},
        {"id": "g", "type": "github", "name": "GitHub"},
    ]


def test_the_provider_gets_a_fresh_state_nonce_and_challenge(corp, visitor):
    first, second = (query_of(start(visitor).ok()["url"]) for _ in range(2))
    assert first["redirect_uri"] == f"{BASE}/callback/corp"
    assert first["code_challenge_method"] == "S256"
    assert all(first[name] != second[name] for name in ("state", "nonce", "code_challenge"))


def test_a_browser_needs_a_device_key_and_a_provider_of_its_app(corp, visitor):
    assert start(visitor.another(alg=None)).rc == 30005
    unknown = start(visitor, "other")
    assert (unknown.rc, unknown.data) == (40008, {"reason": "method"})
    assert visitor.call("startProvider", {"provider": "corp", "purpose": "link"}).rc == 40003


def test_it_comes_back_only_to_the_page_or_a_listed_uri(stack, corp, visitor):
    listed = "https://notes.example.com/back"
    stack.apply(f'[apps.demo]\nreturn_uris = ["{listed}"]\n{corp.settings()}', corp.environ)
    for asked in (None, listed, f"{BASE}/", f"{BASE}/?bundleId=demo&x=1"):
        answer = corp.approve(start(visitor, returnTo=asked).ok()["url"])
        location = callback(stack, "corp", **answer).deliver().headers["Location"]
        assert location.startswith(f"{asked or f'{BASE}/?bundleId=demo'}#result=")
    others = [f"{listed}/x", f"{listed}?x", f"{BASE}.example.com/", f"{BASE}@example.com/", ""]
    others += [
        f"{BASE}/authorize?client_id=x",
        f"{BASE}/?a#b",
        f"{BASE}/?\r\nX: y",
        "//example.com",
    ]
    for asked in others:
        assert start(visitor, returnTo=asked).data == {"reason": "returnTo"}, asked


def test_a_result_works_once_and_only_for_the_device_that_started(corp, visitor):
    offer = corp.offer(visitor, **JOY)
    assert is_refused(log_in(visitor.another(), offer))
    assert is_refused(log_in(visitor.another(alg=None), offer))
    assert is_refused(log_in(visitor, offer, bundleId="demo-hmac"))
    assert log_in(visitor, offer).ok()["created"]
    assert is_refused(log_in(visitor, offer))


def test_whoever_sends_their_link_to_a_victim_learns_nothing(stack, corp, visitor):
    url = start(visitor).ok()["url"]
    victims = comes_back(stack, **corp.approve(url, **JOY))
    assert is_refused(log_in(visitor.another(), victims))
    for known in query_of(url).values():
        assert is_refused(log_in(visitor, {"result": known}))
    assert comes_back(stack, **corp.approve(url)) == EXPIRED
    assert has_no_account(stack)


def test_a_result_lasts_a_minute_and_a_state_ten(stack, corp, visitor, clock):
    offer, url = corp.offer(visitor, **JOY), start(visitor).ok()["url"]
    clock.advance(61)
    assert is_refused(log_in(visitor, offer))
    clock.advance(540)
    late = callback(stack, "corp", **corp.approve(url)).deliver()
    assert late.headers["Location"] == f"{BASE}/?bundleId=demo#error=expired"
    assert comes_back(stack, state="made-up", code="any") == comes_back(stack) == EXPIRED


def test_the_code_is_traded_once_under_parallel_requests(stack, corp, visitor):
    answer = corp.approve(start(visitor).ok()["url"], **JOY)
    with ThreadPoolExecutor(4) as pool:
        ends = list(pool.map(lambda _: comes_back(stack, **answer), range(4)))
    assert ends.count(EXPIRED) == 3
    assert corp.paths().count("/token") == 1


@pytest.mark.parametrize("how", ["offer", "native"])
def test_an_answer_serves_only_its_purpose_and_session(corp, visitor, how):
    make = getattr(corp, how)
    log_in(visitor, make(visitor, **JOY)).ok()
    uses = {
        "login": lambda offer: visitor.call("login", {"bundleId": "demo", "provider": offer}),
        "link": lambda offer: visitor.with_token("addLink", {"provider": offer}),
        "confirm": lambda offer: visitor.with_token("confirm", {"provider": offer}),
    }
    for purpose, use in uses.items():
        offer = make(visitor, purpose=purpose, **JOY)
        assert all(is_refused(other(offer)) for other in uses.values() if other is not use)
        use(offer).ok()
    offer = make(visitor, purpose="confirm", **JOY)
    log_in(visitor, make(visitor, **JOY)).ok()
    assert is_refused(uses["confirm"](offer))


def test_one_providers_answer_fails_at_anothers_callback(stack, corp, visitor, clock):
    with MockProvider(clock) as other:
        stack.apply(corp.settings() + other.settings(provider="other"), corp.environ)
        answer = corp.approve(start(visitor).ok()["url"])
        assert comes_back(stack, "other", **answer) == FAILED
        assert comes_back(stack, "corp", **answer) == EXPIRED
        assert "/token" not in corp.paths() + other.paths()

        answer = corp.approve(start(visitor).ok()["url"])
        assert comes_back(stack, iss=other.url, **answer) == FAILED
        assert "/token" not in corp.paths()


def test_a_provider_that_promises_to_name_itself_must(stack, corp, visitor):
    corp.discovery["authorization_response_iss_parameter_supported"] = True
    assert corp.visit(visitor) == FAILED
    assert "result" in comes_back(stack, iss=corp.url, **corp.approve(start(visitor).ok()["url"]))


def test_a_stolen_code_fails_under_another_state(stack, corp, visitor):
    stolen = corp.approve(start(visitor.another()).ok()["url"])["code"]
    state = query_of(start(visitor).ok()["url"])["state"]
    assert comes_back(stack, state=state, code=stolen) == FAILED


def test_a_result_is_void_once_its_issuer_is_replaced(stack, corp, visitor):
    offer = corp.offer(visitor, **JOY)
    stack.apply(corp.settings(issuer=f"{corp.url}/another"), corp.environ)
    assert is_refused(log_in(visitor, offer))


def test_the_providers_error_becomes_one_of_ours(stack, corp, visitor):
    ours = {"access_denied": "cancelled", None: "cancelled", "server_error": "unavailable"}
    for theirs, error in (ours | {"<script>": "failed"}).items():
        state = query_of(start(visitor).ok()["url"])["state"]
        assert comes_back(stack, state=state, error=theirs) == {"error": error}


def test_a_provider_that_misbehaves_gives_a_way_back(stack, corp, visitor, monkeypatch, log):
    url = start(visitor).ok()["url"]
    nonsense = [b"<html>", b"\xff", b"[" * 9999, [], {}, {"access_token": "a\r\nb"}]
    nonsense += [{"access_token": "a"}, {"access_token": "a", "id_token": "a.b.c"}, {"error": [1]}]
    cases = [(answers(it), FAILED) for it in nonsense]
    cases += [(it, FAILED if n == "redirects" else UNAVAILABLE) for n, it in MISBEHAVIOURS.items()]
    for behaviour, end in cases:
        if end == UNAVAILABLE:
            monkeypatch.setattr(
                outbound, "request", functools.partial(outbound.request, seconds=0.3)
            )
        corp.at["/token"] = behaviour
        assert corp.visit(visitor) == end
        monkeypatch.undo()
    corp.go_down()
    assert comes_back(stack, **corp.approve(url)) == UNAVAILABLE
    assert len(causes(log())) == len(cases) + 1
    assert has_no_account(stack)


@pytest.mark.parametrize(
    "fault",
    [
        {"issuer": "https://example.com"},
        {"authorization_endpoint": "javascript:alert(1)"},
        {"token_endpoint": "http://example.com/token"},
        {"jwks_uri": None},
    ],
)
def test_a_bad_discovery_document_is_an_outage_and_is_not_kept(corp, visitor, fault):
    corp.discovery = fault
    answer = start(visitor)
    assert (answer.rc, "provider" in answer.info) == (20001, True)
    corp.discovery = {}
    start(visitor).ok()


def test_a_provider_elsewhere_cannot_point_at_this_machine(stack, corp, visitor, monkeypatch):
    issuer, real = "https://id.example.com", outbound.request
    corp.discovery = {"issuer": issuer}
    monkeypatch.setattr(outbound, "request", lambda *_, **__: real("GET", corp.url + DISCOVERY))
    stack.apply(corp.settings(issuer=issuer), corp.environ)
    assert start(visitor).rc == 20001


@pytest.mark.parametrize("type", TYPES)
def test_a_returning_login_makes_at_most_two_outside_calls(mock_of, visitor, type):
    mock = mock_of(type)
    mock.userinfo = JOY
    first = log_in(visitor, mock.offer(visitor)).ok()
    mock.paths()
    again = log_in(visitor, mock.offer(visitor)).ok()
    assert again["userId"] == first["userId"]
    assert len(mock.paths()) == (2 if type in ("github", "facebook") else 1)


def test_authorize_tells_the_page_which_provider_to_go_to(stack, corp):
    stack.apply(party.SETTINGS + corp.settings(), party.ENVIRON | corp.environ)
    web = party.Party(stack)
    assert web.authorize(provider="corp").config["provider"] == "corp"
    assert "provider" not in web.authorize(provider="other").config


def test_an_app_with_no_provider_imports_none_of_it():
    program = f"""
import sys
from saltgate_local.stack import Stack
from {new_user.__module__} import new_user
with Stack() as stack:
    joy = new_user(stack)
    joy.set_contact().ok(), joy.with_password("deleteAccount").ok()
    stack.request("GET", "/app?bundleId=demo")
    stack.request("GET", "/authorize")
unused = ("saltgate_auth.providers", "saltgate_auth.attempts", "saltgate_auth.codes.login_codes")
print([name for name in sys.modules if name.startswith(unused)])
"""
    run = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    assert run.stdout.splitlines()[-1] == "[]"
