"""Other people's clients and devices ask, and the user answers on the page."""

from urllib.parse import urlencode

import httpx
import pytest
from playwright.sync_api import expect

from tests.heavy.browser.audit import audit
from tests.heavy.browser.served import ACCOUNT, OWN_APP, PASSWORD
from tests.heavy.browser.test_hosted import (
    BYE,
    CLIENT,
    LOOPBACK,
    VERIFIER,
    WEB,
    authorize,
    click,
    returned,
    without_a_click,
)
from tests.heavy.browser.visitor import Visitor
from tests.server.oidc.outsiders import DEVICE_CODE, NOTES

NAME = "<img src=x onerror=alert(1)> Helper"
SETTINGS = f"""name = "Notes"
apis."{NOTES}" = {{ open = true, scopes = {{ read = "Read <b>notes</b>", write = "Write" }} }}
clients.terminal = {{ name = "Notes CLI", grants = ["device_code"] }}
clients.other = {{ name = "Calendar", redirect_uris = ["{WEB}"] }}
clients.partner = {{ third_party = true, redirect_uris = ["{WEB}"], scopes = ["read", "write"] }}
{CLIENT}
"""
CONSENTS = "Apps that you have allowed"


@pytest.fixture
def profile(site, new_profile):
    site.add_app(SETTINGS)
    site.python(OWN_APP).register(ACCOUNT, PASSWORD)
    profile = new_profile()
    profile.allowed_hosts.add("notes.example.com")
    for client in ("https://notes.example.com/**", "http://localhost:1/**"):
        profile.context.route(client, lambda route: route.fulfill(body="The app"))
    return profile


def post(site, route, **options):
    return httpx.post(f"{site.url}/{route}", trust_env=False, **options).json()


def tokens(site, code, client_id):
    form = {"grant_type": "authorization_code", "client_id": client_id, "redirect_uri": WEB}
    return post(site, "token", data=form | {"code": code, "code_verifier": VERIFIER})


def test_someone_elses_client_gets_only_what_is_allowed_until_it_is_withdrawn(site, profile):
    said = {"client_name": NAME, "redirect_uris": [WEB, LOOPBACK]}
    said["token_endpoint_auth_method"] = "none"
    client_id = post(site, "registerClient", json=said)["client_id"]

    def asks(scope="openid email read", **more):
        return authorize(site, client_id=client_id, resource=NOTES, scope=scope, **more)

    # A login is no consent.
    browser = profile.open(asks())
    expect(browser.main).to_contain_text(f"“\u2068{NAME}\u2069”")
    browser.log_in()
    expect(browser.title).to_have_text("Allow access?")
    for words in (NAME, "Nobody has checked it", "notes.example.com", ACCOUNT, NOTES):
        expect(browser.main).to_contain_text(words)
    scopes = ["Know your account’s ID", "See your email address", "Read <b>notes</b>"]
    expect(browser.main.locator(".scopes li")).to_have_text(scopes)
    expect(browser.main.locator("img, b, .warning")).to_have_count(0)
    assert click(browser, "Deny")["error"] == "access_denied"

    browser = profile.open(asks())
    browser.page.route("**/approve", lambda request: request.abort())
    browser.press("Allow")
    expect(browser.notice).to_contain_text("not answering")
    browser.page.unroute("**/approve")
    given = tokens(site, click(browser, "Allow")["code"], client_id)
    assert "code" in without_a_click(profile, asks())

    def silently(scope="read"):
        asked = authorize(site, client_id="partner", resource=NOTES, scope=scope, prompt="none")
        return without_a_click(profile, asked).get("error")

    assert silently() == "consent_required"
    click(profile.open(authorize(site, client_id="partner", resource=NOTES, scope="read")), "Allow")
    assert (silently(), silently("read write")) == (None, "consent_required")

    # New terms come first, and accepting them is no consent.
    site.add_app(f'terms_version = "2"\n{SETTINGS}')
    assert silently() == "interaction_required"
    browser = profile.open(asks(redirect_uri=LOOPBACK))
    browser.field("I accept the terms of Notes").check()
    browser.press("Continue")
    expect(browser.main.locator(".warning")).to_contain_text("any program here")
    audit(browser, "consent")

    account = profile.open(f"{site.url}/?bundleId={OWN_APP}")
    account.press("Withdraw", account.row(CONSENTS, NAME))
    audit(account, "consents")
    account.press("Withdraw access")
    expect(account.rows(CONSENTS)).to_contain_text("partner")
    again = {"grant_type": "refresh_token", "refresh_token": given["refresh_token"]}
    assert post(site, "token", data=again | {"client_id": client_id})["error"] == "invalid_grant"
    expect(profile.open(asks()).title).to_have_text("Allow access?")


