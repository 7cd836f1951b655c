"""The hooks, also when they misbehave."""

import json
import subprocess
import sys

import pytest

from tests.server.oidc.party import Party
from tests.server.profiles.test_claims import authorized, refresh
from tests.support import code_login
from tests.support import notes_app as notes
from tests.support.hooks import overtaken_by
from tests.support.notes_app import apply, hook, member, merge_metadata, payload_of, visitor
from tests.support.outside import MISBEHAVIOURS, answers
from tests.support.wire import all_items

MIA, VERIFIED = "mia@example.com", 'sign_up = "verified"'
NONSENSE = [b"<html>", b"[]", b"\xff", b"[" * 60_000, {"refuse": True}, {"refused": "No."}]


def told(server):
    return [one.json["data"] for one in server.received]


def test_before_sign_up_is_asked_once_and_gives_roles_and_metadata(stack, server):
    apply(stack, VERIFIED, notes.CLAIMS, hook("before_sign_up", server))
    server.behaviour = answers({"roles": ["beta"], "metadata": {"plan": "trial"}})
    mia = visitor(stack, MIA)
    code = mia.code("register")
    # It makes the flow run once more.
    guess = mia.prepare("register", mia.account.named | mia.account.credential("x") | {"code": "1"})
    with overtaken_by(stack, guess.send):
        mia.register(code=code, profile={"name": "Mia"}).ok()
    assert told(server) == [
        {"bundleId": "notes", "account": MIA, "contact": MIA, "method": "password"}
        | {"profile": {"name": "Mia"}}
    ]
    claims = payload_of(mia.login(jwt=True).ok()["jwt"])
    assert (claims["roles"], claims["plan"]) == (["beta"], "trial")


def test_a_first_login_by_code_tells_both_hooks_of_the_account_that_it_makes(stack, server):
    hooks = hook("before_sign_up", server), hook("before_token", server)
    apply(stack, 'login = ["code"]', notes.CLAIMS, *hooks)
    server.at = {"/before_sign_up": answers({"metadata": {"plan": "trial"}})}
    mia = visitor(stack, MIA)
    code = code_login.sent_code(mia)
    assert code_login.by_code(mia, "00000000").rc == 40005
    assert server.received == []

    server.behaviour = MISBEHAVIOURS["fails"]
    assert code_login.by_code(mia, code).rc == 20001
    assert all_items(stack)["UsersTable"] == []
    server.behaviour, server.received = answers({}), []
    tokens = code_login.by_code(mia, code, jwt=True).ok()
    signing_up, token = told(server)
    assert (signing_up["method"], payload_of(tokens["jwt"])["plan"]) == ("code", "trial")
    assert (token["userId"], token["metadata"]) == (tokens["userId"], {"plan": "trial"})


def test_a_recovery_code_outlasts_an_outage_of_the_hook(stack, server):
    apply(stack, hook("before_token", server))
    mia = member(stack)
    code, tablet = mia.lock()[0], mia.another()
    ticket = tablet.ticket("device", code)
    server.behaviour = MISBEHAVIOURS["fails"]
    assert tablet.login(ticket=ticket).rc == 20001
    assert (mia.me().ok()["recoveryCodesLeft"], len(mia.with_token("devices").ok()["devices"])) == (
        10,
        1,
    )
    server.behaviour = answers({})
    tablet.login(ticket=ticket).ok()


def test_a_sign_up_with_a_hook_counts_once_against_its_address(make_stack, server):
    apply(stack := make_stack(AddressLimit=2), hook("before_sign_up", server))
    assert [visitor(stack, name).register().rc for name in "abc"] == [0, 0, 30004]
    assert [data["contact"] for data in told(server)] == [None, None]


def test_a_refusal_or_a_bad_hook_makes_nothing_and_spends_no_code(stack, server, impatient):
    apply(stack, VERIFIED, notes.CLAIMS, hook("before_sign_up", server))
    mia = visitor(stack, MIA)
    fields = {"code": mia.code("register"), "profile": {"name": "Mia"}}
    server.behaviour = answers({"refuse": "Staff\r\nonly."})
    answer = mia.register(**fields)
    assert (answer.rc, answer.data, answer.info) == (40008, {"reason": "refused"}, "Staff only.")
    server.behaviour = answers({"refuse": ""})
    assert mia.register(**fields).rc == 40008

    too_much = [{"roles": ["a,b"]}, {"metadata": {"a": "x" * 8192}}, {"metadata": []}]
    for server.behaviour in [*MISBEHAVIOURS.values(), *map(answers, NONSENSE + too_much)]:
        server.received.clear()
        assert (mia.register(**fields).rc, len(server.received)) == (20001, 1)
    server.go_down()
    assert "before_sign_up" in mia.register(**fields).info
    stack.deliver_events()
    assert (all_items(stack)["UsersTable"], all_items(stack)["RowsTable"]) == ([], [])
    assert stack.events == []
    apply(stack, VERIFIED)
    mia.register(**fields).ok()


def test_a_stranger_cannot_have_a_hook_called(stack, server):
    apply(stack)
    mia = member(stack, MIA)
    recorded = mia.prepare_login()
    recorded.send().ok()
    mia.lock()
    apply(stack, hook("before_sign_up", server), hook("before_token", server))
    stranger, ann = mia.another(), visitor(stack, "ann@example.com")
    ann.code("register")
    answers_ = [
        stranger.login("wrong"),
        stranger.login(),
        recorded.send(),
        stranger.refresh(mia.session["refreshToken"]),
        stranger.register(),
        ann.register(code="000000"),
    ]
    assert [answer.rc for answer in answers_] == [40002, 40002, 30003, 30005, 10001, 40005]
    assert server.received == []


