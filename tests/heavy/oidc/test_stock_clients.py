"""OpenID Connect clients that are not ours, through Chromium and the hosted page."""

import json
import shutil
import sys
import tempfile
from pathlib import Path
from urllib.parse import parse_qs, urlencode, urlsplit

import pytest
from authlib.integrations.requests_client import OAuth2Session
from playwright.sync_api import expect

from tests.heavy.oidc.provider import (
    PASSWORD,
    ROOT,
    SECRET,
    SETTINGS,
    WEBSITES,
    fill,
    free_port,
    listening,
    log_in,
    node,
    press,
)
from tests.server.oidc.roles import give_roles


def heading(page):
    return page.get_by_role("heading", level=1)


@pytest.mark.parametrize("binding", ["bearer", "dpop"])
def test_openid_client(provider, page, binding):
    name, device = provider.member()
    with node("openid-client.mjs", provider.url, SECRET, binding) as app:
        try:
            page.goto(app.stdout.readline())
            log_in(page, name)

            again = app.stdout.readline()
            expect(page.locator("body")).to_have_text("Back in the app.")
            page.goto(again)
            expect(heading(page)).to_have_text(f"Continue as {name}?")
            press(page, "Continue")

            logout = app.stdout.readline()
            expect(page.locator("body")).to_have_text("Back in the app.")
            page.goto(logout, wait_until="commit")
            report = json.loads(app.stdout.readline())
        finally:
            app.kill()

    assert report == {
        "tokenType": binding,
        "rotated": True,
        "userinfo": {"sub": device.me().user_id, "preferred_username": name, "roles": []},
        "withNoProof": 401 if binding == "dpop" else "accepted",
        "activeWithNoProof": binding == "bearer",
        "afterRevocation": ["invalid_grant", 401],
        "logoutState": "good bye",
        "afterLogout": "invalid_grant",
    }
    assert [session.current for session in device.sessions()] == [True]


def test_the_authlib_example(provider, page):
    name, device = provider.member()
    port = free_port()
    command = [sys.executable, ROOT / "examples/authlib/app.py", "--port", str(port)]
    settings = {"SALTGATE_URL": provider.url, "CLIENT_ID": "server", "CLIENT_SECRET": SECRET}
    with listening(command, port, **settings) as url:
        page.goto(url)
        start = page.get_by_role("link", name="Log in with saltgate")
        start.click()
        page.get_by_role("link", name="Cancel and go back").click()
        expect(page.get_by_role("alert")).to_have_text("You cancelled the login.")

        # A code that is no good, and then the same callback again, with its state used up.
        start.click()
        expect(heading(page)).to_contain_text("Log in")
        (state,) = parse_qs(urlsplit(page.url).query)["state"]
        for _ in range(2):
            page.goto(f"{url}/callback?code=expired&state={state}")
            expect(page.get_by_role("alert")).to_contain_text("This login has expired")

        start.click()
        expect(heading(page)).to_contain_text("Log in")
        log_in(page, name)
        expect(heading(page)).to_have_text(f"Hello, {name}")

        (session,) = (it for it in device.sessions() if it.client_id == "server")
        device.logout(session_id=session.session_id)
        page.reload()
        start.click()

        with page.expect_request(f"{provider.url}/endSession*") as logout:
            press(page, "Log out")
        assert (logout.value.method, logout.value.url) == ("POST", f"{provider.url}/endSession")
        expect(start).to_be_visible()
        assert [session.current for session in device.sessions()] == [True]


def test_apache_in_front_of_a_static_page(provider, page):
    apache = shutil.which("apache2") or "/usr/sbin/apache2"
    name, device = provider.member()
    give_roles(provider.stack, device.me().user_id, ["editor", "staff"])
    port = free_port()
    # Not tmp_path, which Apache's workers could not read.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        Path(folder, "members.html").write_text("<h1>For members only</h1>")
        Path(folder, "members.html").chmod(0o644)
        command = [apache, "-DFOREGROUND", "-f", Path(__file__).with_name("httpd.conf")]
        variables = {"FOLDER": folder, "ISSUER": provider.url, "SECRET": SECRET}
        with listening(command, port, PORT=str(port), **variables) as url:
            page.goto(f"{url}/members.html")
            expect(heading(page)).to_contain_text("Log in")
            log_in(page, name)
            expect(heading(page)).to_have_text("For members only")
            assert page.url == f"{url}/members.html"
            assert "server" in [session.client_id for session in device.sessions()]


class Website:
    """Authlib, with an HTTPS callback that the browser's own router answers."""

    def __init__(self, provider, page, client_id):
        self._url, self._page, self._callback = provider.url, page, WEBSITES[client_id]
        self._oauth = OAuth2Session(client_id, SECRET, scope="openid profile")
        self._oauth.redirect_uri, self._oauth.trust_env = self._callback, False
        page.route(f"{self._callback}?*", lambda route: route.fulfill(body="Back."))

    def start(self, **asked):
        url, self._oauth.state = self._oauth.create_authorization_url(
            f"{self._url}/authorize", **asked
        )
        self._page.goto(url, wait_until="commit")

    def _way_back(self):
        self._page.wait_for_url(f"{self._callback}?*")
        return self._page.url

    def error(self):
        return parse_qs(urlsplit(self._way_back()).query)["error"][0]

    def user(self):
        self._oauth.fetch_token(f"{self._url}/token", authorization_response=self._way_back())
        return self._oauth.get(f"{self._url}/userinfo").json()["preferred_username"]


