"""A test for each module of the OpenID Foundation's Basic OP plan, in its order and by its name.

They are our reading of the modules, not the suite itself. One module does not apply:
IdTokenUnsigned, since no ID token is ever unsigned.
The page's half is in ../test_stock_clients.py.
"""

import json

import jwt
import pytest

from tests.server.oidc.party import CALLBACK, SECRET, Party, query_of, send
from tests.support.wire import BASE, b64, sha256


def unsigned(claims):
    return ".".join(b64(json.dumps(part).encode()) for part in ({"alg": "none"}, claims)) + "."


def test_server(web, browser, clock):
    page = web.authorize()
    assert (page.status, page.config["mode"]) == (200, "authorize")
    back = browser.with_token("approve", {"request": page.config["request"]}).ok()["redirectTo"]
    assert back.startswith(f"{CALLBACK}?")
    answer = query_of(back)
    assert answer == {"code": answer["code"], "state": "the state", "iss": BASE}

    response = web.redeem(answer["code"])
    assert (response.headers["Cache-Control"], response.headers["Pragma"]) == (
        "no-store",
        "no-cache",
    )
    tokens, now = response.ok(), int(clock.now())
    assert (tokens["token_type"], tokens["expires_in"], tokens["scope"]) == (
        "Bearer",
        600,
        "openid",
    )
    assert web.identity == {
        "iss": BASE,
        "sub": browser.session["userId"],
        "aud": "web",
        "sid": web.identity["sid"],
        "roles": [],
        "amr": browser.me().ok()["amr"],
        "auth_time": now,
        "iat": now,
        "exp": now + 600,
        "nonce": "the nonce",
    }


def test_response_type_missing(web):
    answer = web.authorize(response_type=None).sent_back
    assert (answer["error"], answer["state"], answer["iss"]) == (
        "invalid_request",
        "the state",
        BASE,
    )


def test_id_token_signature(stack, web, browser):
    header = jwt.get_unverified_header(web.log_in(browser)["id_token"])
    (key,) = send(stack, "GET", "/.well-known/jwks.json").ok()["keys"]
    assert header == {"alg": "RS256", "typ": "JWT", "kid": key["kid"]}
    assert web.identity["aud"] == "web"


@pytest.mark.parametrize("method", ["GET", "POST"], ids=["get", "post_header"])
def test_user_info(web, browser, method):
    web.log_in(browser)
    assert web.userinfo(method=method).ok() == {"sub": web.identity["sub"], "roles": []}


def test_user_info_post_body(stack, web, browser):
    form = {"access_token": web.log_in(browser)["access_token"]}
    assert send(stack, "POST", "/userinfo", form).ok() == {"sub": web.identity["sub"], "roles": []}


def test_request_without_nonce_succeeds(web, browser):
    web.log_in(browser, nonce=None)
    assert "nonce" not in web.identity


NAME, EMAIL = {"preferred_username"}, {"email", "email_verified"}
PHONE = {"phone_number", "phone_number_verified"}
SCOPES = {
    "profile": ("openid profile", "joy@example.com", NAME),
    "email": ("openid email", "joy@example.com", EMAIL),
    "email_of_a_phone": ("openid email", "+12025550143", set()),
    "address": ("openid address", "+12025550143", set()),
    "phone": ("openid phone", "+12025550143", PHONE),
    "all": ("openid profile email address phone", "joy@example.com", NAME | EMAIL),
    "other_order": ("email profile openid", "joy@example.com", NAME | EMAIL),
}


@pytest.mark.parametrize(("scope", "contact", "told"), SCOPES.values(), ids=SCOPES)
def test_scope(web, browser, clock, scope, contact, told):
    clock.advance(60)
    browser.set_contact(contact).ok()
    assert web.log_in(browser, scope=scope)["scope"] == scope.replace(" address", "")
    values = {"preferred_username": browser.account.name, "email": contact, "phone_number": contact}
    expected = {claim: values.get(claim, True) for claim in told}
    assert web.userinfo().ok() == {"sub": browser.session["userId"], "roles": [], **expected}
    assert {c: it for c, it in web.identity.items() if c in NAME | EMAIL | PHONE} == expected


IGNORED = {
    "display_page": {"display": "page"},
    "display_popup": {"display": "popup"},
    "unknown_parameter": {"extra": "foobar"},
    "claims_locales": {"claims_locales": "se"},
    "acr_values": {"acr_values": "1 2"},
    "claims_essential": {"claims": '{"userinfo": {"name": {"essential": true}}}'},
}


@pytest.mark.parametrize("fields", IGNORED.values(), ids=IGNORED)
def test_request_succeeds_with(web, browser, fields):
    web.log_in(browser, **fields)
    assert web.userinfo().ok() == {"sub": browser.session["userId"], "roles": []}


@pytest.mark.parametrize(
    "fields",
    [{"prompt": "login"}, {"max_age": 1}, {"max_age": 0}],
    ids=["prompt_login", "max_age_1", "max_age_0"],
)
def test_a_new_login_is_demanded_by(web, browser, clock, fields):
    clock.advance(2)
    request = {"request": web.authorize(**fields).config["request"]}
    refused = browser.with_token("approve", request)
    assert (refused.rc, refused.data) == (40006, {"reason": "login"})

    logged_in_at = int(clock.now())
    browser.logged_in()
    clock.advance(60)
    web.redeem(query_of(browser.with_token("approve", request).ok()["redirectTo"])["code"]).ok()
    assert web.identity["auth_time"] == logged_in_at


