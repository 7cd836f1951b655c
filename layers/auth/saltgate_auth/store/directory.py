"""Each app's accounts in the order of their making, so that no list or search needs a scan.

An entry is only a hint: check the account that it leads to. The table shows when it was made, and
neither whose it is nor of which app.
"""

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import msgspec

from .. import spelling
from ..clock import Deadline
from ..constants import DAY
from ..crypto.keys import Keys
from ..errors import Outage
from . import rows
from .items import Key, Record, unseal
from .key_check import CHECK_KEY
from .tables import Tables
from .transaction import Transaction
from .users import User

# A partition takes 500 such writes a second. Each shard costs a list one more query.
_SHARDS = "0123"
# An account has one of each, so that either can be written without reading the other.
_ACCOUNT, _PROFILE = "account", "profile"
_FIRST, _LAST = "0", "~"
# `saltgate admin upgrade` leaves this once it has entered the accounts of earlier releases.
COMPLETE_KEY = Key(Record, "salts", "directory")


class Entry(rows.Row, kw_only=True):
    account_key: str
    # What a search looks at, folded.
    text: str
    no_password: bool = False


class Stretch(msgspec.Struct):
    # By position, newest first.
    entries: dict[str, Entry]
    # Where the next one begins, if there is more.
    rest: str | None


_decode = msgspec.json.Decoder(Entry).decode


def enter(tx: Transaction, account_key: str, user: User) -> None:
    """For a new account, name or contact. The caller writes or holds the account."""
    _put(tx, _ACCOUNT, account_key, user, account_text(user))


def enter_profile(
    tx: Transaction, account_key: str, user: User, profile: Mapping[str, Any]
) -> None:
    _put(tx, _PROFILE, account_key, user, profile_text(profile))


def remove(tx: Transaction, user: User) -> None:
    if rows.TABLE in tx.table_names:
        tx.delete(key_of(tx.keys, user))
        tx.delete(key_of(tx.keys, user, _PROFILE))


def discard_all_to(tables: Tables, bundle_id: str, account_key: str, deadline: Deadline) -> None:
    """For an account that does not open, whose position is unknown. It reads every entry."""
    for kind, shard in itertools.product((_ACCOUNT, _PROFILE), _SHARDS):
        pk = _partition(tables.keys, bundle_id, kind, shard)
        for items, _ in tables.pages(rows.TABLE, pk, deadline):
            found = _opened(tables.keys, pk, items).items()
            keys = [
                rows.row_key(Entry, pk, at) for at, to in found if to.account_key == account_key
            ]
            tables.discard(keys, deadline)


def key_of(keys: Keys, user: User, kind: str = _ACCOUNT) -> Key[Entry]:
    unique = keys.digest("directory position", user.user_id)[:12]
    shard = _SHARDS[int(unique, 16) % len(_SHARDS)]
    position = f"{_time(user.created_at)}{user.created_ms:03d}{unique}"
    return rows.row_key(Entry, _partition(keys, user.bundle_id, kind, shard), position)


def account_text(user: User) -> str:
    return f"{spelling.fold(user.account)}\n{spelling.fold(user.contact or '')}"


def profile_text(profile: Mapping[str, Any]) -> str:
    name, given, family = (profile.get(one, "") for one in ("name", "givenName", "familyName"))
    return f"{spelling.fold(name)}\n{spelling.fold(f'{given} {family}')}"


def is_complete(tx: Transaction) -> bool:
    tx.load(COMPLETE_KEY, CHECK_KEY)
    check = tx.get(CHECK_KEY)
    return tx.exists(COMPLETE_KEY) or bool(check and check.began_with_directory)


def stretch(
    tables: Tables, bundle_id: str, below: str | None, most: int, deadline: Deadline
) -> Stretch:
    """All from `below` down to some position: at least `most`, unless they are the last."""
    found: dict[str, Entry] = {}
    ends = []
    for shard in _SHARDS:
        pk = _partition(tables.keys, bundle_id, _ACCOUNT, shard)
        items, last = tables.between(rows.TABLE, pk, _FIRST, below or _LAST, deadline, most + 1)
        found |= _opened(tables.keys, pk, items)
        ends += [last] if last else []
    # Below the highest end, one shard has not been read.
    rest = max(ends, default=None)
    known = (position for position in found if position != below and position >= (rest or ""))
    return Stretch({position: found[position] for position in sorted(known, reverse=True)}, rest)


def profile_texts(
    tables: Tables, bundle_id: str, of: Stretch, deadline: Deadline
) -> dict[str, str]:
    found: dict[str, str] = {}
    for shard in _SHARDS if of.entries else ():
        pk = _partition(tables.keys, bundle_id, _PROFILE, shard)
        high: str | None = max(of.entries)
        while high:
            items, high = tables.between(rows.TABLE, pk, min(of.entries), high, deadline)
            found |= {at: entry.text for at, entry in _opened(tables.keys, pk, items).items()}
    return found


def counts(
    tables: Tables, bundle_id: str, since: int, deadline: Deadline
) -> Iterator[Counter[int | None]]:
    """Page by page: how many were made on each day from `since`, and under None before it."""
    partitions = [_partition(tables.keys, bundle_id, _ACCOUNT, shard) for shard in _SHARDS]
    for pk in partitions:
        for positions in tables.sort_keys(rows.TABLE, pk, _time(since), _LAST, deadline):
            yield Counter(int(position[:10]) // DAY for position in positions)
    for pk in partitions:
        for count in tables.count(rows.TABLE, pk, _FIRST, _time(since), deadline):
            yield Counter({None: count})


def is_entered(tx: Transaction, user: User) -> bool:
    try:
        return tx.get(key_of(tx.keys, user)) is not None
    except Outage as outage:
        if outage.cause != "ItemDoesNotOpen":
            raise
        return False


def _put(tx: Transaction, kind: str, account_key: str, user: User, text: str) -> None:
    entry = Entry(owner_id=user.user_id, account_key=account_key, text=text)
    entry.no_password = not user.has_password
    if rows.TABLE in tx.table_names:  # The operator's command may be newer than the stack.
        tx.upsert(key_of(tx.keys, user, kind), entry)


def _opened(keys: Keys, pk: str, items: list[Any]) -> dict[str, Entry]:
    """Without `to_record`, which doubles the work and serves only what is written back."""
    places = ((item["sk"]["S"], item) for item in items)
    return {at: _decode(unseal(keys, rows.row_key(Entry, pk, at), item)) for at, item in places}


def _partition(keys: Keys, bundle_id: str, kind: str, shard: str) -> str:
    return f"directory#{keys.digest('directory', bundle_id, kind, shard)}"


def _time(seconds: int) -> str:
    return f"{min(max(seconds, 0), 10**10 - 1):010d}"
