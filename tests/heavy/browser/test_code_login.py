"""Logins by a sent code and by its link, and an account that has no password."""

import re

from playwright.sync_api import expect

from tests.heavy.browser.audit import audit
from tests.heavy.browser.authenticators import totp, with_passkeys
from tests.heavy.browser.served import ACCOUNT, CONTACT, OWN_APP, PASSWORD
from tests.heavy.browser.test_hosted import CLIENT, authorize, click, profile, returned  # noqa: F401

ADDRESS = "Email or phone"


def ask(site, browser, address=CONTACT):
    site.clock.ahead += site.stack.services.parameters.code_resend_seconds
    browser.submit("Send code", {ADDRESS: address})
    expect(browser.title).to_have_text("Check your messages")
    return re.search(r"http\S+#login=\S+", site.stack.outbox[-1]["text"])[0]


def log_in(site, browser, address=CONTACT):
    ask(site, browser, address)
    browser.submit("Log in", {"Code": sent_code(site)})


def sent_code(site):
    return re.search(r"\b\d{6,}\b", site.stack.outbox[-1]["text"])[0]


def test_an_app_of_codes_alone_from_sign_up_to_deletion(site, new_profile):
    app = site.add_app('login = ["code"]\nterms_version = "1"\nsign_up_fields = ["name"]')
    url = f"{site.url}/?bundleId={app}"
    browser = new_profile().open(url)

    def check(view):
        assert not re.search("password|passkey(?!s and)", browser.main.inner_text(), re.I), view
        expect(browser.page.locator("[type=password]")).to_have_count(0)
        audit(browser, view)

    for linked in ("#register", "#reset", "#name", f"#invited&account={CONTACT}&ticket=1"):
        browser.page.goto("about:blank")
        browser.page.goto(url + linked)
        expect(browser.title).to_have_text("Log in")
    expect(browser.field(ADDRESS)).to_have_value(CONTACT)
    check("the login")
    assert not [path for path in browser.profile.paths() if "provider" in path]
    link = ask(site, browser)
    browser.submit("Log in", {"Code": "00000000"})
    expect(browser.problem).to_contain_text("That code is wrong")
    check("the code")

    elsewhere = new_profile().open(link)
    expect(elsewhere.title).to_have_text("Your login code")
    assert "/login" not in elsewhere.profile.paths()
    assert "#" not in elsewhere.page.url
    audit(elsewhere, "the link elsewhere")

    browser.reload()
    browser.submit("I have a code", {ADDRESS: CONTACT})
    browser.submit("Log in", {"Code": elsewhere.main.locator("code").inner_text()})
    browser.reload()
    expect(browser.title).to_have_text("Finish your account")
    check("the step signUp")
    assert CONTACT not in browser.stored()["text"]
    browser.main.get_by_role("checkbox").check()
    browser.submit("Create account", {"Name": "Joy"})
    expect(browser.title).to_have_text(CONTACT)
    check("the account")

    # The login confirms this change.
    browser.press("Set up")
    key = browser.main.locator(".secret").inner_text().replace(" ", "")
    browser.submit("Turn on authenticator app", {"Code": totp(site, key)})
    check("the recovery codes")
    recovery_code = browser.recovery_codes()[0]
    browser.press("Done")

    elsewhere.press("Go on in this browser")
    log_in(site, elsewhere)
    elsewhere.reload()
    expect(elsewhere.title).to_have_text("Confirm this device")
    audit(elsewhere, "the step factor")
    elsewhere.submit("Confirm and log in", {"Code or recovery code": "000000"})
    expect(elsewhere.problem).to_contain_text("That code is wrong")
    site.clock.ahead += 601
    elsewhere.submit("Confirm and log in", {"Code or recovery code": recovery_code})
    expect(elsewhere.notice).to_contain_text("That login has expired")
    for code in (recovery_code, None):
        other = new_profile().open(url)
        log_in(site, other)
        other.submit("Confirm and log in", {"Code or recovery code": code or totp(site, key)})
        expect(other.title).to_have_text(CONTACT)

    # The first login is too old by now, though the browser's clock does not say so.
    browser.press("Delete")
    browser.press("Delete my account")
    expect(browser.problem).to_have_text("Nothing was changed. First confirm that it is you.")
    check("the ways to confirm")
    browser.press("Send me a code")
    browser.submit("Delete my account", {"Confirmation code": "000000"})
    expect(browser.field("Confirmation code")).to_have_attribute("aria-invalid", "true")
    check("a wrong confirmation")
    browser.submit("Delete my account", {"Confirmation code": sent_code(site)})
    expect(browser.notice).to_have_text("Your account has been deleted.")