def test_prompt_none_not_logged_in(web):
    config = web.authorize(prompt="none").config
    assert config["prompt"] == ["none"]
    assert config["refusals"] == {
        error: f"{CALLBACK}?error={error}&state=the%20state&iss=http%3A%2F%2F127.0.0.1"
        for error in (
            "consent_required",
            "login_required",
            "interaction_required",
            "temporarily_unavailable",
        )
    }


@pytest.mark.parametrize(
    "fields", [{"prompt": "none"}, {"max_age": 10_000}], ids=["prompt_none", "max_age_10000"]
)
def test_the_first_login_counts_under(web, browser, clock, fields):
    web.log_in(browser)
    first = web.identity
    clock.advance(100)
    assert web.authorize(**fields).config["confirm"] is False
    web.log_in(browser, **fields)
    assert (web.identity["sub"], web.identity["auth_time"]) == (first["sub"], first["auth_time"])


def test_id_token_hint(web, browser, newcomer, clock):
    hint = web.log_in(browser)["id_token"]
    clock.advance(601)
    browser.refresh().ok()
    web.log_in(browser, prompt="none", id_token_hint=hint)
    assert web.identity["sub"] == browser.session["userId"]

    refused = web.approve(newcomer(), id_token_hint=hint)
    assert (refused.rc, refused.data) == (40006, {"reason": "login"})


def test_login_hint(web):
    assert web.authorize(login_hint="joy+1@example.com").config["loginHint"] == "joy+1@example.com"


def test_ui_locales(web):
    assert web.authorize(ui_locales="se zh-CN").config["uiLocales"] == "se zh-CN"


@pytest.mark.parametrize("wait", [0, 30, 61], ids=["at_once", "after_30_seconds", "when_expired"])
def test_auth_code_reuse(web, browser, clock, wait):
    code = web.code(browser)
    web.redeem(code).ok()
    clock.advance(wait)
    assert web.redeem(code).error == (400, "invalid_grant")
    assert web.userinfo().error == (401, "invalid_token")
    assert web.refresh().error == (400, "invalid_grant")
    assert browser.me().rc == 0


def test_registered_redirect_uri(web):
    assert web.authorize(redirect_uri=f"{CALLBACK}/more").problem == (400, "redirect_uri")


def test_post_request_succeeds(web, browser):
    web.log_in(browser, "POST")
    assert web.identity["nonce"] == "the nonce"


def test_client_secret_post(web, browser):
    fields = {"client_id": "web", "client_secret": SECRET}
    assert "id_token" in web.redeem(web.code(browser), {"Authorization": None}, **fields).ok()


def test_request_uri_is_rejected_as_unsupported(web):
    answer = web.authorize(request_uri="https://app.example/request").sent_back
    assert answer["error"] == "request_uri_not_supported"


def test_unsigned_request_object_is_rejected_as_unsupported(web):
    answer = web.authorize(request=unsigned(web.asking())).sent_back
    assert answer["error"] == "request_not_supported"


def test_request_object_with_redirect_uri(web):
    page = web.authorize(request=unsigned(web.asking()), redirect_uri=f"{CALLBACK}/invalid")
    assert page.problem == (400, "redirect_uri")


def test_refresh_token(stack, web, browser, clock):
    before = web.log_in(browser, scope="openid offline_access", prompt="consent")
    first = web.identity
    clock.advance(5)
    after = web.refresh(scope="openid offline_access").ok()
    assert all(after[name] != before[name] for name in ("access_token", "refresh_token"))
    del first["nonce"]
    assert web.identity == first | {"iat": first["iat"] + 5, "exp": first["exp"] + 5}
    assert web.userinfo().ok() == {"sub": first["sub"], "roles": []}

    assert Party(stack, "second-web").refresh(after["refresh_token"]).error == (
        400,
        "invalid_grant",
    )
    web.refresh().ok()


def test_request_with_valid_pkce_succeeds(web, browser):
    code = web.code(browser, code_challenge=sha256(web.verifier), code_challenge_method="S256")
    assert "id_token" in web.redeem(code, code_verifier=web.verifier).ok()


def test_config_op_discovery(stack):
    document = send(stack, "GET", "/.well-known/openid-configuration").ok()
    assert document["issuer"] == BASE
    urls = [url for name, url in document.items() if name.endswith(("_endpoint", "_uri"))]
    assert len(urls) == 9
    assert {url.removeprefix(BASE) for url in urls} <= {path for _, path in stack.routes}
    assert document["response_types_supported"] == ["code"]
    assert document["subject_types_supported"] == ["public"]
    assert document["id_token_signing_alg_values_supported"] == ["RS256"]
    assert document["code_challenge_methods_supported"] == ["S256"]
    assert document["request_uri_parameter_supported"] is False
    assert "openid" in document["scopes_supported"]
