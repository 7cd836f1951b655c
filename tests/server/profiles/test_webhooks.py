"""From a stored event, through the queue, to an endpoint."""

import itertools
import threading

import pytest

from saltgate_auth.constants import DAY, HOUR
from saltgate_auth.operator import webhooks
from tests.support.hooks import calls_made, timing_out
from tests.support.notes_app import Backend, apply, member, webhook
from tests.support.outside import MISBEHAVIOURS, answers


def deliver(stack):
    stack.deliver_events(search=True)
    stack.webhooks.drain()


def failed(stack):
    return webhooks.failed(Backend(stack.services), None, None)


def dead_letters(stack):
    stack.services.clock.advance(60)
    return stack.client("sqs").receive_message(QueueUrl="DeadLetterQueue")["Messages"]


def test_each_webhook_gets_the_events_that_it_asks_for(stack, server, phone):
    apply(stack, webhook("all", server), webhook("gone", server, ', events = ["account.deleted"]'))
    member(stack).with_password("deleteAccount").ok()
    stack.services.clock.advance(100)
    deliver(stack)
    deliver(stack)
    _, created, deleted = stack.events
    got = sorted((one.path, one.json["type"], one.json["data"]) for one in server.received)
    assert got == [
        ("/all", "account.created", created["detail"]),
        ("/all", "account.deleted", deleted["detail"]),
        ("/gone", "account.deleted", deleted["detail"]),
    ]
    for one in server.received:
        assert one.json["timestamp"] == "2027-01-15T08:00:00Z"
        assert one.headers["webhook-timestamp"] == "1800000100"
        assert one.headers["webhook-id"] == one.json["data"]["eventId"]


def test_an_app_with_no_webhook_costs_no_call_to_the_queue(stack, phone):
    with calls_made(stack, "sqs") as calls:
        deliver(stack)
    assert (len(stack.events), calls) == (1, [])


def test_it_is_tried_for_a_day_under_one_id_and_can_then_be_sent_again(stack, server, clock):
    apply(stack, webhook("crm", server))
    server.behaviour = MISBEHAVIOURS["fails"]
    member(stack)
    stack.deliver_events()
    for step in [5] * 40 + [300] * 24 + [HOUR] * 40:
        stack.webhooks.drain()
        clock.advance(step)
    times = [int(one.headers["webhook-timestamp"]) for one in server.received]
    pauses = [later - earlier for earlier, later in itertools.pairwise(times)]
    assert (pauses, pauses[0], len(times)) == (sorted(pauses), 5, 12)
    assert DAY <= sum(pauses) < DAY + 6 * HOUR
    assert [(one.tries, one.cause, one.given_up) for one in failed(stack)] == [
        (12, "Status500", True)
    ]
    assert len(dead_letters(stack)) == 1

    server.behaviour = answers(status=204)
    clock.advance(60)
    webhooks.resend(Backend(stack.services), failed(stack))
    deliver(stack)
    assert (len(server.received), failed(stack), dead_letters(stack)) == (13, [], [])
    assert len({(one.headers["webhook-id"], one.body) for one in server.received}) == 1


def test_a_bad_endpoint_loses_no_event_and_affects_no_other(stack, server, clock, impatient):
    names = {how.replace(" ", "-"): behaviour for how, behaviour in MISBEHAVIOURS.items()}
    apply(stack, *(webhook(name, server) for name in [*names, "good"]))
    server.at = {f"/{name}": behaviour for name, behaviour in names.items()}
    member(stack)
    deliver(stack)
    assert len(stack.events) == 1
    # Only the status counts, so a 200 with a bad body was taken.
    waiting = sorted(names.keys() - {"drips-body", "cut-short", "10-MB"})
    assert sorted(one.target for one in failed(stack)) == waiting
    server.at.clear()
    server.received.clear()
    clock.advance(5)
    deliver(stack)
    assert (sorted(one.path[1:] for one in server.received), failed(stack)) == (waiting, [])


def test_a_slow_endpoint_delays_no_other(stack, server):
    apply(stack, webhook("slow", server), webhook("quick", server))
    both_came, release = threading.Barrier(3), threading.Event()
    server.behaviour = lambda handler: (both_came.wait(10), release.wait(10), answers()(handler))
    member(stack)
    stack.deliver_events()
    thread = threading.Thread(target=stack.webhooks.drain)
    thread.start()
    both_came.wait(10)
    release.set()
    thread.join()
    assert failed(stack) == []


@pytest.mark.parametrize("service", ["sqs", "dynamodb"])
def test_an_outage_on_the_way_loses_nothing(stack, server, clock, service):
    apply(stack, webhook("crm", server))
    member(stack)
    with timing_out(stack, service, only=("SendMessageBatch", "PutItem", "TransactWriteItems")):
        assert not stack.deliver_events()
    stack.deliver_events(search=True)
    with timing_out(stack):
        stack.webhooks.drain()
    assert server.received == []
    clock.advance(60)
    deliver(stack)
    assert [one.json["type"] for one in server.received] == ["account.created"]


def test_sending_one_again_that_still_waits_starts_no_second_series(stack, server, clock):
    apply(stack, webhook("crm", server))
    server.behaviour = MISBEHAVIOURS["fails"]
    member(stack)
    deliver(stack)
    webhooks.resend(Backend(stack.services), failed(stack))
    clock.advance(5)
    deliver(stack)
    assert len(server.received) == 2
