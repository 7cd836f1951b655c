"""client_credentials, resources, and that a token opens its own audience alone."""

import pytest

from saltgate_admin.settings_file.checks import apis
from saltgate_auth import errors
from saltgate_auth.audit import Audit
from saltgate_auth.call import Request, run
from saltgate_auth.oauth import machines
from saltgate_local.errors import SetupError
from tests.server.oidc.outsiders import BILLING, NOTES, OTHERS, SETTINGS, Outsider, claims_of
from tests.server.oidc.party import ENVIRON, SECRET, Party, send, verified
from tests.server.oidc.roles import give_roles
from tests.support import aws_calls
from tests.support.wire import BASE, Key

MANAGE = f"{BASE}/manage"
REPORTS = '[apps.demo.clients.reports]\nsecret_env = "SECRET"'


def manage(stack, token, scope="users:read"):
    """The rc of the check that every route of /manage makes."""
    request = Request("GET", f"{MANAGE}/users", "203.0.113.1", f"Bearer {token}", None, BASE)
    try:
        run(stack.services, request, Audit("", ""), lambda call: machines.manager(call, scope))
    except errors.Refusal as refusal:
        return refusal.rc
    return 0


def test_a_machine_token_costs_one_signature_and_no_write(stack, reports, clock):
    reports.machine_token(resource=NOTES).ok()
    with aws_calls.recording() as calls:
        reply = reports.machine_token(resource=NOTES).ok()
    assert {action for _, action, _ in calls} == {"kms:Sign"}
    token, now = reply.pop("access_token"), int(clock.now())
    assert reply == {"token_type": "Bearer", "expires_in": 600, "scope": "notes:read"}
    claims = verified(stack, token, NOTES)
    assert claims.pop("jti")
    named = {"iss": BASE, "sub": "reports", "client_id": "reports", "aud": NOTES}
    assert claims == named | {"scope": "notes:read", "iat": now, "exp": now + 600}


@pytest.mark.parametrize(
    ("asked", "given"),
    [
        ({"scope": "pay"}, (BILLING, "pay")),
        ({"scope": "users:read users:write"}, (MANAGE, "users:read")),
        ({"resource": MANAGE}, (MANAGE, "users:read")),
        ({"resource": "https://Billing.example/"}, (BILLING, "pay")),
        ({"resource": NOTES, "scope": "openid notes:read pay"}, (NOTES, "notes:read")),
        ({}, "invalid_target"),
        ({"scope": "pay notes:read"}, "invalid_target"),
        ({"resource": [NOTES, BILLING]}, "invalid_target"),
        ({"resource": OTHERS}, "invalid_target"),
        ({"resource": "demo"}, "invalid_target"),
        ({"scope": "notes:write"}, "invalid_scope"),
        ({"resource": NOTES, "scope": "pay"}, "invalid_scope"),
    ],
)
def test_the_resource_or_the_scopes_choose_one_api(reports, asked, given):
    response = reports.machine_token(**asked)
    if isinstance(given, str):
        assert response.error == (400, given)
    else:
        claims = claims_of(response.ok()["access_token"])
        assert (claims["aud"], claims["scope"]) == given


def test_a_client_has_only_its_own_grants(stack, reports, tool, terminal):
    assert tool.machine_token(resource=NOTES).error == (400, "unauthorized_client")
    assert terminal.machine_token(resource=NOTES).error == (400, "unauthorized_client")
    assert tool.start_device().error == (400, "unauthorized_client")
    assert reports.refresh("any").error == (400, "unauthorized_client")
    assert Outsider(stack, "reports", secret="x" * 32).machine_token().error[0] == 401


