"""Which keys the items are under, and moving them to the newest while requests go on."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from itertools import chain

from saltgate_auth.crypto.keys import sealing_key_of
from saltgate_auth.errors import Outage
from saltgate_auth.store.items import Item, unseal

from . import scans
from .errors import DOES_NOT_OPEN
from .target import Target

_OVERTAKEN = ("ConditionalCheckFailedException", "TransactionConflictException")


@dataclass
class Pass:
    """What one walk through the tables did with the items that were under an old key."""

    resealed: int = 0
    # A request wrote or deleted them in between. The next pass sees how it left them.
    overtaken: int = 0
    damaged: scans.Damaged = field(default_factory=scans.Damaged)


def count_by_key(target: Target) -> tuple[Counter[int], scans.Damaged]:
    """And the items that the secret's key of their number does not open."""
    counts: Counter[int] = Counter()
    keys, damaged = target.services.keys, scans.Damaged()
    held = keys.reload().sealing
    for table in target.services.tables.names:
        for item in chain.from_iterable(scans.sealed_items(target, table, "Counting")):
            key, number = scans.key_of(table, item), sealing_key_of(item["data"]["B"])
            counts[number] += 1
            try:
                if number in held:
                    unseal(keys, key, item)
            except Outage:
                damaged.add(key)
    return counts, damaged


def reseal_all(target: Target, number: int, doing: str) -> Pass:
    """Expired items too: a request opens one before it can know that it has expired."""
    result = Pass()
    with ThreadPoolExecutor(target.parallel_writes) as pool:
        for table in target.services.tables.names:
            with closing(scans.sealed_items(target, table, doing)) as pages:
                for page in pages:
                    old = [item for item in page if sealing_key_of(item["data"]["B"]) < number]
                    outcomes = pool.map(partial(_reseal, target, table), old)
                    for item, outcome in zip(old, outcomes, strict=True):
                        _count(result, table, item, outcome)
    return result


def _count(result: Pass, table: str, item: Item, failure: str | None) -> None:
    if failure is None:
        result.resealed += 1
    elif failure in _OVERTAKEN:
        result.overtaken += 1
    else:
        result.damaged.add(scans.key_of(table, item))


def _reseal(target: Target, table: str, item: Item) -> str | None:
    """None if it is done, and otherwise why not."""
    tables, key = target.services.tables, scans.key_of(table, item)
    old = item["data"]["B"]
    try:
        new = tables.keys.seal(unseal(tables.keys, key, item), key.place(item["format"]["N"]))
        # `rev` stays, as the content does: a request that has read the item can still write it.
        scans.patiently(
            target,
            tables.client.update_item,
            TableName=tables.names[table],
            Key=key.attributes(),
            UpdateExpression="SET #data = :new",
            ConditionExpression="#data = :old",
            ExpressionAttributeNames={"#data": "data"},
            ExpressionAttributeValues={":old": {"B": old}, ":new": {"B": new}},
        )
    except Outage as outage:
        if outage.cause not in (*_OVERTAKEN, DOES_NOT_OPEN):
            raise
        return outage.cause
    return None
