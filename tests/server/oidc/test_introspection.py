"""/introspect (RFC 7662)."""

import pytest

from tests.server.oidc.party import Party
from tests.support.wire import BASE, Key

API = "https://api.example/notes"


def test_an_active_token_tells_who_is_calling(stack, web, newcomer, clock):
    device = newcomer(alg=None)
    login, now = device.login(jwt=True).ok(), int(clock.now())
    for token, expires in (("token", "expiresAt"), ("jwt", "jwtExpiresAt")):
        assert web.introspect(login[token]).ok() == {
            "active": True,
            "iss": BASE,
            "sub": login["userId"],
            "aud": "demo",
            "client_id": "demo",
            "sid": login["sessionId"],
            "roles": [],
            "amr": device.me().ok()["amr"],
            "auth_time": now,
            "exp": login[expires],
            "token_type": "Bearer",
        }


@pytest.mark.parametrize(("kind", "expires"), [("token", "expiresAt"), ("jwt", "jwtExpiresAt")])
def test_a_token_is_active_in_its_app_until_its_end(stack, web, newcomer, clock, kind, expires):
    device = newcomer(alg=None)
    first, second = device.login(jwt=True).ok(), device.login(jwt=True).ok()
    assert not Party(stack, "other-web").is_active(first[kind])
    device.with_token("logout").ok()
    assert (web.is_active(first[kind]), web.is_active(second[kind])) == (True, False)
    clock.advance(first[expires] - clock.now())
    assert not web.is_active(first[kind])


def test_only_a_current_access_token_is_active(web, newcomer, browser):
    device = newcomer(alg=None)
    replaced, current = device.session["token"], device.refresh().ok()
    theirs = web.log_in(browser)
    others = [current["refreshToken"], theirs["refresh_token"], theirs["id_token"]]
    others += [replaced, web.code(browser), "sga_", "sga_ x", "好", f"Bearer {current['token']}"]
    assert [token for token in others if web.is_active(token)] == []
    assert web.introspect(theirs["access_token"]).ok()["scope"] == "openid"


def test_it_is_for_clients_with_a_secret(web, native, newcomer):
    token = newcomer(alg=None).session["token"]
    assert native.introspect(token).error == (401, "invalid_client")
    assert web.introspect(None).error == (400, "invalid_request")


@pytest.mark.parametrize("kind", ["session token", "jwt"])
def test_a_bound_token_needs_its_callers_proof_once(stack, web, bound, browser, clock, kind):
    if kind == "jwt":
        caller, token = bound, bound.log_in(browser)["access_token"]
    else:
        caller, token = Party(stack, key=browser.key), browser.session["token"]
    good = {"dpop": caller.proof("GET", API, token), "htm": "GET", "htu": f"{API}?page=2"}

    def proof(**claims):
        return good | {"dpop": caller.proof("GET", API, token, **claims)}

    for fields in (
        {},
        proof() | {"htm": None},
        proof() | {"htu": None},
        proof() | {"htm": "DELETE"},
        proof() | {"htu": "https://other.example/notes"},
        proof() | {"htu": "http://["},
        proof(ath=None),
        proof(iat=int(clock.now()) - 61),
        good | {"dpop": Party(stack, key=Key()).proof("GET", API, token)},
        good | {"dpop": "garbage"},
    ):
        assert not web.is_active(token, **fields), fields

    # A caller with no secret cannot use the proof up.
    assert Party(stack, "native").introspect(token, **good).status == 401
    answer = web.introspect(token, **good).ok()
    assert (answer["token_type"], answer["cnf"]) == ("DPoP", {"jkt": caller.key.thumbprint})
    assert not web.is_active(token, **good)


def test_a_backend_may_pass_on_the_request_of_an_unbound_token(web, browser):
    token = browser.login(jwt=True).ok()["jwt"]
    assert web.is_active(token, htm="GET", htu=API)