def test_a_replayed_request_calls_no_hook(stack, server):
    apply(stack, hook("before_token", server))
    server.behaviour = answers(status=204)
    recorded = member(stack, alg=None).prepare_login()
    server.received.clear()
    assert ([recorded.send().rc for _ in "12"], len(server.received)) == ([0, 30003], 1)


def test_before_token_is_asked_for_every_token_and_its_claims_reach_every_check(stack, server):
    apply(stack, notes.CLAIMS, hook("before_token", server))
    server.behaviour = answers(status=204)
    mia, web = member(stack), Party(stack)
    merge_metadata(mia, {"plan": "pro", "other": 1})
    server.behaviour = answers({"claims": {"tier": [1], "plan": "gold"}})
    server.received.clear()
    bearer, tokens = mia.another(alg=None).logged_in(), web.log_in(mia)
    asked = {"bundleId": "notes", "userId": mia.session["userId"], "roles": [], "org": None}
    asked["metadata"] = {"plan": "pro", "other": 1}
    assert told(server) == [asked | {"clientId": None}, asked | {"clientId": "web"}]
    everywhere = [
        json.loads(authorized(bearer)[1]["claims"]),
        payload_of(tokens["access_token"]),
        payload_of(tokens["id_token"]),
        web.userinfo().ok(),
        web.introspect(tokens["access_token"]).ok(),
    ]
    assert [(one["tier"], one["plan"]) for one in everywhere] == [([1], "gold")] * 5
    assert len(server.received) == 2

    server.behaviour = answers({"refuse": "Your plan has ended."})
    assert [mia.login().rc, mia.refresh().rc] == [40008, 40008]
    assert web.refresh().error == (400, "invalid_grant")
    server.behaviour = answers({})
    assert "tier" not in refresh(mia)
    web.refresh().ok()


def test_a_bad_before_token_spends_nothing(stack, server, impatient):
    apply(stack, hook("before_token", server))
    mia, web = member(stack, alg=None), Party(stack)
    browser = mia.another().logged_in()
    code, sessions = web.code(browser), all_items(stack)["TokensTable"]
    forbidden = [{"claims": {name: "x"}} for name in ("sub", "roles", "email", "cnf")]
    bad = map(answers, [*NONSENSE, *forbidden, {"claims": {"a": "x" * 2048}}])
    for server.behaviour in [*MISBEHAVIOURS.values(), *bad]:
        assert mia.refresh().rc == 20001
    assert mia.login().rc == 20001
    assert web.redeem(code).status == 503
    assert all_items(stack)["TokensTable"] == sessions
    server.behaviour = answers({})
    mia.refresh().ok()
    web.redeem(code).ok()


def test_send_message_takes_its_channels_with_no_sns(make_stack, server, impatient):
    stack = make_stack(SmsCountryCodes="")
    apply(stack, VERIFIED, hook("send_message", server, ', channels = ["sms"]'))
    app = json.loads(stack.request("GET", "/app?bundleId=notes").body)["data"]
    assert app["channels"] == ["email", "sms"]
    visitor(stack, MIA).code("register")
    assert server.received == []

    li = visitor(stack, "+8613800138000")
    li.call("sendCode", {**li.account.named, "purpose": "register", "language": "zh"}).ok()
    (data,) = told(server)
    assert (data["to"], data["kind"], data["language"]) == ("+8613800138000", "register_code", "zh")
    assert data["code"] in data["text"]
    stack.services.clock.advance(60)
    for how in ("silent", "redirects", "fails", "not HTTP"):
        server.behaviour = MISBEHAVIOURS[how]
        assert li.ask_code("register").rc == 20002
    li.register(code=data["code"]).ok()
    server.behaviour = answers({})
    li.logged_in().lock()
    assert (told(server)[-1]["kind"], told(server)[-1]["code"]) == ("lock_on", None)
    assert [message["to"] for message in stack.outbox] == [MIA]


def test_the_stacks_country_codes_bind_the_hook_too(make_stack, server):
    apply(stack := make_stack(SmsCountryCodes="44"), hook("send_message", server))
    assert visitor(stack, "+8613800138000").ask_code("register").rc == 50001
    assert server.received == []


@pytest.mark.parametrize("name", ["before_sign_up", "before_token"])
def test_the_last_release_would_not_run_an_app_without_its_hook(stack, server, name):
    stack.apply(f"[apps.demo]\n{hook(name, server)}", notes.ENVIRON)
    (settings,) = (one for one in all_items(stack)["SaltsTable"] if one["pk"]["S"] == "apps")
    assert settings["format"] == {"N": "3"}


def test_an_app_with_no_hook_loads_none_of_that_code():
    script = """
import sys
from saltgate_local.stack import Stack
from tests.support import wire

with Stack() as stack:
    stack.apply('[apps.demo]\\nclaims.plan = "metadata.plan"')
    joy = wire.new_user(stack)
    joy.login(jwt=True).ok(), joy.refresh().ok(), joy.set_contact().ok()
    assert stack.deliver_events() and stack.events
print([name for name in sys.modules if "auth.hooks" in name or "auth.outbound" in name])
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.splitlines()[-1] == "[]"
