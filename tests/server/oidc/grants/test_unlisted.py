"""Clients that come by registration, or by a metadata document."""

import json
import time

import pytest

from saltgate_auth.oauth.unlisted import documents
from tests.server.oidc.outsiders import BILLING, NOTES, OTHERS, Outsider, claims_of, register
from tests.server.oidc.party import CALLBACK, query_of
from tests.support.outside import MISBEHAVIOURS, Outside, answers
from tests.support.wire import BASE, all_items, sha256

READ = {"resource": NOTES, "scope": "notes:read"}
LOOPBACK = "http://127.0.0.1:7777/callback"


@pytest.fixture
def site():
    with Outside() as server:
        server.client_id = f"{server.url}/client.json"
        server.says = {"client_id": server.client_id, "redirect_uris": [CALLBACK]}
        server.behaviour = answers(server.says | {"client_name": "Helper"})
        yield server


@pytest.fixture(params=["registration", "document"])
def helper(request, stack, site):
    by_document = request.param == "document"
    return Outsider(stack, site.client_id) if by_document else Outsider.registered(stack)


def test_it_gets_an_open_apis_token_while_the_api_is_open(stack, helper, browser, reapply):
    config = helper.authorize(**READ).config
    assert (config["bundleId"], config["consent"]["unlisted"]) == ("demo", True)
    assert query_of(config["cancel"])["error"] == "access_denied"
    assert helper.approve(browser, **READ).data == {"reason": "consent"}
    claims = claims_of(helper.get_in(browser, **READ)["access_token"])
    assert (claims["aud"], claims["scope"], claims["client_id"]) == (NOTES, "notes:read", helper.id)
    assert "roles" not in claims
    sessions = browser.with_token("sessions").ok()["sessions"]
    assert "Helper" in [one["deviceName"] for one in sessions]
    history = browser.with_token("myData").ok()["history"]
    assert {one.get("client") for one in history} == {None, "Helper"}
    other = Outsider.registered(stack)
    assert other.refresh(helper.tokens["refresh_token"]).error == (400, "invalid_grant")
    helper.refresh(resource=NOTES).ok()
    assert helper.machine_token(resource=NOTES).error == (400, "unauthorized_client")

    reapply(f'"{BILLING}".scopes', f'"{BILLING}".open = true\n"{BILLING}".scopes')
    code = helper.code(browser, **READ)
    reapply(f'"{NOTES}" = {{ open = true,', f'"{BILLING}".open = true\n"{NOTES}" = {{')
    assert helper.refresh().error == helper.redeem(code).error == (400, "invalid_grant")
    reapply("open = true,", "")
    assert helper.refresh().error == (401, "invalid_client")
    assert helper.authorize(**READ).problem == (400, "client")
    assert register(stack).error == (400, "invalid_client_metadata")


def test_nobody_is_sent_to_a_strangers_site_unasked(helper, browser, newcomer):
    mistakes = [{"resource": it} for it in (None, BILLING, OTHERS, f"{BASE}/manage")]
    mistakes += [{"code_challenge": None}, {"prompt": "none"}, {"response_mode": "form_post"}]
    for mistake in mistakes:
        assert helper.authorize(**READ | mistake).problem == (400, "request")
        assert helper.agree(browser, **READ | mistake).data == {"reason": "request"}
    assert helper.authorize(**READ, cancelled="1").problem == (400, "request")
    assert helper.authorize(**READ, redirect_uri=f"{CALLBACK}2").problem == (400, "redirect_uri")
    assert helper.agree(newcomer("other"), **READ).data == {"reason": "request"}


def test_one_on_the_users_machine_hears_of_errors_and_always_asks(stack, browser):
    helper = Outsider.registered(stack, redirect_uris=["http://127.0.0.1/callback"])
    back = query_of(helper.authorize(redirect_uri=LOOPBACK).headers["Location"])
    assert (back["error"], back["iss"]) == ("invalid_target", BASE)
    assert helper.authorize(redirect_uri=LOOPBACK, **READ).config["consent"]["local"] is True
    helper.agree(browser, redirect_uri=LOOPBACK, **READ).ok()
    assert helper.approve(browser, redirect_uri=LOOPBACK, **READ).data == {"reason": "consent"}


def test_a_consent_shown_for_one_host_sends_no_code_to_another(stack, browser):
    elsewhere = {"redirect_uri": "https://elsewhere.example/back"}
    helper = Outsider.registered(stack, redirect_uris=[CALLBACK, *elsewhere.values()])
    helper.get_in(browser, **READ)
    helper.approve(browser, **READ).ok()
    assert helper.approve(browser, **READ, **elsewhere).data == {"reason": "consent"}
    for _ in range(2):
        helper.agree(browser, resource=NOTES, scope="openid", **elsewhere).ok()
        assert helper.approve(browser, **READ, **elsewhere).data == {"reason": "consent"}
    (consent,) = browser.with_token("consents").ok()["consents"]
    assert consent["returnsTo"] == "app.example, elsewhere.example"
    helper.refresh().ok()


