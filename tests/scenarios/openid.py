"""OpenID Connect. tests/heavy/oidc/by_hand/test_faults.py has its outages."""

import httpx

import saltgate
from saltgate import Verifier
from saltgate_local.demo_evidence import holds
from tests.client.network import URL, WEB_CLIENT, WEB_REQUEST
from tests.server.oidc import party
from tests.support.scenario import Scene, equals, has, rare, task, usual
from tests.support.wire import BASE, sha256
from tests.support.world import EMAIL

ASKED = {
    "scope": "openid profile email",
    "nonce": "the private nonce",
    "state": "the private state",
}


def _client(world, client_id="web", key=None):
    world.stack.apply(party.SETTINGS, party.ENVIRON)
    return party.Party(world.stack, client_id, key)


def _logged_in(world, **options):
    web = _client(world, **options)
    web.log_in(world.laptop, **ASKED)
    return web


def _ends(web):
    return lambda: web.userinfo().status, 200, 401


def _names_no_one(world, text):
    assert not any(holds(text.encode(), it) for it in (world.account.name, world.contact))


@usual("GET /.well-known/openid-configuration", faults=False)
def discovery(world):
    return Scene(
        world.http("GET", "/.well-known/openid-configuration"), check_data=has(issuer=BASE)
    )


@usual("GET /.well-known/jwks.json", faults=False)
def keys(world):
    def check(data):
        assert [key["kty"] for key in data["keys"]] == ["RSA"]

    return Scene(world.http("GET", "/.well-known/jwks.json"), check_data=check)


def _by_either_method(method):
    @usual(f"{method} /authorize", faults=False)
    @_named(method)
    def authorize(world):
        web = _logged_in(world)
        hints = {"id_token_hint": web.tokens["id_token"], "login_hint": world.account.name}
        return Scene(world.request_of(web.authorize, method, **ASKED, **hints))

    @rare(f"{method} /authorize")
    @_named(method)
    def authorize_for_another_address(world):
        return Scene(world.request_of(_client(world).authorize, method, redirect_uri=EMAIL), 400)

    @rare(f"{method} /authorize")
    @_named(method)
    def authorize_an_unknown_client(world):
        return Scene(world.request_of(_client(world).authorize, method, client_id="nobody"), 400)

    @rare(f"{method} /authorize")
    @_named(method)
    def ask_for_the_implicit_flow(world):
        def check(data):
            assert party.query_of(data["location"])["error"] == "unsupported_response_type"

        request = world.request_of(_client(world).authorize, method, response_type="token")
        return Scene(request, check_data=check)

    @usual(f"{method} /userinfo", faults=False)
    @_named(method)
    def userinfo(world):
        web = _logged_in(world, key=world.laptop.key if method == "POST" else None)
        request = world.request_of(web.userinfo, method=method)
        return Scene(request, check_data=has(sub=world.laptop.session["userId"]))

    @rare(f"{method} /userinfo")
    @_named(method)
    def userinfo_for_a_made_up_token(world):
        return Scene(world.request_of(_client(world).userinfo, "made up", method), 401)

    @usual(f"{method} /endSession", faults=False)
    @_named(method)
    def end_session(world):
        def check(data):
            assert party.GOODBYE in data["text"]

        web = _logged_in(world)
        asked = {"id_token_hint": web.tokens["id_token"], "post_logout_redirect_uri": party.GOODBYE}
        request = world.request_of(web.end_session, method, **asked)
        return Scene(request, 0, [_ends(web)], check)

    @rare(f"{method} /endSession")
    @_named(method)
    def end_no_session(world):
        return Scene(world.request_of(_client(world).end_session, method), 0)


def _named(method):
    def rename(make):
        make.__name__ += f"_by_{method.lower()}"
        return make

    return rename


_by_either_method("GET")
_by_either_method("POST")


@usual("POST /approve", faults=False)
def approve(world):
    web = _client(world)

    def check(data):
        _names_no_one(world, data["redirectTo"])
        web.redeem(party.query_of(data["redirectTo"])["code"]).ok()

    return Scene(world.request_of(web.approve, world.laptop, **ASKED), check_data=check)


