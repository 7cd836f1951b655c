"""Signing up so that the account can be recovered, and the app's settings on the page."""

import hashlib
import re

import pytest
from playwright.sync_api import expect

from saltgate import WrongCredentials
from saltgate.cli import main
from tests.heavy.browser.served import ACCOUNT, CONTACT, NEW_PASSWORD, PASSWORD, QUICK

OLD, NEW = "ann@example.com", "ann@example.org"
VERIFIED = 'name = "Example Notes"\nsign_up = "verified"\naccount_kind = "email"'
CODE = "Code or recovery code"


@pytest.fixture
def site(make_site):
    return make_site(CodeResendSeconds=0)


def sign_up(site, browser, address):
    browser.follow("Create an account")
    browser.submit("Send code", {"Email": address})
    browser.submit("Create account", {"Code": site.last_code(), "Password": PASSWORD})


def test_sign_up_by_email_change_the_address_forget_the_password_and_get_back_in(site, visit):
    site.stack.apply(f"[apps.notes]\n{VERIFIED}")
    laptop = visit("notes")
    expect(laptop.page).to_have_title("Example Notes")
    laptop.follow("Create an account")
    laptop.submit("Send code", {"Email": "ann@exmaple.com"})
    laptop.press("Use another address")
    laptop.submit("Send code", {"Email": OLD})
    laptop.press("Send again")
    assert [message["to"] for message in site.stack.outbox] == ["ann@exmaple.com", OLD, OLD]
    laptop.submit("Create account", {"Code": "0" + site.last_code(), "Password": PASSWORD})
    expect(laptop.problem).to_contain_text("That code is wrong")
    laptop.submit("Create account", {"Code": site.last_code()})
    expect(laptop.title).to_have_text(OLD)
    expect(laptop.main).not_to_contain_text("cannot be recovered")

    laptop.press("Change", laptop.row("Security", "Email"))
    expect(laptop.main).to_contain_text("You will log in with the new address")
    laptop.submit("Send code", {"Email": NEW})
    laptop.press("Send again")
    laptop.submit("Confirm", {"Code": site.last_code(), "Password": PASSWORD})
    expect(laptop.title).to_have_text(NEW)
    expect(laptop.notice).to_contain_text("Log in with the new one")

    phone = visit("notes")
    phone.follow("Forgot your password?")
    phone.submit("Send code", {"Email": NEW})
    phone.press("Send again")
    assert [message["to"] for message in site.stack.outbox[-2:]] == [NEW, NEW]
    phone.submit("Reset password", {CODE: site.last_code(), "New password": NEW_PASSWORD})
    expect(phone.title).to_have_text(NEW)
    laptop.reload()
    expect(laptop.title).to_have_text("Log in")
    assert PASSWORD not in site.received()
    assert NEW_PASSWORD not in site.received()


def test_an_address_that_has_an_account_leads_to_the_login(site, visit):
    app = site.add_app(VERIFIED)
    first, second = visit(app), visit(app)
    sign_up(site, first, OLD)
    second.follow("Create an account")
    second.submit("Send code", {"Email": OLD})
    expect(second.main).to_contain_text("If you already have an account")
    second.press("Back to log in")
    second.submit("Log in", {"Password": PASSWORD})
    expect(second.title).to_have_text(OLD)

    second.press("Log out")
    sign_up(site, second, NEW)
    second.press("Change", second.row("Security", "Email"))
    second.submit("Send code", {"Email": OLD})
    second.submit("Confirm", {"Code": site.last_code(), "Password": PASSWORD})
    expect(second.problem).to_contain_text("already has an account")


