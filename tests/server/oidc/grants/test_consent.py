from saltgate_auth.accounts import consents
from tests.server.oidc.outsiders import NOTES, Outsider, claims_of
from tests.server.oidc.party import SECRET
from tests.support import notes_app
from tests.support.wire import BASE

READ = {"resource": NOTES, "scope": "openid notes:read"}
ASKS = {"reason": "consent"}


def listed(browser):
    return browser.with_token("consents").ok()["consents"]


def test_it_is_asked_for_once_and_again_for_more(partner, tool, browser, newcomer, clock):
    assert "consent" not in tool.authorize().config
    assert partner.authorize(**READ).config["consent"] == {
        "clientName": "A partner",
        "unlisted": False,
        "returnsTo": "app.example",
        "local": False,
        "resource": NOTES,
        "scopes": [{"scope": "openid"}, {"scope": "notes:read", "text": "Read notes"}],
    }
    assert partner.approve(browser, **READ).data == ASKS
    partner.get_in(browser, **READ)
    assert "roles" not in partner.identity
    partner.log_in(browser, resource=NOTES, scope="notes:read")
    assert partner.approve(newcomer(), **READ).data == ASKS
    for more in ({"scope": "notes:write"}, {"resource": None}, {"prompt": "consent"}):
        assert partner.approve(browser, **READ | more).data == ASKS
    assert partner.refresh(scope="notes:write").error == (400, "invalid_scope")
    partner.agree(browser, resource=NOTES, scope="notes:write").ok()
    partner.refresh().ok()

    (one,) = listed(browser)
    assert (one["clientName"], one["resources"]) == ("A partner", [NOTES])
    assert [it.get("text") for it in one["scopes"]] == [None, "Read notes", "Write"]
    assert browser.with_token("myData").ok()["consents"] == [one]


def test_withdrawing_ends_that_clients_sessions_and_codes_for_good(
    partner, tool, browser, newcomer
):
    tool.log_in(browser)
    partner.get_in(browser)
    assert partner.userinfo().ok() == {"sub": browser.session["userId"]}
    code, (one,) = partner.code(browser), listed(browser)
    named = {"consentId": one["consentId"]}
    assert newcomer().with_token("removeConsent", named).rc == 40006
    browser.with_token("removeConsent", named).ok()
    assert "removeConsent" in [it["event"] for it in browser.with_token("myData").ok()["history"]]
    assert (listed(browser), partner.approve(browser).data) == ([], ASKS)
    partner.agree(browser).ok()
    assert partner.userinfo().status == 401
    assert partner.refresh().error == partner.redeem(code).error == (400, "invalid_grant")
    tool.refresh().ok()


def test_an_intruders_consent_does_not_speak_for_the_owner(partner, browser):
    intruder = browser.another().logged_in()
    partner.get_in(intruder)
    partner.approve(browser).ok()
    (other,) = (it for it in browser.with_token("devices").ok()["devices"] if not it["current"])
    browser.with_password("removeDevice", deviceId=other["deviceId"]).ok()
    assert partner.approve(browser).data == ASKS
    partner.agree(browser).ok()
    browser.change_password("another long password").ok()
    assert partner.approve(browser).data == ASKS


def test_a_third_party_gets_no_custom_claims_and_may_not_introspect(stack, tool, browser, reapply):
    heading = "[apps.demo.clients.partner]"
    reapply(
        heading, f'[apps.demo.claims]\nplan = "metadata.plan"\n{heading}\nsecret_env = "SECRET"'
    )
    notes_app.merge_metadata(browser, {"plan": "pro"})
    assert claims_of(tool.log_in(browser, **READ)["access_token"])["plan"] == "pro"
    partner = Outsider(stack, "partner", secret=SECRET)
    token = partner.get_in(browser)["access_token"]
    assert "plan" not in claims_of(token) | partner.identity | partner.userinfo().ok()
    assert partner.introspect(token).error == (401, "invalid_client")


def test_a_client_that_becomes_a_third_party_loses_what_it_had(tool, browser, reapply):
    tool.log_in(browser)
    reapply("[apps.demo.clients.tool]", "[apps.demo.clients.tool]\nthird_party = true")
    assert tool.refresh().error == (400, "invalid_grant")
    assert claims_of(tool.get_in(browser)["access_token"])["aud"] == f"{BASE}/userinfo"


def test_an_account_has_room_for_so_many(stack, partner, browser, monkeypatch):
    monkeypatch.setattr(consents, "MOST", 1)
    partner.agree(browser).ok()
    partner.agree(browser, **READ).ok()
    assert Outsider.registered(stack).agree(browser, **READ).data == {"reason": "tooManyConsents"}
