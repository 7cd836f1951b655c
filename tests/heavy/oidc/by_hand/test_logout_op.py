"""The modules of the RP-Initiated Logout OP and Back-Channel Logout OP plans, by their names.

Our reading of them, not the suite itself. That the page then logs the browser out, or asks first
with `confirm`, is in ../test_stock_clients.py.
"""

from urllib.parse import parse_qs

import jwt
import pytest

from tests.heavy.oidc.by_hand.test_basic_op import unsigned
from tests.server.oidc.party import GOODBYE, send, verified
from tests.support.outside import Outside
from tests.support.wire import BASE, Key


@pytest.fixture
def log_out(web, browser):
    """Gives the page's config. A field set to None is left out."""
    usual = {"id_token_hint": web.log_in(browser)["id_token"], "post_logout_redirect_uri": GOODBYE}
    return lambda **fields: web.end_session(**usual | {"state": "bye"} | fields).config


def test_discovery_endpoint_verification(stack):
    found = send(stack, "GET", "/.well-known/openid-configuration").ok()
    assert found["end_session_endpoint"] == f"{BASE}/endSession"
    assert found["backchannel_logout_supported"] is True
    assert found["backchannel_logout_session_supported"] is True


@pytest.mark.parametrize(
    ("fields", "back"),
    [
        pytest.param({}, f"{GOODBYE}?state=bye", id="RpInitiatedLogout"),
        pytest.param({"state": None}, GOODBYE, id="NoState"),
        pytest.param({"post_logout_redirect_uri": None}, None, id="NoPostLogoutRedirectUri"),
        pytest.param({"post_logout_redirect_uri": f"{GOODBYE}2"}, None, id="BadLogoutRedirectUri"),
        pytest.param({"post_logout_redirect_uri": f"{GOODBYE}?a=b"}, None, id="QueryAdded"),
    ],
)
def test_with_a_good_hint(web, log_out, fields, back):
    config = log_out(**fields)
    assert (config["confirm"], config.get("redirectTo")) == (False, back)
    assert web.refresh().error == (400, "invalid_grant")


@pytest.mark.parametrize(
    "module", ["ModifiedIdTokenHint", "BadIdTokenHint", "NoIdTokenHint", "OnlyState", "NoParams"]
)
def test_with_no_good_hint_the_user_is_asked_and_not_sent_back(web, log_out, module):
    header = jwt.get_unverified_header(web.tokens["id_token"])
    config = log_out(
        **{
            "ModifiedIdTokenHint": {"id_token_hint": unsigned(web.identity)},
            "BadIdTokenHint": {"id_token_hint": Key().jws({"kid": header["kid"]}, web.identity)},
            "NoIdTokenHint": {"id_token_hint": None},
            "OnlyState": {"id_token_hint": None, "post_logout_redirect_uri": None},
            "NoParams": {"id_token_hint": None, "post_logout_redirect_uri": None, "state": None},
        }[module]
    )
    assert config["mode"] == "whichApp" or config["confirm"] is True
    assert "redirectTo" not in config
    web.refresh().ok()


def test_back_channel_rp_initiated_logout(stack, web, browser, reapply, clock):
    with Outside() as site:
        heading = "[apps.demo.clients.web]"
        reapply(heading, f'{heading}\nbackchannel_logout_uri = "{site.url}/out"')
        hint = web.log_in(browser)["id_token"]
        page = web.end_session(id_token_hint=hint, post_logout_redirect_uri=GOODBYE)
        assert page.config["redirectTo"] == GOODBYE
        assert stack.deliver_events()
        stack.webhooks.drain()
    (request,) = site.received
    assert request.headers["content-type"] == "application/x-www-form-urlencoded"
    ((name, (token,)),) = parse_qs(request.body.decode()).items()
    assert (name, jwt.get_unverified_header(token)["typ"]) == ("logout_token", "logout+jwt")
    claims, now = verified(stack, token, "web"), int(clock.now())
    assert claims.pop("jti")
    assert claims == {name: web.identity[name] for name in ("iss", "aud", "sub", "sid")} | {
        "iat": now,
        "exp": now + 120,
        "events": {"http://schemas.openid.net/event/backchannel-logout": {}},
    }
    assert (web.userinfo(token).status, web.is_active(token)) == (401, False)
    assert web.authorize(id_token_hint=token).sent_back["error"] == "invalid_request"
