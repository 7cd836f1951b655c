"""The Rows table: what belongs to an account or an organisation, under its owner's storage key.

A key may pass to a new owner, so a row names the one that it was made for, and counts for no other.
Write a row in a transaction that also writes or holds its owner, or it could outlast a deletion.
"""

from collections.abc import Iterator
from functools import partial
from typing import TypeVar

from ..clock import Deadline
from ..errors import Outage
from .items import Key, Record, to_record
from .tables import Tables
from .transaction import Transaction, transact

TABLE = "rows"

_DELETED_AT_ONCE = 25


class Row(Record, kw_only=True):
    # A userId or an orgId.
    owner_id: str

    @property
    def format(self) -> str:
        return "3"


R = TypeVar("R", bound=Row)


def row_key(shape: type[R], owner_key: str, sort_key: str) -> Key[R]:
    """It needs no id, so a row can be loaded in the same batch as its owner."""
    return Key(shape, TABLE, owner_key, sort_key)


def get(tx: Transaction, key: Key[R], owner_id: str) -> R | None:
    row = tx.get(key)
    return row if row and row.owner_id == owner_id else None


def starting_with(
    tables: Tables, prefix: Key[R], owner_id: str, deadline: Deadline
) -> Iterator[tuple[Key[R], R]]:
    """Those whose sort key starts with that of `prefix`, from the highest down, read as needed."""
    for items, _ in tables.pages(TABLE, prefix.pk, deadline, prefix.sk):
        for item in items:
            key = row_key(prefix.shape, prefix.pk, item["sk"]["S"])
            row = to_record(tables.keys, key, item, tables.clock.now())
            if row and row.owner_id == owner_id:
                yield key, row


def delete_all(tables: Tables, owner_key: str, owner_id: str, deadline: Deadline) -> None:
    """For an owner who is gone. Each goes only as it was read: a newcomer may be replacing it."""

    def delete(keys: list[Key[Row]], tx: Transaction) -> None:
        tx.load(*keys)
        for key in keys:
            try:
                if get(tx, key, owner_id):
                    tx.delete(key)
            except Outage as outage:
                if outage.cause != "ItemDoesNotOpen":  # Such a row could be anyone's, and stays.
                    raise

    if TABLE not in tables.names:
        return
    for items, _ in tables.pages(TABLE, owner_key, deadline):
        keys = [row_key(Row, owner_key, item["sk"]["S"]) for item in items]
        for start in range(0, len(keys), _DELETED_AT_ONCE):
            transact(tables, partial(delete, keys[start : start + _DELETED_AT_ONCE]), deadline)
