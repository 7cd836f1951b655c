"""The page as the stack serves it: at /authorize and /endSession, and with no side panel."""

import base64
import hashlib
from urllib.parse import parse_qs, parse_qsl, urlencode, urlsplit

import httpx
import pytest
from playwright.sync_api import expect

from tests.heavy.browser.authenticators import totp
from tests.heavy.browser.served import ACCOUNT, OWN_APP, PASSWORD
from tests.heavy.browser.visitor import Visitor

WEB, LOOPBACK = "https://notes.example.com/callback", "http://localhost:1/callback"
VERIFIER = "v" * 43
BYE = "https://notes.example.com/bye"
CLIENT = f"""
[apps.{OWN_APP}.clients.web]
name = "Notes <i>Web</i>"
redirect_uris = ["{WEB}", "http://localhost/callback"]
logout_uris = ["{BYE}"]
"""
MARKUP = "\"'></script><img src=x onerror=alert(1)>$name ${script} {} $&"
LOGO = b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="9"/></svg>'


@pytest.fixture
def profile(site, new_profile):
    """Stands in for the client's site, which is never asked."""
    site.add_app(CLIENT)
    profile = new_profile()
    profile.allowed_hosts.add("notes.example.com")
    for client in ("https://notes.example.com/**", "http://localhost:1/**"):
        profile.context.route(client, lambda route: route.fulfill(body="The app"))
    return profile


def authorize(site, **parameters):
    usual = {"client_id": "web", "redirect_uri": WEB, "response_type": "code", "scope": "openid"}
    challenge = base64.urlsafe_b64encode(hashlib.sha256(VERIFIER.encode()).digest()).rstrip(b"=")
    query = usual | {"code_challenge": challenge, "code_challenge_method": "S256"} | parameters
    return f"{site.url}/authorize?{urlencode(query)}"


def gateway(stack, base):
    """Answers at `base` as API Gateway does, with no local server in between."""

    def answer(route):
        request = route.request
        assert request.url.startswith(base)
        target = "/" + request.url.removeprefix(base).removeprefix("/")
        headers = {**request.headers, "accept-encoding": "identity"}
        reply = stack.request(request.method, target, headers, request.post_data_buffer or b"")
        route.fulfill(status=reply.status, headers=dict(reply.headers), body=reply.body)

    return answer


def returned(page):
    """What the client is told."""
    page.wait_for_url(lambda url: urlsplit(url).path in ("/callback", "/bye"))
    return {name: value for name, (value,) in parse_qs(urlsplit(page.url).query).items()}


def without_a_click(profile, url):
    page = profile.context.new_page()
    page.goto(url, wait_until="commit")
    return returned(page)


def click(browser, name, fields=()):
    """For a button that leaves the page."""
    for label, value in dict(fields).items():
        browser.field(label).fill(value)
    browser.main.get_by_role("button", name=name, exact=True).click()
    return returned(browser.page)


def test_sign_up_then_no_password_then_a_demanded_login_then_logout(site, profile):
    assert without_a_click(profile, authorize(site, prompt="none"))["error"] == "login_required"
    browser = profile.open(authorize(site, prompt="create", login_hint=ACCOUNT, state="one"))
    browser.submit("Create account", {"Password": PASSWORD})
    assert click(browser, "Not now").keys() == {"code", "state", "iss"}

    # Each tab that finds the login tells the others, and that must not end a sign-up.
    second = profile.open(authorize(site, prompt="create"))
    with second.page.expect_response("**/me"):
        assert "code" in without_a_click(profile, authorize(site))
    assert "code" in without_a_click(profile, authorize(site, prompt="none"))
    expect(second.title).to_have_text("Create an account")
    second.page.close()

    for route in ("**/me", "**/approve"):
        profile.context.route(route, lambda request: request.abort())
        outage = without_a_click(profile, authorize(site, prompt="none", state="out"))
        assert (outage["error"], outage["state"]) == ("temporarily_unavailable", "out")
        profile.context.unroute(route)

    site.clock.ahead = 5
    stale = without_a_click(profile, authorize(site, prompt="none", max_age=1))
    assert stale["error"] == "login_required"
    for demand in ({"prompt": "login"}, {"max_age": 1}):
        site.clock.ahead += 5
        browser = profile.open(authorize(site, **demand))
        expect(browser.notice).to_have_text("The app asks you to log in again.")
        assert "code" in click(browser, "Log in", {"Password": PASSWORD})

    # Any site can link to the logout, so it asks.
    logout = urlencode({"client_id": "web", "post_logout_redirect_uri": BYE, "state": "two"})
    browser = profile.open(f"{site.url}/endSession?{logout}")
    expect(browser.title).to_have_text("Log out?")
    assert "code" in without_a_click(profile, authorize(site, prompt="none"))
    assert click(browser, "Log out") == {"state": "two"}
    assert without_a_click(profile, authorize(site, prompt="none"))["error"] == "login_required"


