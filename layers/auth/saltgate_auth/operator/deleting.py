"""Deleting an account, also one whose items no longer open."""

from contextlib import suppress

from ..accounts import lifecycle
from ..delivery.wording import Kind
from ..errors import NoSuchAccount, Outage
from ..settings.apps import App
from ..store import directory, events, listing, rows, tokens, transient
from ..store.lookups import id_key
from ..store.salts import salt_key
from ..store.transaction import Transaction
from ..store.users import User, user_key
from . import finding
from .actor import Account, Actor, Done, change


def delete(actor: Actor, account: Account, *, force: bool = False) -> Done:
    services, account_key = actor.services, account.account_key

    def remove(tx: Transaction, user: User) -> None:
        try:
            lifecycle.remove(tx, services.keys, account_key, user)
        except Outage as outage:
            if not (force and outage.cause == "ItemDoesNotOpen"):
                raise
            _remove_items(tx, account_key, user)  # One of its look-ups is damaged.
            directory.remove(tx, user)

    done = change(actor, "adminDelete", account, remove, put=False)
    done.tell(Kind.ACCOUNT_DELETED)
    with done.step("rows"):
        rows.delete_all(services.tables, account_key, account.user.user_id, actor.deadline())
    done.revoke_links()
    done.tidy()
    return done


def damaged_key(actor: Actor, bundle_id: str, name: str | None, user_id: str | None) -> str | None:
    """Where the account lies, if its item does not open."""

    def read(tx: Transaction) -> str | None:
        found = [] if name is None else [finding.account_key_of(actor, tx, bundle_id, name)]
        for spelling in finding.spellings_of(user_id) if user_id else []:
            if lookup := tx.get(id_key(actor.services.keys, spelling)):
                found += lookup.account_keys
        return next((account_key for account_key in found if _is_damaged(tx, account_key)), None)

    return actor.transact(read)


def delete_damaged(actor: Actor, account_key: str, bundle_id: str, user_id: str | None) -> None:
    """With no `user_id` there is no event. Its look-ups stay: they are hints, and lead nowhere."""
    tables, stand_in = actor.services.tables, None
    if user_id:
        stand_in = lifecycle.new_user(bundle_id, App(), "", 0)
        stand_in.user_id = user_id

    def check(tx: Transaction) -> None:
        if not _is_damaged(tx, account_key):
            advice = "The damaged item was replaced just now, so nothing was deleted."
            raise NoSuchAccount(advice, reason="mended")

    def remove(tx: Transaction) -> None:
        check(tx)
        _remove_items(tx, account_key, stand_in)

    with actor.open_audit().around("adminDelete", stand_in, bundleId=bundle_id, forced=True):
        actor.transact(check)
        # First, while the key is still taken: afterwards these could be a newcomer's.
        for table in (tokens.TABLE, transient.TABLE, rows.TABLE):
            if table in tables.names:
                listing.discard_all(tables, table, account_key, actor.deadline())
        if rows.TABLE in tables.names:
            directory.discard_all_to(tables, bundle_id, account_key, actor.deadline())
        actor.transact(remove)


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
