"""An entry is a row, named by its day and its content, so a repeat only adds to its count.

It is written in the transaction of what it tells, and without being read first.
"""

import time
from typing import Literal

import msgspec

from ..clock import Deadline
from ..constants import DAY, HISTORY_SECONDS
from ..store import rows
from ..store.items import Stored, to_record
from ..store.tables import Tables
from ..store.transaction import Transaction
from ..store.users import User

MakerType = Literal["user", "stranger", "staff", "client", "operator"]
Outcome = Literal["ok", "refused", "failed"]

_PREFIX = "history#"
_DAY_ENDS = len(f"{_PREFIX}20260101")
PAGE_ENTRIES = 100


class Maker(Stored):
    type: MakerType
    id: str | None = None
    name: str | None = None


class Entry(rows.Row, kw_only=True):
    owner_id: str = ""
    event: str
    by: Maker
    outcome: Outcome = "ok"
    reason: str | None = None
    method: str | None = None
    device: str | None = None
    client: str | None = None
    # Of the latest repeat.
    time: float = 0


class Page(msgspec.Struct):
    # Newest first, each with how often it happened.
    entries: list[tuple[Entry, int]]
    rest: str | None


def add(tx: Transaction, account_key: str, user: User | None, entry: Entry) -> None:
    """With no account it writes one that counts for nobody, so that the request takes as long."""
    if rows.TABLE not in tx.table_names:  # The operator's command may be newer than the stack.
        return
    entry.owner_id = user.user_id if user else ""
    day = time.strftime("%Y%m%d", time.gmtime(tx.now))
    content = tx.keys.digest("history", day, msgspec.json.encode(entry).decode())
    entry.time, entry.expires = tx.now, int(tx.now) + (HISTORY_SECONDS if user else DAY)
    key = rows.row_key(Entry, account_key, f"{_PREFIX}{day}#{content}")
    tx.upsert(key, entry, always=entry.outcome == "refused")


def page(
    tables: Tables, account_key: str, user: User, below: str | None, deadline: Deadline
) -> Page:
    high, now = below or f"{_PREFIX}~", tables.clock.now()
    items, rest = tables.between(rows.TABLE, account_key, _PREFIX, high, deadline, PAGE_ENTRIES)
    # The table has a day's entries in no order, so a page ends with a whole day if it can.
    if rest and (whole := [one for one in items if one["sk"]["S"] > f"{rest[:_DAY_ENDS]}~"]):
        items, rest = whole, f"{rest[:_DAY_ENDS]}~"
    found = []
    for item in items:
        key = rows.row_key(Entry, account_key, item["sk"]["S"])
        entry = to_record(tables.keys, key, item, now)
        if entry and entry.owner_id == user.user_id and key.sk != below:
            found.append((entry, int(item["tally"]["N"])))
    return Page(sorted(found, key=lambda one: one[0].time, reverse=True), rest)
