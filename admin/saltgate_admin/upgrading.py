"""Giving older accounts their look-ups and directory entries, while requests go on."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial

from saltgate_auth.accounts import lookups, names
from saltgate_auth.errors import Outage
from saltgate_auth.profiles import records
from saltgate_auth.store import directory, rows
from saltgate_auth.store.items import Key, Record
from saltgate_auth.store.key_check import CHECK_KEY
from saltgate_auth.store.transaction import Transaction
from saltgate_auth.store.users import User, user_key

from . import scans
from .errors import DOES_NOT_OPEN
from .target import Target


class Progress(Record, kw_only=True):
    """It lies beside the look-ups, so that a restore takes it back with them."""

    # The last account key that an unfinished run has dealt with.
    after: str | None = None
    finished: bool = False
    # A run of 0.2.0 made no entries, so it is not gone on from.
    with_directory: bool = False


_PROGRESS_KEY = Key(Progress, "salts", "upgrade")


@dataclass
class Upgrade:
    resumed: bool
    upgraded: int = 0
    # The ids of accounts whose name, in its plain form, leads to another account.
    shadowed: list[str] = field(default_factory=list)
    damaged: scans.Damaged = field(default_factory=scans.Damaged)


def is_done(target: Target) -> bool:
    """Whether every account can be taken to have its look-ups."""

    def read(tx: Transaction) -> bool:
        tx.load(_PROGRESS_KEY, CHECK_KEY)
        if progress := tx.get(_PROGRESS_KEY):
            return progress.finished
        return bool((check := tx.get(CHECK_KEY)) and check.began_empty)

    return target.transact(read)


def upgrade(target: Target) -> Upgrade:
    earlier = target.transact(lambda tx: tx.get(_PROGRESS_KEY)) or Progress()
    earlier = earlier if earlier.with_directory else Progress()
    done = Upgrade(resumed=earlier.after is not None)
    with (
        ThreadPoolExecutor(target.parallel_writes) as pool,
        closing(scans.users(target, "Upgrading", done.damaged, after=earlier.after)) as pages,
    ):
        for page in pages:
            old = target.transact(partial(_old, page))
            outcomes = pool.map(partial(_upgrade, target), old)
            for (account_key, user), outcome in zip(old.items(), outcomes, strict=True):
                if outcome == "damaged":
                    done.damaged.add(user_key(account_key))
                done.upgraded += outcome in ("upgraded", "shadowed")
                done.shadowed += [user.user_id] * (outcome == "shadowed")
            if old and not done.damaged.count:  # A later run must meet the damaged ones again.
                _save(target, Progress(after=page[-1][0], with_directory=True))
    _save(target, Progress(finished=not done.damaged.count))
    if rows.TABLE in target.services.tables.names and not done.damaged.count:
        target.transact(lambda tx: tx.put(directory.COMPLETE_KEY, Record()))
    return done


def _old(page: list[tuple[str, User]], tx: Transaction) -> dict[str, User]:
    if rows.TABLE in tx.table_names:
        for first in range(0, len(page), 100):
            tx.load(*(directory.key_of(tx.keys, user) for _, user in page[first : first + 100]))
    return {key: user for key, user in page if not user.has_lookups or _is_missing(tx, user)}


def _is_missing(tx: Transaction, user: User) -> bool:
    return rows.TABLE in tx.table_names and not directory.is_entered(tx, user)


def _upgrade(target: Target, account_key: str) -> str:
    keys = target.services.keys

    def flow(tx: Transaction) -> str:
        user = tx.get(user_key(account_key))
        if user and (entering := _is_missing(tx, user)):
            tx.hold(user_key(account_key))
            directory.enter(tx, account_key, user)
            if profile := records.profile(tx, account_key, user):
                directory.enter_profile(tx, account_key, user, profile)
        if not (user and lookups.ensure(tx, keys, account_key, user)):
            return "upgraded" if user and entering else "overtaken"
        if names.plain_digest(keys, user.bundle_id, user.account) != account_key:
            holder = names.find(tx, keys, user.bundle_id, names.plain(user.account))
            if holder != account_key and tx.exists(user_key(holder)):
                return "shadowed"
        return "upgraded"

    try:
        return target.transact(flow)
    except Outage as outage:
        if outage.cause != DOES_NOT_OPEN:
            raise
        return "damaged"


def _save(target: Target, progress: Progress) -> None:
    target.transact(lambda tx: tx.put(_PROGRESS_KEY, progress))
