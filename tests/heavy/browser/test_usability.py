"""The page for everyone: screen readers, keyboards, phones, Chinese, and odd names."""

from playwright.sync_api import expect

from tests.heavy.browser.audit import CHINESE, DESKTOP, PHONE, audit
from tests.heavy.browser.served import ACCOUNT, CONTACT, DEVICES, OWN_APP, PASSWORD, QUICK

AUTOCOMPLETE = {
    "Account": {"username", "username webauthn"},
    "Password": {"current-password", "new-password"},
    "Current password": {"current-password"},
    "New password": {"new-password"},
    "Email or phone": {"email"},
    "Email": {"username", "email"},
    "Name of the passkey": {"off"},
    "Code": {"one-time-code"},
    "Code or recovery code": {"one-time-code"},
}

_FIELDS = """[...document.querySelectorAll("input:not([hidden], [type=checkbox])")].map((input) => [
  input.labels[0].textContent,
  input.autocomplete,
  Boolean(input.form.querySelector("[autocomplete~=username]")),
])"""


def every_view(site, browser):
    """Goes through the page, and stops at each view with its name."""
    yield "log in"
    browser.follow("Create an account")
    browser.submit("Create account", {"Account": ACCOUNT, "Password": "owls"})
    yield "register, with an error"
    browser.submit("Create account", {"Password": PASSWORD})
    yield "the offer to confirm a contact"
    browser.press("Not now")
    browser.page.locator(".requests summary", has_text="/register").click()
    yield "the account, with a warning, a notice and an open request"
    browser.press("Add")
    yield "add a contact"
    browser.submit("Send code", {"Email or phone": CONTACT})
    code = browser.newest_code(CONTACT)
    yield "confirm the contact, with the outbox's pop-up"
    browser.submit("Confirm", {"Code": code, "Password": PASSWORD})
    browser.press("Turn on")
    yield "turn the lock on"
    browser.submit("Turn on device lock", {"Password": PASSWORD})
    recovery_code = browser.main.locator(".codes code").first.inner_text()
    yield "recovery codes"

    other = site.python(OWN_APP, device_name="W" * 128)
    other.login(ACCOUNT, PASSWORD, code=recovery_code)
    browser.press("I have saved them")
    yield "review"
    browser.press("Add a passkey")
    yield "add a passkey"
    browser.press("Cancel")
    browser.press("Set up")
    yield "set up an authenticator app"
    browser.press("Cancel")
    browser.press("Done")
    browser.press("Change", browser.row("Security", "Password"))
    yield "change the password, with two devices"
    browser.press("Delete")
    yield "delete the account"

    (this_browser,) = (device for device in other.devices() if not device.current)
    other.remove_device(PASSWORD, this_browser.device_id)
    browser.press("Log out")
    browser.log_in()
    yield "confirm a new device"
    browser.press("Back to log in")
    browser.follow("Forgot your password?")
    yield "ask for a reset"
    browser.press("Send code")
    yield "choose a new password"
    browser.press("Back to log in")
    browser.follow("Forgot your password?")
    browser.follow("Forgot your account name?")
    yield "find the name"


def test_every_view_passes_axe_fits_a_phone_and_speaks_chinese(site, visit):
    # A colour that could not be read on white as it is.
    app = site.add_app('name = "Example Notes"\ncolor = "#ffd400"')
    browser = visit(app, viewport=DESKTOP)
    for view in every_view(site, browser):
        for label, autocomplete, form_names_account in browser.page.evaluate(_FIELDS):
            assert autocomplete in AUTOCOMPLETE[label], view
            assert form_names_account or "password" not in autocomplete, view
        audit(browser, view)


