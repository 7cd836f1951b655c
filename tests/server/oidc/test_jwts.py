"""JWTs from /login and /refresh, and the key set."""

import json
from contextlib import ExitStack

import jwt
import pytest
from cryptography.hazmat.primitives.asymmetric import rsa

from saltgate_auth.accounts import lookups
from saltgate_auth.store.transaction import transact
from saltgate_auth.store.users import user_key
from saltgate_local.stack import Stack
from tests.server.oidc.party import ENVIRON, SETTINGS, Party, send, verified
from tests.server.oidc.roles import give_roles
from tests.support.hooks import before_each_call, calls_made
from tests.support.wire import BASE, b64, new_user


def refreshed_with_jwt(device):
    return device.call("refresh", {"refreshToken": device.session["refreshToken"], "jwt": True})


def test_a_jwt_follows_rfc_9068_and_names_nobody(stack, newcomer, clock):
    device = newcomer("other")
    login, logged_in_at = device.login(jwt=True).ok(), int(clock.now())
    clock.advance(10)
    refreshed = refreshed_with_jwt(device).ok()
    for reply, now in ((login, logged_in_at), (refreshed, logged_in_at + 10)):
        assert jwt.get_unverified_header(reply["jwt"])["typ"] == "at+jwt"
        claims = verified(stack, reply["jwt"], "other")
        assert len(claims.pop("jti")) == 22
        assert "pwd" in claims.pop("amr")
        assert claims == {
            "iss": BASE,
            "sub": login["userId"],
            "aud": "other",
            "client_id": "other",
            "sid": login["sessionId"],
            "roles": [],
            "auth_time": logged_in_at,
            "iat": now,
            "exp": now + 120,
        }
        assert reply["jwtExpiresAt"] == now + 120


def test_a_request_that_wants_no_jwt_does_not_call_kms(stack, browser):
    with calls_made(stack, "kms") as calls:
        assert "jwt" not in browser.login().ok() | browser.refresh().ok()
    assert calls == []


def test_the_most_roles_pass_the_limit_of_kms(stack, web, browser):
    roles = [f"{n:02}" + "r" * 126 for n in range(32)]
    give_roles(stack, browser.session["userId"], roles)
    sent = []
    with before_each_call(stack, lambda _, request: sent.append(json.loads(request.body)), "kms"):
        token = browser.login(jwt=True).ok()["jwt"]
    assert [request["MessageType"] for request in sent] == ["DIGEST"]
    assert verified(stack, token, "demo")["roles"] == roles
    web.log_in(browser)
    assert web.identity["roles"] == roles


def test_introspection_has_the_roles_of_now(stack, web, browser):
    token = browser.login(jwt=True).ok()["jwt"]
    give_roles(stack, browser.session["userId"], ["editor"])
    assert web.introspect(token).ok()["roles"] == ["editor"]


@pytest.mark.parametrize("way", ["login", "refresh", "approve"])
def test_an_account_with_no_look_up_gets_one_with_its_first_jwt(stack, web, browser, way):
    def as_format_1_left_it(tx):
        keys = stack.services.keys
        account_key, user = lookups.by_user_id(tx, keys, browser.session["userId"])
        lookups.remove(tx, account_key, lookups.keys_of(keys, account_key, user))
        user.has_lookups = False
        tx.put(user_key(account_key), user)

    transact(stack.services.tables, as_format_1_left_it)
    if way == "approve":
        token = web.log_in(browser)["access_token"]
    else:
        token = (browser.login(jwt=True) if way == "login" else refreshed_with_jwt(browser)).ok()[
            "jwt"
        ]
    assert web.is_active(token)


def test_a_forged_jwt_is_not_active(stack, web, browser):
    token = browser.login(jwt=True).ok()["jwt"]
    header, claims = jwt.get_unverified_header(token), verified(stack, token, "demo")
    head, _, signature = token.split(".")
    stranger = rsa.generate_private_key(65537, 2048)
    forgeries = [
        f"{head}.{b64(json.dumps(claims | {'roles': ['admin']}).encode())}.{signature}",
        jwt.encode(claims, stranger, headers=header),
        jwt.encode(claims, stranger, headers=header | {"kid": "another"}),
        jwt.encode(claims, None, "none", header | {"alg": "none"}),
        jwt.encode(claims, "k" * 32, headers=header | {"alg": "HS256"}),
        *(f"{b64(odd)}.e30.AA" for odd in (b"[]", b"1", b'["alg"]', b"\xff", b"[" * 300)),
        f"{b64(json.dumps(header | {'kid': []}).encode())}.e30.AA",
        f"{b64(json.dumps(header | {'crit': 1, 'b64': 0}).encode())}.e30.AA",
        f"{token}.",
        f"{token}é",
    ]
    assert [forged for forged in forgeries if web.is_active(forged)] == []
    assert web.is_active(token)


def test_the_key_set_holds_public_keys_and_may_be_cached(stack):
    response = send(stack, "GET", "/.well-known/jwks.json")
    (key,) = response.ok()["keys"]
    assert set(key) == {"kty", "use", "alg", "kid", "n", "e"}
    assert response.headers["Cache-Control"] == "public, max-age=300"


@pytest.fixture
def configured(clock):
    with ExitStack() as opened:

        def make(**parameters):
            stack = opened.enter_context(Stack(parameters, clock=clock))
            stack.apply(SETTINGS, ENVIRON)
            return stack

        yield make


def test_a_jwt_never_outlives_its_session(configured, clock):
    device = new_user(configured(SessionIdleSeconds=300))
    assert device.login(jwt=True).ok()["jwtExpiresAt"] == int(clock.now()) + 300


def test_the_issuer_is_the_public_url_with_its_base_path(configured):
    url = "https://example.com/auth"
    stack = configured(PublicUrl=url)
    hostile = {"Host": "evil.example", "X-Forwarded-Host": "evil.example"}
    document = send(stack, "GET", "/.well-known/openid-configuration", None, hostile).ok()
    assert (document["issuer"], document["token_endpoint"]) == (url, f"{url}/token")
    assert Party(stack).authorize(response_type=None).sent_back["iss"] == url
    assert '"/auth/page/' in Party(stack).authorize().text


def test_a_stack_with_no_signing_key_says_so(configured):
    stack = configured(SigningKeys="none")
    device, web = new_user(stack, alg=None), Party(stack)
    refused = refreshed_with_jwt(device)
    assert (refused.rc, "SigningKeys" in refused.info) == (40008, True)
    assert send(stack, "GET", "/.well-known/jwks.json").ok() == {"keys": []}
    assert web.authorize().sent_back["error"] == "unauthorized_client"
    assert web.is_active(device.refresh().ok()["token"])


def test_with_a_wrong_key_secret_only_the_public_documents_answer(stack, web, browser, clock):
    token = web.log_in(browser)["access_token"]
    manager, name = stack.client("secretsmanager"), stack.services.parameters.key_secret
    right = manager.get_secret_value(SecretId=name)["SecretString"]
    manager.put_secret_value(SecretId=name, SecretString=f'{{"root": "{"w" * 64}"}}')
    stack.services = stack.new_services(clock)
    try:
        answers = [web.authorize(), web.refresh(), web.userinfo(), web.introspect(token)]
        answers += [web.revoke(), web.end_session(client_id="web")]
        assert {answer.status for answer in answers} == {503}
        assert verified(stack, token, "demo")["sub"] == browser.session["userId"]
        send(stack, "GET", "/.well-known/openid-configuration").ok()
    finally:
        manager.put_secret_value(SecretId=name, SecretString=right)
        stack.services = stack.new_services(clock)
