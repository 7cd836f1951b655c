"""Storing the accounts: several in a transaction, and several transactions at once."""

import os
import threading
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

from saltgate_auth import spelling
from saltgate_auth.accounts import lifecycle, lookups, names
from saltgate_auth.errors import Outage
from saltgate_auth.store.items import Key
from saltgate_auth.store.lookups import id_key, plain_name_key
from saltgate_auth.store.transaction import Transaction, transact
from saltgate_auth.store.users import user_key

from ..errors import DOES_NOT_OPEN, Unavailable, from_outage
from ..target import Target
from . import passwords
from .arrivals import Arrival
from .problems import ID_TAKEN, NAME_TAKEN, BadRow, Place

# DynamoDB's limit, for a read and for a transaction.
_MOST_ITEMS = 100
_MOST_ROWS = 16
# An on-demand table throttles a sudden load for a while.
_PAUSE_SECONDS = (1, 2, 4, 8, 15, 30)


@dataclass
class Row:
    place: Place
    name: str
    # It becomes a BadRow if the tables refuse it.
    arrival: Arrival | BadRow
    notes: list[str] = field(default_factory=list)
    was_there: bool = False


@dataclass
class _Batch:
    rows: list[Row] = field(default_factory=list)
    reads: set[Key[Any]] = field(default_factory=set)
    writes: int = 0


class Store:
    def __init__(self, target: Target, *, dry_run: bool) -> None:
        self._target, self._dry_run, self._keys = target, dry_run, target.services.keys
        self._cores = os.cpu_count() or 1
        self._hashing = threading.Semaphore(self._cores)
        self._writing = threading.Semaphore(target.parallel_writes)
        self._stopped = threading.Event()

    def all(self, rows: Iterable[Row]) -> Generator[Row, None, None]:
        """Each row again, once it is stored or refused. It reads only a little ahead."""
        threads = self._cores + self._target.parallel_writes
        under_way: deque[Future[list[Row]]] = deque()
        with ThreadPoolExecutor(threads) as pool:
            try:
                for batch in self._batches(rows):
                    under_way.append(pool.submit(self._store, batch))
                    while under_way and (len(under_way) > 2 * threads or under_way[0].done()):
                        yield from under_way.popleft().result()
                while under_way:
                    yield from under_way.popleft().result()
            finally:
                self._stopped.set()
                pool.shutdown(cancel_futures=True)

    def _batches(self, rows: Iterable[Row]) -> Iterator[_Batch]:
        batch = _Batch()
        for row in rows:
            reads, writes = self._items_of(row.arrival)
            size = max(len(batch.reads) + len(reads), batch.writes + writes)
            # A transaction does not see its own writes, so two rows in it may share no look-up.
            if len(batch.rows) == _MOST_ROWS or size > _MOST_ITEMS or reads & batch.reads:
                yield batch
                batch = _Batch()
            batch.rows.append(row)
            batch.reads |= reads
            batch.writes += writes
        if batch.rows:
            yield batch

    def _items_of(self, arrival: Arrival | BadRow) -> tuple[set[Key[Any]], int]:
        """What storing it reads, and how many items it writes."""
        if isinstance(arrival, BadRow):
            return set(), 0
        user = arrival.user
        plain = names.plain_digest(self._keys, user.bundle_id, user.account)
        folded = names.name_digest(self._keys, user.bundle_id, spelling.fold(user.account))
        leads = lookups.keys_of(self._keys, plain, user)
        # Beside its look-ups: the account, its salt, its event and the claim on its name.
        return {user_key(plain), user_key(folded), plain_name_key(plain), *leads}, len(leads) + 4

    def _store(self, batch: _Batch) -> list[Row]:
        arrivals = [row.arrival for row in batch.rows if isinstance(row.arrival, Arrival)]
        is_slow = any(one.old_hash and one.old_hash.is_fast for one in arrivals)
        if self._dry_run or is_slow:
            self._transact(batch, write=False)
        if not self._dry_run:
            for row in batch.rows:
                if isinstance(row.arrival, Arrival) and not row.was_there:
                    self._set_old_hash(row.arrival)
            self._transact(batch, write=True)
        return batch.rows

    def _set_old_hash(self, arrival: Arrival) -> None:
        if (old := arrival.old_hash) and not self._stopped.is_set():
            if old.is_fast:
                with self._hashing:
                    old = passwords.wrapped(old)
            arrival.user.old_hash = old.stored()

    def _transact(self, batch: _Batch, *, write: bool) -> None:
        rows = [row for row in batch.rows if isinstance(row.arrival, Arrival) and not row.was_there]

        def flow(tx: Transaction) -> list[bool | BadRow]:
            tx.load(*batch.reads)
            return [self._create(tx, row.arrival, write=write) for row in rows]

        pauses = iter(_PAUSE_SECONDS)
        while rows and not self._stopped.is_set():
            try:
                with self._writing:
                    results = transact(self._target.services.tables, flow, self._target.deadline())
            except Outage as outage:
                pause = next(pauses, None)
                if pause is None or not isinstance(from_outage(outage), Unavailable):
                    raise
                self._target.services.clock.sleep(pause)
                continue
            for row, result in zip(rows, results, strict=True):
                row.arrival = result if isinstance(result, BadRow) else row.arrival
                row.was_there = result is False
            return

    def _create(self, tx: Transaction, arrival: Arrival | BadRow, *, write: bool) -> bool | BadRow:
        """True for a new account, and False for one that an earlier run brought in."""
        if isinstance(arrival, BadRow):
            return arrival
        user, keys = arrival.user, self._keys
        try:
            account_key = names.find(tx, keys, user.bundle_id, spelling.fold(user.account))
            if present := tx.get(user_key(account_key)):
                if present.user_id == user.user_id:
                    return False
                return BadRow(NAME_TAKEN)
            if tx.exists(id_key(keys, user.user_id)):
                if lookups.by_user_id(tx, keys, user.user_id):
                    return BadRow(ID_TAKEN)
                return BadRow("a deleted account had this id, which is never used again")
            for key in lookups.keys_of(keys, account_key, user):
                tx.get(key)  # A damaged one must show before any of this row's writes is queued.
        except Outage as outage:
            if outage.cause != DOES_NOT_OPEN:
                raise
            return BadRow("a stored item for its name, id or contact is damaged")
        if write:
            lifecycle.create(tx, keys, account_key, user, arrival.credential, imported=True)
        return True
