"""Logins in Chromium at providers that are not ours, and at the local server's own."""

from urllib.parse import parse_qsl, urlsplit

import httpx

from saltgate_local.server import running
from saltgate_local.stack import Stack
from tests.heavy.providers.witnesses import EMAILS
from tests.support.wire import Account, Device


class Traveller:
    """A device on the wire, which lends the browser only the trip to the provider."""

    def __init__(self, stack, url, browser):
        self.url, self.browser, self.device = url, browser, Device(stack, Account())

    def post(self, route, **fields):
        headers = {"DPoP": self.device.dpop(route, htu=f"{self.url}/{route}")}
        body = {"bundleId": "demo", **fields}
        return httpx.post(f"{self.url}/{route}", json=body, headers=headers, trust_env=False).json()

    def visit(self, provider, act):
        """The fragment that the browser is sent back with."""
        url = self.post("startProvider", provider=provider)["data"]["url"]
        with self.browser.new_context() as profile:
            page = profile.new_page()
            page.goto(url)
            with page.expect_response(
                lambda it: it.url.startswith(f"{self.url}/callback/")
            ) as back:
                act(page)
            return dict(parse_qsl(urlsplit(back.value.headers["location"]).fragment))


def test_joy_logs_in_twice_at_each(site, witnesses, browser):
    joy = Traveller(site.stack, site.url, browser)
    for name, email in EMAILS.items():

        def log_in(name=name):
            result = joy.visit(name, lambda page: witnesses.approve(page, name))
            assert "result" in result, name
            return joy.post("login", provider=result)["data"]

        first = log_in()
        if name == "microsoft":
            assert (first["step"], first["suggested"]) == ("contact", email)
            first = joy.post("login", attempt=first["attempt"], skip=True)["data"]
        assert first.get("created"), (name, first)
        assert log_in()["userId"] == first["userId"]


def test_the_demo_provider_works_with_no_settings_and_on_a_new_port(browser, tmp_path):
    def press(name):
        return lambda page: page.get_by_role("button", name=name).click()

    logins = []
    for _ in range(2):
        with Stack({}, tmp_path, with_samples=True) as stack, running(stack) as url:
            stack.url = url = url.replace("127.0.0.1", "localhost")
            you = Traveller(stack, url, browser)
            assert you.visit("demo", press("Cancel")) == {"error": "cancelled"}
            logins.append(you.post("login", provider=you.visit("demo", press("Continue")))["data"])
            assert you.post("sendCode", purpose="login", account="joy@example.com")["rc"] == 0
    assert [login.get("created") for login in logins] == [True, None]
    assert logins[0]["userId"] == logins[1]["userId"]
