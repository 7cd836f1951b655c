"""What is POSTed until its server takes it, for a day.

A delivery lies sealed in Transient, with how it has fared. The queue carries only its name.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from .. import aws
from ..clock import Deadline
from ..constants import DAY, HOUR, MINUTE
from ..crypto.encoding import digest
from ..errors import Outage
from ..store import transient
from ..store.items import Item, Key, Record, new_stamp
from ..store.tables import Tables
from ..store.transaction import Transaction, transact

SORT_KEY = "delivery"
TRIED_FOR = DAY
# As long as a queue can keep a message.
KEPT_FOR = 14 * DAY
_PAUSES = (5, 30, 2 * MINUTE, 10 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 4 * HOUR, 6 * HOUR)
_AT_ONCE = 10  # the most that SendMessageBatch takes


class Delivery(Record, kw_only=True):
    # A key of `POSTS` in http/deliveries.py, which makes the request anew for each try.
    kind: str
    bundle_id: str
    # Its name in the app's settings, where its URL is looked up at each try.
    target: str
    message_id: str
    type: str
    body: str
    # Only the queue's message with this stamp counts, so sending it again starts no second series.
    stamp: str = ""
    since: int = 0
    tries: int = 0
    cause: str | None = None
    given_up: bool = False

    @property
    def key(self) -> "Key[Delivery]":
        return delivery_key(digest(f"{self.message_id} {self.group}"))

    @property
    def group(self) -> str:
        return digest(f"{self.kind} {self.bundle_id} {self.target}")

    @property
    def message(self) -> str:
        return f"{self.key.pk} {self.stamp}"

    @property
    def pause(self) -> int:
        return _PAUSES[min(self.tries, len(_PAUSES)) - 1]


def delivery_key(pk: str) -> Key[Delivery]:
    return Key(Delivery, transient.TABLE, pk, SORT_KEY)


def key_in(message: str) -> Key[Delivery]:
    return delivery_key(message.partition(" ")[0])


def named_by(tx: Transaction, message: str) -> Delivery | None:
    delivery = tx.get(key_in(message))
    return delivery if delivery and delivery.message == message else None


def start(tables: Tables, sqs: Any, queue: str, new: list[Delivery], deadline: Deadline) -> None:
    """After an outage, call it again with the same ones."""
    for first in range(0, len(new), _AT_ONCE):
        batch = new[first : first + _AT_ONCE]

        def store(tx: Transaction, batch: Iterable[Delivery] = batch) -> None:
            for one in batch:
                one.stamp, one.since, one.expires = new_stamp(), int(tx.now), int(tx.now) + KEPT_FOR
                one.tries, one.given_up = 0, False
                tx.put(one.key, one)

        transact(tables, store, deadline)
        # SQS serves groups fairly, so one endpoint's backlog does not hold up the others.
        entries = [
            {"Id": str(number), "MessageBody": one.message, "MessageGroupId": one.group}
            for number, one in enumerate(batch)
        ]
        reply = aws.call(sqs.send_message_batch, deadline, QueueUrl=queue, Entries=entries)
        if failed := reply.get("Failed"):
            raise Outage(f"SendMessageBatch:{failed[0].get('Code')}")


def stored(tables: Tables, next_deadline: Callable[[], Deadline]) -> Iterator[Delivery]:
    """All that wait, or were given up. It scans Transient."""
    after = None
    while True:
        found, after = page(tables, after, next_deadline())
        yield from found
        if not after:
            return


def page(
    tables: Tables, after: Item | None, deadline: Deadline
) -> tuple[list[Delivery], Item | None]:
    names, after = tables.partitions_with(transient.TABLE, SORT_KEY, after, deadline)
    found: list[Delivery] = []
    for first in range(0, len(names), 100):
        keys = [delivery_key(pk) for pk in names[first : first + 100]]

        def read(tx: Transaction, keys: list[Key[Delivery]] = keys) -> list[Delivery | None]:
            tx.load(*keys)
            return [tx.get(key) for key in keys]

        found += filter(None, transact(tables, read, deadline))
    return found, after
