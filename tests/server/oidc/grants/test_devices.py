import re

import pytest

from tests.server.oidc.outsiders import NOTES, Outsider, claims_of
from tests.support.wire import BASE


def test_a_terminal_logs_in(terminal, browser, clock):
    started = terminal.start_device(scope="openid notes:read pay", resource=NOTES).ok()
    code = started["user_code"]
    assert re.fullmatch("[B-Z]{4}-[B-Z]{4}", code)
    assert started["verification_uri_complete"] == f"{BASE}/device?user_code={code}"
    assert (started["expires_in"], started["interval"]) == (600, 5)
    assert terminal.poll().error == (400, "authorization_pending")
    assert terminal.poll().error == (400, "slow_down")
    clock.advance(5)
    assert terminal.poll().error == (400, "authorization_pending")

    assert "asking" not in terminal.visit(None).config
    wide = "".join(chr(ord(one) + 0xFEE0) for one in code)
    for typed in (f" {code.lower()}\n", code.replace("-", ""), code.replace("-", " \u2013 "), wide):
        config = terminal.visit(typed).config
        assert (config["mode"], config["bundleId"], config["userCode"]) == ("device", "demo", code)
    scopes = [{"scope": "openid"}, {"scope": "notes:read", "text": "Read notes"}]
    assert (config["asking"]["clientName"], config["asking"]["scopes"]) == ("terminal", scopes)

    assert terminal.answer(browser, userCode=code.lower()).ok() == {}
    assert terminal.answer(browser, deny=True).data == {"reason": "userCode"}
    claims = claims_of(terminal.poll().ok()["access_token"])
    assert (claims["sub"], claims["aud"]) == (browser.session["userId"], NOTES)
    assert terminal.identity["sub"] == claims["sub"]
    assert terminal.poll().error == (400, "invalid_grant")
    terminal.refresh().ok()


def test_the_ways_that_it_fails(terminal, partner, browser, newcomer, clock):
    terminal.start_device().ok()
    assert terminal.answer(newcomer("other")).rc == 40005
    terminal.answer(browser, deny=True).ok()
    assert terminal.poll().error == (400, "access_denied")

    terminal.start_device().ok()
    clock.advance(600)
    assert terminal.answer(browser).rc == 40005
    assert terminal.poll().error == (400, "expired_token")

    partner.started = terminal.start_device().ok()
    terminal.answer(browser).ok()
    assert partner.poll().error == (400, "invalid_grant")
    assert terminal.poll(device_code=terminal.started["user_code"]).error == (400, "invalid_grant")
    browser.with_token("logout").ok()
    assert terminal.poll().error == (400, "invalid_grant")


def test_a_third_party_asks_every_time(partner, browser):
    for _ in range(2):
        partner.start_device(scope="openid").ok()
        assert partner.answer(browser).data == {"reason": "consent"}
        partner.answer(browser, consent=True).ok()
        assert claims_of(partner.poll().ok()["access_token"])["aud"] == f"{BASE}/userinfo"


def test_wrong_codes_are_limited_on_the_page_and_for_an_account(terminal, browser, clock):
    clock.advance(600)
    right = terminal.start_device().ok()["user_code"]
    for typed in ("<b>", *["BBBB-BBBB"] * 9):
        page = terminal.visit(typed)
        assert (page.status, page.config["problem"], page.config["typed"]) == (
            400,
            "userCode",
            typed,
        )
        assert terminal.answer(browser, userCode=typed).rc == 40005
    page = terminal.visit(right)
    assert (page.status, page.config["problem"]) == (429, "throttled")
    assert (page.config["retryAfter"], "asking" in page.config) == (600, False)
    assert terminal.answer(browser).rc == 30004


def test_a_stranger_cannot_fill_the_table_with_codes(stack, terminal, clock, monkeypatch):
    clock.advance(600)
    monkeypatch.setattr(stack.services.parameters, "address_limit", 1)
    terminal.start_device().ok()
    assert terminal.start_device().error == (429, "slow_down")
    assert Outsider.registered(stack).start_device().error == (400, "unauthorized_client")


@pytest.mark.parametrize(
    "body", [{}, {"request": "", "userCode": ""}, {"request": "", "deny": True}]
)
def test_approve_takes_a_request_or_a_code(browser, body):
    assert browser.with_token("approve", body).rc == 50001
