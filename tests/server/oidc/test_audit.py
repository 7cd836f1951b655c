"""The audit lines of a whole flow."""

from tests.server.oidc.party import GOODBYE, query_of
from tests.support.wire import sha256

CONTACT, NONCE, STATE = "joy.private@example.com", "the private nonce", "the private state"


def live_through_everything(web, browser):
    asked = {"scope": "openid profile email", "nonce": NONCE, "state": STATE}
    asked |= {"code_challenge": sha256(web.verifier), "code_challenge_method": "S256"}
    request = web.authorize(**asked, login_hint=browser.account.name).config["request"]
    back = browser.with_token("approve", {"request": request}).ok()["redirectTo"]
    code = query_of(back)["code"]
    web.redeem(code, code_verifier=web.verifier).ok()
    web.refresh().ok()
    web.userinfo().ok()
    web.introspect(web.tokens["access_token"]).ok()
    web.introspect(web.tokens["id_token"]).ok()
    web.post("/token", {"client_id": CONTACT, "grant_type": CONTACT})
    web.authorize(redirect_uri=CONTACT)
    web.revoke().ok()
    web.end_session(id_token_hint=web.tokens["id_token"], post_logout_redirect_uri=GOODBYE)
    web.redeem(code, code_verifier=web.verifier)


def test_each_request_has_its_audit_line(web, browser, log):
    log()
    live_through_everything(web, browser)
    lines = [line for line in log() if line.get("message") == "audit"]
    assert [(line["event"], line["rc"]) for line in lines] == [
        ("authorize", 0),
        ("approve", 0),
        ("token", 0),
        ("token", 0),
        ("userinfo", 0),
        ("introspect", 40003),
        ("token", 50003),
        ("authorize", 50001),
        ("revoke", 0),
        ("endSession", 0),
        ("codeReuse", 40005),
    ]
    of_the_session = [
        line["event"] for line in lines if line.get("sessionId") == web.identity["sid"]
    ]
    assert of_the_session == ["token", "token", "userinfo", "revoke", "endSession", "codeReuse"]
    assert {line["userId"] for line in lines[1:5]} == {browser.session["userId"]}
