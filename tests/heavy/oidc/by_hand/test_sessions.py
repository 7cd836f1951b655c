"""A client's session among the account's: what it opens, and all that ends it."""

import base64

import pytest
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP

from tests.server.oidc.party import GOODBYE, SETTINGS, Party, send, verified
from tests.support.wire import BASE, Key

NO_GRANT, NO_TOKEN = (400, "invalid_grant"), (401, "invalid_token")


def is_over(party):
    """Whether all three ways to use the session agree that it has ended."""
    seen = [party.userinfo().status, party.is_active(party.tokens["access_token"])]
    seen.append(party.refresh().status)
    assert seen in ([200, True, 200], [401, False, 400])
    return seen[0] == 401


def set_up_totp(browser):
    secret = base64.b32decode(browser.with_token("startTotp").ok()["secret"])
    code = TOTP(secret, 6, SHA1(), 30).generate(browser.now()).decode()
    browser.with_password("setTotp", code=code).ok()


def test_it_is_listed_under_the_clients_name(web, browser):
    web.log_in(browser)
    (row,) = (it for it in browser.with_token("sessions").ok()["sessions"] if not it["current"])
    assert (row["sessionId"], row["clientId"]) == (web.identity["sid"], "web")
    assert (row["deviceName"], row["deviceId"]) == ("Notes on the web", browser.id)


ENDINGS = {
    "logout": lambda other, browser, sid: other.with_token("logout", {"sessionId": sid}),
    "logout_everywhere": lambda other, *_: other.with_token("logout", {"all": True}),
    "password": lambda other, *_: other.change_password("second password"),
    "device": lambda other, browser, _: other.with_password("removeDevice", deviceId=browser.id),
    "account": lambda other, *_: other.with_password("deleteAccount"),
}


@pytest.mark.parametrize("end", ENDINGS.values(), ids=ENDINGS)
def test_it_ends_with_what_ends_the_others(web, browser, end):
    web.log_in(browser)
    assert not is_over(web)
    end(browser.another().logged_in(), browser, web.identity["sid"]).ok()
    assert is_over(web)


def test_it_inherits_the_absolute_expiry(stack, web, browser, clock):
    settings = stack.services.parameters
    ends, step = clock.now() + settings.session_max_seconds, settings.session_idle_seconds - 1
    while clock.now() < ends - 100:
        clock.advance(min(step, ends - 100 - clock.now()))
        browser.refresh().ok()
    assert web.log_in(browser)["expires_in"] == 100
    assert web.refresh().ok()["expires_in"] == 100
    assert web.identity["exp"] == ends
    clock.advance(100)
    assert web.refresh().error == NO_GRANT


def test_it_is_over_when_its_client_leaves_the_settings(stack, native, web, browser, reapply):
    token = native.log_in(browser)["access_token"]
    reapply("apps.demo.clients.native", "apps.demo.clients.renamed")
    assert native.userinfo().error == NO_TOKEN
    assert not web.is_active(token)
    assert native.refresh().error == (401, "invalid_client")


def test_a_client_that_moves_to_another_app_takes_nothing_along(native, browser, reapply):
    native.log_in(browser)
    code = native.code(browser)
    reapply("apps.demo.clients.native", "apps.third.clients.native")
    assert native.refresh().error == NO_GRANT
    assert native.redeem(code).error == NO_GRANT


def test_each_kind_of_token_opens_only_its_own_routes(web, browser):
    theirs, code = web.log_in(browser), web.code(browser)
    ours = browser.login(jwt=True).ok()
    keyless = browser.another(alg=None)
    for token in (theirs["access_token"], theirs["id_token"], theirs["refresh_token"], ours["jwt"]):
        assert keyless.call("me", token=token).rc == browser.call("me", token=token).rc == 40003
    for token in (theirs["refresh_token"], "sgr_" + theirs["refresh_token"][4:], code):
        assert browser.call("refresh", {"refreshToken": token}).rc == 40003
    for token in (ours["refreshToken"], theirs["access_token"], code):
        assert web.refresh(token).error == NO_GRANT
    assert web.redeem(theirs["refresh_token"]).error == NO_GRANT
    for token in (ours["token"], theirs["id_token"], theirs["refresh_token"]):
        assert web.userinfo(token).error == NO_TOKEN
    assert web.userinfo(ours["jwt"]).error == (403, "insufficient_scope")
    assert not is_over(web)


def test_userinfo_takes_one_token_and_none_from_a_url(stack, web, browser, clock):
    form = {"access_token": web.log_in(browser)["access_token"]}
    ignored = send(stack, "GET", "/userinfo", form)
    assert ignored.error == NO_TOKEN
    assert "error=" not in ignored.headers["WWW-Authenticate"]
    header = {"Authorization": f"Bearer {form['access_token']}"}
    assert send(stack, "POST", "/userinfo", form, header).error == (400, "invalid_request")
    clock.advance(600)
    assert 'error="invalid_token"' in web.userinfo().headers["WWW-Authenticate"]


def test_userinfo_needs_a_fresh_proof_for_a_bound_token(stack, bound, native, browser, clock):
    token, url = bound.log_in(browser)["access_token"], f"{BASE}/userinfo"
    used = bound.proof("GET", url, token)
    bound.userinfo(headers={"DPoP": used}).ok()
    for headers in (
        {"DPoP": used},
        {"DPoP": None},
        {"DPoP": bound.proof("GET", url)},
        {"DPoP": bound.proof("GET", url, "another token")},
        {"DPoP": bound.proof("GET", url, token, iat=int(clock.now()) - 61)},
        {"DPoP": Party(stack, "native", Key()).proof("GET", url, token)},
        {"Authorization": f"Bearer {token}"},
    ):
        assert bound.userinfo(headers=headers).error == (401, "invalid_dpop_proof")
    unbound = native.log_in(browser)["access_token"]
    assert bound.userinfo(unbound).error == (401, "invalid_dpop_proof")