def test_only_an_id_token_of_the_present_user_spares_the_logouts_question(site, profile):
    def logout_url(**more):
        code = without_a_click(profile, authorize(site))["code"]
        form = {"grant_type": "authorization_code", "client_id": "web", "redirect_uri": WEB}
        form |= {"code": code, "code_verifier": VERIFIER}
        hint = httpx.post(f"{site.url}/token", data=form, trust_env=False).json()["id_token"]
        query = urlencode({"id_token_hint": hint, **more})
        return f"{site.url}/endSession?{query}"

    account = profile.open(f"{site.url}/?bundleId={OWN_APP}")
    account.register("mia")
    for_mia = logout_url()
    account.press("Log out")
    account.press("Log out of this page only")
    account.register()
    asking = profile.open(for_mia)
    expect(asking.title).to_have_text("Log out?")
    asking.page.close()
    without_a_click(profile, logout_url(post_logout_redirect_uri=BYE))
    expect(account.title).to_have_text("Log in")

    # With nowhere to go back to, the tab stays open. It must not end the next login too.
    account.log_in()
    used = logout_url()
    left_open = profile.open(used)
    expect(account.title).to_have_text("Log in")
    account.log_in()
    expect(left_open.title).to_have_text("Log out?")
    expect(account.title).to_have_text(ACCOUNT)
    left_open.page.close()
    account.page.close()

    # Nor may an ID token whose session is over, or a login that is made in the logout's own tab.
    browser = profile.open(used)
    expect(browser.title).to_have_text("Log out?")
    fresh = logout_url()
    browser.page.route("**/me", lambda request: request.abort())
    browser.page.goto(fresh)
    browser.press("Log out")
    browser.page.unroute("**/me")
    browser.log_in()
    expect(browser.title).to_have_text("Log out?")

    # Going back to the app would hide that the server has not heard of the logout.
    browser.page.route("**/logout", lambda request: request.abort())
    browser.page.goto(logout_url(post_logout_redirect_uri=BYE))
    expect(browser.main).to_contain_text("the server was not reached")
    browser.main.get_by_role("link", name="Back to").click()
    assert returned(browser.page) == {}


def test_a_request_to_another_of_the_stacks_addresses_moves_to_the_public_url(make_site, profile):
    base, other = "https://example.com", "https://gateway.example.com"
    site = make_site(PublicUrl=base)
    site.add_app(CLIENT)
    for address in (base, other):
        profile.allowed_hosts.add(urlsplit(address).hostname)
        profile.context.route(f"{address}/**", gateway(site.stack, address))

    def post(route, query):
        page = profile.context.new_page()
        fields = "".join(f'<input name="{k}" value="{v}">' for k, v in parse_qsl(query))
        page.set_content(
            f'<form method="post" action="{other}/{route}">{fields}<button>Go</button>'
        )
        page.get_by_role("button").click()
        page.wait_for_url(f"{base}/**")
        return Visitor(profile, page)

    asked = authorize(site, prompt="create", login_hint=ACCOUNT, state="a b+c")
    browser = post("authorize", urlsplit(asked).query)
    browser.submit("Create account", {"Password": PASSWORD})
    assert click(browser, "Not now")["state"] == "a b+c"
    browser = post("endSession", "client_id=web")
    expect(browser.main).to_contain_text(ACCOUNT)
    browser.press("Log out")
    browser.follow("Log in")
    expect(browser.field("Account")).to_be_visible()


def test_a_redirect_that_another_program_could_claim_needs_a_click(site, profile):
    account = profile.open(f"{site.url}/?bundleId={OWN_APP}")
    account.register()
    silent = without_a_click(profile, authorize(site, redirect_uri=LOOPBACK, prompt="none"))
    assert silent["error"] == "interaction_required"
    browser = profile.open(authorize(site, redirect_uri=LOOPBACK))
    expect(browser.title).to_have_text(f"Continue as {ACCOUNT}?")
    assert "/approve" not in profile.paths()
    assert "code" in click(browser, "Continue")

    browser = profile.open(authorize(site, login_hint="mia"))
    browser.press("Use another account")
    expect(browser.field("Account")).to_have_value("mia")
    # Cancel goes by the service, and the browser's router never sees where a redirect leads.
    cancel = browser.main.get_by_role("link", name="Cancel and go back").get_attribute("href")
    back = httpx.get(cancel, trust_env=False).headers["Location"]
    assert parse_qs(urlsplit(back).query)["error"] == ["access_denied"]

    # A login in this tab spares the click. One that another tab puts in its place does not.
    account.press("Log out")
    browser = profile.open(authorize(site, redirect_uri=LOOPBACK, prompt="create"))
    browser.submit("Create account", {"Account": "mia", "Password": PASSWORD})
    expect(account.title).to_have_text("mia")
    account.run(
        """
        const client = new saltgate.Client(location.origin, app, { scheme: "hmac-time" });
        await client.login(name, password);
        """,
        app=OWN_APP,
        name=ACCOUNT,
        password=PASSWORD,
    )
    account.reload()
    expect(browser.title).to_have_text(f"Continue as {ACCOUNT}?")


