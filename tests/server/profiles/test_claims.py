"""Claims from metadata: where they appear, and what they cost."""

import json

import pytest

from saltgate_auth.errors import BadRequest
from tests.server.oidc.party import Party, verified
from tests.support.hooks import before_each_call, calls_made
from tests.support.invocations import ask_authorizer
from tests.support.notes_app import CLAIMS, apply, member, merge_metadata, payload_of
from tests.support.wire import all_items


def authorized(device):
    headers = {"Authorization": f"Bearer {device.session['token']}"}
    return ask_authorizer(device.stack, "GET", "/notes", headers, "api.example", "notes")


def refresh(device):
    answer = device.call("refresh", {"refreshToken": device.session["refreshToken"], "jwt": True})
    device.session = answer.ok()
    return payload_of(answer.data["jwt"])


def test_every_kind_of_token_has_the_claims_and_no_other_metadata(stack):
    apply(stack, CLAIMS)
    mia, web = member(stack, profile={"givenName": "Mia"}), Party(stack)
    merge_metadata(mia, {"plan": "pro", "team": {"seats": 0, "note": "x"}, "~unknown": "y"})
    tokens, bearer = web.log_in(mia, scope="openid profile"), mia.another(alg=None).logged_in()
    everywhere = [
        verified(stack, mia.login(jwt=True).ok()["jwt"], "notes"),
        refresh(mia),
        verified(stack, tokens["access_token"], "notes"),
        web.introspect(tokens["access_token"]).ok(),
        web.introspect(bearer.session["token"]).ok(),
        json.loads(authorized(bearer)[1]["claims"]),
        verified(stack, tokens["id_token"], "web"),
        web.userinfo().ok(),
    ]
    assert [(one["plan"], one["seats"], "team" in one) for one in everywhere] == [
        ("pro", 0, False)
    ] * 8
    assert [one.get("given_name") for one in everywhere] == [None] * 6 + ["Mia"] * 2
    assert "given_name" not in payload_of(web.log_in(mia)["id_token"]) | web.userinfo().ok()

    merge_metadata(mia, {"plan": None, "team": {"note": None}})
    assert authorized(bearer)[1]["claims"] == '{"seats":0}'
    merge_metadata(mia, {"team": None})
    assert "claims" not in authorized(bearer)[1]


def test_claims_add_no_call_to_a_login_or_a_refresh(stack):
    def calls_of_each(device):
        web = Party(stack)
        web.log_in(device, scope="openid profile")
        found = []
        for act in (lambda: device.login(jwt=True), lambda: refresh(device), web.refresh):
            with calls_made(stack) as calls:
                act()
            found.append(calls)
        return found

    apply(stack)
    mia = member(stack)
    without = calls_of_each(mia)
    assert [calls.count("BatchGetItem") for calls in without] == [1, 1, 1]
    apply(stack, CLAIMS)
    merge_metadata(mia, {"plan": "pro"})
    assert calls_of_each(mia) == without


def test_a_token_check_does_not_read_the_metadata(stack):
    apply(stack, CLAIMS)
    mia = member(stack, alg=None)
    size = len(all_items(stack)["UsersTable"][0]["data"]["B"])
    merge_metadata(mia, {"plan": "pro", "notes": "x" * 8100})
    assert len(all_items(stack)["UsersTable"][0]["data"]["B"]) < size + 100
    asked = []
    with before_each_call(stack, lambda _, request: asked.append(request.body)):
        assert authorized(mia)[1]["claims"] == '{"plan":"pro"}'
    assert len(asked) == 1
    assert b"RowsTable" not in asked[0]


def test_a_new_claim_counts_at_once_and_is_cheap_after_one_refresh(stack):
    apply(stack)
    mia = member(stack, alg=None)
    merge_metadata(mia, {"plan": "pro"})
    apply(stack, CLAIMS)
    assert authorized(mia)[1]["claims"] == '{"plan":"pro"}'
    mia.refresh().ok()
    with calls_made(stack) as calls:
        assert authorized(mia)[1]["claims"] == '{"plan":"pro"}'
    assert calls == ["BatchGetItem"]
    apply(stack)
    assert "plan" not in refresh(mia)


def test_limits_refuse_and_nothing_is_lost(stack):
    apply(stack, CLAIMS)
    mia = member(stack, alg=None)
    merge_metadata(mia, kept := {"plan": "p" * 2037, "notes": "n" * 3000})
    assert len(mia.login(jwt=True).ok()["jwt"]) < 4096
    deep = json.loads('{"a":' * 17 + "1" + "}" * 17)
    for patch in ({"plan": "p" * 2038}, {"more": "é" * 1600}, deep, {"a": float("inf")}):
        with pytest.raises(BadRequest):
            merge_metadata(mia, patch)
    assert mia.with_token("myData").ok()["metadata"] == kept

    # Settings that make the claims too large must not give a token that lacks some.
    apply(stack, 'claims.notes = "metadata.notes"')
    assert mia.login(jwt=True).data == {"reason": "claims"}
    assert authorized(mia)[0] == 403
    mia.login().ok()
