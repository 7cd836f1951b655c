"""Passkeys and authenticator apps on the page."""

import re

from playwright.sync_api import expect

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
from tests.support import tools

CODE = "Code or recovery code"


def page_of(site, app=QUICK):
    return f"{site.url}/?bundleId={app}"


def add_passkey(browser, name="Laptop"):
    browser.press("Add a passkey")
    browser.submit("Create passkey", {"Name of the passkey": name, "Password": PASSWORD})


def shown_key(browser):
    return browser.main.locator(".secret").inner_text()


def test_a_passkey_passes_the_lock_on_a_new_profile_and_replaces_a_forgotten_password(
    site, new_profile
):
    laptop = with_passkeys(new_profile(), page_of(site, "demo"))
    laptop.register()
    laptop.press("Add")
    laptop.submit("Send code", {"Email or phone": CONTACT})
    laptop.submit("Confirm", {"Code": site.last_code(), "Password": PASSWORD})
    laptop.turn_lock_on()
    add_passkey(laptop)
    expect(laptop.row(FACTORS, "Laptop")).to_contain_text("Passkey, added")

    phone = with_passkeys(new_profile(), page_of(site, "demo"), laptop.passkeys.credentials())
    phone.log_in(password="long forgotten")
    expect(phone.title).to_have_text("Confirm this device")
    phone.passkeys.recognise_user(False)
    phone.press("Use a passkey")
    expect(phone.notice).to_contain_text("No passkey was used")
    phone.passkeys.recognise_user(True)
    phone.press("Use a passkey")
    expect(phone.title).to_have_text(ACCOUNT)

    phone.press("Change", phone.row("Security", "Password"))
    phone.submit("Confirm with a passkey", {"New password": NEW_PASSWORD})
    assert len(phone.recovery_codes()) == 10  # the laptop's are void
    expect(phone.title).to_have_text("Check who can get in")
    expect(phone.rows(DEVICES)).to_have_count(2)
    expect(phone.row(FACTORS, "Laptop")).to_contain_text("Last used")
    phone.press("Done")
    phone.press("Log out")
    phone.log_in(password=NEW_PASSWORD)
    expect(phone.title).to_have_text(ACCOUNT)


def test_a_passkey_is_suggested_then_offered_in_autofill_and_at_a_reset(site, new_profile):
    python = site.member(QUICK)
    laptop = with_passkeys(new_profile(), page_of(site))
    laptop.log_in()
    expect(laptop.title).to_have_text("Add a passkey")
    laptop.submit("Create passkey", {})
    add_passkey(laptop)
    expect(laptop.problem).to_contain_text("already has a passkey")

    phone = with_passkeys(
        new_profile(), page_of(site), laptop.passkeys.credentials(), autofill=True
    )
    expect(phone.title).to_have_text(ACCOUNT)

    tablet = with_passkeys(new_profile(), f"{page_of(site)}#reset", phone.passkeys.credentials())
    tablet.press("Use a passkey")
    tablet.submit("Change password", {"New password": NEW_PASSWORD})
    python.login(ACCOUNT, NEW_PASSWORD)

    tablet.press("Remove", tablet.rows(FACTORS))
    tablet.submit("Remove passkey", {"Password": NEW_PASSWORD})
    expect(tablet.title).to_have_text("Check who can get in")
    tablet.press("Log out everywhere")
    tablet.press("Use a passkey")
    expect(tablet.notice).to_contain_text("has been removed")

    # Once declined, the suggestion stays away.
    tablet.log_in(password=NEW_PASSWORD)
    tablet.press("Not now")
    tablet.press("Log out")
    tablet.log_in(password=NEW_PASSWORD)
    expect(tablet.title).to_have_text(ACCOUNT)


