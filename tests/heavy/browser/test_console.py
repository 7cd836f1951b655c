"""The console, as staff use it."""

import re

import pytest
from playwright.sync_api import expect

from saltgate import AccountDisabled, NotLoggedIn, WrongCredentials
from saltgate.cli import main
from saltgate_local.console import add_sample_users
from saltgate_local.stack import Stack
from tests.admin.console import Borrowed
from tests.heavy.browser.audit import _OVERFLOW, _RUN_AXE, AXE, DESKTOP, PHONE
from tests.heavy.browser.authenticators import totp
from tests.heavy.browser.served import ACCOUNT, CONTACT, OWN_APP, PASSWORD, QUICK
from tests.support import staff
from tests.support.notes_app import ENVIRON

SAM = "sam@example.com"
MARKUP = '<img src=x onerror="alert(1)"><b>Mia</b>'
PICTURE = "https://pictures.example.com/mia.png"
SETTINGS = """
[apps.notes-hmac]
scheme = "hmac-time"
fields.newsletter = { type = "boolean", label = "Newsletter" }
fields.team = { type = "choice", choices = ["Red", "Blue"] }
webhooks.crm = { url = "OWN/none", secret_env = "HOOK_SECRET", events = ["account.deleted"] }
"""


@pytest.fixture
def site(make_site, tmp_path):
    return make_site(tmp_path)


@pytest.fixture
def admin(site, tmp_path, monkeypatch):
    monkeypatch.setattr(Stack, "attach", lambda _: Borrowed(site.stack))

    def run(*words):
        assert not main(["admin", "--data", str(tmp_path), *words])

    return run


class Console:
    def __init__(self, visitor):
        self.page, self.main, self.title = visitor.page, visitor.main, visitor.title
        self.dialog = self.page.get_by_role("dialog")
        self.notice = self.page.get_by_role("status")
        self.users = self.main.locator(".users tbody tr")
        self.search = self.page.get_by_role("searchbox")

    def go(self, name):
        self.page.get_by_role("navigation").get_by_role("link", name=name).click()
        expect(self.title).to_have_text(name)

    def open_user(self, name):
        self.go("Users")
        self.search.fill(name)
        self.users.get_by_role("link", name=name).click()
        expect(self.title).to_have_text(name)

    def card(self, name):
        return self.main.get_by_role("region", name=name, exact=True)

    def buttons(self):
        expect(self.main.get_by_text("Loading…")).to_have_count(0)
        return set(self.main.get_by_role("button").all_inner_texts()) - {"Dismiss", "Show more"}

    def ask(self, button):
        self.main.get_by_role("button", name=button, exact=True).click()

    def confirm(self, fields=None):
        for label, value in (fields or {}).items():
            self.dialog.get_by_label(label, exact=True).fill(value)
        self.dialog.get_by_role("button").last.click()

    def act(self, button, says, done, fields=None):
        self.ask(button)
        expect(self.dialog).to_contain_text(says)
        self.confirm(fields)
        expect(self.notice).to_contain_text(done)
        expect(self.dialog).to_have_count(0)

    def check(self):
        """Light on a desktop, and dark on a small phone."""
        expect(self.page.get_by_text("Loading…")).to_have_count(0)
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(AXE.read_text())
        for size, scheme in ((PHONE, "dark"), (DESKTOP, "light")):
            self.page.set_viewport_size(size)
            self.page.emulate_media(color_scheme=scheme)
            assert self.page.evaluate(_RUN_AXE) == [], scheme
            assert self.page.evaluate(_OVERFLOW) == 0, scheme


def accept_invitation(site, new_profile):
    link = re.search(r"/\?bundleId=_staff\S+", site.stack.outbox[-1]["text"])[0]
    browser = new_profile(viewport=DESKTOP).open(site.url + link)
    browser.field("Password").fill(PASSWORD)
    browser.page.keyboard.press("Enter")
    expect(browser.main.get_by_role("button", name="authenticator app")).to_be_visible()
    return browser


def set_up_factor(site, browser):
    browser.main.get_by_role("button", name="authenticator app").click()
    key = browser.main.locator(".secret").inner_text()
    browser.field("Code").fill(totp(site, key))
    if browser.field("Password").count():  # not asked for right after a login
        browser.field("Password").fill(PASSWORD)
    browser.page.keyboard.press("Enter")
    browser.main.get_by_role("button", name="I have saved them").click()


