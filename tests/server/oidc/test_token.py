"""/token: who may use a code or a refresh token, by the points of RFC 9700 and RFC 9449."""

import json
from urllib.parse import quote

import pytest

from tests.server.oidc.party import SECRET, Party, basic, send, verified
from tests.support.hooks import calls_made
from tests.support.wire import BASE, Key, new_user, sha256

NO_GRANT, NO_CLIENT = (400, "invalid_grant"), (401, "invalid_client")
BAD_PROOF = (400, "invalid_dpop_proof")


def test_a_code_works_for_its_client_redirect_uri_and_verifier_only(stack, native, browser):
    code = native.code(browser)
    for _ in ("before its use", "and after it, when a wrong use must not end the session"):
        assert Party(stack, "web").redeem(code, code_verifier=native.verifier).error == NO_GRANT
        assert native.redeem(code, redirect_uri="com.example.app:/back").error == NO_GRANT
        assert native.redeem(code, redirect_uri=None).error == (400, "invalid_request")
        for verifier in (None, "v" * 43, sha256(native.verifier)):
            assert native.redeem(code, code_verifier=verifier).error == NO_GRANT
        assert native.redeem(code[:-2], code_verifier=native.verifier).error == NO_GRANT
        (native.refresh() if native.tokens else native.redeem(code)).ok()


def test_a_verifier_that_could_be_guessed_is_refused(native, browser):
    native.verifier = "short"
    assert native.redeem(native.code(browser)).error == NO_GRANT


def test_pkce_cannot_be_dropped_from_either_request(web, browser):
    code = web.code(browser, code_challenge=sha256(web.verifier), code_challenge_method="S256")
    assert web.redeem(code).error == NO_GRANT
    assert web.redeem(web.code(browser), code_verifier=web.verifier).error == NO_GRANT


def test_a_code_with_no_pkce_is_void_if_its_client_becomes_public(web, browser, reapply):
    code = web.code(browser)
    reapply('"]\nsecret_env = "SECRET"', '"]')
    web.secret = None
    assert web.redeem(code, code_verifier=None).error == NO_GRANT


def test_a_code_lives_a_minute(web, browser, clock):
    first, second = web.code(browser), web.code(browser)
    clock.advance(59)
    web.redeem(first).ok()
    clock.advance(1)
    assert web.redeem(second).error == NO_GRANT


def test_a_code_needs_the_approving_session(web, browser):
    used, unused = web.code(browser), web.code(browser)
    web.redeem(used).ok()
    browser.with_token("logout").ok()
    assert web.redeem(unused).error == NO_GRANT
    web.refresh().ok()
    assert web.redeem(used).error == NO_GRANT
    assert web.refresh().error == NO_GRANT


def test_a_secret_is_read_with_and_without_percent_encoding(web, browser):
    web.log_in(browser)
    everything = "".join(f"%{byte:02X}" for byte in SECRET.encode())
    for secret in (SECRET, quote(SECRET, safe=""), everything):
        web.refresh(headers={"Authorization": basic("web", secret)}).ok()


@pytest.mark.parametrize(
    ("header", "fields"),
    [
        (None, {}),
        (None, {"client_id": "web"}),
        (None, {"client_id": "web", "client_secret": SECRET[::-1]}),
        (None, {"client_id": "native", "client_secret": SECRET}),
        (None, {"client_id": "demo"}),
        (basic("web", ""), {}),
        (basic("web", SECRET + " "), {}),
        (basic("web", SECRET), {"client_id": "second-web"}),
        ("Basic ***", {}),
        ("Basic /w==", {}),
    ],
)
def test_a_client_that_does_not_prove_itself_gets_nothing(stack, header, fields):
    form = {"grant_type": "refresh_token", "refresh_token": "any", "token": "any", **fields}
    for path in ("/token", "/revoke", "/introspect"):
        response = send(stack, "POST", path, form, {"Authorization": header})
        assert response.error == NO_CLIENT
        assert response.headers["WWW-Authenticate"].startswith("Basic ")


def test_a_malformed_request_is_told_what_is_wrong(web):
    for grant_type in ("password", "device_code", "implicit"):
        assert web.token({"grant_type": grant_type}).error == (400, "unsupported_grant_type")
    as_json = {"Content-Type": "application/json"}
    for response, named in [
        (web.token({}), "grant_type"),
        (web.redeem(None), "code"),
        (web.redeem(["one", "two"]), "two values"),
        (web.redeem("any", client_secret=SECRET), "once"),
        (web.post("/token", json.dumps({"code": "any"}), as_json), "form"),
        (web.post("/token", json.dumps({"code": "any"})), "form"),
    ]:
        assert response.error == (400, "invalid_request")
        assert named in response.json["error_description"]
    assert web.redeem("c" * 17_000).error == (413, "invalid_request")


