"""Deleting an account, also one whose items no longer open."""

from contextlib import suppress

from saltgate_auth.accounts import lifecycle as shared
from saltgate_auth.delivery.wording import Kind
from saltgate_auth.errors import Outage
from saltgate_auth.settings.apps import App
from saltgate_auth.store import events, rows, tokens, transient
from saltgate_auth.store.lookups import id_key
from saltgate_auth.store.salts import salt_key
from saltgate_auth.store.transaction import Transaction
from saltgate_auth.store.users import User, user_key

from . import accounts, finding, scans
from .errors import DOES_NOT_OPEN, NoSuchAccount
from .finding import Account
from .target import AuditLog, Target


def delete(target: Target, account: Account, *, force: bool) -> None:
    def remove(tx: Transaction, user: User) -> User:
        try:
            shared.remove(tx, target.services.keys, account.account_key, user)
        except Outage as outage:
            if not (force and outage.cause == DOES_NOT_OPEN):
                raise
            _remove_items(tx, account.account_key, user)  # One of its look-ups is damaged.
        return user

    user = accounts.write(target, "adminDelete", account, remove)
    tables, key = target.services.tables, account.account_key
    accounts.afterwards(
        target,
        lambda: rows.delete_all(tables, key, user.user_id, target.deadline()),
        "Its rows stay in the table, where they count for no one",
    )
    accounts.tidy(target, account.account_key)
    accounts.tell(target, user, Kind.ACCOUNT_DELETED)


def damaged_key(target: Target, app: str, name: str | None, user_id: str | None) -> str | None:
    """Where the account lies, if its item does not open."""

    def read(tx: Transaction) -> str | None:
        account_keys = [] if name is None else [finding.account_key_of(target, tx, app, name)]
        for spelling in finding.spellings_of(user_id) if user_id else []:
            if lookup := tx.get(id_key(target.services.keys, spelling)):
                account_keys += lookup.account_keys
        return next(
            (account_key for account_key in account_keys if _is_damaged(tx, account_key)), None
        )

    return target.transact(read)


def delete_damaged(target: Target, account_key: str, app: str, user_id: str | None) -> None:
    """Its look-ups cannot be worked out, and stay. They are only hints, and lead nowhere."""
    stand_in = None
    if user_id:
        stand_in = shared.new_user(app, App(), "", 0)
        stand_in.user_id = user_id

    def check(tx: Transaction) -> None:
        if not _is_damaged(tx, account_key):
            raise NoSuchAccount("The damaged item was replaced just now, so nothing was deleted.")

    def remove(tx: Transaction) -> None:
        check(tx)
        _remove_items(tx, account_key, stand_in)

    with AuditLog(target).around("adminDelete", stand_in, bundleId=app, forced=True):
        target.transact(check)
        # First, while the name is still taken: afterwards these could be a newcomer's.
        for table in target.services.tables.names.keys() & {
            tokens.TABLE,
            transient.TABLE,
            rows.TABLE,
        }:
            scans.discard_all(target, table, account_key)
        target.transact(remove)
    if stand_in is None:
        target.warnings.append(
            "Its userId could not be read, so no account.deleted event was sent. "
            "Delete your app's own data for it yourself."
        )


def _remove_items(tx: Transaction, account_key: str, user: User | None) -> None:
    tx.delete(user_key(account_key))
    tx.delete(salt_key(account_key))
    if user:
        events.emit(tx, "account.deleted", user)


def _is_damaged(tx: Transaction, account_key: str) -> bool:
    tx.load(user_key(account_key))  # An outage of the table is no damage.
    with suppress(Outage):
        tx.get(user_key(account_key))
        return False
    return True