def test_a_device_is_always_asked_about(site, profile):
    def start():
        return post(site, "deviceAuthorization", data={"client_id": "terminal"})

    def poll(device):
        form = {"grant_type": DEVICE_CODE, "client_id": "terminal"}
        return post(site, "token", data=form | {"device_code": device["device_code"]})

    def enter(code):
        browser.field("Code").fill(code)
        with browser.page.expect_navigation(url="**/device?user_code=*"):
            browser.field("Code").press("Enter")
        browser.settle()

    device = start()
    browser = profile.open(f"{site.url}/device")
    enter(NAME)
    expect(browser.problem).to_contain_text("That code is wrong")
    expect(browser.field("Code")).to_have_value(NAME)
    audit(browser, "device code")
    enter(" " + device["user_code"].lower().replace("-", "\u3000"))
    browser.log_in()
    expect(browser.title).to_have_text("Allow this device?")
    for words in (device["user_code"], "Notes CLI", "Use Notes as you", "it is a trick"):
        expect(browser.main).to_contain_text(words)
    audit(browser, "device")
    browser.reload()
    assert "/approve" not in profile.paths()
    browser.press("Allow")
    expect(browser.title).to_have_text("The device is allowed")
    assert "access_token" in poll(device)
    browser.reload()
    expect(browser.problem).to_be_empty()

    # The same client again, by a link, while logged in.
    device = start()
    browser = profile.open(device["verification_uri_complete"].replace("127.0.0.1", "localhost"))
    browser.press("Deny")
    expect(browser.title).to_have_text("The device is denied")
    assert poll(device)["error"] == "access_denied"

    # New terms, and then an answer whose reply is lost.
    site.add_app(f'terms_version = "2"\n{SETTINGS}')
    device = start()
    browser = profile.open(f"{site.url}/device?user_code={device['user_code']}")
    browser.press("Allow")
    browser.field("I accept the terms of Notes").check()
    browser.press("Continue")
    browser.page.route("**/approve", lambda it: (it.fetch(), it.abort()), times=1)
    browser.press("Allow")
    expect(browser.main).to_contain_text("perhaps by you just now")
    assert "access_token" in poll(device)

    for _ in range(10):
        httpx.get(f"{site.url}/device?user_code=wrong", trust_env=False)
    browser.page.goto(f"{site.url}/device?user_code=wrong")
    expect(browser.problem).to_contain_text("Too many attempts")


def test_a_finished_login_does_not_run_again_and_a_logout_offers_every_app(site, profile):
    browser = Visitor(profile, profile.context.new_page())
    browser.page.goto("https://notes.example.com/before")
    browser.page.goto(authorize(site))
    browser.settle()
    browser.follow("Forgot your password?")
    browser.press("Back to log in")
    code = click(browser, "Log in", {"Account": ACCOUNT, "Password": PASSWORD})["code"]
    web = tokens(site, code, "web")
    browser.page.go_back()
    browser.page.go_forward()
    browser.page.go_forward()
    expect(browser.title).to_have_text("This login is finished")
    browser.reload()
    audit(browser, "finished")
    assert click(browser, "Go back")["code"] == code
    assert profile.paths().count("/approve") == 1
    browser.page.go_forward()
    older = click(browser, "Start it again")["code"]
    assert "id_token" in tokens(site, older, "web")
    browser.page.goto(authorize(site), wait_until="commit")
    assert "code" in returned(browser.page)

    def end_session(given):
        query = {"id_token_hint": given["id_token"], "post_logout_redirect_uri": BYE}
        return f"{site.url}/endSession?{urlencode(query)}"

    def log_in(client_id):
        browser = profile.open(authorize(site, client_id=client_id, prompt="login"))
        code = click(browser, "Log in", {"Account": ACCOUNT, "Password": PASSWORD})["code"]
        return tokens(site, code, client_id)

    def is_in(given):
        bearer = {"Authorization": f"Bearer {given['access_token']}"}
        return httpx.get(f"{site.url}/userinfo", headers=bearer, trust_env=False).is_success

    # The app's own older session is no reason to ask.
    without_a_click(profile, end_session(web))
    calendar = log_in("other")
    browser = profile.open(f"{site.url}/?bundleId={OWN_APP}#logout")
    expect(browser.main).to_contain_text("Calendar")
    audit(browser, "logout")
    browser.press("Log out of this page only")
    browser.page.close()
    assert is_in(calendar)

    browser = profile.open(end_session(log_in("web")))
    expect(browser.main).to_contain_text("Calendar has a login of its own")
    click(browser, "Log out everywhere")
    assert not is_in(calendar)