def test_with_no_openid_scope_there_is_only_an_access_token(web, browser):
    assert "id_token" not in web.log_in(browser, scope="email unknown")
    refused = web.userinfo()
    assert refused.error == (403, "insufficient_scope")
    assert 'error="insufficient_scope"' in refused.headers["WWW-Authenticate"]


def test_a_name_that_looks_like_an_address_is_no_email(stack, web):
    web.log_in(new_user(stack, "boss@example.com"), scope="openid email")
    assert "email" not in web.identity | web.userinfo().ok()


def test_a_refresh_can_narrow_the_scope_but_not_widen_it(web, browser):
    web.log_in(browser, scope="openid profile")
    assert web.refresh(scope="openid email").error == (400, "invalid_scope")
    assert web.refresh(scope="openid unknown").ok()["scope"] == "openid"
    assert "preferred_username" not in web.identity | web.userinfo().ok()
    assert web.refresh().ok()["scope"] == "openid profile"


def test_a_replaced_refresh_token_has_a_grace_and_then_ends_the_session(native, browser, clock):
    old = native.log_in(browser)["refresh_token"]
    new = native.refresh().ok()["refresh_token"]
    assert native.refresh(old).ok()["refresh_token"] == new
    clock.advance(native.stack.services.parameters.refresh_grace_seconds)
    assert native.refresh(old).error == NO_GRANT
    assert native.refresh(new).error == NO_GRANT


def test_another_client_cannot_end_a_session_by_reuse(web, native, browser, clock):
    old = web.log_in(browser)["refresh_token"]
    web.refresh().ok()
    clock.advance(300)
    assert native.refresh(old).error == NO_GRANT
    web.refresh().ok()


def test_dpop_binds_both_tokens_and_makes_the_grace_last(stack, bound, native, browser, clock):
    tokens = bound.log_in(browser)
    assert tokens["token_type"] == "DPoP"
    assert verified(stack, tokens["access_token"], "demo")["cnf"] == {"jkt": bound.key.thumbprint}
    assert native.refresh(tokens["refresh_token"]).error == BAD_PROOF
    assert Party(stack, "native", Key()).refresh(tokens["refresh_token"]).error == BAD_PROOF
    new = bound.refresh().ok()["refresh_token"]
    clock.advance(3600)
    assert bound.refresh(tokens["refresh_token"]).ok()["refresh_token"] == new


def test_a_thief_cannot_bind_a_stolen_refresh_token(bound, native, browser, clock):
    stolen = native.log_in(browser)["refresh_token"]
    assert bound.refresh(stolen).ok()["token_type"] == "DPoP"
    clock.advance(300)
    assert native.refresh().error == NO_GRANT
    assert bound.refresh().error == NO_GRANT


def test_a_bad_proof_costs_no_code(bound, browser, clock):
    code = bound.code(browser)
    for claims in ({"htm": "GET"}, {"htu": f"{BASE}/login"}, {"iat": int(clock.now()) - 61}):
        proof = bound.proof("POST", f"{BASE}/token", **claims)
        assert bound.redeem(code, {"DPoP": proof}).error == BAD_PROOF
    bound.redeem(code).ok()
    assert bound.refresh(headers={"DPoP": proof}).error == BAD_PROOF


def test_a_recorded_request_ends_no_session(bound, browser):
    code, recorded = bound.code(browser), {"DPoP": bound.proof("POST", f"{BASE}/token")}
    bound.redeem(code, recorded).ok()
    assert bound.redeem(code, recorded).error == BAD_PROOF
    bound.refresh().ok()


def test_dpop_jkt_binds_the_code(stack, bound, browser):
    code = bound.code(browser, dpop_jkt=bound.key.thumbprint)
    for key in (None, Key()):
        thief = Party(stack, "native", key)
        assert thief.redeem(code, code_verifier=bound.verifier).error == NO_GRANT
    bound.redeem(code).ok()


def test_a_request_makes_one_read_and_one_transaction(stack, web, browser):
    web.log_in(browser)
    code = web.code(browser)
    for act in (lambda: web.redeem(code), web.refresh):
        with calls_made(stack) as calls:
            act().ok()
        assert calls[0] == "BatchGetItem"
        assert calls[1:] in (["TransactWriteItems"], ["PutItem"])


def test_an_expired_jwt_revokes_only_for_a_client_with_a_secret(web, native, bound, browser, clock):
    old = {party: party.log_in(browser)["access_token"] for party in (web, native, bound)}
    clock.advance(600)
    for party, token in old.items():
        assert party.revoke(token).ok() == {}
    assert [party.refresh().status for party in old] == [400, 200, 200]
    native.revoke(native.tokens["access_token"]).ok()
    assert native.refresh().status == 400
