"""/authorize and /approve, by the points of RFC 9700, RFC 8252 and RFC 9207."""

from urllib.parse import urlencode

import pytest

from tests.server.oidc.party import CALLBACK, Party, query_of, send
from tests.support.wire import new_user


@pytest.fixture(scope="module")
def browser(stack):
    """Shared by the tests that do not move the clock."""
    return new_user(stack)


@pytest.mark.parametrize(
    "uri",
    [
        None,
        f"{CALLBACK}/",
        f"{CALLBACK}?next=1",
        f"{CALLBACK}#part",
        f"{CALLBACK}/../callback",
        f"{CALLBACK}\n",
        "https://APP.example/callback",
        "https://app.example:443/callback",
        "https://app.example.evil.example/callback",
        "http://app.example/callback",
        "http://localhost:8000/callback",
        "http://127.0.0.1:8000/elsewhere",
        "http://127.0.0.1:8000@evil.example/callback",
        "http://127.0.0.1.evil.example/callback",
        "http://127.0.0.1:65536/callback",
        "http://127.0.0.1:٨٠/callback",
        "https://127.0.0.1:8000/callback",
        "com.example.app:/back/more",
    ],
)
def test_an_unregistered_redirect_uri_gets_no_redirect_and_no_code(native, browser, uri):
    page = native.authorize(redirect_uri=uri, response_type="token")
    assert page.problem == (400, "redirect_uri")
    assert native.approve(browser, redirect_uri=uri).rc == 50001


@pytest.mark.parametrize("client_id", [None, "nobody", "demo", "WEB"])
def test_an_unknown_client_gets_no_redirect_and_no_code(web, browser, client_id):
    assert web.authorize(client_id=client_id).problem == (400, "client")
    assert web.approve(browser, client_id=client_id).rc == 50001


@pytest.mark.parametrize(
    "uri", ["http://127.0.0.1:49152/callback", "http://[::1]:5/callback", "com.example.app:/back"]
)
def test_a_uri_that_another_program_could_claim_needs_a_confirmation(native, browser, uri):
    assert native.authorize(redirect_uri=uri).config["confirm"] is True
    back = native.approve(browser, redirect_uri=uri).ok()["redirectTo"]
    assert back.startswith(f"{uri}?code=")
    native.redeem(query_of(back)["code"], redirect_uri=uri).ok()


@pytest.mark.parametrize(
    ("prompt", "confirm"),
    [(None, False), ("create", False), ("consent", True), ("select_account", True)],
)
def test_https_needs_a_confirmation_only_if_the_client_asks(web, prompt, confirm):
    config = web.authorize(prompt=prompt).config
    assert (config["confirm"], config["prompt"]) == (confirm, [prompt] if prompt else [])
    assert (config["bundleId"], config["clientName"]) == ("demo", "Notes on the web")


def test_a_redirect_uri_keeps_its_own_query(web, browser):
    back = web.approve(browser, redirect_uri="https://app.example/back?tenant=7").ok()["redirectTo"]
    assert list(query_of(back)) == ["tenant", "code", "state", "iss"]


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({"response_type": "token"}, "unsupported_response_type"),
        ({"response_type": "code id_token"}, "unsupported_response_type"),
        ({"response_mode": "web_message"}, "invalid_request"),
        ({"code_challenge": None, "code_challenge_method": None}, "invalid_request"),
        ({"code_challenge_method": None}, "invalid_request"),
        ({"code_challenge_method": "plain"}, "invalid_request"),
        ({"code_challenge": "short"}, "invalid_request"),
        ({"prompt": "none login"}, "invalid_request"),
        ({"max_age": "-1"}, "invalid_request"),
        ({"max_age": "9" * 5000}, "invalid_request"),
        ({"nonce": "n" * 513}, "invalid_request"),
        ({"dpop_jkt": "no thumbprint"}, "invalid_request"),
        ({"id_token_hint": "not.a.token"}, "invalid_request"),
    ],
)
def test_a_bad_request_goes_back_to_the_client_and_gets_no_code(native, browser, fields, error):
    answer = native.authorize(**fields).sent_back
    assert set(answer) == {"error", "error_description", "state", "iss"}
    assert answer["error"] == error
    assert native.approve(browser, **fields).rc == 50001


def test_a_client_with_a_secret_may_not_use_plain_pkce(web):
    assert web.authorize(code_challenge="c" * 43).sent_back["error"] == "invalid_request"


