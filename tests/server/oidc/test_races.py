"""Parallel requests. Threads find what nobody thought of; `overtaken_by` fixes the worst order."""

from collections import Counter
from functools import partial

from tests.server.oidc.party import Party
from tests.server.oidc.roles import give_roles
from tests.server.test_races import at_once
from tests.support.hooks import overtaken_by

API = "https://api.example/notes"


def clients_of(browser):
    return [row for row in browser.with_token("sessions").ok()["sessions"] if row.get("clientId")]


def test_one_of_ten_uses_a_code_and_the_others_end_its_session(web, browser):
    answers = at_once([partial(web.redeem, web.code(browser))] * 10)
    assert Counter(answer.status for answer in answers) == {200: 1, 400: 9}
    assert clients_of(browser) == []


def test_ten_refreshes_agree_on_one_token(web, browser):
    answers = at_once([partial(web.refresh, web.log_in(browser)["refresh_token"])] * 10)
    (token,) = {answer.ok()["refresh_token"] for answer in answers}
    web.refresh(token).ok()


def test_one_of_ten_introspections_uses_a_proof(stack, web, browser):
    token = browser.session["token"]
    proof = Party(stack, key=browser.key).proof("GET", API, token)
    answers = at_once([partial(web.is_active, token, dpop=proof, htm="GET", htu=API)] * 10)
    assert Counter(answers) == {True: 1, False: 9}


def test_a_logout_overtakes_an_approval(stack, web, browser):
    with overtaken_by(stack, lambda: browser.with_token("logout").ok()):
        assert web.approve(browser).rc == 40003


def test_a_logout_overtakes_the_use_of_a_code(stack, web, browser):
    code = web.code(browser)
    with overtaken_by(stack, lambda: browser.with_token("logout").ok()):
        assert web.redeem(code).error == (400, "invalid_grant")


def test_the_removal_of_a_device_overtakes_the_use_of_its_code(stack, web, browser):
    web.log_in(browser)
    code, owner = web.code(browser), browser.another().logged_in()
    with overtaken_by(stack, lambda: owner.with_password("removeDevice", deviceId=browser.id).ok()):
        assert web.redeem(code).error == (400, "invalid_grant")
    assert clients_of(owner) == []


def test_a_role_taken_away_overtakes_the_use_of_a_code(stack, web, browser):
    give_roles(stack, browser.session["userId"], ["admin"])
    code = web.code(browser)
    with overtaken_by(stack, lambda: give_roles(stack, browser.session["userId"], [])):
        web.redeem(code).ok()
    assert web.identity["roles"] == []


def test_a_revocation_overtakes_a_refresh(stack, web, browser):
    web.log_in(browser)
    with overtaken_by(stack, lambda: web.revoke().ok()):
        assert web.refresh().error == (400, "invalid_grant")
    assert clients_of(browser) == []


def test_a_refresh_does_not_escape_a_revocation(stack, web, browser):
    token = web.log_in(browser)["refresh_token"]
    with overtaken_by(stack, lambda: web.refresh().ok()):
        web.revoke(token).ok()
    assert web.refresh().error == (400, "invalid_grant")
