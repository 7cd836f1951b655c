"""Whichever AWS call fails under it, the Python client gets to where it meant to go."""

import hashlib
import json
from contextlib import ExitStack, suppress

import pytest

from tests.client.network import NOT_THE_CLIENTS
from tests.heavy.faults.failing_aws import LASTING, Plan, no_fault, time_out_before, try_every_fault
from tests.scenarios import TASKS
from tests.support.client_world import Joy


class SeenBefore(Exception):
    """The same reply, after the same writes: the client would only do the same again."""


class Strike:
    """A route's first request follows the plan, and the later ones find AWS well."""

    def __init__(self, aws, plan, seen):
        self._aws, self._plan, self._seen = aws, plan, seen
        self.calls = self.status = None

    def __call__(self, deliver):
        if self.status:
            self._aws.land_late_writes()  # At the worst time: after the client looked for them.
            return deliver()
        with self._aws.following(self._plan) as self.calls:
            reply = deliver()
        self.status = reply.status
        written = tuple(call.operation for call in self.calls if call.writes and call.happened)
        on_the_way = bool(self._aws.late_writes)
        outcome = (reply.status, json.loads(reply.body).get("rc"), written, on_the_way)
        if outcome in self._seen:
            raise SeenBefore
        self._seen.add(outcome)
        return reply


@pytest.fixture(autouse=True)
def quick_hash(monkeypatch):
    """The server cannot tell how a key was derived, and Argon2id would be most of the time."""

    def stretch(password, salt, cost):
        return hashlib.sha256(password + salt).digest()

    monkeypatch.setattr("saltgate.schemes.stretch", stretch)


@pytest.fixture
def mocks():
    with ExitStack() as opened:
        yield opened


@pytest.mark.parametrize("name", TASKS)
def test_every_fault_at_every_call(aws, mocks, name):
    route, scheme, prepare = TASKS[name]
    joy = Joy(aws, scheme, mocks)
    act = prepare(joy)
    snapshot, stored, seen = aws.take_snapshot(), dict(joy.storage), set()

    def play(plan):
        aws.late_writes.clear()
        snapshot.restore()
        joy.storage.clear()
        joy.storage.update(stored)
        joy.struck_route, joy.strike = route, Strike(aws, plan, seen)
        with suppress(SeenBefore):
            act()
        return joy.strike

    clean = play(no_fault)
    calls = list(clean.calls)

    def shows(position):
        plan = Plan(position, calls[position].operation, time_out_before, lasting=True)
        return play(plan).status != clean.status

    # Notices and tidying come last, and their failure never shows in a reply.
    while not shows(len(calls) - 1):
        calls.pop()
    # A fault that strikes once is either retried and unseen, or the same as a lasting one.
    try_every_fault(calls, lambda plan: play(plan).calls, [LASTING])


def test_the_tasks_reach_every_route(stack):
    """A warm /app calls nothing that could fail."""
    paths = {path for _, path in stack.routes} - NOT_THE_CLIENTS - {"/app"}
    assert paths <= {route.split()[1] for route, _, _ in TASKS.values()}
