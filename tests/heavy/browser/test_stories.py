"""What people come to the account page to do."""

import base64
import re
from urllib.parse import quote, quote_plus

import pytest
from playwright.sync_api import expect

from saltgate import Cost, NotLoggedIn, WrongCredentials
from tests.heavy.browser.hashes import COUNT_HASHES, UNTIL_HASHING
from tests.heavy.browser.served import ACCOUNT, CONTACT, DEVICES, NEW_PASSWORD, PASSWORD, QUICK

CODE = "Code or recovery code"


def spellings(secret):
    """As text in JSON, a URL or a form, as hex, and as base64 at each of its three alignments."""
    raw = secret.encode()
    in_base64 = [base64.urlsafe_b64encode(raw[skip:]).decode()[:-4] for skip in range(3)]
    return [secret, quote(secret), quote_plus(secret), raw.hex(), *in_base64]


def on_disk(folder, secret):
    forms = [re.escape(secret.encode(codec)) for codec in ("utf-8", "utf-16-le", "utf-16-be")]
    files = (path for path in folder.rglob("*") if path.is_file())
    return [path for path in files if re.search(b"|".join(forms), path.read_bytes())]


def test_device_lock_with_two_profiles_and_no_secret_left_behind(site, new_profile, tmp_path):
    laptop = new_profile(tmp_path / "laptop").open(site.url)
    tokens = []
    laptop.page.on(
        "response",
        lambda reply: (
            reply.url.endswith("/login") and reply.ok and tokens.append(reply.json()["data"])
        ),
    )
    laptop.register()
    laptop.press("Add")
    laptop.submit("Send code", {"Email or phone": CONTACT})
    laptop.submit("Confirm", {"Code": laptop.newest_code(CONTACT), "Password": PASSWORD})
    recovery_codes = laptop.turn_lock_on()
    assert len(set(recovery_codes)) == 10

    # The password alone is not enough, and a typo in it does not cost the code.
    phone = new_profile(tmp_path / "phone").open(site.url)
    phone.log_in(password="a typo")
    expect(phone.title).to_have_text("Confirm this device")
    code = phone.newest_code("new device")
    phone.submit("Confirm and log in", {CODE: f"{code}0"})
    expect(phone.problem).to_contain_text("That code is wrong")
    phone.submit("Confirm and log in", {CODE: code})
    expect(phone.problem).to_have_text("That password is wrong.")
    phone.submit("Confirm and log in", {CODE: f"{code[:3]} {code[3:]}", "Password": PASSWORD})
    expect(phone.title).to_have_text(ACCOUNT)

    # A restarted browser is the same device, with the same session.
    first_run = laptop.profile
    first_run.context.close()
    laptop = new_profile(tmp_path / "laptop").open(site.url)
    expect(laptop.rows(DEVICES)).to_have_count(2)
    laptop.press("Remove", laptop.rows(DEVICES).filter(has_not_text="This device"))
    laptop.submit("Remove device", {"Password": PASSWORD})
    expect(laptop.rows(DEVICES)).to_have_count(1)

    phone.reload()
    expect(phone.notice).to_have_text("Your session has ended. Log in again.")
    phone.log_in()
    phone.submit("Confirm and log in", {CODE: recovery_codes[0]})
    expect(phone.row("Security", "Device lock")).to_contain_text("Recovery codes left: 9")

    sent = " ".join(
        [site.received(), *first_run.urls(), *laptop.profile.urls(), *phone.profile.urls()]
    )
    assert ACCOUNT in sent
    assert not [form for form in spellings(PASSWORD) if form in sent]
    expect(phone.page.get_by_text("Password sent")).to_have_count(0)

    (grant,) = tokens
    private = [PASSWORD, ACCOUNT, CONTACT, recovery_codes[0], grant["token"], grant["refreshToken"]]
    for visitor in (laptop, phone):
        stored = visitor.stored()["text"]
        assert f"{site.url} demo" in stored
        assert not [form for secret in private for form in spellings(secret) if form in stored]
        visitor.profile.context.close()
    assert on_disk(tmp_path, f"{site.url} demo")
    for secret in (PASSWORD, grant["token"], grant["refreshToken"]):
        assert on_disk(tmp_path, secret) == []


