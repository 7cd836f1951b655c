"""Sending account events. tests/local/test_event_delivery.py has its outages."""

from tests.support.invocations import Invocation
from tests.support.scenario import Scene, equals, has, rare, usual
from tests.support.wire import all_items


def _sent(world, event, expected):
    heard = len(world.stack.events)
    effects = [(lambda: len(world.stack.events) > heard, False, True)]
    return Scene(Invocation(world.stack, "events", event), 0, effects, expected)


@usual("events", faults=False)
def from_the_stream(world):
    items = all_items(world.stack)["TransientTable"]
    item = next(item for item in items if item["sk"] == {"S": "event"})
    change = {"Keys": {"pk": item["pk"], "sk": item["sk"]}, "SequenceNumber": "1"}
    record = {"eventName": "INSERT", "eventSource": "aws:dynamodb", "dynamodb": change}
    return _sent(world, {"Records": [record]}, equals({"batchItemFailures": []}))


@rare("events")
def resend(world):
    return _sent(world, {"resend": True}, has(after=None))