def test_an_authenticator_app_guards_the_login_and_the_reset(site, visit, tmp_path):
    site.member(QUICK)
    laptop = visit(QUICK, color_scheme="dark")
    laptop.log_in()
    laptop.press("Set up")
    laptop.main.locator(".qr").screenshot(path=tmp_path / "qr.png")
    scanned = tools.run("zbarimg", "--quiet", "--raw", "--nodbus", tmp_path / "qr.png")
    key = re.match(r"otpauth://totp/.*[?&]secret=(\w+)", scanned)[1]
    assert shown_key(laptop).replace(" ", "") == key
    laptop.submit("Turn on authenticator app", {"Code": "12345", "Password": PASSWORD})
    expect(laptop.problem).to_contain_text("That code is wrong")
    laptop.submit("Turn on authenticator app", {"Code": totp(site, key)})
    recovery_codes = laptop.recovery_codes()
    expect(laptop.title).to_have_text("Check who can get in")

    for code in (totp(site, key), recovery_codes[0]):
        phone = visit(QUICK)
        phone.log_in()
        expect(phone.main).to_contain_text("your authenticator app")
        expect(phone.main).not_to_contain_text("Send again")
        phone.submit("Confirm and log in", {CODE: code})
        expect(phone.title).to_have_text(ACCOUNT)

    tablet = visit(QUICK)
    tablet.follow("Forgot your password?")
    tablet.submit("Send code", {"Account": ACCOUNT})
    tablet.submit("Reset password", {CODE: site.last_code(), "New password": NEW_PASSWORD})
    expect(tablet.title).to_have_text("Confirm this device")
    tablet.submit("Reset password", {CODE: "000000"})
    expect(tablet.problem).to_contain_text("That code is wrong")
    tablet.submit("Reset password", {CODE: totp(site, key)})
    expect(tablet.main).to_contain_text("Your earlier recovery codes")
    tablet.submit("Reset password", {})
    tablet.recovery_codes()
    expect(tablet.title).to_have_text("Check who can get in")
    tablet.press("Remove", tablet.row(FACTORS, "Authenticator app"))
    tablet.submit("Remove authenticator app", {"Password": NEW_PASSWORD})
    expect(tablet.row(FACTORS, "Authenticator app")).to_contain_text("Set up")


def test_an_app_that_requires_a_factor_leads_through_the_set_up(site, new_profile):
    app = site.add_app('second_factor = "required"')
    laptop = with_passkeys(new_profile(), page_of(site, app))
    laptop.register()
    expect(laptop.title).to_have_text("Protect your account")
    laptop.press("Add a passkey")
    laptop.press("Cancel")
    laptop.press("Set up an authenticator app")
    laptop.submit("Turn on authenticator app", {"Code": totp(site, shown_key(laptop))})
    laptop.recovery_codes()
    laptop.press("Not now")
    expect(laptop.title).to_have_text(ACCOUNT)
    for name in ("Turn off", "Remove"):
        expect(laptop.main.get_by_role("button", name=name)).to_have_count(0)

    # After a reload the password is no longer at hand.
    laptop.press("Log out")
    laptop.register("mia")
    laptop.reload()
    add_passkey(laptop)
    laptop.recovery_codes()
    expect(laptop.title).to_have_text("mia")


def test_once_a_factor_is_required_a_password_session_must_show_the_one_there_is(site, new_profile):
    app = site.add_app()
    laptop = with_passkeys(new_profile(), page_of(site, app))
    laptop.register()
    add_passkey(laptop)
    phone = with_passkeys(new_profile(), page_of(site, app), laptop.passkeys.credentials())
    phone.log_in()
    expect(phone.title).to_have_text(ACCOUNT)

    site.add_app('second_factor = "required"')
    phone.reload()
    expect(phone.title).to_have_text("Confirm this device")
    expect(phone.main).not_to_contain_text("recovery code")
    phone.press("Use a passkey")
    expect(phone.title).to_have_text("Get new recovery codes")
    phone.press("Not now")
    expect(phone.title).to_have_text(ACCOUNT)


def test_a_login_at_127_0_0_1_stays_and_passkeys_are_one_link_away(site, new_profile):
    browser = with_passkeys(new_profile(), page_of(site).replace("localhost", "127.0.0.1"))
    browser.register()
    browser.follow("Open on localhost for passkeys")
    browser.log_in()
    browser.submit("Create passkey", {})
    expect(browser.notice).to_have_text("Your passkey is ready.")
    browser.page.go_back()
    expect(browser.title).to_have_text(ACCOUNT)
    assert "127.0.0.1" in browser.page.url