@rare("POST /approve")
def approve_with_a_hint(world):
    web = _logged_in(world)
    return Scene(world.request_of(web.approve, world.laptop, id_token_hint=web.tokens["id_token"]))


@rare("POST /approve")
def approve_with_too_old_a_login(world):
    return Scene(world.request_of(_client(world).approve, world.laptop, max_age="1"), 40006)


@usual("POST /token", faults=False)
def redeem_a_code(world):
    def check(data):
        _names_no_one(world, data["access_token"])
        assert holds(data["id_token"].encode(), world.account.name)
        web.userinfo(data["access_token"]).ok()

    web = _client(world)
    challenge = {"code_challenge": sha256(web.verifier), "code_challenge_method": "S256"}
    code = web.code(world.laptop, **ASKED, **challenge)
    return Scene(world.request_of(web.redeem, code, code_verifier=web.verifier), check_data=check)


@rare("POST /token")
def redeem_a_code_twice(world):
    web = _client(world)
    code = web.code(world.laptop)
    web.redeem(code).ok()
    return Scene(world.request_of(web.redeem, code), 400, [_ends(web)])


@rare("POST /token")
def redeem_a_made_up_code(world):
    return Scene(world.request_of(_client(world).redeem, "made up"), 400)


@rare("POST /token")
def ask_as_an_unknown_client(world):
    return Scene(world.request_of(_client(world, EMAIL).token, {"grant_type": EMAIL}), 401)


@rare("POST /token")
def refresh(world):
    web = _logged_in(world, key=world.laptop.key)
    return Scene(world.request_of(web.refresh), check_data=has(token_type="DPoP"))


@rare("GET /sessions")
def sessions_with_a_clients(world):
    _logged_in(world)
    return Scene(world.with_token("sessions"))


@usual("POST /introspect", faults=False)
def introspect(world):
    web = _logged_in(world, key=world.laptop.key)
    token = web.tokens["access_token"]
    seen = {"dpop": web.proof("GET", party.CALLBACK, token), "htm": "GET", "htu": party.CALLBACK}
    return Scene(world.request_of(web.introspect, token, **seen), check_data=has(active=True))


@rare("POST /introspect")
def introspect_an_id_token(world):
    web = _logged_in(world)
    request = world.request_of(web.introspect, web.tokens["id_token"])
    return Scene(request, check_data=equals({"active": False}))


@rare("POST /introspect")
def introspect_without_a_secret(world):
    return Scene(world.request_of(_client(world, "native").introspect, "made up"), 401)


@usual("POST /revoke", faults=False)
def revoke(world):
    web = _logged_in(world)
    return Scene(world.request_of(web.revoke), effects=[_ends(web)])


@rare("POST /revoke")
def revoke_by_the_access_token(world):
    web = _logged_in(world)
    return Scene(world.request_of(web.revoke, web.tokens["access_token"]), effects=[_ends(web)])


@task("POST /approve")
def client_approve(joy):
    joy.stack.apply(f"[apps.demo]\n{WEB_CLIENT}")
    joy.laptop.me()  # So that every play finds the settings read.

    def act():
        assert "code=" in joy.laptop.approve(WEB_REQUEST)

    return act


@task("POST /introspect")
def client_introspect(joy):
    joy.stack.apply('[apps.demo.clients.api]\nsecret_env = "SECRET"', {"SECRET": "s" * 32})
    verifier = Verifier(URL, "demo", "api", "s" * 32, transport=joy.transport)
    joy.laptop.me()

    def check():
        request = next(joy.laptop.auth().sync_auth_flow(httpx.Request("GET", URL)))
        return verifier.check(request.method, request.url, request.headers)

    def act():
        try:
            caller = check()
        except saltgate.Unavailable:  # The backend answers 503, and its caller tries again.
            caller = check()
        assert caller.session_id == joy.on_laptop.session_id

    return act
