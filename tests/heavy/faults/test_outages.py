"""Outages of one thing alone: the settings, the signing key, or a transaction's first try."""

import pytest

from saltgate_auth.store.apps import APPS_KEY
from tests.heavy.faults.failing_aws import (
    no_fault,
    still_in_progress,
    time_out_after,
    time_out_before,
)
from tests.support.wire import Account, Device, all_items
from tests.support.world import World


@pytest.mark.parametrize("damage", [{"data": {"B": bytes(64)}}, {"format": {"N": "99"}}])
def test_settings_that_do_not_open_are_an_outage_and_never_the_defaults(aws, damage):
    stack, world = aws.stack, World(aws.stack, "demo")
    stack.apply('[apps.demo]\nname = "Demo"')
    dynamodb, table = stack.client("dynamodb"), stack.tables["SaltsTable"]
    item = dynamodb.get_item(TableName=table, Key=APPS_KEY.attributes())["Item"]
    dynamodb.put_item(TableName=table, Item=item | damage)
    before, newcomer = all_items(stack), Device(stack, Account("mia"))
    with aws.following(no_fault):
        for act in (newcomer.register, world.stranger.login, world.laptop.me, world.laptop.refresh):
            assert act().rc == 20001
    assert all_items(stack) == before

    dynamodb.put_item(TableName=table, Item=item)
    with aws.following(no_fault):
        world.laptop.me().ok()


def test_without_kms_only_a_request_for_a_jwt_fails_and_it_loses_no_session(aws):
    world = World(aws.stack, "demo")
    browser = world.browser

    def kms_is_down(position, call):
        return time_out_before(call) if call.service == "kms" else call.happen()

    with aws.following(kms_is_down):
        body = {"refreshToken": browser.session["refreshToken"], "jwt": True}
        assert (browser.call("refresh", body).rc, world.laptop.login(jwt=True).rc) == (20001, 20001)
        aws.clock.advance(600)  # Past the grace for a replaced refresh token.
        assert (browser.me().rc, browser.refresh().rc, world.stranger.login().rc) == (0, 0, 0)


def test_a_retry_that_meets_its_first_try_is_made_again(aws):
    faults, newcomer = [time_out_after, still_in_progress], Device(aws.stack, Account("mia"))
    World(aws.stack, "demo")

    def plan(position, call):
        return (
            faults.pop(0)(call) if faults and "TransactItems" in call.parameters else call.happen()
        )

    with aws.following(plan):
        newcomer.register().ok()
    assert not faults
    newcomer.logged_in()