def test_a_hint_is_an_id_token_of_the_same_client(web, native, browser):
    tokens = web.log_in(browser)
    assert native.authorize(id_token_hint=tokens["id_token"]).sent_back["error"]
    assert web.authorize(id_token_hint=tokens["access_token"]).sent_back["error"]


def test_a_request_that_cannot_be_read_gets_a_page(stack, web):
    assert web.authorize(redirect_uri=[CALLBACK, "https://evil.example"]).problem[1] == "request"
    assert web.authorize(state="s" * 2049).problem == (400, "request")
    assert web.authorize("POST", padding="p" * 17_000).problem == (413, "request")
    broken = f"{urlencode(web.asking(state=None))}&state=%ff"
    assert send(stack, "GET", "/authorize", broken).problem == (400, "request")


def test_what_a_request_carries_stays_text(web, browser):
    text = "\"'></script><img src=x> &amp; $name \r\nSet-Cookie: a=b &code=1 #好"
    page = web.authorize(state=text, nonce=text, login_hint=text, ui_locales=text)
    assert "<img src=x" not in page.text
    assert page.config["loginHint"] == text
    back = browser.with_token("approve", {"request": page.config["request"]}).ok()["redirectTo"]
    assert query_of(back)["state"] == text
    web.redeem(query_of(back)["code"]).ok()
    assert web.identity["nonce"] == text
    location = web.authorize(state=text, response_type=None).headers["Location"]
    assert location.isascii()
    assert location.isprintable()


def test_the_longest_request_gets_through(web, browser):
    web.log_in(browser, "POST", state="/" * 2048, nonce="\x01" * 512, scope="openid" + " x" * 3000)
    assert web.identity["nonce"] == "\x01" * 512


def test_the_page_cannot_be_framed_or_cached_and_sends_no_referrer(web):
    for page in (web.authorize(), web.authorize(client_id=None), web.end_session(client_id="web")):
        assert "frame-ancestors 'none'" in page.headers["Content-Security-Policy"]
        assert page.headers["Referrer-Policy"] == "no-referrer"
        assert page.headers["Cache-Control"] == "no-store"


def test_only_a_device_bound_session_of_the_clients_app_approves(stack, web, browser, newcomer):
    assert web.approve(newcomer(alg=None)).rc == 40006
    assert Party(stack, "other-web").approve(browser).rc == 40006
    assert browser.call("approve", {"request": urlencode(web.asking())}).rc == 40003
    recorded = browser.prepare(
        "approve", {"request": urlencode(web.asking())}, token=browser.session["token"]
    )
    assert (recorded.send().rc, recorded.send().rc) == (0, 30003)


@pytest.mark.parametrize(
    ("fields", "oldest"), [({"prompt": "login"}, 60), ({"max_age": 0}, 60), ({"max_age": 5}, 5)]
)
def test_a_request_that_skipped_the_page_needs_a_recent_login(web, newcomer, clock, fields, oldest):
    browser = newcomer()
    clock.advance(oldest)
    assert web.approve(browser, **fields).rc == 0
    clock.advance(1)
    browser.refresh().ok()
    assert web.approve(browser, **fields).rc == 40006


def test_a_link_cannot_set_the_time_of_the_request(web, newcomer, clock):
    browser = newcomer()
    clock.advance(2)
    request = web.authorize(prompt="login", requested_at=int(clock.now()) - 10).config["request"]
    assert browser.with_token("approve", {"request": request}).rc == 40006


@pytest.mark.parametrize(
    ("fields", "oldest"),
    [
        ({"prompt": "login"}, 600),
        ({"max_age": 0}, 60),
        ({"max_age": 5}, 60),
        ({"max_age": 90}, 90),
        ({"prompt": "login", "max_age": 90}, 90),
        ({"prompt": "login", "max_age": 3600}, 600),
    ],
)
def test_a_page_left_open_needs_another_login(web, newcomer, clock, fields, oldest):
    request = {"request": web.authorize(**fields).config["request"]}
    browser = newcomer()
    clock.advance(oldest)
    browser.refresh().ok()
    assert browser.with_token("approve", request).rc == 0
    clock.advance(1)
    assert browser.with_token("approve", request).rc == 40006
    assert browser.logged_in().with_token("approve", request).rc == 0
