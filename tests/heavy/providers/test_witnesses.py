"""The page's buttons in Chromium, at providers that are not ours and at the local server's own."""

from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from saltgate_local.server import running
from saltgate_local.stack import Stack
from tests.heavy.browser.audit import audit
from tests.heavy.browser.served import ACCOUNT, CONTACT, OWN_APP, PASSWORD
from tests.heavy.browser.test_hosted import CLIENT, authorize, returned
from tests.heavy.providers.witnesses import EMAILS
from tests.support.code_login import last_code
from tests.support.outside import MISBEHAVIOURS, answers
from tests.support.provider import DISCOVERY, MockProvider

NAMES = {"corp": "corp", "github": "GitHub"} | {
    name: name.title() for name in ("google", "apple", "microsoft")
}
LINKS = "Linked logins"


@pytest.fixture
def new_profile(new_profile):
    def make():
        profile = new_profile()
        # The client's site, and the font that oidc-provider's page asks for. Neither is reached.
        for host in ("notes.example.com", "fonts.googleapis.com"):
            profile.allowed_hosts.add(host)
            profile.context.route(f"https://{host}/**", lambda route: route.fulfill(body=""))
        return profile

    return make


def leave(browser, button, within=None):
    with browser.page.expect_navigation():
        (within or browser.main).get_by_role("button", name=button, exact=True).click()


def trip(browser, witnesses, name, button=None, within=None):
    # With its cookie, a provider would ask nothing.
    browser.profile.context.clear_cookies()
    leave(browser, button or f"Continue with {NAMES[name]}", within)
    witnesses.approve(browser.page, name)
    browser.settle()


def test_joy_logs_in_twice_at_each(site, witnesses, new_profile):
    browser = new_profile().open(f"{site.url}/?bundleId=demo")
    # The side panel is the local server's. A logo is one of these.
    assert len({path for path in browser.profile.paths() if "local" not in path}) <= 5
    for name, email in EMAILS.items():
        trip(browser, witnesses, name)
        if name == "microsoft":
            expect(browser.field("Email or phone")).to_have_value(email)
            audit(browser, "the step contact")
            browser.press("Make a new account with no address")
        expect(browser.notice).to_have_text("Your account is ready.")
        browser.press("Not now")
        known_as = browser.title.inner_text()
        assert known_as == email or (name == "microsoft" and known_as)
        browser.press("Log out")
        last = browser.main.get_by_role("button").filter(has_text="Used last")
        expect(last).to_have_accessible_name(f"Continue with {NAMES[name]}")

        trip(browser, witnesses, name)
        expect(browser.title).to_have_text(known_as)
        if name == "microsoft":
            browser.press("Remove", browser.row(LINKS, "Microsoft"))
            expect(browser.main).to_contain_text("This would leave you no way to log in.")
            audit(browser, "an account with no name, and its last link")
        browser.press("Log out")
    audit(browser, "the login, with five providers")
    browser.follow("Create an account")
    audit(browser, "sign-up, with five providers")


def test_links_are_made_removed_and_used_to_confirm(site, witnesses, new_profile):
    site.stack.apply(
        f'[apps.{OWN_APP}]\nscheme = "hmac-time"\n{witnesses.settings(OWN_APP)}', witnesses.environ
    )
    site.member(OWN_APP)
    url = f"{site.url}/?bundleId={OWN_APP}"
    joy = new_profile().open(url)
    trip(joy, witnesses, "microsoft")
    site.clock.ahead += 60
    joy.submit("Send code", {"Email or phone": CONTACT})
    joy.reload()
    joy.press("I have a code")
    joy.submit("Confirm", {"Code": last_code(site.stack)})
    expect(joy.title).to_have_text("You already have an account")
    audit(joy, "the step link")
    trip(joy, witnesses, "github")
    expect(joy.notice).to_contain_text("That login is not for the account that has the address.")
    joy.log_in()
    expect(joy.title).to_have_text(ACCOUNT)
    expect(joy.row(LINKS, "Microsoft")).to_contain_text(EMAILS["microsoft"])

    for delay, outcome in ((301, "That took too long"), (0, "The login is linked.")):
        trip(joy, witnesses, "google", "Link", joy.row(LINKS, "Google"))
        joy.submit("Link", {"Password": "not the password"})
        expect(joy.problem).to_have_text("That password is wrong.")
        site.clock.ahead += delay
        if delay:
            audit(joy, "confirming a new link")
        joy.submit("Link", {"Password": PASSWORD})
        expect(joy.notice).to_contain_text(outcome)

    other = new_profile().open(url)
    trip(other, witnesses, "apple")
    other.press("Not now")
    trip(other, witnesses, "google", "Link", other.row(LINKS, "Google"))
    expect(other.notice).to_contain_text("That login is linked to another account.")
    joy.press("Remove", joy.row(LINKS, "Google"))
    joy.submit("Remove link", {"Password": PASSWORD})
    expect(joy.row(LINKS, "Google")).to_contain_text("Not linked")

    site.clock.ahead += 301
    other.page.evaluate("localStorage.clear()")
    other.press("Link", other.row(LINKS, "Google"))
    other.press("Send me a code")
    other.field("Confirmation code").fill(last_code(site.stack))
    trip(other, witnesses, "google", "Continue")
    expect(other.notice).to_have_text("The login is linked.")
    other.press("Delete")
    expect(other.main.get_by_role("button", name="Confirm with")).to_have_count(2)
    audit(other, "confirming by a provider")
    trip(other, witnesses, "google", "Confirm with Google")
    expect(other.notice).to_contain_text("You have confirmed that it is you.")
    other.press("Delete")
    other.press("Delete my account")
    expect(other.notice).to_have_text("Your account has been deleted.")


