"""The check value, which shows whether the key secret is the one that the tables were made with.

Under another secret no account could be found, so passwords would look wrong and names free.
"""

from typing import Any

from ..clock import Deadline
from ..errors import Outage
from .items import Item, Key, Record, unseal
from .tables import Tables
from .transaction import Transaction, transact

_SAMPLE = 25


class CheckValue(Record, kw_only=True):
    digest: str
    # Whether the tables were empty when it was written, so that no account is older than look-ups.
    began_empty: bool = False
    # The same, but only from a release that keeps the directory.
    began_with_directory: bool = False


CHECK_KEY = Key(CheckValue, "salts", "check")


def verify(tx: Transaction, tables: Tables, deadline: Deadline) -> None:
    """Raises an Outage under the wrong secret. Under the right one, writes a missing value."""
    if _matches(tx, tables):
        return
    # The accounts have the last word: tables of format 1 have no value, and a restore may bring
    # accounts to a stack that has already written its own.
    opens = [
        _opens(tables, Key(Record, table, item["pk"]["S"]), item)
        for table in ("users", "salts")
        for item in tables.sample(table, _SAMPLE, deadline)
        if item["pk"]["S"] != CHECK_KEY.pk
    ]
    had_value = tx.exists(CHECK_KEY)
    if all(opens) and (opens or not had_value):
        value = CheckValue(digest=tables.keys.digest("check"), began_empty=not opens)
        value.began_with_directory = not opens
        transact(tables, lambda again: _write(again, tables, value, replacing=had_value), deadline)
    elif had_value or 2 * sum(opens) < len(opens):
        raise _wrong_secret()
    # Otherwise a few items are damaged. That stops no one else, but vouches for no secret.


def _write(tx: Transaction, tables: Tables, value: CheckValue, *, replacing: bool) -> None:
    if _matches(tx, tables):
        return
    if tx.exists(CHECK_KEY) and not replacing:
        raise _wrong_secret()
    tx.put(CHECK_KEY, value)


def _matches(tx: Transaction, tables: Tables) -> bool:
    tx.load(CHECK_KEY)
    try:
        value = tx.get(CHECK_KEY)
    except Outage:
        return False
    return value is not None and value.digest == tables.keys.digest("check")


def _opens(tables: Tables, key: Key[Any], item: Item) -> bool:
    try:
        unseal(tables.keys, key, item)
    except Outage:
        return False
    return True


def _wrong_secret() -> Outage:
    advice = "The stack's key secret does not open its tables. Its operator must put it back."
    return Outage("WrongKeySecret", advice)
