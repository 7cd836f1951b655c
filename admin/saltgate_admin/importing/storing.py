"""Storing the accounts: several in a transaction, and several transactions at once."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, TypeVar

from msgspec.structs import replace

from saltgate_auth import spelling
from saltgate_auth.accounts import lifecycle, lookups, names
from saltgate_auth.errors import Outage
from saltgate_auth.migration import old_hashes
from saltgate_auth.migration.old_hashes import Wrap
from saltgate_auth.settings_cache import Apps
from saltgate_auth.store.items import Key
from saltgate_auth.store.lookups import id_key, plain_name_key
from saltgate_auth.store.rows import TABLE, delete_all
from saltgate_auth.store.transaction import Transaction, transact
from saltgate_auth.store.users import User, user_key

from ..errors import DOES_NOT_OPEN, Unavailable, from_outage
from ..target import Target
from . import links, mending, passwords
from .arrivals import Arrival, Mode
from .documents import Documents
from .mending import Outcome
from .problems import ID_TAKEN, LINKS_TAKEN, NAME_TAKEN, NAME_YIELDED, BadRow, Place

# DynamoDB's limit, for a read and for a transaction.
_MOST_ITEMS = 100
_MOST_ROWS = 16
# An on-demand table throttles a sudden load for a while.
_PAUSE_SECONDS = (1, 2, 4, 8, 15, 30)

T = TypeVar("T")
# With notes for the operator.
_Result = tuple[Outcome | BadRow, list[str]]


@dataclass
class Row:
    place: Place
    name: str
    # It becomes a BadRow if the tables refuse it.
    arrival: Arrival | BadRow
    notes: list[str] = field(default_factory=list)
    outcome: Outcome = Outcome.IMPORTED

    @property
    def is_new(self) -> bool:
        return isinstance(self.arrival, Arrival) and self.outcome is Outcome.IMPORTED


@dataclass
class _Batch:
    rows: list[Row] = field(default_factory=list)
    reads: set[Key[Any]] = field(default_factory=set)
    writes: int = 0


class Store:
    def __init__(self, target: Target, apps: Apps, mode: Mode, *, dry_run: bool) -> None:
        self._target, self._dry_run, self._keys = target, dry_run, target.services.keys
        self._apps, self._mode = apps, mode
        # Which look-ups a stored account has is not known beforehand, so two cannot share a write.
        self._most_rows = _MOST_ROWS if mode == "import" else 1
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
            if max(len(reads), writes) > _MOST_ITEMS:
                row.arrival = BadRow("its links, consents and contacts exceed one write")
                reads, writes = set(), 0
            size = max(len(batch.reads) + len(reads), batch.writes + writes)
            # A transaction does not see its own writes, so two rows in it may share no look-up.
            if len(batch.rows) == self._most_rows or size > _MOST_ITEMS or reads & batch.reads:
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
        rows = arrival.documents.writes
        if not user.account:
            leads = lookups.keys_of(self._keys, arrival.account_key, user)
            return {user_key(arrival.account_key), *leads}, len(leads) + 4 + rows
        plain = names.plain_digest(self._keys, user.bundle_id, user.account)
        folded = names.name_digest(self._keys, user.bundle_id, spelling.fold(user.account))
        leads = lookups.keys_of(self._keys, plain, user)
        # Beside its look-ups: the account, its salt, event and entry, and the claim on its name.
        writes = len(leads) + 5 + rows
        return {user_key(plain), user_key(folded), plain_name_key(plain), *leads}, writes

    def _store(self, batch: _Batch) -> list[Row]:
        rows = [(row, row.arrival) for row in batch.rows if isinstance(row.arrival, Arrival)]
        rows = [(row, arrival) for row, arrival in rows if row.outcome is Outcome.IMPORTED]
        if self._mode == "update":
            for _, arrival in rows:
                self._set_old_hash(arrival, self._wrap_of(arrival.user))
        elif not self._dry_run:
            # Wrapping is slow, and only worth it for an account that is new.
            if any(arrival.old_hash and arrival.old_hash.is_fast for _, arrival in rows):
                self._transact(batch, rows, write=False)
                rows = [(row, arrival) for row, arrival in rows if row.is_new]
            for _, arrival in rows:
                self._set_old_hash(arrival)
        self._transact(batch, rows, write=not self._dry_run)
        for row, arrival in rows:
            if row.outcome is Outcome.REMOVED and not self._dry_run:
                # Or the next import of this id would inherit them.
                tables, deadline = self._target.services.tables, self._target.deadline()
                delete_all(tables, arrival.account_key, arrival.user.user_id, deadline)
        return batch.rows

    def _wrap_of(self, user: User) -> Wrap | None:
        """That of the account's present hash. With it, the same hash is seen to be the same."""
        try:
            found = self._patiently(lambda tx: lookups.by_user_id(tx, self._keys, user.user_id))
        except Outage as outage:
            if outage.cause != DOES_NOT_OPEN:
                raise
            return None
        return old_hashes.load(found[1].old_hash).wrap if found and found[1].old_hash else None

    def _set_old_hash(self, arrival: Arrival, like: Wrap | None = None) -> None:
        if (old := arrival.old_hash) and not self._stopped.is_set():
            if old.is_fast:
                with self._hashing:
                    old = passwords.wrapped(old, like)
            arrival.user.old_hash = old.stored()

    def _transact(self, batch: _Batch, rows: list[tuple[Row, Arrival]], *, write: bool) -> None:
        def flow(tx: Transaction) -> list[_Result]:
            tx.load(*batch.reads)
            return [self._apply(tx, arrival, write=write) for _, arrival in rows]

        results = self._patiently(flow) if rows else None
        for (row, _), (outcome, notes) in zip(rows, results or [], strict=False):
            # A rehearsal's notes come again.
            row.notes += notes if write or self._dry_run or isinstance(outcome, BadRow) else []
            if isinstance(outcome, BadRow):
                row.arrival = outcome
            else:
                row.outcome = outcome

    def _patiently(self, flow: Callable[[Transaction], T]) -> T | None:
        """None once the import has stopped."""
        pauses = iter(_PAUSE_SECONDS)
        while not self._stopped.is_set():
            try:
                with self._writing:
                    return transact(self._target.services.tables, flow, self._target.deadline())
            except Outage as outage:
                pause = next(pauses, None)
                if pause is None or not isinstance(from_outage(outage), Unavailable):
                    raise
                self._target.services.clock.sleep(pause)
        return None

    def _apply(self, tx: Transaction, arrival: Arrival, *, write: bool) -> _Result:
        # A copy, since the flow may run again.
        user, keys, notes = replace(arrival.user), self._keys, list[str]()
        try:
            # Everything is read before any write is queued, so that damage leaves none behind.
            account_key, present = self._place_of(tx, arrival)
            for key in lookups.keys_of(keys, account_key, user):
                tx.get(key)
            found = lookups.by_user_id(tx, keys, user.user_id)
            if present and present.user_id == user.user_id:
                found = account_key, present
            for key in lookups.keys_of(keys, *found) if found and self._mode != "import" else ():
                tx.get(key)
            stored = self._documents_of(tx, found)
            if self._mode != "undo":
                user.links = links.unheld(tx, keys, user, notes)
        except Outage as outage:
            if outage.cause != DOES_NOT_OPEN:
                raise
            return BadRow("a stored item for its name, id, contact or link is damaged"), []
        if self._mode == "undo":
            arrival.account_key = found[0] if found else account_key
            return mending.undo(tx, keys, user, write=write), []
        if arrival.documents.writes and TABLE not in tx.table_names:
            return BadRow("the stack has no table for profiles yet. Deploy this release"), []
        app = self._apps[user.bundle_id]
        if found and mending.is_same(keys, found, arrival.user):
            if self._mode != "update":
                return Outcome.ALREADY_THERE, []
            mend = mending.Mend(tx, keys, app, found, stored, notes)
            return mend.update(user, arrival, write=write), notes
        if present and not found and arrival.yields_name and user.links:
            user.account, account_key, present = "", arrival.account_key, None
            notes.append(NAME_YIELDED)
        if present or found:
            return BadRow(NAME_TAKEN if present else ID_TAKEN), []
        if tombstone := tx.get(id_key(keys, user.user_id)):
            rule = ". --undo frees it" if tombstone.unclaimed else ", which is never used again"
            return BadRow(f"a deleted account had this id{rule}"), []
        if arrival.unfit or (arrival.needs_link and not user.links):
            return arrival.unfit or BadRow(LINKS_TAKEN), notes
        if write:
            arrival.documents.put(tx, app, account_key, user)
            lifecycle.create(tx, keys, account_key, user, arrival.credential, imported=True)
        arrival.stored = user
        return Outcome.IMPORTED, notes

    def _place_of(self, tx: Transaction, arrival: Arrival) -> tuple[str, User | None]:
        """Where a new account would go, and who has its name."""
        user, account_key = arrival.user, arrival.account_key
        if user.account:
            account_key = names.find(tx, self._keys, user.bundle_id, spelling.fold(user.account))
        return account_key, tx.get(user_key(account_key))

    def _documents_of(self, tx: Transaction, found: lookups.Found | None) -> Documents:
        if not (found and self._mode == "update" and TABLE in tx.table_names):
            return Documents()
        return Documents.stored(tx, *found)