@pytest.mark.parametrize("kind", ["access_token", "refresh_token"])
def test_revoking_either_token_ends_that_session_only(stack, web, browser, kind):
    sibling = Party(stack, "web")
    sibling.log_in(browser)
    token = web.log_in(browser)[kind]
    assert web.revoke(token).ok() == web.revoke(token).ok() == {}
    assert (is_over(web), is_over(sibling), browser.me().rc) == (True, False, 0)


def test_a_client_revokes_no_token_but_its_own(stack, web, native, browser):
    theirs, ours = web.log_in(browser), browser.login(jwt=True).ok()
    for token in (theirs["access_token"], theirs["refresh_token"], ours["jwt"]):
        assert Party(stack, "second-web").revoke(token).error == NO_GRANT
        assert native.revoke(token).ok() == {}
    for token in ("unknown", ours["token"], ours["refreshToken"], theirs["id_token"]):
        assert web.revoke(token).ok() == {}
    assert web.post("/revoke", {}).error == (400, "invalid_request")
    assert (is_over(web), browser.me().rc) == (False, 0)


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_logout_with_a_hint_ends_the_clients_session(web, browser, clock, method):
    hint = web.log_in(browser)["id_token"]
    clock.advance(700)
    web.refresh().ok()
    fields = {"id_token_hint": hint, "post_logout_redirect_uri": GOODBYE, "state": "a&b"}
    # The second time, the hint's session is over: an old ID token must not log anyone out.
    for asks in (False, True):
        config = web.end_session(method, **fields).config
        assert (config["mode"], config["bundleId"]) == ("endSession", "demo")
        assert (config["confirm"], config["userId"]) == (asks, browser.session["userId"])
        assert config["redirectTo"] == f"{GOODBYE}?state=a%26b"
    assert is_over(web)


def test_logout_with_no_good_hint_asks_first(web, browser):
    hint = web.log_in(browser)["id_token"]
    plain = web.end_session(client_id="web", post_logout_redirect_uri=GOODBYE).config
    assert (plain["confirm"], plain["redirectTo"]) == (True, GOODBYE)
    forged = web.end_session(id_token_hint=hint[:-4] + "AAAA", post_logout_redirect_uri=GOODBYE)
    assert (forged.config["confirm"], forged.config["bundleId"]) == (True, "demo")
    assert not {"redirectTo", "userId"} & forged.config.keys()
    assert not is_over(web)


def test_logout_with_no_client_asks_which_app_unless_one_is_meant(web, reapply):
    for fields in ({}, {"client_id": "nobody"}, {"id_token_hint": "x"}):
        config = web.end_session(**fields).config
        assert (config["mode"], list(config["apps"])) == ("whichApp", ["demo", "other", "strict"])
    by_address = web.end_session(post_logout_redirect_uri=GOODBYE).config
    reapply(SETTINGS[SETTINGS.index("[apps.other]") :], "")
    for config in (by_address, web.end_session().config):
        assert (config["mode"], config["bundleId"], config["confirm"]) == (
            "endSession",
            "demo",
            True,
        )
        assert "redirectTo" not in config


def test_a_mistake_costs_the_redirect_but_not_the_logout(web, browser):
    for fields, cause, goes_ahead in [
        ({"post_logout_redirect_uri": f"{GOODBYE}?x=1"}, "logout_uris", True),
        ({"state": "s" * 2049}, "state", True),
        ({"client_id": "native", "id_token_hint": None}, "logout_uris", False),
        ({"client_id": "native"}, "id_token_hint", False),
    ]:
        usual = {
            "id_token_hint": web.log_in(browser)["id_token"],
            "post_logout_redirect_uri": GOODBYE,
        }
        config = web.end_session(**usual | fields).config
        assert (config["mode"], config["confirm"]) == ("endSession", not goes_ahead)
        assert "redirectTo" not in config
        assert cause in config["detail"]
        assert is_over(web) is goes_ahead


def test_a_session_with_no_required_factor_gets_nothing_until_it_has_one(stack, newcomer):
    browser, party = newcomer("strict"), Party(stack, "strict-web")

    def is_active():
        token, url = browser.session["token"], "https://api.example/notes"
        proof = Party(stack, key=browser.key).proof("GET", url, token)
        return party.is_active(token, dpop=proof, htm="GET", htu=url)

    assert "jwt" not in browser.login(jwt=True).ok()
    assert (party.approve(browser).rc, is_active()) == (40008, False)

    set_up_totp(browser)
    assert is_active()
    claims = verified(stack, party.log_in(browser)["access_token"], "strict")
    assert claims["amr"] == browser.me().ok()["amr"]
    assert not is_over(party)


def test_requiring_a_factor_stops_what_was_issued_without_one(stack, newcomer, reapply):
    browser, party = newcomer("other"), Party(stack, "other-web")
    ours = browser.login(jwt=True).ok()["jwt"]
    party.log_in(browser)
    code = party.code(browser)
    reapply("jwt_seconds = 120", 'second_factor = "required"')
    assert is_over(party)
    assert not party.is_active(ours)
    assert party.redeem(code).error == NO_GRANT

    # It can still be ended, and stays so if the setting goes again.
    party.revoke().ok()
    reapply("", "")
    assert is_over(party)
