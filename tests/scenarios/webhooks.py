"""Webhooks on their way. tests/server/profiles/test_webhooks.py has their outages."""

from saltgate_auth.constants import DAY
from tests.support import notes_app as notes
from tests.support.invocations import Invocation
from tests.support.outside import Outside, answers
from tests.support.scenario import Scene, equals, has, rare, usual


def _sign_up(world, status=200):
    server = world.mocks.enter_context(Outside(answers(status=status)))
    notes.apply(world.stack, notes.webhook("crm", server))
    notes.member(world.stack)
    return server


def _queued(world):
    world.stack.deliver_events()
    reply = world.stack.client("sqs").receive_message(QueueUrl="DeliveryQueue")
    (message,) = reply["Messages"]
    world.stack.client("sqs").delete_message(
        QueueUrl="DeliveryQueue", ReceiptHandle=message["ReceiptHandle"]
    )
    record = {"messageId": "1", "receiptHandle": "1", "body": message["Body"]}
    return Invocation(world.stack, "deliveries", {"Records": [record]})


@rare("events")
def to_a_webhook(world):
    _sign_up(world)
    world.mocks.callback(_empty_the_queue, world.stack)
    return Scene(Invocation(world.stack, "events", {"resend": True}), check_data=has(after=None))


def _empty_the_queue(stack):
    """No snapshot rewinds it."""
    stack.webhooks.drain()


@usual("deliveries", faults=False)
def deliver(world):
    server = _sign_up(world)
    effects = [(lambda: bool(server.received), False, True)]
    return Scene(_queued(world), 0, effects, equals({"batchItemFailures": []}))


@rare("deliveries")
def try_again_later(world):
    _sign_up(world, 500)
    return Scene(_queued(world), check_data=has(batchItemFailures=[{"itemIdentifier": "1"}]))


@rare("deliveries")
def give_up(world):
    _sign_up(world, 500)
    request = _queued(world)
    world.clock.advance(DAY)
    return Scene(request, check_data=has(batchItemFailures=[]))