def test_an_open_sign_up_confirms_the_name_as_contact_with_no_second_password(site, visit):
    browser = visit(QUICK)
    browser.follow("Create an account")
    browser.submit("Create account", {"Account": OLD, "Password": PASSWORD})
    expect(browser.main).to_contain_text("cannot be recovered")
    expect(browser.field("Email or phone")).to_have_value(OLD)
    browser.submit("Send code", {})
    expect(browser.field("Password")).to_have_count(0)
    browser.submit("Confirm", {"Code": site.last_code()})
    expect(browser.row("Security", "Email or phone")).to_contain_text(OLD)
    expect(browser.main).not_to_contain_text("cannot be recovered")

    browser.press("Log out")
    browser.register()
    browser.reload()
    expect(browser.main).to_contain_text("this account cannot be recovered")


def test_a_forgotten_name_is_sent_to_its_contact(site, visit):
    site.member(QUICK)
    browser = visit(QUICK)
    browser.follow("Forgot your password?")
    browser.follow("Forgot your account name?")
    browser.submit("Send my account name", {"Email or phone": CONTACT})
    assert ACCOUNT in site.stack.outbox[-1]["text"]
    browser.press("Back to log in")
    browser.log_in()
    expect(browser.title).to_have_text(ACCOUNT)


def test_an_invitation_leads_to_a_first_password(make_site, new_profile, tmp_path):
    site = make_site(tmp_path, CodeResendSeconds=0)
    site.stack.url = site.url
    app = site.add_app('sign_up = "invited"\naccount_kind = "email"')
    assert main(["admin", "--data", str(tmp_path), "invite", OLD, "--app", app]) == 0
    link = re.search(r"http\S+#invited", (tmp_path / "outbox.jsonl").read_text())[0]
    browser = new_profile().open(link)
    browser.press("Back to log in")
    expect(browser.main.get_by_role("link", name="Create an account")).to_have_count(0)
    browser.follow("Accept your invitation")
    browser.submit("Send code", {"Email": OLD})
    browser.submit("Set password", {"Code": site.last_code(), "New password": PASSWORD})
    expect(browser.title).to_have_text(OLD)


def test_the_page_moves_an_account_in_only_if_the_app_says_so(site, visit):
    app = site.add_app()
    site.python(app).register(ACCOUNT, PASSWORD)
    before = len(site.received())
    site.stack.apply(f'[apps.{app}]\nscheme = "signed-time"')
    browser = visit(app)

    # /getSalt now makes the offer, but this tab was told that the app moves nobody in.
    site.stack.apply(f'[apps.{app}]\nscheme = "signed-time"\nmigration = true')
    browser.log_in()
    expect(browser.title).to_have_text("Log in")
    assert "/migrate" not in browser.profile.paths()

    browser.reload()
    browser.log_in()
    expect(browser.title).to_have_text(ACCOUNT)
    assert PASSWORD not in site.received()[before:]


def test_the_apps_password_policy_holds(site, visit):
    policy = "refuse_names_in_passwords = true\nrefuse_breached_passwords = true"
    app = site.add_app(f'name = "Marigold"\n{policy}')
    browser, digest = visit(app), hashlib.sha1(NEW_PASSWORD.encode()).hexdigest().upper()
    asked = []

    def range_api(route):
        asked.append(route.request.url)
        if not route.request.url.endswith(digest[:5]):
            return route.abort()
        return route.fulfill(
            body=f"{digest[5:]}:7\r\n", headers={"Access-Control-Allow-Origin": "*"}
        )

    browser.profile.allowed_hosts.add("api.pwnedpasswords.com")
    browser.page.route("https://api.pwnedpasswords.com/**", range_api)
    browser.follow("Create an account")
    for password, words in [
        (f"i am {ACCOUNT}", "contains your name"),
        ("my marigold login", "or the app's"),
        (NEW_PASSWORD, "data breach"),
    ]:
        browser.submit("Create account", {"Account": ACCOUNT, "Password": password})
        expect(browser.problem).to_contain_text(words)
    assert asked == [f"https://api.pwnedpasswords.com/range/{digest[:5]}"]
    with pytest.raises(WrongCredentials):
        site.python(app).login(ACCOUNT, NEW_PASSWORD)

    browser.submit("Create account", {"Password": PASSWORD})  # the mock is down for this one
    expect(browser.notice).to_have_text("Your account is ready.")
