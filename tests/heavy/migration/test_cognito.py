"""Accounts from Cognito, against a pool that has the real one's traps."""

import json

import pytest

from tests.migration.exports import cognito_user
from tests.migration.hashes import PASSWORD
from tests.migration.moving import migrate
from tests.migration.pool import challenge, refusal, tokens


@pytest.fixture
def ann(site, pool):
    site.load(json.dumps({"Users": [cognito_user("ann")]})).ok()
    return site.device()


def test_the_pool_is_asked_once_for_each_guess_and_unsigned(site, ann, pool):
    assert [migrate(ann, "wrong").rc for _ in range(4)] == [30001] * 4
    migrate(ann, PASSWORD).ok()
    assert ann.logged_in().me().ok()["userId"] == "sub-ann"
    assert [request["AuthFlow"] for _, request in pool.asked] == ["USER_PASSWORD_AUTH"] * 5
    assert not any("Authorization" in headers for headers, _ in pool.asked)
    assert site.users()["ann"].old_hash is None


def test_the_pool_gets_no_guess_beyond_our_limit(ann, pool):
    assert [migrate(ann, "wrong").rc for _ in range(5)] == [30001] * 5
    assert migrate(ann, PASSWORD).rc == 30004
    assert len(pool.asked) == 5


def test_answers_that_prove_no_password(site, ann, pool, clock):
    for answer, rc in [
        (refusal("UserNotConfirmedException"), 30001),
        (refusal("PasswordResetRequiredException"), 30001),
        (refusal("UserNotFoundException"), 30001),
        (refusal("NotAuthorizedException", "User is disabled."), 30001),
        (refusal("NotAuthorizedException", "Password attempts exceeded"), 30004),
        (challenge("NEW_PASSWORD_REQUIRED"), 30001),
        (tokens("someone who took the name since"), 30001),
    ]:
        pool.always = answer
        assert migrate(ann, PASSWORD).rc == rc, answer
        clock.advance(60)
    assert len(pool.asked) == 7
    assert site.users()["ann"].old_hash


def test_the_pools_outage_is_an_outage_and_no_guess(ann, pool):
    outages = [
        refusal("InternalErrorException", status=500),
        refusal("TooManyRequestsException"),
        refusal("ResourceNotFoundException"),
        refusal("InvalidParameterException", "USER_PASSWORD_AUTH flow not enabled"),
        refusal("NotAuthorizedException", "Client x has a secret but SECRET_HASH was not received"),
        refusal("NotAuthorizedException", "Client x has a secret but secret was not received"),
        challenge("CUSTOM_CHALLENGE"),
        (200, {}),
        (0, None),
    ]
    for pool.always in outages:
        assert migrate(ann, PASSWORD).rc == 20001, pool.always
    assert len(pool.asked) == len(outages)
    pool.always = None
    migrate(ann, PASSWORD).ok()


def test_a_fault_in_our_settings_is_no_wrong_password(site, ann):
    settings = (
        site.admin("settings").ok().out.replace("keep_secret = true", 'secret_env = "SECRET"')
    )
    site.apply(settings, secret="another")
    assert migrate(ann, PASSWORD).rc == 20001
    site.apply("[apps.demo]\nmigration = true")
    assert migrate(ann, PASSWORD).rc == 20001


def test_a_demand_for_a_second_factor_turns_the_lock_on(site, ann, pool):
    pool.if_right = challenge("SOFTWARE_TOKEN_MFA")
    assert migrate(ann, "wrong").rc == 30001
    assert not site.users()["ann"].locked
    answer = migrate(ann, PASSWORD)
    assert (answer.rc, answer.data) == (40002, {"methods": ["code"]})
    assert (site.users()["ann"].verifier, ann.get_salt().rc) == ("", 40002)
    ticket = ann.ticket("device")
    assert migrate(ann, "wrong", ticket=ticket).rc == 30001
    migrate(ann, PASSWORD, ticket=ticket).ok()
    ann.login(ticket=ticket).ok()
    assert ann.another().login().rc == 40002


def test_an_account_that_is_deleted_while_the_pool_answers_stays_deleted(site, ann, pool):
    pool.meanwhile = lambda: site.admin("delete", "ann", "--app", "demo", "--yes").ok()
    assert (migrate(ann, PASSWORD).rc, site.users()) == (30001, {})


def test_a_reset_while_the_pool_answers_wins(ann, pool):
    owner = ann.another()
    ticket = owner.ticket("reset")
    pool.meanwhile = lambda: owner.reset_password("the owner's", ticket).ok()
    assert migrate(ann, PASSWORD).rc == 30001
    owner.login().ok()


def test_what_a_listing_becomes(site):
    made_up = "0f8fad5b-d9cb-469f-a165-70867728950e"
    pages = [
        {"Users": [cognito_user("ann", username=made_up)], "PaginationToken": "next"},
        {"Users": [cognito_user("bob", "FORCE_CHANGE_PASSWORD", Enabled=False)]},
    ]
    site.load("\n".join(map(json.dumps, pages))).ok()
    ann, bob = (site.users()[name] for name in ("ann@example.com", "bob"))
    assert (ann.old_hash["username"], ann.disabled) == (made_up, False)
    assert (bob.old_hash, bob.disabled) == (None, True)


def test_an_outage_takes_back_no_earlier_guess(ann, pool):
    assert [migrate(ann, "wrong").rc for _ in range(4)] == [30001] * 4
    pool.always = refusal("InternalErrorException", status=500)
    assert migrate(ann, "wrong").rc == 20001
    pool.always = None
    assert [migrate(ann, "wrong").rc for _ in range(2)] == [30001, 30004]


def test_a_disabled_account_is_told_so_and_not_changed(site, pool):
    site.load(json.dumps(cognito_user("ann", Enabled=False))).ok()
    before = site.users()
    for pool.if_right in (None, challenge("SMS_MFA")):
        assert migrate(site.device(), PASSWORD).rc == 40007
    assert site.users() == before
