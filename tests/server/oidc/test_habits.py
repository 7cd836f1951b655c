"""What stock libraries, authenticator apps and passkey providers really send and expect."""

import base64
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.server.oidc.party import CALLBACK, Party, send, verified
from tests.server.oidc.roles import give_roles
from tests.support.authenticator import Passkey, add_passkey, log_in_with, passkey_options
from tests.support.wire import BASE, Key


def after_the_hash(url):
    target, _, fragment = url.partition("#")
    assert target == CALLBACK
    return dict(parse_qsl(fragment))


def form_action(page):
    return page.headers["Content-Security-Policy"].partition("form-action ")[2].partition(";")[0]


@pytest.mark.parametrize("mode", ["fragment", "form_post"])
def test_other_response_modes_keep_the_answer_out_of_the_query(stack, web, browser, mode):
    page, posts = web.authorize(response_mode=mode), mode == "form_post"
    assert page.config.get("postTo") == (CALLBACK if posts else None)
    assert form_action(page) == (CALLBACK if posts else "'none'")
    back = browser.with_token("approve", {"request": page.config["request"]}).ok()["redirectTo"]
    answer = after_the_hash(back)
    web.redeem(answer.pop("code")).ok()
    assert answer == {"state": "the state", "iss": BASE}
    assert after_the_hash(page.config["refusals"]["login_required"])["error"] == "login_required"

    cancelled = send(stack, "GET", "/authorize", urlsplit(page.config["cancel"]).query)
    mistaken = web.authorize(response_mode=mode, max_age="soon")
    for reply, error in [(cancelled, "access_denied"), (mistaken, "invalid_request")]:
        location = reply.config["location"] if posts else reply.headers["Location"]
        assert after_the_hash(location)["error"] == error
        assert not posts or (reply.config["postTo"], form_action(reply)) == (CALLBACK, CALLBACK)


def test_form_post_opens_the_policy_for_one_address(web, native, reapply):
    odd = "https://app.example/a;b,'c'?tenant=7"
    reapply("https://app.example/back?tenant=7", odd)
    page = web.authorize(response_mode="form_post", redirect_uri=odd)
    assert form_action(page) == "https://app.example/a%3Bb%2C%27c%27"
    unknown = web.authorize(response_mode="form_post", redirect_uri="https://evil.example/")
    assert (unknown.status, form_action(unknown)) == (400, "'none'")
    for uri in ("com.example.app:/back", "http://[::1]:5/callback"):
        refused = native.authorize(response_mode="form_post", redirect_uri=uri)
        assert refused.headers["Location"].startswith(f"{uri}?error=invalid_request")


def test_userinfo_has_the_roles(stack, web, browser):
    web.log_in(browser)
    assert web.userinfo().ok()["roles"] == web.identity["roles"] == []
    give_roles(stack, browser.session["userId"], ["staff"])
    web.log_in(browser.logged_in())
    assert web.userinfo().ok()["roles"] == web.identity["roles"] == ["staff"]


def test_commas_separate_as_spaces_do(web, browser):
    assert web.log_in(browser, scope="openid,profile, email")["scope"] == "openid profile email"
    assert web.refresh(scope="openid,email").ok()["scope"] == "openid email"
    config = web.authorize(prompt="login,consent", ui_locales="fr,zh").config
    assert (config["prompt"], config["uiLocales"]) == (["login", "consent"], "fr zh")


@pytest.mark.parametrize("scope", [None, "unknown"])
def test_an_empty_scope_is_left_out(stack, web, browser, scope):
    for tokens in (web.log_in(browser, scope=scope), web.refresh().ok()):
        token = tokens["access_token"]
        assert "scope" not in tokens | verified(stack, token, "demo") | web.introspect(token).ok()


def test_a_refresh_may_add_offline_access(web, browser):
    web.log_in(browser)
    assert "id_token" in web.refresh(scope="openid offline_access").ok()


def test_a_client_with_a_secret_is_silent_on_loopback(web, reapply):
    reapply("https://app.example/back?tenant=7", "http://localhost/callback")
    page = web.authorize(redirect_uri="http://localhost:3000/callback", prompt="none")
    assert page.config["confirm"] is False


def test_a_client_with_a_secret_may_change_its_dpop_key(stack, browser, clock):
    web = Party(stack, "web", Key())
    first = web.log_in(browser)["refresh_token"]
    web.key = Key("ES256")
    claims = verified(stack, web.refresh().ok()["access_token"], "demo")
    assert claims["cnf"] == {"jkt": web.key.thumbprint}
    web.userinfo().ok()
    web.key = None
    assert web.refresh().ok()["token_type"] == "Bearer"

    # Only the key that it was bound to has the endless grace.
    web.key = Key()
    first = web.log_in(browser)["refresh_token"]
    web.refresh().ok()
    clock.advance(300)
    web.key = Key()
    assert web.refresh(first).error == web.refresh().error == (400, "invalid_grant")


def test_error_pages_obey_ui_locales(stack, web):
    for page in (
        web.authorize(client_id="nobody", ui_locales="zh"),
        web.authorize("POST", redirect_uri=[CALLBACK, "https://a.example"], ui_locales="zh"),
        send(stack, "GET", "/", {"bundleId": "nothing", "ui_locales": "zh"}),
    ):
        assert (page.config["mode"], page.config["uiLocales"]) == ("error", "zh")


def test_an_authenticator_app_gets_no_plus_for_a_space(newcomer, reapply):
    reapply("[apps.other]", '[apps.other]\nname = "Acme Ops C++"')
    uri = newcomer("other").with_token("startTotp").ok()["uri"]
    assert "+" not in uri
    assert "issuer=Acme%20Ops%20C%2B%2B" in uri


@pytest.mark.parametrize("encode", [base64.urlsafe_b64encode, base64.b64encode])
def test_a_passkeys_ids_are_bytes(browser, encode):
    passkey = Passkey()
    passkey.id = b"\xfb\xff" + passkey.id[:14]
    answer = add_passkey(browser, passkey).get(passkey_options(browser, "login"))
    handle = base64.urlsafe_b64decode(passkey.user_handle + "==")
    answer["id"] = answer["rawId"] = encode(passkey.id).decode()
    answer["response"]["userHandle"] = encode(handle).decode()
    assert answer["id"].endswith("=")
    log_in_with(browser, answer).ok()


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("/authorize/?state=a%26b", "/authorize?state=a%26b"),
        ("/endsession", "/endSession"),
        ("//.well-known/openid-configuration", "/.well-known/openid-configuration"),
        ("/.well-known/jwks.json/", "/.well-known/jwks.json"),
    ],
)
def test_a_slip_in_an_address_leads_to_the_right_one(stack, typed, meant):
    reply = send(stack, "GET", typed)
    assert (reply.status, reply.headers["Location"]) == (307, BASE + meant)


@pytest.mark.parametrize("path", ["/oauth2/authorize", "//evil.example/authorize"])
def test_any_other_address_gets_a_page_in_a_browser(stack, path):
    page = send(stack, "GET", path, {"ui_locales": "zh"}, {"Accept": "text/html"})
    assert page.problem == (404, "request")
    assert page.config["uiLocales"] == "zh"