@pytest.mark.parametrize("app", ["demo", QUICK])
def test_accounts_cross_between_python_and_the_browser(site, visit, app):
    composed, decomposed = " caf\u00e9 ❤️ 👩‍👩‍👧 ", " cafe\u0301 ❤️ 👩‍👩‍👧 "
    python, browser = site.python(app), visit(app)

    python.register("Jos\u00e9 张三", composed)
    browser.log_in("JOSE\u0301 张三 ", decomposed.strip())
    expect(browser.problem).to_have_text("The account or the password is wrong.")
    browser.log_in("JOSE\u0301 张三 ", decomposed)
    expect(browser.title).to_have_text("Jos\u00e9 张三")
    browser.press("Log out")

    browser.register("ｍｉａ", decomposed)
    expect(browser.notice).to_have_text("Your account is ready.")
    python.login("mia", composed)
    assert python.me().account == "ｍｉａ"


def test_a_forgotten_password_is_reset_with_a_sent_code(site, visit):
    python, browser = site.member("demo"), visit("demo")
    browser.field("Account").fill(ACCOUNT)
    browser.follow("Forgot your password?")
    browser.press("Send code")
    code = browser.newest_code("reset")
    browser.submit("Reset password", {CODE: code, "New password": "password123"})
    expect(browser.problem).to_contain_text("one of the commonest")
    browser.submit("Reset password", {"New password": NEW_PASSWORD})
    expect(browser.title).to_have_text(ACCOUNT)

    with pytest.raises(NotLoggedIn):
        python.me()
    python.login(ACCOUNT, NEW_PASSWORD)
    assert not [form for form in spellings(NEW_PASSWORD) if form in site.received()]


def test_saved_recovery_codes_reset_the_password_on_a_new_device(site, visit):
    laptop = visit(QUICK, permissions=["clipboard-read", "clipboard-write"])
    laptop.register()
    laptop.press("Turn on")
    laptop.submit("Turn on device lock", {"Password": PASSWORD})
    with laptop.page.expect_download() as download:
        laptop.press("Download")
    saved = download.value.path().read_text()
    laptop.press("Copy")
    expect(laptop.notice).to_contain_text("clipboard")
    assert laptop.page.evaluate("navigator.clipboard.readText()") == saved

    phone = visit(QUICK)
    phone.follow("Forgot your password?")
    phone.press("I have a code or a recovery code")
    fields = {"Account": ACCOUNT, CODE: saved.split()[9].lower(), "New password": NEW_PASSWORD}
    phone.submit("Reset password", fields)
    phone.press("Turn off")
    phone.submit("Turn off device lock", {"Password": NEW_PASSWORD})
    expect(phone.title).to_have_text("Check who can get in")
    site.python(QUICK).login(ACCOUNT, NEW_PASSWORD)


def test_sessions_end_the_password_changes_and_the_account_goes(site, visit):
    python, browser = site.member(QUICK, device_name="Old tablet"), visit(QUICK)
    browser.log_in()
    browser.press("End", browser.row(DEVICES, "Old tablet"))
    expect(browser.main.locator(".sessions li")).to_have_text([re.compile("This session")])
    with pytest.raises(NotLoggedIn):
        python.me()

    browser.press("Change", browser.row("Security", "Password"))
    browser.submit("Change password", {"Current password": PASSWORD, "New password": NEW_PASSWORD})
    python.login(ACCOUNT, NEW_PASSWORD)
    browser.press("Log out everywhere")
    with pytest.raises(NotLoggedIn):
        python.me()

    browser.log_in(password=NEW_PASSWORD)
    browser.press("Delete")
    browser.submit("Delete my account", {"Password": PASSWORD})
    expect(browser.problem).to_have_text("That password is wrong.")
    browser.submit("Delete my account", {"Password": NEW_PASSWORD})
    expect(browser.notice).to_have_text("Your account has been deleted.")
    with pytest.raises(WrongCredentials):
        python.login(ACCOUNT, NEW_PASSWORD)


