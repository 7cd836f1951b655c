"""The whole flow, then a search of all that the server stored, logged or put in a URL."""

import base64
import json

from saltgate_auth.store.items import Key, Record
from saltgate_local.demo_evidence import holds
from tests.server.oidc.party import GOODBYE, SECRET, query_of
from tests.support.hooks import before_each_call
from tests.support.wire import sha256

CONTACT, NONCE, STATE = "joy.private@example.com", "the private nonce", "the private state"


def live_through_everything(web, browser):
    asked = {"scope": "openid profile email", "nonce": NONCE, "state": STATE}
    asked |= {"code_challenge": sha256(web.verifier), "code_challenge_method": "S256"}
    request = web.authorize(**asked, login_hint=browser.account.name).config["request"]
    back = browser.with_token("approve", {"request": request}).ok()["redirectTo"]
    code = query_of(back)["code"]
    replies = [web.redeem(code, code_verifier=web.verifier).ok(), web.refresh().ok()]
    web.userinfo().ok()
    web.introspect(web.tokens["access_token"]).ok()
    web.introspect(web.tokens["id_token"]).ok()
    web.post("/token", {"client_id": CONTACT, "grant_type": CONTACT})
    web.authorize(redirect_uri=CONTACT)
    web.revoke().ok()
    web.end_session(id_token_hint=web.tokens["id_token"], post_logout_redirect_uri=GOODBYE)
    web.redeem(code, code_verifier=web.verifier)
    kinds = ("access_token", "id_token", "refresh_token")
    return back, [code, web.verifier, SECRET, *(it[kind] for it in replies for kind in kinds)]


def test_nothing_private_reaches_a_table_a_log_or_an_access_token(stack, web, browser, log):
    browser.set_contact(CONTACT).ok()
    log()
    sent = []
    with before_each_call(stack, lambda _, request: sent.append(request.body)):
        back, secret = live_through_everything(web, browser)
    lines = log()

    tables = {name: table for table, name in stack.services.parameters.tables.items()}
    opened = []
    for terms in map(json.loads, sent):
        for put in [terms, *(action.get("Put", {}) for action in terms.get("TransactItems", []))]:
            if "data" in (item := put.get("Item", {})):
                place = tables[put["TableName"]], item["pk"]["S"], item.get("sk", {}).get("S")
                sealed = base64.b64decode(item["data"]["B"])
                opened.append(stack.services.keys.unseal(sealed, Key(Record, *place).place()))
    without_keys, with_keys = b"\n".join([*sent, json.dumps(lines).encode()]), b"\n".join(opened)

    personal = [browser.account.name, CONTACT]
    assert [it for it in [*secret, *personal, NONCE, STATE] if holds(without_keys, it)] == []
    assert [it for it in secret if holds(with_keys, it)] == []
    assert not any(holds(f"{back} {web.tokens['access_token']}".encode(), it) for it in personal)
    # The search does find what is there.
    assert holds(with_keys, NONCE)
    assert holds(web.tokens["id_token"].encode(), CONTACT)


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