def test_a_clients_login_goes_through_a_provider_in_one_browser(site, witnesses, new_profile):
    app = f'[apps.{OWN_APP}]\nscheme = "hmac-time"\nlogin = []\n{CLIENT}'
    site.stack.apply(app + witnesses.settings(OWN_APP), witnesses.environ)
    joy, seen = new_profile().open(f"{site.url}/?bundleId={OWN_APP}"), []
    page = joy.page
    page.on("framenavigated", lambda frame: seen.append(frame.url))

    def go_straight():
        page.goto(authorize(site, provider="corp", state="one"), wait_until="commit")
        page.locator("[name=login]").wait_for()

    go_straight()
    page.go_back()
    assert page.url == f"{site.url}/?bundleId={OWN_APP}"
    go_straight()
    page.get_by_role("link", name="Cancel").click()
    expect(joy.notice).to_have_text("The login at corp was cancelled. Nothing has changed.")
    joy.reload()
    expect(joy.main).to_contain_text("Log in to continue to Notes")
    assert joy.profile.paths().count("/startProvider") == 2

    # Someone else's browser can use neither the way there nor the way back.
    leave(joy, "Continue with Google")
    stranger = new_profile().open(site.url)
    stranger.page.goto(page.url)
    with stranger.page.expect_response("**/callback/*") as back:
        witnesses.approve(stranger.page, "google")
    expect(stranger.notice).to_contain_text("or began in another browser")
    assert "/login" not in stranger.profile.paths()
    leave(stranger, "Continue with Google")
    stranger.page.goto(back.value.headers["location"])
    expect(stranger.notice).to_contain_text("or began in another browser")
    assert "/login" in stranger.profile.paths()
    expect(stranger.title).to_have_text("Log in")

    # The state is spent, so the service no longer knows the app. The browser does.
    witnesses.approve(page, "google")
    expect(joy.notice).to_contain_text("That login has expired")
    leave(joy, "Continue with Apple")
    with page.expect_request("**/authorize?*") as resumed:
        witnesses.approve(page, "apple")
    assert returned(page)["state"] == "one"
    assert resumed.value.is_navigation_request()
    loads = [url for url in seen if url.startswith(f"{site.url}/authorize")]
    assert loads
    assert not [url for url in loads if "#" in url]


def test_a_provider_that_misbehaves_gets_a_sentence_and_makes_nothing(site, new_profile):
    with MockProvider(site.clock) as mock:
        site.stack.apply(mock.settings("demo", name="Corp", trust_email=True), mock.environ)
        browser = new_profile().open(f"{site.url}/?bundleId=demo")

        usual = mock.behaviour

        def approve(handler):
            if not handler.path.startswith("/authorize"):
                return usual(handler)
            answer = mock.approve(handler.path, email=CONTACT, email_verified=True)
            back = f"{site.url}/callback/corp?{urlencode(answer)}"
            return answers(status=303, Location=back)(handler)

        mock.behaviour = approve

        for path, behaviour, sentence in (
            (DISCOVERY, MISBEHAVIOURS["hangs up"], "Corp could not be reached."),
            ("/token", MISBEHAVIOURS["silent"], "Corp is not answering."),
            (
                "/token",
                answers({"id_token": "nonsense"}),
                "The answer from Corp could not be used.",
            ),
            ("/none", None, "Your account is ready."),
        ):
            mock.at = {path: behaviour}
            site.clock.ahead += 60
            browser.main.get_by_role("button", name="Continue with Corp").click()
            expect(browser.notice).to_contain_text(sentence)


def test_the_demo_provider_works_with_no_settings_and_on_a_new_port(new_profile, tmp_path):
    for title in ("Add a passkey", "you@example.com"):
        with Stack({}, tmp_path, with_samples=True) as stack, running(stack) as url:
            stack.url = url = url.replace("127.0.0.1", "localhost")
            you = new_profile().open(url)
            for button in ("Cancel", "Continue"):
                leave(you, "Continue with Demo provider")
                leave(you, button)
                expect(you.title).to_have_text("Log in" if button == "Cancel" else title)
            you = new_profile().open(url)
            you.press("Log in with a code")
            you.submit("Send code", {"Email or phone": f"joy{len(title)}@example.com"})
            you.submit("Log in", {"Code": you.newest_code("joy")})
            expect(you.notice).to_have_text("Your account is ready.")