def test_a_users_token_is_for_one_api_with_the_scopes_that_the_client_may_have(
    tool, browser, reapply
):
    asked = "openid notes:read notes:write pay users:read"
    reply = tool.log_in(browser, resource=NOTES, scope=asked)
    assert (reply["scope"], tool.identity["aud"]) == ("openid notes:read notes:write", "tool")
    claims = claims_of(reply["access_token"])
    assert (claims["aud"], claims["scope"]) == (NOTES, "notes:read notes:write")
    assert tool.refresh(resource=BILLING).error == (400, "invalid_target")
    assert tool.refresh(resource=NOTES, scope="notes:write").ok()["scope"] == "notes:write"
    reapply('"notes:read", "notes:write"]', '"notes:read"]')
    assert claims_of(tool.refresh().ok()["access_token"])["scope"] == "notes:read"
    reapply(NOTES, f"{NOTES}2")
    assert tool.refresh().error == (400, "invalid_grant")


def test_a_resource_must_be_the_apps_unless_it_has_none(stack, tool, browser):
    for resource in (OTHERS, MANAGE, "demo", "https://nobody.example", [NOTES, BILLING]):
        assert tool.authorize(resource=resource).sent_back["error"] == "invalid_target"
    code = tool.code(browser, scope="notes:read users:read")
    assert tool.redeem(code, resource=NOTES).error == (400, "invalid_target")
    claims = claims_of(tool.redeem(code).ok()["access_token"])
    assert (claims["aud"], claims.get("scope")) == ("demo", None)
    assert Party(stack, "strict-web").authorize(resource=[NOTES, "x"]).config["mode"] == "authorize"


def test_no_token_opens_another_audience(stack, web, tool, partner, reports, browser):
    give_roles(stack, browser.session["userId"], ["staff"])
    everything = "openid notes:read users:read"
    tokens = {
        "app": tool.log_in(browser, scope=everything)["access_token"],
        "api": tool.log_in(browser, scope=everything, resource=NOTES)["access_token"],
        "id token": tool.tokens["id_token"],
        "partner": partner.get_in(browser, scope=everything)["access_token"],
        "partner's api": partner.get_in(browser, scope=everything, resource=NOTES)["access_token"],
        "machine's api": reports.machine_token(resource=NOTES).ok()["access_token"],
        "machine's billing": reports.machine_token(resource=BILLING).ok()["access_token"],
        "manage": reports.machine_token(resource=MANAGE).ok()["access_token"],
    }

    def authorizer(token):
        http = {"method": "GET", "sourceIp": "203.0.113.1"}
        event = {"version": "2.0", "rawPath": "/", "headers": {"authorization": f"Bearer {token}"}}
        event["requestContext"] = {"http": http, "domainName": "api.example"}
        event["stageVariables"] = {"saltgateApps": "demo"}
        return stack.invoke("authorizer", event)["isAuthorized"]

    def status(path, token):
        return send(stack, "GET", path, None, {"Authorization": f"Bearer {token}"}).status

    def opened_by(door):
        return {name for name, token in tokens.items() if door(token)}

    of_notes = {"api", "partner's api", "machine's api"}
    assert opened_by(lambda it: claims_of(it)["aud"] == "demo") == {"app"}
    assert opened_by(lambda it: claims_of(it)["aud"] == NOTES) == of_notes
    assert opened_by(lambda it: claims_of(it).get("roles")) == {"app", "api", "id token"}
    assert opened_by(lambda it: manage(stack, it, None) == 0) == {"manage"}
    assert opened_by(lambda it: web.userinfo(it).status != 401) == {"app", "partner"}
    assert opened_by(web.is_active) == {"app"}
    assert opened_by(tool.is_active) == {"app", *of_notes}
    assert opened_by(lambda it: web.is_active(it, resource=NOTES)) == of_notes
    for resource in (MANAGE, f"{BASE}/userinfo"):
        assert not opened_by(lambda it, aud=resource: reports.is_active(it, resource=aud))
    assert not opened_by(lambda it: Party(stack, "other-web").is_active(it, resource=NOTES))
    assert not opened_by(authorizer)
    assert not opened_by(lambda it: status("/me", it) != 401)
    assert opened_by(lambda it: status("/manage/users", it) == 200) == {"manage"}
    assert not web.is_active(browser.another(alg=None).logged_in().session["token"], resource=NOTES)
    told = web.introspect(tokens["partner's api"], resource=NOTES).ok()
    assert (told["aud"], told["scope"], "roles" in told) == (NOTES, "notes:read", False)