def test_the_way_in_each_role_and_the_way_out(site, admin, new_profile):
    site.member(QUICK)
    admin("staff", "add", SAM, "--role", "viewer", "--app", QUICK)
    browser = accept_invitation(site, new_profile)
    assert not [path for path in browser.profile.paths() if "console" in path]
    page, console = browser.page, Console(browser)

    page.goto(f"{site.url}/console/")
    expect(console.title).to_have_text("A second factor is needed")
    page.get_by_role("link", name="Continue").click()
    set_up_factor(site, browser)
    expect(console.title).to_have_text("Overview")

    helps = {"Edit profile", "Edit metadata", "Clear limits", "End sessions", "Disable"}
    offers = {
        "viewer": (set(), set()),
        "support": ({"Create user", "Invite user"}, helps),
        "admin": (
            {"Create user", "Invite user"},
            helps | {"Edit roles", "Lift lock", "Recover", "Delete"},
        ),
    }
    for role, (on_list, on_user) in offers.items():
        admin("staff", "add", SAM, "--role", role, "--app", QUICK)
        page.reload()
        console.go("Users")
        assert console.buttons() == on_list
        console.open_user(ACCOUNT)
        assert console.buttons() == on_user

    # A link to a user outlasts the login.
    page.get_by_role("button", name="Log out").click()
    expect(console.title).to_have_text("Log in to the console")
    console.check()
    page.get_by_role("link", name="Log in").click()
    browser.main.locator("input[autocomplete~=username]").fill(SAM)
    browser.field("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(console.title).to_have_text(ACCOUNT)

    # An outage loses nothing that was typed, and promises nothing.
    console.ask("Edit profile")
    page.route("**/manage/users/**", lambda route: route.abort())
    console.confirm({"Full name": "Joy"})
    expect(console.dialog.get_by_role("alert")).to_contain_text("may or may not have happened")
    page.unroute("**/manage/users/**")
    console.confirm()
    expect(console.card("Profile")).to_contain_text("Joy")

    # A role that is lowered while a question is open.
    console.ask("Lift lock")
    admin("staff", "add", SAM, "--role", "viewer", "--app", QUICK)
    console.confirm()
    expect(console.card("Actions")).to_have_count(0)

    admin("staff", "add", SAM, "--role", "admin", "--app", "demo")
    page.goto(f"{site.url}/console")
    expect(console.title).to_have_text("Choose an app")
    console.check()
    page.get_by_role("link", name="demo admin").click()
    console.go("Users")
    expect(console.main).to_contain_text("No users yet.")

    admin("staff", "remove", SAM, "--app", "demo")
    page.get_by_role("link", name="Invitations").click()
    expect(console.main).to_contain_text("You are not on the staff of the app")
    page.get_by_role("link", name=QUICK).click()
    expect(console.users).to_have_count(1)

    admin("staff", "remove", SAM)
    page.get_by_role("link", name="Invitations").click()
    expect(console.main).to_contain_text("saltgate admin staff add")
    expect(page.get_by_role("navigation")).to_have_count(0)


def test_an_admin_finds_users_and_takes_every_action(site, admin, new_profile):
    app, clients = OWN_APP, staff.clients(**{OWN_APP: ["users:read"]})
    site.stack.apply(SETTINGS.replace("OWN", site.url) + clients, ENVIRON)
    add_sample_users(site.stack, 30)
    joy = site.member(app)
    with pytest.raises(WrongCredentials):
        site.python(app).login(ACCOUNT, "not the password")
    staff.fail_a_webhook(site.stack, app, "crm")
    admin("staff", "add", SAM, "--role", "admin", "--app", app)
    browser = accept_invitation(site, new_profile)
    set_up_factor(site, browser)
    page, console = browser.page, Console(browser)

    expect(console.main.locator(".figures dd").first).to_have_text("31")
    expect(page.get_by_role("table", name="Sign-ups by day").get_by_role("row")).to_have_count(30)
    console.check()
    for name, shown in {
        "Clients": "never shown",
        "Webhooks": "HTTP 500",
        "Settings": "Blue",
    }.items():
        console.go(name)
        expect(console.main).to_contain_text(shown)
        assert ENVIRON["SECRET"] not in page.content()
        console.check()

    console.go("Users")
    expect(console.users).to_have_count(25)
    console.check()
    console.ask("Show more")
    expect(console.users).to_have_count(31)

    # The reply to an earlier search comes last.
    release = browser.profile.hold(re.compile(r"search=birch"))
    with page.expect_request(re.compile(r"search=birch")):
        console.search.fill("birch")
    console.search.fill("cedar")
    expect(console.main).to_contain_text("4 matches")
    with page.expect_response(re.compile(r"search=birch")) as late:
        release()
    late.value.finished()
    console.check()
    expect(console.users).to_contain_text(["cedar"] * 4)

    # An empty page that has a cursor, from a stack that has older accounts.
    def emptied(route):
        reply = route.fetch().json()
        reply["data"] |= {"incomplete": True} | ({"users": []} if reply["data"]["cursor"] else {})
        route.fulfill(json=reply)

    page.route(re.compile(r"search=example"), emptied)
    console.search.fill("example")
    expect(console.users).to_have_count(6)
    expect(console.main).to_contain_text("saltgate admin upgrade")
    console.search.fill("nobody")
    expect(console.main).to_contain_text("No user matches.")

    console.ask("Create user")
    console.confirm({"Account name": ACCOUNT})
    expect(console.dialog.get_by_role("alert")).to_contain_text("has this name already")
    console.check()
    console.confirm({"Account name": MARKUP, "Full name": MARKUP, "Roles": "editor, billing"})
    expect(console.title).to_have_text(MARKUP)
    expect(console.card("Roles")).to_contain_text("billing")
    console.ask("Edit profile")
    console.dialog.get_by_label("Newsletter").select_option("No")
    console.dialog.get_by_label("team").select_option("Blue")
    console.confirm({"Picture URL": PICTURE})
    expect(console.card("Profile").locator("dd")).to_have_text([MARKUP, PICTURE, "No", "Blue"])
    console.go("Invitations")
    expect(console.users.first).to_contain_text(MARKUP)
    expect(console.main.locator("img, b")).to_have_count(0)

    fields = {"Account name": "kim@example.com"}
    console.act("Invite user", "sends an invitation", "sent to kim@example.com", fields)
    sent = len(site.stack.outbox)
    console.act("Send invitation", "can set the password", "An invitation was sent")
    expect(console.card("History")).to_contain_text("2 times")
    assert len(site.stack.outbox) == sent + 1

    console.open_user(ACCOUNT)
    expect(console.card("History")).to_contain_text("From an unknown device")
    expect(console.card("Sessions").get_by_role("listitem")).to_have_count(1)
    console.check()
    label = "Metadata, as JSON"
    console.act("Edit metadata", "is removed", "saved", {label: '{"a": {"b": 1, "c": 2}, "d": 3}'})
    console.ask("Edit metadata")
    for wrong, why in {"{": "not JSON", "[]": "object", '{"n": 9007199254740993}': "long"}.items():
        console.confirm({label: wrong})
        expect(console.dialog.get_by_role("alert")).to_contain_text(why)
    console.confirm({label: '{"a": {"c": 2}}'})
    expect(console.card("Metadata").locator("pre")).to_have_text('{ "a": { "c": 2 } }')
    console.act("Edit roles", "replaces", "roles were saved", {"Roles": "editor"})
    assert joy.me().roles == ["editor"]
    console.act("Clear limits", "new tries", "limits were cleared")
    expect(console.card("History")).to_contain_text(f"By {SAM} (staff)")

    # By keyboard: Enter at once, like Escape, changes nothing, and the focus comes back.
    end = console.main.get_by_role("button", name="End sessions").first
    for cancel in ("Escape", "Enter"):
        end.press("Enter")
        expect(console.dialog).to_be_visible()
        page.keyboard.press(cancel)
        expect(console.dialog).to_have_count(0)
        expect(end).to_be_focused()
    joy.me()
    console.act("End sessions", "logged out on every device", "sessions were ended")
    with pytest.raises(NotLoggedIn):
        joy.me()

    console.act("Disable", "cannot log in", "was disabled")
    with pytest.raises(AccountDisabled):
        joy.login(ACCOUNT, PASSWORD)
    console.act("Enable", "can log in again", "was enabled")
    joy.login(ACCOUNT, PASSWORD)
    joy.set_device_lock(PASSWORD, True)
    console.act("Lift lock", "Every passkey", "lock was lifted")
    site.python(app).login(ACCOUNT, PASSWORD)

    fields = {"The owner's email or phone": "new@example.com"}
    console.act("Recover", "whoever reads it gets the account", "sent to new@example.com", fields)
    assert [message["to"] for message in site.stack.outbox][-2:] == [CONTACT, "new@example.com"]
    with pytest.raises(WrongCredentials):
        joy.login(ACCOUNT, PASSWORD)

    console.ask("Delete")
    console.confirm({"Type delete to confirm": "yes"})
    expect(console.dialog.get_by_role("alert")).to_contain_text("Type the word")
    console.confirm({"Type delete to confirm": "delete"})
    expect(console.notice).to_contain_text("The account was deleted.")
    expect(console.main).to_contain_text("No user matches.")
    page.go_back()
    expect(console.main.get_by_role("alert")).to_contain_text("No account of this app")