def test_the_keyboard_is_enough(visit):
    browser = visit(QUICK)
    keyboard, focused = browser.page.keyboard, browser.page.locator(":focus")

    def tab_to(name):
        for _ in range(12):
            keyboard.press("Tab")
            expect(focused).to_have_css("outline-style", "solid")
            if focused.inner_text() == name:
                return
        raise AssertionError(f"Tab does not reach {name}.")

    expect(browser.field("Account")).to_be_focused()
    keyboard.type(ACCOUNT)
    tab_to("Create an account")
    keyboard.press("Enter")
    expect(browser.title).to_have_text("Create an account")
    keyboard.type(f"{PASSWORD}\n")
    expect(browser.field("Email or phone")).to_be_focused()
    tab_to("Not now")
    keyboard.press("Enter")
    expect(focused).to_have_text(ACCOUNT)

    tab_to("Turn on")
    keyboard.press("Space")
    expect(browser.field("Password")).to_be_focused()
    keyboard.press("Escape")
    expect(focused).to_have_text("Turn on")
    keyboard.press("Enter")
    expect(browser.field("Password")).to_be_focused()
    keyboard.type(f"{PASSWORD}\n")
    expect(focused).to_have_text("Save your recovery codes")
    tab_to("I have saved them")
    keyboard.press("Enter")
    expect(focused).to_have_text("Check who can get in")
    tab_to("Done")
    keyboard.press("Enter")
    expect(focused).to_have_text(ACCOUNT)
    tab_to("Log out")
    keyboard.press("Enter")
    expect(browser.field("Account")).to_be_focused()


def test_a_shown_password_is_hidden_again_when_sent(visit):
    browser = visit(QUICK)
    browser.press("Show")
    expect(browser.field("Password")).to_have_attribute("type", "text")
    browser.log_in()
    expect(browser.field("Password")).to_have_attribute("type", "password")


def test_a_chinese_phone_gets_chinese_until_its_owner_chooses(site, visit):
    browser = visit(QUICK, locale="zh-CN", viewport=PHONE, is_mobile=True, has_touch=True)
    expect(browser.page.locator("html")).to_have_attribute("lang", "zh-Hans")
    browser.submit("登录", {"账号": "张三", "密码": "小猫头鹰在看地图"})
    expect(browser.problem).to_have_text("账号或密码不正确。")
    browser.main.get_by_role("link", name="创建账号").tap()
    expect(browser.title).to_have_text("创建账号")
    browser.submit("创建账号", {"密码": "小猫头鹰在看地图"})

    # The side panel is far below, so the code comes to the form, and leaves once it is used.
    browser.submit("发送验证码", {"邮箱或手机号": "+86 138 0013 8000"})
    pop_up = browser.page.locator(".pop-up")
    expect(pop_up.locator("mark")).to_be_in_viewport()
    browser.field("验证码").fill(pop_up.locator("mark").inner_text())
    browser.page.get_by_role("button", name="English").tap()
    browser.submit("Confirm", {})
    assert CHINESE.search(site.stack.outbox[0]["text"])
    expect(pop_up).to_be_hidden()
    browser.reload()
    expect(browser.row("Security", "Email or phone")).to_contain_text("+8613800138000")


def test_users_text_stays_text(site, visit):
    account, device = "<b>joy</b> &amp; $& {}", '<img src=x onerror="alert(1)"><script>1</script>'
    site.member(QUICK, account, device_name=device)
    browser = visit(QUICK)
    browser.log_in(account)
    expect(browser.title).to_have_text(account)
    expect(browser.row(DEVICES, device)).to_have_count(1)
    expect(browser.page.locator(".requests")).to_contain_text(account)
    expect(browser.page.locator(".columns").locator("b, img, script")).to_have_count(0)


def test_the_policy_is_in_force_and_a_violation_would_be_noticed(visit):
    browser = visit(QUICK)
    with browser.page.expect_console_message(lambda it: it.text.startswith("CSP violation")):
        browser.run("""
            const script = document.createElement("script");
            script.textContent = "globalThis.ran = true";
            document.body.append(script);
        """)
    assert browser.page.evaluate("globalThis.ran") is None
    assert "CSP violation: script-src-elem" in browser.profile.complaints
    browser.profile.complaints.clear()
