"""Read, decide, and write only if what was read still holds.

A flow reads and queues its writes here. They land together, each on condition that its item is
as it was read. If another request came first, the flow runs again from the top, so parallel
requests get the answers that serial ones would.
"""

import math
import secrets
from collections.abc import Callable
from typing import Any, TypeVar

from ..clock import Deadline
from ..constants import REQUEST_SECONDS
from ..errors import Refusal, WriteFailed
from .items import Item, Key, R, bare_item, to_item, to_record
from .tables import Action, Stale, Tables

T = TypeVar("T")

_MOST_RUNS = 50
_ABSENT = "attribute_not_exists(pk)"


class Transaction:
    """Writes marked `always`, and all conditions, apply even when the flow ends in a refusal."""

    def __init__(self, tables: Tables, deadline: Deadline, replayed: set[Key[Any]]) -> None:
        self.now = tables.clock.now()
        self.keys, self.table_names = tables.keys, tables.names
        self.replayed = replayed
        self._tables = tables
        self._deadline = deadline
        self._rev = secrets.token_hex(12)
        self._seen: dict[Key[Any], Item | None] = {}
        self._with_next: set[Key[Any]] = set()
        self.spent: set[Key[Any]] = set()
        self.tallied: set[Key[Any]] = set()
        self._always: dict[Key[Any], Action] = {}
        self._on_success: dict[Key[Any], Action] = {}

    def load(self, *keys: Key[Any] | None) -> None:
        """Fetch in one call what `get` would fetch one by one."""
        if missing := {key for key in keys if key and key not in self._seen}:
            missing |= self._with_next - self._seen.keys()
            self._seen |= self._tables.read(missing, self._deadline)

    def load_with_next(self, *keys: Key[Any]) -> None:
        """Add these to the next read, whatever that is for."""
        self._with_next.update(keys)

    def exists(self, key: Key[Any]) -> bool:
        """Whether there is an item, though it may be damaged or expired."""
        return self._item(key) is not None

    def get(self, key: Key[R]) -> R | None:
        item = self._item(key)
        return to_record(self._tables.keys, key, item, self.now) if item else None

    def put(self, key: Key[R], record: R, *, always: bool = False) -> None:
        item = to_item(self._tables.keys, key, record, self._rev)
        self._queue("Put", key, {"Item": item, **self._as_read(key)}, always)

    def upsert(self, key: Key[R], record: R, *, always: bool = False) -> None:
        """Write it whatever is there, and count the writes in the item's `tally`."""
        item = to_item(self.keys, key, record, self._rev)
        values = {name: value for name, value in item.items() if name not in ("pk", "sk")}
        each = ", ".join(f"#{name} = :{name}" for name in values)
        update = {
            "Key": key.attributes(),
            "UpdateExpression": f"SET {each} ADD tally :one",
            "ExpressionAttributeNames": {f"#{name}": name for name in values},
            "ExpressionAttributeValues": {":one": {"N": "1"}}
            | {f":{name}": value for name, value in values.items()},
        }
        self._queue("Update", key, update, always)

    def delete(self, key: Key[Any], *, always: bool = False) -> None:
        self._queue("Delete", key, {"Key": key.attributes(), **self._as_read(key)}, always)

    def hold(self, key: Key[Any]) -> None:
        """The answer rests on this item, though it does not change it."""
        self._item(key)
        self._check(key, self._as_read(key))

    def spend(self, key: Key[Any], until: float) -> None:
        """Use something up. If it was used before, the next run finds it in `replayed`."""
        if key not in self.replayed:
            self.spent.add(key)
            unused = _condition(f"{_ABSENT} OR expires <= :now", now=int(self.now))
            item = bare_item(key, self._rev, math.ceil(until))
            self._queue("Put", key, {"Item": item, **unused}, always=True)

    # A tally is a count that many requests share. It is added to in place, so that they need
    # not take turns, and its conditions ask only that it is still under the limit.

    def tally(self, key: Key[Any]) -> tuple[int, int]:
        """The count, and when it starts again from nothing."""
        item = self._item(key)
        if item is None or int(item["expires"]["N"]) <= self.now:
            return 0, 0
        return int(item["tally"]["N"]), int(item["expires"]["N"])

    def add_to_tally(self, key: Key[Any], limit: int, seconds: int) -> None:
        count, expires = self.tally(key)
        self.tallied.add(key)
        if count == 0:
            item = {**bare_item(key, self._rev, int(self.now) + seconds), "tally": {"N": "1"}}
            self._queue("Put", key, {"Item": item, **self._as_read(key)}, always=True)
            return
        room = "tally < :most AND expires = :expires AND rev <> :rev"
        update = {
            "Key": key.attributes(),
            "UpdateExpression": "SET tally = tally + :one, rev = :rev",
            **_condition(room, most=limit, expires=expires, rev=self._rev, one=1),
        }
        self._queue("Update", key, update, always=True)

    def hold_tally_under(self, key: Key[Any], limit: int) -> None:
        room = f"{_ABSENT} OR tally < :most OR expires <= :now"
        self._check(key, _condition(room, most=limit, now=int(self.now)))

    def has_writes(self, *, refused: bool) -> bool:
        return bool(self._always or (self._on_success and not refused))

    def drop_changes(self) -> None:
        """Leave only what a refusal would write."""
        self._on_success.clear()

    def commit(self, *, refused: bool) -> None:
        actions = self._always if refused else self._always | self._on_success
        if not actions:
            return
        try:
            self._tables.write(list(actions.values()), self._rev, self._deadline)
        except Stale as stale:
            keys = list(actions)
            self.replayed |= self.spent & {keys[position] for position in stale.failed}
            raise

    def _item(self, key: Key[Any]) -> Item | None:
        self.load(key)
        return self._seen[key]

    def _as_read(self, key: Key[Any]) -> dict[str, Any]:
        if key not in self._seen:
            return {}
        item = self._seen[key]
        return _condition("rev = :seen", seen=item["rev"]["S"]) if item else _condition(_ABSENT)

    def _check(self, key: Key[Any], condition: dict[str, Any]) -> None:
        if key not in self._always:
            self._queue("ConditionCheck", key, {"Key": key.attributes(), **condition}, always=True)

    def _queue(self, kind: str, key: Key[Any], action: dict[str, Any], always: bool) -> None:
        queue = self._always if always else self._on_success
        queue[key] = {kind: {"TableName": self._tables.names[key.table], **action}}


def transact(
    tables: Tables, flow: Callable[[Transaction], T], deadline: Deadline | None = None
) -> T:
    """Run `flow` until its writes land. It must have no other effects."""
    deadline = deadline or Deadline(tables.clock, REQUEST_SECONDS)
    replayed: set[Key[Any]] = set()
    for runs in range(1, _MOST_RUNS + 1):
        transaction = Transaction(tables, deadline, replayed)
        try:
            try:
                result = flow(transaction)
            except Refusal:
                transaction.commit(refused=True)
                raise
            transaction.commit(refused=False)
            return result
        except Stale:
            if not deadline.pause(runs):
                break
    raise WriteFailed("Contention")


def _condition(expression: str, **values: int | str) -> dict[str, Any]:
    # The old item is free, and shows whether a write that timed out had landed.
    condition: dict[str, Any] = {
        "ConditionExpression": expression,
        "ReturnValuesOnConditionCheckFailure": "ALL_OLD",
    }
    if values:
        condition["ExpressionAttributeValues"] = {
            f":{name}": {"S": value} if isinstance(value, str) else {"N": str(value)}
            for name, value in values.items()
        }
    return condition
