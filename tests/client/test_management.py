"""`Management` and `MachineToken` against the real handlers, and the user's side of both."""

from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

import saltgate
from saltgate import Machine, MachineToken, Management, NotAllowed, Verifier
from tests.client.issuer import API
from tests.client.network import (
    APPS,
    CHEAP,
    CONTACT,
    PASSWORD,
    THIRD_PARTY,
    URL,
    WEB_REQUEST,
    envelope,
)

SECRET = "a secret that is long enough for a client"
CLIENTS = f"""
apis."{API}".scopes = {{ "notes:read" = "Read your notes" }}
claims.plan = "metadata.plan"
{THIRD_PARTY}
[apps.APP.clients.backend]
secret_env = "SECRET"
grants = ["client_credentials"]
scopes = ["users:read", "users:write", "users:recover", "notes:read"]
[apps.APP.clients.reader]
secret_env = "SECRET"
grants = ["client_credentials"]
scopes = ["users:read"]
"""


@pytest.fixture(autouse=True)
def wired(stack, scheme, network, clock):
    settings = f'[apps.APP]\nscheme = "{scheme}"{CLIENTS}'.replace("APP", APPS[scheme])
    stack.apply(settings, {"SECRET": SECRET})
    return {"transport": network, "clock": clock}


@pytest.fixture
def manage(wired, scheme):
    return Management(URL, "backend", SECRET, scheme=scheme, cost=CHEAP, **wired)


@pytest.fixture
def token(wired):
    return MachineToken(URL, "backend", SECRET, resource=API, **wired)


@pytest.mark.parametrize("introspect", [False, True])
def test_a_machine_opens_its_api_and_nothing_else(token, wired, laptop, introspect):
    def check(kind, jwt, audience):
        options = {"audience": audience, "introspect_jwts": introspect, **wired}
        verifier = Verifier(URL, "demo-hmac", "backend", SECRET, **options)
        return getattr(verifier, kind)("GET", API, {"Authorization": f"Bearer {jwt}"})

    assert check("check_machine", token.get(), API) == Machine("backend", ["notes:read"])
    manager = MachineToken(URL, "backend", SECRET, scopes="users:read", **wired).get()
    for wrong in [
        ("check", token.get(), API),
        ("check", token.get(), None),
        ("check", laptop.jwt(), API),
        ("check_machine", laptop.jwt(), None),
        ("check_machine", manager, API),
    ]:
        with pytest.raises(saltgate.NotLoggedIn):
            check(*wrong)


def test_a_token_is_fetched_once_renewed_in_time_and_outlasts_an_outage(token, network, clock):
    with ThreadPoolExecutor(8) as threads:
        (first,) = set(threads.map(lambda _: token.get(), range(16)))
    assert network.routes() == ["token"]
    clock.advance(network.replies[-1]["expires_in"] - 30)
    network.lose("token", "request")
    assert (token.get(), token.get(), network.routes()) == (first, first, ["token"])
    clock.advance(10)
    assert token.get() != first
    clock.advance(86400)
    network.lose("token", "request", times=4)
    with pytest.raises(saltgate.Unavailable):
        token.get()
    network.answer("token", httpx.Response(200, text="<html>"))
    with pytest.raises(saltgate.ProtocolError):
        token.get()


def test_a_refused_client_hears_why(wired):
    with pytest.raises(NotAllowed, match="invalid_client"):
        list(Management(URL, "backend", "wrong", **wired).users())
    with pytest.raises(NotAllowed, match="users:write") as refused:
        Management(URL, "reader", SECRET, **wired).create_user("ann")
    assert refused.value.reason == "scope"