def test_no_id_token_is_for_an_api(stack, site, reapply):
    reapply(OTHERS, site.client_id)
    for url in (site.client_id, f"{site.client_id}/", f"{BASE}/manage"):
        assert "that of an API" in Outsider(stack, url).authorize(**READ).config["message"]
    assert site.received == []


def test_registering_stores_nothing_and_cannot_be_forged(stack, browser):
    before = all_items(stack)
    response = register(stack, client_name=" Two\nlines\u202e\x00 ", grant_types=None, more=[1])
    assert all_items(stack) == before
    said = response.json
    assert (response.status, said["client_name"]) == (201, "Two lines")
    assert said["token_endpoint_auth_method"] == "client_secret_basic"
    assert register(stack, client_name=said["client_name"]).json["client_id"] != said["client_id"]

    helper = Outsider(stack, said["client_id"], secret=said["client_secret"])
    assert helper.agree(browser, **READ).data == {"reason": "request"}  # it lacks PKCE
    pkce = {"code_challenge": sha256(helper.verifier), "code_challenge_method": "S256"}
    code = helper.agreed_code(browser, **READ, **pkce)
    assert Outsider(stack, helper.id).redeem(code).error == (401, "invalid_client")
    token = helper.redeem(code, code_verifier=helper.verifier).ok()["access_token"]
    assert helper.introspect(token, resource=NOTES).error == (401, "invalid_client")
    another = Outsider.registered(stack).id
    for forged in (f"{another.partition('.')[0]}.{helper.id.partition('.')[2]}", "sgd_.", "é"):
        assert Outsider(stack, forged).authorize(**READ).problem == (400, "client")


@pytest.mark.parametrize(
    "uri",
    [
        "http://app.example/",
        "https://app.example/#x",
        "https://a@app.example/",
        "https://app.example\\@evil.example/",
        "https://*.example/",
        "https://app.example:99999/",
        "https://app.example/\n",
        "https://\u212a.example/",
        "javascript:/alert(1)",
        "JavaScript:/alert(1)",
        "data:text/html,x",
        "/callback",
        "https://app.example/" + "x" * 500,
    ],
    ids=lambda uri: ascii(uri[:40]),
)
def test_a_redirect_uri_that_is_refused(stack, uri):
    assert register(stack, redirect_uris=[CALLBACK, uri]).error == (400, "invalid_redirect_uri")


def test_a_registration_that_is_malformed_or_huge(stack):
    assert register(stack, redirect_uris=["cursor://host/back", "com.example:/x"]).status == 201
    assert register(stack, redirect_uris=[]).error == (400, "invalid_redirect_uri")
    deep = b'{"x":' + b"[" * 8000 + b"]" * 8000 + b"}"
    for body in (b"", b"[]", b"{", b'{"client_name":"\xff"}', b"[" * 9000, b" " * 5_000_000):
        assert register(stack, body).error == (400, "invalid_client_metadata")
    assert register(stack, deep).status == 400
    for said in (
        {"redirect_uris": CALLBACK},
        {"redirect_uris": [f"{CALLBACK}/{n}{'x' * 400}" for n in range(9)]},
        {"grant_types": ["client_credentials"]},
        {"response_types": ["token"]},
        {"token_endpoint_auth_method": "private_key_jwt"},
        {"logo_uri": "x" * 17_000},
    ):
        assert register(stack, **said).error == (400, "invalid_client_metadata")


def test_a_document_that_is_slow_huge_malformed_or_anothers(stack, site, monkeypatch):
    monkeypatch.setattr(documents, "_SECONDS", 0.3)
    wrong = [
        b"<html>",
        site.says | {"client_id": f"{site.url}/other.json"},
        site.says | {"redirect_uris": ["javascript:/x"]},
        site.says | {"token_endpoint_auth_method": "client_secret_basic"},
        site.says | {"logo_uri": "x" * 17_000},
    ]
    moved = answers(json.dumps(site.says).encode(), 301, Location="/client.json")
    for behaviour in (*MISBEHAVIOURS.values(), *map(answers, wrong), moved):
        site.behaviour, site.received[:], began = behaviour, [], time.monotonic()
        page = Outsider(stack, site.client_id).authorize(**READ)
        assert page.problem == (400, "client")
        assert page.config["message"].startswith("invalid_client")
        assert time.monotonic() - began < 5
        assert len(site.received) <= 1


def test_a_document_is_fetched_only_from_a_plain_url_and_so_often(stack, site, clock, monkeypatch):
    with_a_name = site.client_id.replace("//", "//joy@")
    for url in (site.url, f"{site.url}/", f"{site.url}/a/%2e%2e/b", f"{site.url}/a#b", with_a_name):
        assert Outsider(stack, url).authorize(**READ).problem == (400, "client")
    with monkeypatch.context() as deployed:
        deployed.setattr(stack.services, "strangers_reach", "public")
        for url in (site.client_id, site.client_id.replace("http:", "https:")):
            assert Outsider(stack, url).authorize(**READ).problem == (400, "client")
    assert site.received == []
    clock.advance(600)
    monkeypatch.setattr(stack.services.parameters, "address_limit", 2)
    helper = Outsider(stack, site.client_id)
    assert [helper.authorize(**READ).status for _ in range(3)] == [200, 200, 429]
    assert len(site.received) == 2
