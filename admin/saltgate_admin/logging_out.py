"""Ending the sessions of every account of an app."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial

from saltgate_auth.errors import Outage
from saltgate_auth.store import listing
from saltgate_auth.store.transaction import Transaction
from saltgate_auth.store.users import user_key

from . import scans
from .target import Target


def end_all_sessions(target: Target, bundle_id: str) -> int:
    """How many accounts the app has."""
    accounts, untidy, damaged = 0, 0, scans.Damaged()
    with (
        ThreadPoolExecutor(target.parallel_writes) as pool,
        closing(scans.users(target, "Logging out", damaged)) as pages,
    ):
        for page in pages:
            account_keys = [
                account_key for account_key, user in page if user.bundle_id == bundle_id
            ]
            accounts += len(account_keys)
            untidy += list(pool.map(partial(_end_sessions, target), account_keys)).count(False)
    if untidy:
        target.warnings.append(f"The ended sessions of {untidy:,} accounts stay until they expire.")
    if damaged.count:
        target.warnings.append(f"{damaged} Their sessions would work again if they were mended.")
    return accounts


def _end_sessions(target: Target, account_key: str) -> bool:
    """Whether their items are gone too."""

    def flow(tx: Transaction) -> None:
        if user := tx.get(user_key(account_key)):
            user.end_sessions()
            tx.put(user_key(account_key), user)

    target.transact(flow)
    try:
        listing.tidy_sessions(target.services.tables, account_key, target.deadline())
    except Outage:
        return False
    return True
