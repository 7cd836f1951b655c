"""Finding an account by its id or a contact, and keeping up the items that allow it."""

from collections.abc import Iterable, Set

from ..constants import MAX_ACCOUNTS_OF_A_CONTACT
from ..crypto.keys import Keys
from ..store.items import Key
from ..store.lookups import (
    Lookup,
    contact_key,
    handle_key,
    id_key,
    link_key,
    plain_name_key,
    user_handle,
)
from ..store.transaction import Transaction
from ..store.users import User, user_key
from . import names

Found = tuple[str, User]


def by_user_id(tx: Transaction, keys: Keys, user_id: str) -> Found | None:
    return by_user_handle(tx, keys, user_handle(user_id))


def by_user_handle(tx: Transaction, keys: Keys, handle: str) -> Found | None:
    found = follow(tx, handle_key(keys, handle))
    return next((one for one in found if user_handle(one[1].user_id) == handle), None)


def by_contact(
    tx: Transaction, keys: Keys, bundle_id: str, contact: str, *, past: bool = False
) -> list[Found]:
    """With `past`, also the accounts that had it in the last 30 days."""

    def has_it(user: User) -> bool:
        earlier = [one.contact for one in user.recent_contacts(tx.now)] if past else []
        return any(one and one.lower() == contact.lower() for one in (user.contact, *earlier))

    return [one for one in follow(tx, contact_key(keys, bundle_id, contact)) if has_it(one[1])]


def ensure(tx: Transaction, keys: Keys, account_key: str, user: User) -> bool:
    """Give an account of format 1 its look-ups. False if it has them."""
    if user.has_lookups:
        return False
    add(tx, keys, account_key, user)
    tx.put(user_key(account_key), user)
    return True


def keys_of(keys: Keys, account_key: str, user: User) -> set[Key[Lookup]]:
    """All that should lead to the account as it is now."""
    contacts = filter(None, [user.contact, *(past.contact for past in user.past_contacts)])
    found = {id_key(keys, user.user_id)}
    found |= {contact_key(keys, user.bundle_id, contact) for contact in contacts}
    subjects = [subject for link in user.links for subject in link.subjects]
    found |= {link_key(keys, user.bundle_id, subject) for subject in subjects}
    plain = names.plain_digest(keys, user.bundle_id, user.account)
    if user.account and plain != account_key:
        found.add(plain_name_key(plain))
    return found


def add(
    tx: Transaction,
    keys: Keys,
    account_key: str,
    user: User,
    before: Set[Key[Lookup]] = frozenset(),
    *,
    permanent: bool = False,
) -> None:
    """`before` is the account's earlier `keys_of`. The caller writes the account."""
    wanted = keys_of(keys, account_key, user)
    tx.load(*wanted, *before)
    remove(tx, account_key, before - wanted)
    for key in wanted:
        lookup = tx.get(key) or Lookup(permanent=permanent and key == id_key(keys, user.user_id))
        if account_key not in lookup.account_keys:
            lookup.account_keys = [*lookup.account_keys, account_key][-MAX_ACCOUNTS_OF_A_CONTACT:]
            tx.put(key, lookup)
    user.has_lookups = True


def remove(tx: Transaction, account_key: str, lookup_keys: Iterable[Key[Lookup]]) -> None:
    lookup_keys = list(lookup_keys)
    tx.load(*lookup_keys)
    for key in lookup_keys:
        if (lookup := tx.get(key)) and account_key in lookup.account_keys:
            lookup.account_keys.remove(account_key)
            if lookup.account_keys or lookup.permanent:
                tx.put(key, lookup)
            else:
                tx.delete(key)


def follow(tx: Transaction, key: Key[Lookup]) -> list[Found]:
    account_keys = lookup.account_keys if (lookup := tx.get(key)) else []
    tx.load(*map(user_key, account_keys))
    return [
        (account_key, user)
        for account_key in account_keys
        if (user := tx.get(user_key(account_key)))
    ]