def test_manage_goes_by_todays_settings(stack, reports, reapply, clock):
    token = reports.machine_token(scope="users:read").ok()["access_token"]
    assert (manage(stack, token), manage(stack, token, "users:write")) == (0, 40008)
    reapply('"users:read"', '"users:write"')
    assert (manage(stack, token), manage(stack, token, "users:write")) == (40008, 40008)
    reapply("clients.reports", "clients.renamed")
    assert manage(stack, token) == 40003
    reapply("", "")
    assert manage(stack, token) == 40003
    token = reports.machine_token(scope="users:read").ok()["access_token"]
    clock.advance(600)
    assert manage(stack, token) == 40004


def test_a_bound_machine_token_needs_its_proof(stack):
    reply = Outsider(stack, "reports", Key()).machine_token(scope="users:read").ok()
    assert (reply["token_type"], manage(stack, reply["access_token"])) == ("DPoP", 30005)


def test_two_secrets_while_one_replaces_the_other(stack, reports, reapply):
    newer = Outsider(stack, "reports", secret=SECRET[::-1])
    reapply(REPORTS, REPORTS.replace('"SECRET"', '"SECOND"\nold_secret_env = "SECRET"'))
    old, new = (it.machine_token(resource=MANAGE).ok()["access_token"] for it in (reports, newer))
    assert (manage(stack, old), manage(stack, new)) == (0, 0)
    reapply(REPORTS, REPORTS.replace('secret_env = "SECRET"', "keep_secret = true"))
    assert reports.machine_token(resource=MANAGE).error == (401, "invalid_client")
    assert (manage(stack, old), manage(stack, new)) == (40003, 0)
    assert newer.revoke(new).error == (400, "unsupported_token_type")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (OTHERS, f"{NOTES}/", "is this API too"),
        (OTHERS, "demo", "must be a whole address"),
        (OTHERS, f"{OTHERS}#x", "no ? or #"),
        ("{ pay =", '{ "users:read" = "All", pay =', "built-in scope"),
        ('"pay", ', '"pays", ', "Did you mean pay"),
        ('scopes = ["notes:read"]', 'scopes = ["users:read"]', "needs grants"),
        ('["device_code", "refresh_token"]', '["client_credentials"]', "needs a secret"),
        (REPORTS, f"{REPORTS}\nthird_party = true", "third_party"),
    ],
)
def test_mistakes_in_the_settings(stack, old, new, words):
    with pytest.raises(SetupError) as refusal:
        stack.apply(SETTINGS.replace(old, new), ENVIRON)
    assert words in str(refusal.value)


def test_no_api_lies_under_the_issuer(stack, tool, reapply):
    reapply(BILLING, MANAGE)
    assert tool.authorize(resource=MANAGE).sent_back["error"] == "invalid_target"
    (mistake,) = apis.under_the_issuer(stack.apps(), BASE)
    assert "may not lie under" in mistake


def test_the_metadata_of_rfc_8414_also_under_a_base_path(stack, monkeypatch):
    name = "/.well-known/oauth-authorization-server"
    usual = send(stack, "GET", "/.well-known/openid-configuration").ok()
    assert send(stack, "GET", name).ok() == usual
    assert send(stack, "GET", f"{name}/auth/v1").status == 404
    monkeypatch.setattr(stack.services.parameters, "public_url", "https://id.example/auth/v1")
    assert send(stack, "GET", f"{name}/auth/v1").ok()["issuer"] == "https://id.example/auth/v1"
