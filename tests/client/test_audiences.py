"""`Verifier` for an API: audiences, scopes, claims and machines, against a mock issuer."""

import asyncio

import httpx
import pytest

from saltgate import BadRequest, Machine, NotAllowed, NotLoggedIn, Verifier
from tests.client.issuer import API, Issuer, without_nones
from tests.client.network import URL

USER = {"sub": "u", "sid": "s", "aud": API, "client_id": "web", "scope": "notes:read notes:write"}
MACHINE = {"sub": "reports", "client_id": "reports", "sid": None, "roles": None}


@pytest.fixture(params=["jwt", "jwt, async", "introspection"])
def check(request, clock):
    """Shows a token with these claims to a Verifier for `audience`."""

    def check(kind="check", *, audience=API, always=(), scopes=(), **changes):
        issuer, claims = Issuer(clock), USER | changes
        asks = request.param == "introspection"
        if asks:
            issuer.answer = httpx.Response(200, json=without_nones({"active": True, **claims}))
        options = {"transport": issuer.transport, "clock": clock, "introspect_jwts": asks}
        verifier = Verifier(URL, "demo", "api", "x", audience=audience, scopes=always, **options)
        arguments = ("GET", API, {"Authorization": f"Bearer {issuer.token(**claims)}"})
        if "async" in request.param:
            return asyncio.run(getattr(verifier, f"{kind}_async")(*arguments, scopes=scopes))
        caller = getattr(verifier, kind)(*arguments, scopes=scopes)
        assert issuer.calls[0].get("resource") == (audience if asks else None)
        return caller

    return check


def test_a_caller_has_scopes_and_the_apps_own_claims(check):
    caller = check(plan={"seats": 3}, email="joy@example.com")
    assert (caller.user_id, caller.client_id) == ("u", "web")
    assert caller.scopes == ["notes:read", "notes:write"]
    assert caller.claims == {"plan": {"seats": 3}}
    assert check(audience=None, aud="demo", scope=None).scopes == []


def test_no_token_for_one_audience_passes_for_another(check):
    for other in ["demo", f"{API}/", API[:-1], f"{URL}/manage", f"{URL}/userinfo", None]:
        for kind, claims in [("check", {}), ("check_machine", MACHINE)]:
            with pytest.raises(NotLoggedIn, match="another app or API"):
                check(kind, aud=other, **claims)
    with pytest.raises(NotLoggedIn, match="another app or API"):
        check(audience=None)
    with pytest.raises(BadRequest, match="audience is empty"):
        check(audience="", aud="demo")


@pytest.mark.parametrize(("kind", "claims"), [("check", {}), ("check_machine", MACHINE)])
def test_every_scope_is_needed_whole(check, kind, claims):
    assert check(kind, always=["notes:read"], scopes="notes:write notes:read", **claims)
    for needed in [{"always": ["notes:read", "notes"]}, {"scopes": "notes"}]:
        with pytest.raises(NotAllowed) as refused:
            check(kind, **needed, **claims)
        assert (refused.value.reason, refused.value.data) == ("scope", {"scope": "notes"})


def test_a_machine_and_a_user_are_never_taken_for_each_other(check):
    assert check("check_machine", **MACHINE) == Machine("reports", ["notes:read", "notes:write"])
    with pytest.raises(NotLoggedIn, match="no user"):
        check(**MACHINE)
    for user in [{}, {"sub": "web"}, {"sid": None}, {"sid": None, "sub": None, "client_id": None}]:
        with pytest.raises(NotLoggedIn, match="not a machine's"):
            check("check_machine", **user)
