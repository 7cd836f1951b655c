"""Finding an account by its name, its id or a contact. Its app need not be in the settings."""

from collections.abc import Iterable

from ..accounts import lookups, names
from ..store.transaction import Transaction
from ..store.users import User, user_key
from .actor import Account, Actor


def account_key_of(actor: Actor, tx: Transaction, bundle_id: str, name: str) -> str:
    return names.find(tx, actor.services.keys, bundle_id, names.fold(name))


def by_name(actor: Actor, bundle_id: str, name: str) -> Account | None:
    def read(tx: Transaction) -> Account | None:
        account_key = account_key_of(actor, tx, bundle_id, name)
        return Account(account_key, user) if (user := tx.get(user_key(account_key))) else None

    return actor.transact(read)


def by_user_id(actor: Actor, bundle_id: str | None, user_id: str) -> Account | None:
    """With no `bundle_id`, in any app."""

    def read(tx: Transaction) -> Account | None:
        found = (lookups.by_user_id(tx, actor.services.keys, one) for one in spellings_of(user_id))
        return next((Account(*one) for one in found if one), None)

    account = actor.transact(read)
    return account if account and bundle_id in (None, account.user.bundle_id) else None


def by_contact(actor: Actor, bundle_ids: Iterable[str], contact: str) -> list[Account]:
    """Those that have it now come before those that had it in the last 30 days."""
    keys, apps = actor.services.keys, list(bundle_ids)

    def read(tx: Transaction) -> list[lookups.Found]:
        return [
            one for app in apps for one in lookups.by_contact(tx, keys, app, contact, past=True)
        ]

    found = [Account(*one) for one in actor.transact(read)]
    return sorted(found, key=lambda account: not has_contact(account.user, contact))


def spellings_of(user_id: str) -> list[str]:
    """Ours are in lower case. An imported one may have any."""
    return list(dict.fromkeys([user_id, user_id.lower() if len(user_id) == 32 else user_id]))


def has_contact(user: User, contact: str) -> bool:
    return (user.contact or "").lower() == contact.lower()