@pytest.mark.parametrize("scheme", APPS)
def test_a_users_life(manage, new_device, network, scheme, wired, stack, clock):
    with pytest.raises(saltgate.WeakPassword):
        manage.create_user("joy", password="password1")
    joy = manage.create_user("joy", password=PASSWORD, contact=CONTACT, profile={"name": "Joy"})
    assert any(PASSWORD.encode() in r.content for r in network.requests) == (scheme == "hmac-time")
    user_id, laptop = joy.user_id, new_device(device_name="laptop")
    manage.update_user(user_id, metadata={"plan": "pro"}, roles=["editor"], profile={"name": None})
    assert laptop.login("joy", PASSWORD).user_id == user_id
    headers = {"Authorization": f"Bearer {laptop.jwt()}"}
    assert Verifier(URL, APPS[scheme], **wired).check("GET", API, headers).claims == {"plan": "pro"}
    laptop.set_device_lock(PASSWORD, True)
    joy = manage.user(user_id)
    assert (joy.profile, joy.roles, joy.password, joy.device_lock) == ({}, ["editor"], "set", True)
    assert [one.device_name for one in joy.sessions + joy.devices] == ["laptop"] * 2
    makers = {entry.event: (entry.by, entry.by_id) for entry in manage.history(user_id)}
    assert makers["adminCreate"] == ("client", "backend")
    assert {entry.event for entry in laptop.history()} == set(makers) >= {"login"}
    assert manage.end_sessions(user_id).sessions == []
    assert not manage.lift_lock(user_id).device_lock
    clock.advance(86400)
    assert manage.clear_limits(user_id).warnings == []
    assert manage.recover(user_id, "new@example.com").password == "none"
    sent = len(stack.outbox)
    manage.invite(user_id)
    assert len(stack.outbox) == sent + 1
    assert manage.update_user(user_id, disabled=True).disabled
    assert manage.request("get", "overview")["users"] == 1
    network.lose(f"manage/users/{user_id}", "reply")
    assert manage.delete_user(user_id) == []
    with pytest.raises(saltgate.NotFound):
        manage.delete_user(user_id)


def test_a_repeated_create_makes_no_second_account(manage, network):
    network.lose("manage/users", "request")
    ann = manage.create_user("ann")
    for name, lost, reason in [("ann", 0, None), ("bob", 1, "replyLost")]:
        network.lose("manage/users", "reply", times=lost)
        with pytest.raises(saltgate.AccountExists) as taken:
            manage.create_user(name)
        assert (taken.value.reason, manage.user(taken.value.data["userId"]).account) == (
            reason,
            name,
        )
    assert len(list(manage.users())) == 2
    assert [one.user_id for one in manage.users("ann")] == [ann.user_id]


def test_paging_goes_past_empty_pages_and_always_ends(manage, network):
    names = {manage.create_user(name).account for name in ("ann", "anna", "joanna")}
    assert {one.account for one in manage.users("ann")} == names
    first = manage.users_page(limit=2)
    rest = manage.users_page(cursor=first.cursor)
    assert (len(first.users), len(rest.users), rest.cursor) == (2, 1, None)
    network.answer("manage/users", *(envelope(0, users=[], cursor=one) for one in "abb"))
    with pytest.raises(saltgate.ProtocolError, match="same page"):
        list(manage.users())
    network.answer("manage/users", envelope(0, users=[], cursor=None, incomplete=True))
    with pytest.warns(UserWarning, match="admin upgrade"):
        list(manage.users())


def test_a_token_that_the_service_calls_expired_is_replaced(manage, network):
    network.answer("manage/users", envelope(40004, 401))
    assert list(manage.users()) == []
    assert network.routes() == ["token", "manage/users"] * 2


def test_an_id_cannot_lead_to_another_account(manage, network):
    ann = manage.create_user("ann").user_id
    for odd in [f"x/../{ann}", f"{ann}?", f"{ann}#", "..", "张三"]:
        with pytest.raises(saltgate.NotFound):
            manage.delete_user(odd)
    with pytest.raises(saltgate.BadRequest):
        manage.user("")
    assert manage.user(ann).account == "ann"


def test_a_consent_is_given_listed_and_withdrawn(logged_in, laptop, run, network):
    asked = run("approve", WEB_REQUEST)
    assert (asked.code, "--consent" in asked.err, laptop.consents()) == (8, True, [])
    assert run("approve", WEB_REQUEST, "--consent").code == 0
    (consent,) = laptop.consents()
    assert (consent.client_id, consent.scopes) == ("web", ["openid"])
    assert consent.consent_id in run("consents").out
    network.lose("removeConsent", "reply")
    assert run("remove-consent", consent.consent_id).code == 0
    assert run("remove-consent", consent.consent_id).code == 8
    assert "laptop" in run("history").out