def test_back_leaves_a_finished_login_and_a_logout_names_the_apps_that_stay(site, profile):
    before = "https://notes.example.com/before"
    browser = Visitor(profile, profile.context.new_page())
    browser.page.goto(before)
    browser.page.goto(authorize(site))
    browser.settle()
    browser.follow("Forgot your password?")
    browser.press("Back to log in")
    browser.follow("Create an account")
    browser.reload()
    browser.submit("Create account", {"Account": ACCOUNT, "Password": PASSWORD})
    form = {"grant_type": "authorization_code", "client_id": "web", "redirect_uri": WEB}
    form |= {"code": click(browser, "Not now")["code"], "code_verifier": VERIFIER}
    browser.page.go_back()
    assert browser.page.url == before

    account = profile.open(f"{site.url}/?bundleId={OWN_APP}")
    token = httpx.post(f"{site.url}/token", data=form, trust_env=False).json()["access_token"]
    account.press("Log out")
    expect(account.main).to_contain_text("Notes <i>Web</i> has a login of its own")
    account.press("Log out everywhere")
    expect(account.notice).to_have_text("You are logged out.")
    bearer = {"Authorization": f"Bearer {token}"}
    assert httpx.get(f"{site.url}/userinfo", headers=bearer, trust_env=False).status_code == 401


def test_a_prompt_is_shown_even_right_after_a_login(site, profile):
    profile.open(f"{site.url}/?bundleId={OWN_APP}").register()
    for prompt in ("consent", "select_account"):
        browser = profile.open(authorize(site, prompt=prompt))
        expect(browser.title).to_have_text(f"Continue as {ACCOUNT}?")
    browser = profile.open(authorize(site, prompt="login"))
    expect(browser.notice).to_have_text("The app asks you to log in again.")
    assert "/approve" not in profile.paths()


def test_a_required_factor_is_set_up_on_the_way(site, profile):
    site.add_app(f'second_factor = "required"\n{CLIENT}')
    site.python(OWN_APP).register(ACCOUNT, PASSWORD)
    browser = profile.open(authorize(site))
    browser.log_in()
    silent = without_a_click(profile, authorize(site, prompt="none"))
    assert silent["error"] == "interaction_required"
    second = profile.open(authorize(site))
    expect(second.main).to_contain_text("Set up an authenticator app")
    second.page.close()
    browser.press("Set up an authenticator app")
    key = browser.main.locator(".secret").inner_text()
    browser.submit("Turn on authenticator app", {"Code": totp(site, key)})
    assert "code" in click(browser, "I have saved them")


def test_every_parameter_stays_text(site, profile):
    hostile = dict.fromkeys(("state", "nonce", "login_hint", MARKUP), MARKUP)
    browser = profile.open(authorize(site, **hostile, ui_locales=f"{MARKUP} zh-CN"))
    expect(browser.field("账号")).to_have_value(MARKUP)
    expect(browser.main).to_contain_text("Notes <i>Web</i>")
    expect(browser.main.locator("i, img, script")).to_have_count(0)
    browser.main.get_by_role("link", name="取消并返回").click()
    assert returned(browser.page)["state"] == MARKUP

    for name, words in [("client_id", "not known here"), ("redirect_uri", "has not registered")]:
        browser = profile.open(authorize(site, **{name: MARKUP}))
        expect(browser.main).to_contain_text(words)
        expect(browser.main.locator("img, script")).to_have_count(0)


def test_an_error_can_be_read_with_no_script(site, new_profile):
    page = new_profile(java_script_enabled=False).context.new_page()
    assert page.goto(authorize(site, client_id="nobody")).status == 400
    expect(page.locator("#screen p")).to_be_visible()
    expect(page.locator("#screen p")).to_contain_text("client_id")


def test_under_a_base_path_the_form_works_after_five_requests_at_most(
    make_site, new_profile, tmp_path
):
    base = "https://example.com/auth"
    stack = make_site(PublicUrl=base).stack
    (tmp_path / "logo.svg").write_bytes(LOGO)
    settings = 'scheme = "hmac-time"\nname = "Notes"\nlogo = "logo.svg"\ncolor = "#123499"'
    (tmp_path / "apps.toml").write_text(f'[apps.notes]\n{settings}\nhome_url = "{WEB}"')
    stack.apply(tmp_path / "apps.toml")

    profile = new_profile()
    profile.allowed_hosts = {"example.com"}
    profile.context.route("**/*", gateway(stack, base))
    browser = profile.open(f"{base}?bundleId=notes")
    expect(browser.field("Account")).to_be_focused()
    # Routing turns the browser's cache off, so the logo is asked for again as the tab's icon.
    assert len(set(profile.urls())) <= 5
    assert browser.page.locator(".brand img").evaluate("logo => logo.naturalWidth") == 9
    log_in = browser.main.get_by_role("button", name="Log in")
    expect(log_in).to_have_css("background-color", "rgb(18, 52, 153)")

    browser.register()
    expect(browser.title).to_have_text(ACCOUNT)
    expect(browser.main.get_by_role("link", name="Back to Notes")).to_have_attribute("href", WEB)
    expect(browser.page.get_by_role("complementary")).to_have_count(0)
    assert not [path for path in profile.paths() if "local" in path]
