"""The page under a reload, Back, a second browser and a lost reply, and what a change removes."""

import json
import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from saltgate.cli import main
from tests.heavy.browser.authenticators import totp, with_passkeys
from tests.heavy.browser.served import (
    ACCOUNT,
    CONTACT,
    DEVICES,
    FACTORS,
    NEW_PASSWORD,
    PASSWORD,
    QUICK,
)

CODE = "Code or recovery code"
OFFER = "Get new recovery codes"
HOME = "https://notes.example.com/"


@pytest.fixture
def site(make_site, tmp_path):
    site = make_site(tmp_path, CodeResendSeconds=0)
    site.stack.url = site.url
    return site


@contextmanager
def reply_lost(browser, route, *, and_the_network=False):
    """The first real request to `route` lands, and its reply does not come back."""
    landed = False

    def relay(call):
        nonlocal landed
        request = call.request
        if not landed and request.url.endswith(route) and "dryRun" not in request.post_data:
            landed = call.fetch().ok
            call.abort()
        elif landed and and_the_network:
            call.abort()
        else:
            call.continue_()

    browser.page.route(re.compile(r"//[^/]+/\w+$"), relay)
    yield
    browser.page.unroute_all()
    assert landed


def test_codes_are_offered_until_saved_and_a_lost_reply_is_found_out(site, visit):
    site.member(QUICK)
    browser = visit(QUICK)
    browser.log_in()
    browser.press("Turn on")
    browser.submit("Turn on device lock", {"Password": PASSWORD})
    browser.reload()
    expect(browser.title).to_have_text(OFFER)
    browser.press("Not now")
    expect(browser.main).to_contain_text("were not marked as saved")
    browser.page.goto("about:blank")
    browser.page.go_back()
    browser.submit("Make new recovery codes", {"Password": PASSWORD})
    with browser.page.expect_download() as download:
        browser.press("Download")
    assert download.value.suggested_filename == f"recovery-codes-{QUICK}-joy-smithers.txt"
    assert f"for {ACCOUNT} at {QUICK}" in download.value.path().read_text()
    browser.recovery_codes()
    browser.reload()
    expect(browser.title).to_have_text(ACCOUNT)

    # This device's codes outlast a password change, and the page must not say otherwise.
    passwords = {"Current password": PASSWORD, "New password": NEW_PASSWORD}
    browser.press("Change", browser.row("Security", "Password"))
    with reply_lost(browser, "/changePassword"):
        browser.submit("Change password", passwords)
    expect(browser.notice).to_have_text("Your password has been changed.")
    browser.press("Done")
    expect(browser.title).to_have_text(ACCOUNT)

    browser.press("Change", browser.row("Security", "Password"))
    with reply_lost(browser, "/changePassword", and_the_network=True):
        browser.submit(
            "Change password", dict(zip(passwords, [NEW_PASSWORD, PASSWORD], strict=True))
        )
    expect(browser.problem).to_contain_text("may or may not be done")
    browser.reload()
    expect(browser.notice).to_have_text("Your password has been changed.")

    browser.press("Set up")
    key = browser.main.locator(".secret").inner_text()
    with reply_lost(browser, "/setTotp", and_the_network=True):
        browser.submit("Turn on authenticator app", {"Code": totp(site, key), "Password": PASSWORD})
    browser.submit("Turn on authenticator app", {})
    expect(browser.notice).to_contain_text("Your authenticator app is set up.")
    expect(browser.notice).to_contain_text("Your earlier recovery codes")
    browser.press("Done")
    browser.submit("Make new recovery codes", {"Password": PASSWORD})
    browser.recovery_codes()

    browser.press("Replace")
    expect(browser.main.get_by_role("group")).to_contain_text("Authenticator app")
    browser.main.get_by_role("checkbox", name="recovery codes").check()
    key = browser.main.locator(".secret").inner_text()
    browser.submit("Turn on authenticator app", {"Code": totp(site, key), "Password": PASSWORD})
    expect(browser.title).to_have_text("Check who can get in")
    expect(browser.notice.get_by_role("listitem")).to_have_text([re.compile("Authenticator app")])


