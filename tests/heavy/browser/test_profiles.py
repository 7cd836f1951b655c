"""Fields, terms and hooks at sign-up, and the profile, history and data of an account."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from saltgate import WrongCredentials
from saltgate_auth.history import telling
from tests.heavy.browser.audit import audit
from tests.heavy.browser.served import ACCOUNT, CONTACT, OWN_APP, PASSWORD
from tests.support import notes_app
from tests.support.outside import Outside, answers
from tests.support.tools import ROOT

MARKUP = "<img src=x onerror=alert(1)> {{app}} $&"
TERMS = "I accept the terms of Notes"
FIELDS = """
fields.company = { label = "Company", labels = { zh = "公司" } }
fields.news = { type = "boolean", labels = { zh-Hans = "新闻" } }
fields.size = { type = "choice", choices = ["small", "large"], labels = { zh = "规模" } }
"""


def settle_on(site, version, *more):
    site.stack.apply(
        "\n".join(
            [
                f'[apps.{OWN_APP}]\nscheme = "hmac-time"\nname = "Notes"',
                'sign_up_fields = ["name", "company", "size", "news"]',
                f'terms_url = "https://notes.example.com/terms/{version}"',
                f'terms_version = "{version}"',
                'privacy_url = "https://notes.example.com/privacy"',
                FIELDS,
                *more,
            ]
        ),
        notes_app.ENVIRON,
    )


def test_sign_up_asks_for_fields_and_terms_and_the_account_keeps_them(site, visit):
    with Outside(answers({"refuse": MARKUP})) as app:
        settle_on(site, "1", 'sign_up = "verified"', notes_app.hook("before_sign_up", app))
        browser = visit(OWN_APP)
        browser.follow("Create an account")
        privacy = browser.main.get_by_role("link", name="Privacy policy")
        expect(privacy).to_have_attribute("href", "https://notes.example.com/privacy")
        browser.submit("Send code", {"Email or phone": CONTACT})
        typed = {"Code": site.last_code(), "Password": PASSWORD, "Name": MARKUP, "Company": "  "}
        browser.submit("Create account", typed)
        expect(browser.field("Company")).to_be_focused()
        browser.main.get_by_label("size").select_option("large")
        browser.submit("Create account", {"Company": "x" * 257})
        expect(browser.problem).to_contain_text("tick the box")
        assert "/register" not in browser.profile.paths()
        browser.field(TERMS).check()
        browser.press("Create account")
        expect(browser.field("Company")).to_have_attribute("aria-invalid", "true")
        audit(browser, "sign-up")
        browser.submit("Create account", {"Company": "Owls"})
        expect(browser.problem).to_have_text(MARKUP)
        app.behaviour = answers({})
        browser.press("Create account")
        expect(browser.title).to_have_text(CONTACT)

    facts = browser.row("Profile", "About you").locator("dd")
    expect(facts).to_have_text([MARKUP, "Owls", "No", "large"])
    expect(browser.main.locator("img")).to_have_count(0)

    # What is changed elsewhere meanwhile stays.
    browser.press("Edit")
    browser.run(
        """await new saltgate.Client(location.origin, app).updateProfile({ company: "Cats" });""",
        app=OWN_APP,
    )
    browser.field("news").check()
    browser.submit("Save", {"Name": "Joy", "Picture": "javascript:alert(1)"})
    expect(browser.field("Picture")).to_be_focused()
    audit(browser, "profile")
    browser.submit("Save", {"Picture": ""})
    expect(facts).to_have_text(["Joy", "Cats", "Yes", "large"])

    # Whoever refuses new terms can still take their data.
    settle_on(site, "2")
    browser.reload()
    expect(browser.title).to_have_text("Accept the terms")
    audit(browser, "terms")
    browser.press("Not now")
    with browser.page.expect_download() as saved:
        browser.press("Download")
    assert json.loads(Path(saved.value.path()).read_text())["profile"]["name"] == "Joy"

    # Only the version that was on the screen is accepted.
    browser.press("Accept")
    settle_on(site, "3")
    browser.field(TERMS).check()
    browser.press("Continue")
    expect(browser.notice).to_contain_text("changed again")
    link = browser.main.get_by_role("link", name="Terms")
    expect(link).to_have_attribute("href", "https://notes.example.com/terms/3")
    expect(browser.field(TERMS)).not_to_be_checked()
    browser.field(TERMS).check()
    browser.press("Continue")
    browser.reload()
    expect(browser.title).to_have_text(CONTACT)

    # A section that fails leaves the others standing.
    browser.page.route("**/profile", lambda request: request.abort())
    browser.reload()
    expect(browser.rows("Profile")).to_contain_text("could not be loaded")
    browser.page.unroute("**/profile")

    # An app that refuses every token must not hold the browser to this account.
    with Outside(answers({"refuse": MARKUP})) as app:
        settle_on(site, "3", notes_app.hook("before_token", app))
        site.clock.ahead = 7200
        browser.reload()
        expect(browser.main).to_contain_text(MARKUP)
        browser.press("Log out")
        browser.submit("Log in", {"Account": CONTACT, "Password": PASSWORD})
        expect(browser.problem).to_have_text(MARKUP)


def test_history_is_told_in_words(site, visit):
    site.member(site.add_app(), device_name=MARKUP)
    for _ in range(2):
        with pytest.raises(WrongCredentials):
            site.python(OWN_APP).login(ACCOUNT, "not the password")
    browser = visit(OWN_APP)
    browser.log_in()

    # A page may be empty and still lead on, and the service may know of newer events.
    news = {"time": 1, "count": 1, "event": "new", "outcome": "ok", "text": MARKUP}
    pages = [[], [news | {"by": {"type": "staff"}}]]

    def first_pages(route):
        if not pages:
            return route.continue_(url=route.request.url.split("?")[0])
        return route.fulfill(json={"rc": 0, "data": {"entries": pages.pop(0), "cursor": "on"}})

    browser.page.route(lambda url: "/history" in url and "/page/" not in url, first_pages)
    browser.press("View")
    lines = browser.main.locator(".history li")
    expect(lines).to_contain_text([MARKUP])
    expect(lines).to_contain_text(["the people who run it"])
    browser.press("Show older")
    refused = lines.filter(has_text="A login was refused: the password was wrong.")
    expect(refused).to_contain_text("2 times")
    expect(refused).to_contain_text("From an unknown device")
    expect(lines.filter(has_text="Logged in with a password.").last).to_contain_text(MARKUP)
    expect(browser.main.locator("img")).to_have_count(0)
    expect(browser.main.get_by_role("button", name="Show older")).to_have_count(0)
    audit(browser, "history")


def test_the_page_has_words_for_all_that_history_tells():
    def keys(start, names):
        return {start + name[0].upper() + name[1:] for name in names}

    refusable = [event for event, (_, tried) in telling._EVENTS.items() if tried]
    wanted = keys("did", telling._EVENTS) | keys("tried", refusable)
    wanted |= keys("why", telling._REASONS) | keys("didLogin", telling._METHODS)
    assert wanted - json.loads((ROOT / "page/words/en.json").read_text()).keys() == set()
