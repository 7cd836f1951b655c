"""`jwt()`, and `Verifier` against the real handlers."""

import httpx
import pytest

import saltgate
from saltgate import Verifier
from tests.client.network import PASSWORD, URL, WEB_CLIENT, WEB_REQUEST, envelope

API = "https://api.example.com"
SECRET = "a secret: with+odd%characters & 32 of them"


def guarded(verifier, auth):
    """The caller that a backend sees in a signed request."""
    seen = []

    def backend(request):
        seen.append(verifier.check(request.method, request.url, request.headers))
        return httpx.Response(200)

    httpx.Client(transport=httpx.MockTransport(backend), auth=auth).get(f"{API}/a%20b?page=2")
    return seen[0]


def test_a_backend_takes_both_kinds_of_token(laptop, phone, stack, network, clock):
    client = '[apps.demo-hmac.clients.backend]\nsecret_env = "SECRET"'
    stack.apply(client, {"SECRET": SECRET})
    verifier = Verifier(URL, "demo-hmac", "backend", SECRET, transport=network, clock=clock)
    profile = laptop.me()
    caller = saltgate.Caller(profile.user_id, profile.session_id, [])
    assert guarded(verifier, laptop.auth(API, jwt=True)) == caller
    assert guarded(verifier, laptop.auth(API)) == caller
    with pytest.raises(saltgate.NotLoggedIn, match="another app"):
        guarded(Verifier(URL, "demo", transport=network, clock=clock), laptop.auth(API, jwt=True))
    options = {"introspect_jwts": True, "transport": network}
    strict = Verifier(URL, "demo-hmac", "backend", SECRET, **options)
    assert guarded(strict, laptop.auth(API, jwt=True)) == caller

    phone.logout(everywhere=True)
    assert guarded(verifier, laptop.auth(API, jwt=True)) == caller
    for checker, jwt in [(verifier, False), (strict, True)]:
        with pytest.raises(saltgate.NotLoggedIn, match="revoked"):
            guarded(checker, laptop.auth(API, jwt=jwt))


def test_a_jwt_is_renewed_before_it_expires_and_outlasts_an_outage(laptop, network, clock):
    first = laptop.jwt()
    clock.advance(539)
    assert (laptop.jwt(), network.routes()) == (first, ["refresh"])
    clock.advance(1)
    network.answer("refresh", *[envelope(20001, 503)] * 8)
    assert laptop.jwt() == first
    clock.advance(60)
    with pytest.raises(saltgate.Unavailable):
        laptop.jwt()
    assert laptop.jwt() != first


def test_a_jwt_does_not_outlast_its_login_on_this_device(laptop):
    first = laptop.jwt()
    laptop.login("joy", PASSWORD)
    assert laptop.jwt() != first
    laptop.logout()
    with pytest.raises(saltgate.NotLoggedIn):
        laptop.jwt()


@pytest.mark.parametrize(
    ("status", "location", "jwts"), [(401, "", 2), (403, "", 1), (303, "https://other.test", 1)]
)
def test_only_a_401_from_the_named_origin_gets_another_jwt(laptop, status, location, jwts):
    sent = []

    def backend(request):
        sent.append(request.headers.get("Authorization"))
        ours = request.url.host == "api.example.com"
        return httpx.Response(status if ours else 401, headers={"Location": location})

    auth = laptop.auth(API, jwt=True)
    http = httpx.Client(transport=httpx.MockTransport(backend), auth=auth, follow_redirects=True)
    http.get(API)
    with pytest.raises(saltgate.BadRequest, match="not sent"):
        http.get("https://other.test")
    assert len(set(filter(None, sent))) == jwts


def test_approving_an_openid_client(logged_in, run, stack):
    stack.apply(f"[apps.demo-hmac]\n{WEB_CLIENT}")
    approved = run("approve", f"{URL}/authorize?{WEB_REQUEST}")
    assert approved.out.startswith("https://web.test/back?code=")
    assert run("approve", f"https://other.test/authorize?{WEB_REQUEST}").code == 2