def test_what_would_go_is_named_and_can_be_kept(site, new_profile):
    url = f"{site.url}/?bundleId={QUICK}"
    site.member(QUICK)
    phone = with_passkeys(new_profile(), url)
    phone.log_in()
    phone.submit("Create passkey", {"Name of the passkey": "   "})
    expect(phone.rows(FACTORS).nth(1).get_by_role("heading")).to_have_text("Passkey")
    codes = phone.turn_lock_on()

    # Whoever's name was typed, the screen names the passkey's owner.
    tablet = with_passkeys(new_profile(), f"{url}#reset", phone.passkeys.credentials())
    tablet.field("Account").fill("paul")
    tablet.press("Use a passkey")
    expect(tablet.main).to_contain_text(f"That passkey belongs to {ACCOUNT}")
    tablet.press("Use another account")

    laptop = new_profile().open(f"{url}#reset")
    laptop.press("I have a code or a recovery code")
    laptop.submit("Reset password", {"Account": ACCOUNT, CODE: codes[0], "New password": "owls"})
    laptop.main.get_by_role("checkbox", name="Passkey").check()
    laptop.submit("Reset password", {})
    expect(laptop.problem).to_contain_text("too short")
    laptop.submit("Reset password", {"New password": NEW_PASSWORD})
    expect(laptop.notice).to_have_text("Your password has been reset.")
    expect(laptop.rows(FACTORS).filter(has_text="Passkey, added")).to_have_count(1)

    # What was kept is now the laptop's, and goes with it.
    tablet.press("Use a passkey")
    tablet.press("Remove", tablet.rows(DEVICES).filter(has_not_text="This device"))
    expect(tablet.main.get_by_role("checkbox")).to_have_count(2)
    tablet.main.get_by_role("checkbox", name="Passkey").check()
    tablet.submit("Remove device", {"Password": NEW_PASSWORD})
    expect(tablet.notice.get_by_role("listitem")).to_have_text(["Your earlier recovery codes"])


def test_the_last_recovery_code_and_the_last_way_in_lead_to_new_codes(site, new_profile):
    url = f"{site.url}/?bundleId={QUICK}"
    python = site.python(QUICK)
    python.register(ACCOUNT, PASSWORD)
    python.login(ACCOUNT, PASSWORD)
    last, *others = python.set_device_lock(PASSWORD, True)
    for code in others:
        site.python(QUICK).login(ACCOUNT, PASSWORD, code=code)
    laptop = with_passkeys(new_profile(), url)
    laptop.log_in()
    laptop.submit("Confirm and log in", {"Recovery code": last})
    expect(laptop.title).to_have_text(OFFER)
    laptop.press("Not now")
    laptop.press("Add a passkey")
    laptop.submit("Create passkey", {"Password": PASSWORD})

    # With no code to type, a new device is not told to type one.
    phone = new_profile().open(url)
    phone.log_in()
    expect(phone.main).to_contain_text("You can use your passkey.")
    expect(phone.main).not_to_contain_text("code")

    laptop.press("Remove", laptop.rows(FACTORS))
    expect(laptop.main).to_contain_text("no way in on a new device")
    laptop.submit("Remove passkey", {"Password": PASSWORD})
    expect(laptop.problem).to_contain_text("Nothing was changed")
    laptop.press("Make new recovery codes")
    laptop.submit("Make new recovery codes", {"Password": PASSWORD})
    laptop.recovery_codes()
    laptop.press("Remove", laptop.rows(FACTORS))
    laptop.submit("Remove passkey", {"Password": PASSWORD})
    expect(laptop.notice).to_have_text("It has been removed.")


