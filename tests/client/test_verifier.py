"""What `Verifier` lets in, against a mock issuer. test_backends.py has the real one."""

import asyncio
import subprocess
import sys
from contextlib import nullcontext

import httpx
import pytest
from jwt.algorithms import ECAlgorithm

from saltgate import BadRequest, Caller, NotLoggedIn, Unavailable, Verifier
from saltgate.keys import base64url
from tests.client.issuer import API, Holder, Issuer
from tests.client.network import URL
from tests.server.test_urls import VECTORS

JOY = Caller("u", "s", ["admin"])
ACTIVE = {"active": True, "sub": "u", "sid": "s", "aud": "demo", "roles": ["admin"]}


@pytest.fixture
def issuer(clock):
    return Issuer(clock)


@pytest.fixture
def verifier(issuer, clock):
    return Verifier(URL, "demo", "backend", "secret", transport=issuer.transport, clock=clock)


@pytest.fixture
def check(verifier):
    return lambda token: verifier.check("GET", API, {"authorization": f"bearer {token}"})


def test_a_jwt_costs_one_fetch_and_then_none(verifier, issuer, check):
    headers = {"Authorization": f"Bearer {issuer.token(aud=['demo', 'other'])}"}
    for _ in range(2):
        assert asyncio.run(verifier.check_async("GET", API, headers)) == JOY
    assert check(issuer.token()) == JOY
    assert len(issuer.calls) == 1


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"alg": "none"}, "RS256"),
        ({"alg": "HS256"}, "RS256"),
        ({"alg": "RS512"}, "RS256"),
        ({"key": "b", "header": {"kid": "a"}}, "wrong signature"),
        ({"key": "b"}, "does not publish"),
        ({"header": {"typ": "JWT"}}, "type"),
        ({"header": {"crit": ["exp"]}}, "extension"),
        ({"iss": f"{URL}/other"}, "issued"),
        ({"aud": "demo-other"}, "another app"),
        ({"aud": None}, "another app"),
        ({"exp": 1_800_000_000}, "expired"),
        ({"exp": None}, "exp"),
        ({"exp": float("inf")}, "exp"),
        ({"nbf": 1_800_000_100}, "not valid yet"),
        ({"sid": None}, "no user"),
        ({"roles": "administrator"}, "no user"),
        ({"cnf": {"jkt": "x"}}, "bound to a key"),
        ({"cnf": {"x5t#S256": "x"}}, "bound to a key"),
    ],
)
def test_a_wrong_jwt(issuer, check, changes, words):
    with pytest.raises(NotLoggedIn, match=words):
        check(issuer.token(**changes))


@pytest.mark.parametrize(
    "junk", [b"", b"[]", b'"alg"', b'["alg"]', b"[" * 1200, b'{"alg":[],"typ":"at+jwt"}', b"\xff"]
)
def test_junk_is_refused_with_no_call(issuer, check, junk):
    header, _, signature = issuer.token().split(".")
    for parts in [(base64url(junk), "e30", signature), (header, base64url(junk), signature)]:
        with pytest.raises(NotLoggedIn):
            check(".".join(parts))
    assert issuer.calls == []


def test_the_header_must_be_there_once(verifier, issuer):
    good = f"Bearer {issuer.token()}"
    for headers in [
        {},
        {"Authorization": "Basic am95"},
        {"Authorization": "Bearer é"},
        {"Authorization": f"Bearer {'x' * 9000}"},
        {"Authorization": f"DPoP {'x' * 8192}", "DPoP": "x" * 8192},
        {"Authorization": "DPoP sga_x"},
        {"Authorization": good, "authorization": good},
    ]:
        with pytest.raises(NotLoggedIn):
            verifier.check("GET", API, headers)
    assert issuer.calls == []


def test_unknown_key_ids_cause_few_fetches_and_a_new_key_is_found(issuer, check, clock):
    for number in range(20):
        with pytest.raises(NotLoggedIn):
            check(issuer.token(header={"kid": str(number)}))
    assert len(issuer.calls) == 1
    issuer.published = ["b", "a"]
    clock.advance(5)
    assert check(issuer.token("b")) == check(issuer.token("a")) == JOY


def test_a_withdrawn_key_stops_working(issuer, check, clock):
    assert check(issuer.token()) == JOY
    issuer.published = []
    clock.advance(300)
    with pytest.raises(NotLoggedIn):
        check(issuer.token())


