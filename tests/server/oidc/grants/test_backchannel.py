"""Back-channel logout. The conformance plan's module is in tests/heavy/oidc/by_hand."""

from urllib.parse import parse_qs

import pytest

from saltgate_admin import webhook_polling
from tests.server.oidc.outsiders import claims_of
from tests.server.oidc.party import Party
from tests.support.outside import Outside, answers

WEB = "[apps.demo.clients.web]"
ENDINGS = {
    "this session": lambda browser, web: browser.with_token(
        "logout", {"sessionId": web.identity["sid"]}
    ),
    "everywhere": lambda browser, web: browser.with_token("logout", {"all": True}),
    "the client's": lambda browser, web: web.end_session(id_token_hint=web.tokens["id_token"]),
    "a new password": lambda browser, web: browser.change_password("another long password"),
    "deletion": lambda browser, web: browser.with_password("deleteAccount"),
}


@pytest.fixture
def site(reapply):
    with Outside() as server:
        reapply(WEB, f'{WEB}\nbackchannel_logout_uri = "{server.url}/logout"')
        yield server


def told(stack, site):
    assert stack.deliver_events()
    stack.webhooks.drain()
    return [claims_of(parse_qs(it.body.decode())["logout_token"][0]) for it in site.received]


@pytest.mark.parametrize("ending", ENDINGS)
def test_only_the_sessions_own_client_is_told(stack, site, web, browser, newcomer, ending):
    Party(stack, "web").log_in(newcomer())
    Party(stack, "second-web").log_in(browser)
    web.log_in(browser)
    web.refresh().ok()
    assert told(stack, site) == []
    ENDINGS[ending](browser, web)
    (claims,) = told(stack, site)
    named = ("iss", "aud", "sub", "sid")
    assert [claims[it] for it in named] == [web.identity[it] for it in named]
    assert "session.ended" not in str(stack.events)


def test_a_site_that_is_down_gets_a_fresh_token_later(stack, site, web, browser, clock):
    assert webhook_polling.is_lacking("off", stack.apps())
    web.log_in(browser)
    site.behaviour = answers(status=503)
    browser.with_token("logout", {"all": True}).ok()
    assert len(told(stack, site)) == 1
    site.behaviour = answers(status=204)
    clock.advance(300)
    first, second = told(stack, site)
    assert (second["sid"], second["exp"]) == (first["sid"], first["exp"] + 300)
    clock.advance(300)
    assert len(told(stack, site)) == 2