def test_a_new_device_passes_the_lock_and_a_second_app_needs_no_password(provider, page):
    name, device = provider.member()
    device.send_code("contact", "joy@example.com")
    device.set_contact(PASSWORD, provider.last_code())
    device.set_device_lock(PASSWORD, True)
    notes, photos = (Website(provider, page, client_id) for client_id in WEBSITES)
    sent = []
    page.on("request", lambda request: sent.append(f"{request.url} {request.post_data}"))

    notes.start()
    log_in(page, name)
    expect(page.get_by_label("Code or recovery code")).to_be_visible()
    assert not any("/approve" in request for request in sent)
    fill(page, "Code or recovery code", provider.last_code())
    press(page, "Confirm and log in")
    assert notes.user() == name
    assert any("/login " in request and "proof" in request for request in sent)
    assert not any(PASSWORD in request for request in sent)

    photos.start()
    assert photos.user() == name

    (browser,) = (it for it in device.devices() if not it.current)
    device.remove_device(PASSWORD, browser.device_id)
    assert [session.current for session in device.sessions()] == [True]
    photos.start(prompt="none")
    assert photos.error() == "login_required"


def test_the_page_follows_the_clients_hints(provider, page):
    name, _ = provider.member()
    notes = Website(provider, page, "notes")
    notes.start(prompt="none")
    assert notes.error() == "login_required"

    notes.start(prompt="create")
    expect(page.get_by_role("button", name="Create account")).to_be_visible()

    markup = '"><img src=x onerror=alert(1)>'
    notes.start(login_hint=markup, ui_locales="se zh-CN")
    expect(page.locator("input").first).to_have_value(markup)
    assert page.locator("html").get_attribute("lang").startswith("zh")

    notes.start()
    log_in(page, name)
    assert notes.user() == name
    notes.start(prompt="none", max_age=10_000)
    assert notes.user() == name

    for demand in ({"prompt": "login"}, {"max_age": "0"}):
        page.wait_for_timeout(1000)  # auth_time counts whole seconds
        notes.start(**demand)
        log_in(page, name)
        assert notes.user() == name


def test_a_bad_redirect_uri_gets_a_page_in_plain_words(provider, page):
    url = f"{provider.url}/authorize?client_id=notes&redirect_uri=https://elsewhere.example/"
    assert page.goto(url).status == 400
    expect(heading(page)).to_be_visible()
    expect(page.get_by_role("main")).to_contain_text("redirect_uri")
    assert page.url == url


def test_form_post_then_a_logout_that_names_no_app_then_a_client_that_is_removed(provider, page):
    name, _ = provider.member()
    callback = WEBSITES["notes"]
    page.route(callback, lambda route: route.fulfill(body=route.request.post_data))

    def start(**more):
        asked = {"client_id": "notes", "redirect_uri": callback, "response_type": "code"}
        asked |= {"response_mode": "form_post", "state": '"><b> é&', **more}
        page.goto(f"{provider.url}/authorize?{urlencode(asked)}", wait_until="commit")

    def posted():
        page.wait_for_url(callback)
        fields = {key: one for key, (one,) in parse_qs(page.locator("body").inner_text()).items()}
        assert (fields.pop("state"), fields.pop("iss")) == ('"><b> é&', provider.url)
        return fields

    start(prompt="none")
    assert posted() == {"error": "login_required"}
    start()
    cancel = page.get_by_role("link", name="Cancel and go back")
    cancel.click()
    assert posted() == {"error": "access_denied"}
    start()
    log_in(page, name)
    with OAuth2Session("notes", SECRET, redirect_uri=callback) as site:
        site.trust_env = False
        assert site.fetch_token(f"{provider.url}/token", code=posted()["code"])["access_token"]

    second = "[apps.second]\nname = '<b>Second'\nclients.x.redirect_uris = 'x:/'\n"
    provider.stack.apply(SETTINGS + second, {"SECRET": SECRET})
    page.goto(f"{provider.url}/endSession")
    expect(page.get_by_role("button", name="<b>Second")).to_be_visible()
    press(page, "demo")
    press(page, "Log out of this page only")
    expect(heading(page)).to_contain_text("logged out")

    for act in (cancel.click, lambda: log_in(page, name)):
        provider.stack.apply(SETTINGS, {"SECRET": SECRET})
        start()
        expect(heading(page)).to_contain_text("Log in")
        provider.stack.apply(SETTINGS.replace(callback, f"{callback}2"), {"SECRET": SECRET})
        act()
        expect(heading(page)).to_have_text("This login is no longer valid")
        expect(cancel).to_have_count(0)
        assert page.url.startswith(provider.url)