@pytest.mark.parametrize(
    "outage",
    [
        httpx.ConnectError("no"),
        httpx.Response(503, json={"keys": []}),
        httpx.Response(200, json=[]),
    ],
)
def test_an_outage_is_outlasted_and_never_blamed_on_the_caller(issuer, check, clock, outage):
    issuer.answer = outage
    with pytest.raises(Unavailable):
        check(issuer.token())
    issuer.answer = None
    clock.advance(5)
    assert check(issuer.token()) == JOY
    issuer.answer = outage
    clock.advance(86400)
    assert check(issuer.token()) == check(issuer.token()) == JOY
    with pytest.raises(Unavailable):
        check(issuer.token("b"))
    assert len(issuer.calls) == 3


def test_a_bound_jwts_proof_works_once(verifier, issuer, clock):
    holder = Holder(clock)
    headers = holder.headers(issuer.token(cnf=holder.cnf), iat=clock.now() + 60)
    url = httpx.URL("https://API.example.com:443/n%6Ftes?page=2")
    assert verifier.check("GET", url, headers) == JOY
    clock.advance(120)
    with pytest.raises(NotLoggedIn, match="has been used"):
        verifier.check("GET", API, headers)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"htm": "POST"}, "method"),
        ({"htu": f"{API}/1"}, "URL"),
        ({"htu": "https://other.example.com/notes"}, "URL"),
        ({"htu": "https://[:x"}, "URL"),
        ({"ath": None}, "another token"),
        ({"iat": 1_799_999_939}, "too old"),
        ({"iat": 1_800_000_061}, "too new"),
        ({"jti": None}, "jti"),
        ({"header": {"typ": "JWT"}}, "type"),
        ({"header": {"jwk": {"kty": "EC", "crv": "P-256", "x": "A", "y": "é"}}}, "jwk"),
    ],
)
def test_a_wrong_proof(verifier, issuer, clock, changes, words):
    holder = Holder(clock)
    with pytest.raises(NotLoggedIn, match=words):
        verifier.check("GET", API, holder.headers(issuer.token(cnf=holder.cnf), **changes))


@pytest.mark.parametrize(("claimed", "actual", "same"), VECTORS)
def test_urls_compare_as_at_the_service(verifier, issuer, clock, claimed, actual, same):
    holder = Holder(clock)
    headers = holder.headers(issuer.token(cnf=holder.cnf), htu=claimed)
    with nullcontext() if same else pytest.raises(NotLoggedIn, match="URL"):
        assert verifier.check("GET", actual, headers) == JOY


def test_a_bound_jwt_needs_its_own_key(verifier, issuer, clock):
    holder, other = Holder(clock), Holder(clock)
    token = issuer.token(cnf=holder.cnf)
    for headers, words in [
        (other.headers(token), "another key"),
        (other.headers(token, {"jwk": holder.jwk}), "wrong signature"),
        (holder.headers(token, {"jwk": ECAlgorithm.to_jwk(holder.key, as_dict=True)}), "jwk"),
        (holder.headers(issuer.token()), "bound to no key"),
    ]:
        with pytest.raises(NotLoggedIn, match=words):
            verifier.check("GET", API, headers)


def test_other_tokens_are_introspected_without_the_query(verifier, issuer):
    issuer.answer = httpx.Response(200, json=ACTIVE)
    headers = {"Authorization": "DPoP sga_x", "DPoP": "a.b.c"}
    assert asyncio.run(verifier.check_async("post", f"{API}?q=private", headers)) == JOY
    client = {"client_id": "backend", "client_secret": "secret"}
    assert issuer.calls == [
        {**client, "token": "sga_x", "dpop": "a.b.c", "htm": "POST", "htu": API}
    ]


@pytest.mark.parametrize(
    ("status", "answer", "error"),
    [
        (200, {**ACTIVE, "active": False}, NotLoggedIn),
        (200, {**ACTIVE, "aud": "other"}, NotLoggedIn),
        (200, {**ACTIVE, "active": "false"}, Unavailable),
        (401, {"error": "invalid_client"}, Unavailable),
        (503, ACTIVE, Unavailable),
    ],
)
def test_introspection_fails_closed(issuer, check, status, answer, error):
    issuer.answer = httpx.Response(status, json=answer)
    with pytest.raises(error):
        check("sga_x")


def test_settings_that_cannot_work_are_explained():
    for arguments in [(URL, ""), (URL, "demo", "backend"), ("http://auth.example.com", "demo")]:
        with pytest.raises(BadRequest):
            Verifier(*arguments)
    with pytest.raises(NotLoggedIn, match="client_secret"):
        Verifier(URL, "demo").check("GET", API, {"Authorization": "Bearer sga_x"})


def test_importing_it_loads_no_storage():
    code = "import sys; from saltgate import Verifier; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "saltgate.verifier" in loaded.split()
    assert {"keyring", "filelock", "nacl", "saltgate.storage"}.isdisjoint(loaded.split())