def test_a_login_raises_a_low_cost(site, visit):
    python = site.member("demo", cost=Cost(19_456, 2))
    visit("demo").log_in()
    assert python.get_salt(ACCOUNT).cost == Cost()
    assert len(python.sessions()) == 2


def test_the_panel_tells_when_a_password_is_sent(site, visit):
    browser = visit(QUICK)
    browser.register()
    requests = browser.page.locator(".requests > li")
    expect(requests.filter(has_text="Password sent")).to_have_text([re.compile("^POST /register")])
    expect(requests.filter(has_text="POST /login")).to_contain_text("No password")
    assert PASSWORD in site.received()
    assert PASSWORD not in browser.page.content()


def test_other_tabs_follow_a_login_and_a_logout(visit):
    first = visit(QUICK)
    second = first.profile.open(first.page.url)
    first.register()
    expect(second.title).to_have_text(ACCOUNT)
    second.press("Log out")
    expect(first.title).to_have_text("Log in")


def test_links_and_the_back_button_work(site, new_profile):
    browser = new_profile().open(f"{site.url}/?app={QUICK}#register")
    expect(browser.title).to_have_text("Create an account")
    browser.submit("Create account", {"Account": ACCOUNT, "Password": PASSWORD})
    browser.press("Not now")
    browser.press("Log out")
    browser.reload()
    browser.field("Account").fill(ACCOUNT)
    browser.follow("Forgot your password?")
    browser.page.go_back()
    expect(browser.title).to_have_text("Log in")
    expect(browser.field("Account")).to_have_value(ACCOUNT)


def test_mistakes_are_explained_at_their_field(site, visit):
    site.member(QUICK)
    browser = visit(QUICK)
    browser.follow("Create an account")
    for account, password, culprit, words in [
        ("", PASSWORD, "Account", "Fill in this field."),
        (ACCOUNT.upper(), PASSWORD, "Account", "That name is taken."),
        ("   ", PASSWORD, "Account", "cannot be an account name"),
        ("x" * 20_000, PASSWORD, "Account", "cannot be an account name"),
        ("mia", "owls", "Password", "too short"),
        ("mia", "密" * 400, "Password", "too long"),
    ]:
        browser.submit("Create account", {"Account": account, "Password": password})
        expect(browser.problem).to_contain_text(words)
        expect(browser.field(culprit)).to_be_focused()
        expect(browser.field(culprit)).to_have_attribute("aria-invalid", "true")
        expect(browser.field("Password")).to_have_value(password)

    browser.submit("Create account", {"Password": PASSWORD})
    browser.submit("Send code", {"Email or phone": "07911 123456"})
    expect(browser.problem).to_contain_text("country code")
    browser.submit("Send code", {"Email or phone": "+44 (0)7911 123456"})
    browser.press("Send again")
    expect(browser.notice).to_have_text(re.compile(r"can be sent yet.* again in \d+ seconds"))


@pytest.mark.parametrize(
    ("button", "words"),
    [("Log out", "It lists the session"), ("Log out everywhere", "may still be logged in")],
)
def test_a_logout_with_no_network_logs_this_device_out_and_says_so(visit, button, words):
    browser = visit(QUICK)
    browser.register()
    browser.profile.context.set_offline(True)
    browser.press(button)
    expect(browser.notice).to_contain_text("the server was not reached")
    expect(browser.notice).to_contain_text(words)
    browser.profile.context.set_offline(False)
    browser.reload()
    expect(browser.title).to_have_text("Log in")


