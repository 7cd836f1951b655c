"""Whichever AWS call fails, and however, the reply is true and comes in time.

Each scenario's calls are found by running it once, so a new call is covered with no change here.
"""

from contextlib import ExitStack

import pytest

from saltgate_auth.errors import Replayed
from saltgate_local import template
from tests.heavy.faults.failing_aws import (
    Plan,
    brownout,
    conflict,
    naming,
    no_fault,
    time_out_and_land_later,
    time_out_before,
    try_every_fault,
)
from tests.scenarios import SCENARIOS
from tests.support.stage import Stage
from tests.support.world import World

TIME_LIMIT = template.load().document["Globals"]["Function"]["Timeout"]


class Rehearsal:
    """A scene that can be played again and again from the same moment."""

    def __init__(self, aws, scenario):
        self.aws, self.world = aws, World(aws.stack, scenario.apps[0])
        self.outages = {20001, 503, *scenario.outages}
        self.scene = scenario.make(self.world)
        self.snapshot = aws.take_snapshot()

    def play(self, plan):
        self.snapshot.restore()
        started = self.aws.clock.now()
        with self.aws.following(plan) as calls:
            answer = self.scene.send()
        assert self.aws.clock.now() - started < TIME_LIMIT
        return answer, calls

    def check(self, answer):
        scene = self.scene
        if answer.status == 503:
            assert answer.rc in self.outages
            assert self.snapshot.untouched() or scene.look() in (scene.before, scene.after)
        else:
            scene.check(answer)


@pytest.fixture
def rehearse(aws):
    with ExitStack() as opened:

        def start(name):
            rehearsal = Rehearsal(aws, SCENARIOS[name])
            opened.enter_context(rehearsal.world.mocks)
            return rehearsal

        yield start


@pytest.mark.parametrize("name", [name for name, one in SCENARIOS.items() if one.faults])
def test_every_fault_at_every_call(aws, rehearse, name):
    rehearsal = rehearse(name)
    request = rehearsal.scene.request
    assert rehearsal.scene.look() == rehearsal.scene.before
    answer, calls = rehearsal.play(no_fault)
    assert answer.rc == rehearsal.scene.rc
    rehearsal.check(answer)
    first_write = next((at for at, call in enumerate(calls) if call.writes), len(calls))

    def is_harmless(plan):
        """A passing fault is retried, and notices and tidying cannot spoil a finished change."""
        if rehearsal.scene.rc == Replayed.rc and plan.position >= first_write:
            return False  # After a time-out, a failed condition is no verdict.
        passes = not plan.lasting and (plan.fault is not conflict or plan.position == first_write)
        return passes or (plan.position > first_write and SCENARIOS[name].atomic)

    def play(plan):
        answer, made = rehearsal.play(plan)
        aws.land_late_writes()
        rehearsal.check(answer)
        if is_harmless(plan):
            assert answer.status != 503
        # A request that was given a verdict has spent its proofs, whatever it went through.
        if answer.status != 503 and "DPoP" in request.headers and plan.position == first_write:
            assert rehearsal.scene.send().rc != 0
        return made

    def is_shown_elsewhere(plan):
        """One piece of code retries all reads, and each retry costs this test a whole play."""
        is_early_read = plan.position < first_write - 1
        return (
            is_early_read and not plan.lasting and name not in ("me-me", "login-login_with_a_jwt")
        )

    try_every_fault(calls, play, skip=is_shown_elsewhere)

    for position in range(len(calls) + 1):
        with naming(f"every call is slow, and all from call {position} on time out"):
            answer, made = rehearsal.play(brownout(position))
            rehearsal.check(answer)
        if len(made) <= position:
            break


def test_the_faults_strike_every_service(aws):
    stage, services = Stage(aws.stack), set()
    for scenario in SCENARIOS.values():
        if scenario.faults and scenario.function in ("login", "send_code"):
            with stage.set(scenario) as scene, aws.following(no_fault) as calls:
                scene.send()
            services |= {call.service for call in calls}
    assert services == {"dynamodb", "kms", "secretsmanager", "ses", "sns"}


@pytest.mark.parametrize("app", ["demo", "demo-hmac"])
def test_while_guesses_cannot_be_counted_right_and_wrong_ones_look_alike(aws, app):
    world = World(aws.stack, app)

    def writes_fail(position, call):
        return time_out_before(call) if call.writes else call.happen()

    def answers(password):
        requests = [
            world.stranger.prepare_login(password),
            world.browser.prepare_login(password),
            world.with_password("deleteAccount", password),
        ]
        with aws.following(writes_fail):
            return [(answer.rc, answer.info) for answer in (one.send() for one in requests)]

    assert answers(world.account.password) == answers("wrong")
    assert [rc for rc, _ in answers("wrong")] == [40001, 40001, 20001]


NAMED = {name.partition("-")[2]: name for name in SCENARIOS}
LATE = ["login", "login_through_the_lock", "refresh", "refresh_as_bearer", "change_password"]
LATE += ["delete_account", "set_contact", "reset_password", "lock", "unlock", "remove_device"]
LATE += ["set_up_totp", "add_a_passkey", "login_with_a_passkey"]


@pytest.mark.parametrize("name", [NAMED[name] for name in LATE])
def test_a_write_that_lands_after_a_reset_undoes_none_of_it(aws, rehearse, name):
    rehearsal = rehearse(name)
    world, (_, calls) = rehearsal.world, rehearsal.play(no_fault)
    position, write = next((at, call) for at, call in enumerate(calls) if call.writes)
    answer, _ = rehearsal.play(Plan(position, write.operation, time_out_and_land_later, True))
    assert answer.status == 503

    owner = world.laptop.another()
    owner.reset_password("the last password", owner.ticket("reset")).ok()
    profile = owner.logged_in().me().ok()
    aws.land_late_writes()

    assert owner.me().ok() == profile
    assert world.password_works("the last password", device=owner)
    assert [len(owner.with_token(kind).ok()[kind]) for kind in ("sessions", "devices")] == [2, 1]
    for device in (world.laptop, world.phone, world.browser):
        assert (device.me().rc, device.refresh().rc) == (40003, 40003)


def test_a_refresh_that_lands_after_a_logout_does_not_bring_the_session_back(aws):
    browser = World(aws.stack, "demo").browser

    def writes_are_late(position, call):
        return time_out_and_land_later(call) if call.writes else call.happen()

    with aws.following(writes_are_late):
        assert browser.refresh().rc == 20001
    browser.with_token("logout").ok()
    aws.land_late_writes()
    assert (browser.me().rc, browser.refresh().rc) == (40003, 40003)