def test_the_link_ends_a_clients_login_in_a_new_tab(site, profile):  # noqa: F811
    site.add_app(f'login = ["password", "code"]\n{CLIENT}')
    for account in (ACCOUNT, "second"):
        site.clock.ahead += 60
        site.member(OWN_APP, account)
    first = profile.open(authorize(site, state="one", login_hint="someone.private"))
    first.log_in(ACCOUNT, "not the password")
    first.press("Log in with a code")
    link = ask(site, first)
    assert "someone.private" not in first.page.evaluate(
        "JSON.stringify([localStorage, sessionStorage])"
    )

    second, seen = profile.open(link), []
    expect(second.title).to_have_text("Choose an account")
    second.page.on("framenavigated", lambda frame: seen.append(frame.url))
    second.reload()
    audit(second, "the step account")
    assert click(second, ACCOUNT)["state"] == "one"
    assert not [url for url in profile.urls() + seen if "/authorize" in url and "#" in url]
    # A client takes one answer, so the first tab gives its own only if it is asked to.
    expect(first.title).to_have_text(f"Continue as {ACCOUNT}?")

    first.press("Use another account")
    expect(first.field(ADDRESS)).to_be_visible()
    first.page.goto(link)
    expect(first.title).to_have_text("Your login code")
    first.press("Go on in this browser")
    first.press("Log out")

    first.page.goto(authorize(site, state="two"))
    first.press("Log in with a password")
    first.log_in(ACCOUNT, "not the password")
    first.press("Log in with a code")
    log_in(site, first)
    assert click(first, "second")["state"] == "two"
    first.page.goto(authorize(site, state="three", prompt="login"))
    ask(site, first)
    first.submit("Log in", {"Code": sent_code(site)})
    assert click(first, ACCOUNT)["state"] == "three"

    first.page.goto(authorize(site, state="four", prompt="login"))
    link = ask(site, first, "new@example.com")
    second.page.goto(link, wait_until="commit")
    assert returned(second.page)["state"] == "four"


def test_an_account_with_no_name_gets_a_passkey_and_then_a_password(site, new_profile):
    app = site.add_app('login = ["password", "passkey", "code"]')
    site.python(app).register(CONTACT, PASSWORD)  # by someone who cannot read its messages
    browser = with_passkeys(new_profile(), f"{site.url}/?bundleId={app}")
    browser.log_in(CONTACT, "a guess that is wrong")
    browser.press("Log in with a code")
    ask(site, browser)

    def lose_tokens(route):
        reply = route.fetch()
        route.abort() if reply.ok else route.fulfill(response=reply)

    browser.page.route("**/login", lose_tokens)
    browser.submit("Log in", {"Code": sent_code(site)})
    browser.page.unroute("**/login")
    expect(browser.problem).to_contain_text("the code may be used up")
    browser.press("Use another address")
    log_in(site, browser, "joy@example.com")
    expect(browser.title).to_have_text("Add a passkey")
    expect(browser.notice).to_have_text("Your account is ready.")
    browser.press("Create passkey")
    expect(browser.notice).to_have_text("Your passkey is ready.")
    site.clock.ahead += 301
    browser.press("Delete")
    browser.press("Confirm with a passkey")
    expect(browser.notice).to_have_text("Your account has been deleted.")

    log_in(site, browser)
    expect(browser.title).to_have_text(CONTACT)
    browser.press("Set a password")
    browser.submit("Set password", {"Account": CONTACT, "New password": PASSWORD})
    expect(browser.problem).to_have_text("That name is taken. Choose another.")
    audit(browser, "a first password and a name")
    browser.submit("Set password", {"Account": ACCOUNT})
    expect(browser.notice).to_have_text("Your password is set.")
    browser.press("Done")
    browser.press("Log out")
    browser.press("Log in with a password")
    browser.log_in()
    browser.press("Not now")
    expect(browser.title).to_have_text(ACCOUNT)