def test_an_intruders_recovery_codes_are_replaced(site, visit):
    intruder = site.member(QUICK, device_name="Not mine")
    stolen = intruder.set_device_lock(PASSWORD, True)
    owner = visit(QUICK)
    owner.log_in()
    owner.submit("Confirm and log in", {CODE: site.last_code()})
    owner.press("Remove", owner.row(DEVICES, "Not mine"))
    owner.submit("Remove device", {"Password": PASSWORD})
    expect(owner.title).to_have_text("Get new recovery codes")

    # The offer stands until it is taken.
    later = owner.profile.open(owner.page.url)
    expect(later.main).to_contain_text("You have no recovery codes left")
    owner.submit("Make new recovery codes", {})
    assert len(set(owner.recovery_codes()) - set(stolen)) == 10
    expect(owner.main).not_to_contain_text("You have no recovery codes left")


def test_the_worker_and_the_salt_are_ready_before_the_click(site, visit):
    site.python("demo", cost=Cost(19_456, 2)).register(ACCOUNT, PASSWORD)
    browser = visit("demo")
    with browser.page.expect_worker():
        browser.field("Account").press_sequentially(ACCOUNT[:3])
    browser.field("Account").fill(ACCOUNT + PASSWORD)  # the Tab was missed
    browser.field("Password").click()
    browser.page.wait_for_timeout(300)
    assert "/getSalt" not in browser.profile.paths()
    browser.field("Account").fill(ACCOUNT)
    with browser.page.expect_response("**/getSalt"):
        browser.field("Password").fill(PASSWORD)
    with browser.page.expect_request(lambda it: it.method == "POST") as first:
        browser.page.keyboard.press("Enter")
    assert first.value.url.endswith("/login")


def test_leaving_the_login_screen_forgets_the_password(visit):
    browser = visit("demo")
    browser.register()
    browser.press("Log out")
    browser.page.evaluate(f"() => {COUNT_HASHES}")
    browser.field("Account").fill(ACCOUNT)
    browser.field("Password").fill(PASSWORD)
    browser.page.evaluate(f"async () => {{ {UNTIL_HASHING} }}")
    browser.follow("Create an account")
    browser.page.go_back()
    expect(browser.title).to_have_text("Log in")
    browser.log_in()
    assert browser.page.evaluate("hashed") == [PASSWORD, PASSWORD]


@pytest.mark.parametrize(
    "lack",
    [
        "delete Navigator.prototype.locks",
        "delete globalThis.BroadcastChannel",
        """const real = crypto.subtle.importKey.bind(crypto.subtle);
        crypto.subtle.importKey = (...args) => /Ed25519/.test(JSON.stringify(args[2]))
          ? Promise.reject(new DOMException("Unrecognized name", "NotSupportedError"))
          : real(...args);""",
    ],
    ids=["Web Locks", "BroadcastChannel", "Ed25519"],
)
def test_an_old_browser_is_told_to_update(site, new_profile, lack):
    profile = new_profile()
    profile.context.add_init_script(f"if (isSecureContext) {{ {lack} }}")
    browser = profile.open(site.url)
    if browser.title.inner_text() == "Log in":
        browser.register()
    expect(browser.main).to_contain_text("Update your browser")


def test_an_outage_is_reported_as_one_and_keeps_the_login(visit):
    browser = visit(QUICK)
    browser.register()
    browser.page.route("**/me", lambda route: route.abort())
    browser.reload()
    expect(browser.main).to_contain_text("The service is not answering.")
    expect(browser.main.get_by_role("button", name="Log out")).to_be_visible()
    browser.page.unroute("**/me")
    browser.press("Try again")
    expect(browser.title).to_have_text(ACCOUNT)


@pytest.mark.parametrize("script", ["common-passwords", "*-worker"])
def test_a_script_that_does_not_load_stops_a_registration(visit, script):
    browser = visit("demo")
    browser.profile.context.route(f"**/{script}.*.js", lambda route: route.abort())
    browser.register()
    expect(browser.problem).to_contain_text("Check your connection")
    assert "/register" not in browser.profile.paths()