def test_an_invitation_is_one_screen_and_ends_in_the_app(site, new_profile, tmp_path):
    app = site.add_app(f'sign_up = "verified"\naccount_kind = "email"\nhome_url = "{HOME}"')
    links = []
    for address in ("ann@example.com", "bo+1@example.com"):
        assert main(["admin", "--data", str(tmp_path), "invite", address, "--app", app]) == 0
        mail = json.loads((tmp_path / "outbox.jsonl").read_text().splitlines()[-1])
        links.append(re.search(r"http\S+", mail["text"])[0])
    profile = new_profile()
    profile.allowed_hosts.add("notes.example.com")
    profile.context.route(f"{HOME}**", lambda route: route.fulfill(body="The app"))

    def accept(browser, address):
        expect(browser.main).to_contain_text(f"as {address}, with this password")
        browser.field("Password").fill(PASSWORD)
        browser.page.keyboard.press("Enter")
        browser.page.wait_for_url(HOME)

    browser = profile.open(links[0])
    browser.reload()
    accept(browser, "ann@example.com")
    second = new_profile().open(links[0])
    expect(second.notice).to_contain_text("has expired or has been used")
    expect(second.field("Email")).to_have_value("ann@example.com")
    expect(second.main).not_to_contain_text("by invitation")

    # Another's link, in a new tab and in one that shows the account.
    browser = profile.open(links[1])
    expect(browser.main).to_contain_text("logged in as ann@example.com")
    browser.press("Stay logged in")
    browser.page.goto(links[1])
    browser.press("Switch account")
    accept(browser, "bo+1@example.com")
    expect(profile.open(f"{site.url}/?bundleId={app}").title).to_have_text("bo+1@example.com")


def test_a_code_outlasts_a_reload_and_says_where_it_works(site, visit):
    app = site.add_app('sign_up = "verified"\naccount_kind = "email"')
    asker, other = visit(app), visit(app)
    for browser, button in [(asker, "Send code"), (other, "I have a code")]:
        browser.follow("Create an account")
        browser.submit(button, {"Email": CONTACT})
    other.submit("Create account", {"Code": site.last_code(), "Password": PASSWORD})
    expect(other.problem).to_contain_text("the browser that asked for it")

    asker.submit("Create account", {"Code": "00000000", "Password": PASSWORD})
    expect(asker.problem).to_contain_text("That code is wrong")
    asker.press("Send again")
    expect(asker.main).not_to_contain_text("That code is wrong")
    asker.press("Use another address")
    asker.submit("I have a code", {})
    asker.submit("Create account", {"Code": site.last_code()})

    asker.press("Change", asker.row("Security", "Email"))
    asker.page.locator("#language").click()
    asker.submit("发送验证码", {"邮箱": "new@example.com"})
    assert "验证码" in site.stack.outbox[-1]["text"]
    asker.page.locator("#language").click()
    expect(asker.page.locator("html")).to_have_attribute("lang", "en")
    asker.reload()
    asker.press("Change", asker.row("Security", "Email"))
    asker.press("I have a code")
    asker.submit("Confirm", {"Code": site.last_code(), "Password": PASSWORD})
    expect(asker.title).to_have_text("new@example.com")


def test_with_no_channel_nothing_is_offered_to_be_sent(make_site, new_profile):
    site = make_site(EmailSender="", SmsCountryCodes="")
    profile = new_profile()
    browser = profile.open(f"{site.url}/?bundleId={QUICK}#name")
    expect(browser.main).to_contain_text("cannot send any")
    browser.press("Back to log in")
    browser.follow("Forgot your password?")
    expect(browser.field("Recovery code")).to_be_visible()
    expect(browser.main).not_to_contain_text("Send")
    browser.press("Back to log in")
    browser.register()
    expect(browser.main).to_contain_text("Turn on device lock to get recovery codes")

    # Playwright's copy of the storage has lost its keys.
    copy = new_profile(storage_state=profile.context.storage_state(indexed_db=True))
    browser = copy.open(browser.page.url)
    browser.log_in()
    expect(browser.title).to_have_text(ACCOUNT)
