"""Making, changing and deleting an account, with its salt, look-ups and events.

Requests and the operator's commands both go through here.
"""

import secrets

from .. import spelling
from ..constants import MAX_PAST_CONTACTS
from ..crypto.keys import Keys
from ..errors import AccountExists, BadRequest
from ..schemes.base import Credential
from ..schemes.choice import SCHEMES
from ..settings.apps import App
from ..store import directory, events
from ..store.items import new_stamp
from ..store.lookups import Lookup, id_key, plain_name_key
from ..store.salts import salt_key
from ..store.transaction import Transaction
from ..store.users import PastContact, User, user_key
from . import lookups, names


def new_user(bundle_id: str, app: App, name: str, now: float) -> User:
    """With no password yet."""
    return User(
        user_id=secrets.token_hex(16),
        bundle_id=bundle_id,
        account=name.strip(spelling.WHITE_SPACE),
        scheme=app.scheme,
        verifier="",
        created_at=int(now),
        created_ms=int(now % 1 * 1000),
        session_stamp=new_stamp(),
        code_stamp=new_stamp(),
        counter_stamp=new_stamp(),
    )


def random_key() -> str:
    """For an account that has no name."""
    return secrets.token_hex(16)


def create(
    tx: Transaction,
    keys: Keys,
    account_key: str,
    user: User,
    credential: Credential | None = None,
    *,
    imported: bool = False,
) -> None:
    """The key is from `names.find`, or `random_key`. An `imported` id outlasts a deletion."""
    if tx.get(user_key(account_key)):
        raise AccountExists
    if user.account:
        # A name is taken under its digest or by a look-up. Hold the one that is not written here.
        digest = names.plain_digest(keys, user.bundle_id, user.account)
        tx.hold(plain_name_key(digest) if account_key == digest else user_key(digest))
    lookups.add(tx, keys, account_key, user, permanent=imported)
    events.emit(tx, "account.created", user)
    if credential:
        save_credential(tx, account_key, user, credential)
    else:
        remove_password(tx, keys, account_key, user)
    directory.enter(tx, account_key, user)
    if imported:
        await_login(user)
        tx.put(user_key(account_key), user)


def await_login(user: User) -> None:
    """A credential or devices that an import brought are no sign of a login here."""
    if not user.is_unclaimed:
        user.awaits_login = True


def save_credential(tx: Transaction, account_key: str, user: User, credential: Credential) -> None:
    user.scheme, user.verifier, user.old_hash = credential.salt.scheme, credential.verifier, None
    if user.awaits_login:
        user.awaits_login = False
    user.void_codes()
    tx.put(user_key(account_key), user)
    tx.put(salt_key(account_key), credential.salt)


def remove_password(tx: Transaction, keys: Keys, account_key: str, user: User) -> None:
    """An old hash stays, unless the caller has cleared it."""
    user.verifier = ""
    tx.put(user_key(account_key), user)
    decoy = decoy_hex(keys, user.bundle_id, user.account)
    tx.put(salt_key(account_key), SCHEMES[user.scheme].salt_without_password(decoy))


def decoy_hex(keys: Keys, bundle_id: str, name: str) -> str:
    """By the name, so that it is the same with and without an account."""
    return keys.digest("decoy", names.plain_digest(keys, bundle_id, name))


def name_follows_contact(app: App, user: User) -> bool:
    is_contact = bool(user.contact) and names.plain(user.contact or "") == names.plain(user.account)
    return app.sign_up != "open" and is_contact


def set_contact(
    tx: Transaction, keys: Keys, app: App, account_key: str, user: User, contact: str
) -> None:
    before = lookups.keys_of(keys, account_key, user)
    renames, old, user.contact = name_follows_contact(app, user), user.contact, contact
    if old != contact:
        events.emit(tx, "account.contactChanged", user)
        _remember(user, old, tx.now)
        user.contact_stamp = new_stamp()
        if renames:
            _rename(tx, keys, account_key, user, contact)
        directory.enter(tx, account_key, user)
    user.void_codes()
    lookups.add(tx, keys, account_key, user, before)
    tx.put(user_key(account_key), user)


def give_name(
    tx: Transaction, keys: Keys, app: App, account_key: str, user: User, name: str
) -> None:
    """For an account that has none, and needs one for a password. The caller writes it."""
    holder = names.find(tx, keys, user.bundle_id, names.fold(name))
    plain = names.plain(name)
    is_an_address = "@" in plain or plain.startswith("+")
    if app.sign_up != "open" and is_an_address and plain != names.plain(user.contact or ""):
        raise BadRequest("account must be a name that is no address, or the account's contact.")
    if tx.get(user_key(holder)):
        raise AccountExists("Another account has this name. Choose another.")
    tx.hold(user_key(names.plain_digest(keys, user.bundle_id, name)))
    user.account = name.strip(spelling.WHITE_SPACE)
    lookups.add(tx, keys, account_key, user)
    directory.enter(tx, account_key, user)


def remove(tx: Transaction, keys: Keys, account_key: str, user: User) -> None:
    lookups.remove(tx, account_key, lookups.keys_of(keys, account_key, user))
    if user.is_unclaimed and (lookup := tx.get(id_key(keys, user.user_id))) and lookup.permanent:
        tx.put(id_key(keys, user.user_id), Lookup(permanent=True, unclaimed=True))
    tx.delete(user_key(account_key))
    tx.delete(salt_key(account_key))
    directory.remove(tx, user)
    events.emit(tx, "account.deleted", user)


def _remember(user: User, old: str | None, now: float) -> None:
    recent = [one for one in user.recent_contacts(now) if one.contact not in (old, user.contact)]
    # The oldest stay, so that an intruder cannot push the owner's address out with changes.
    user.past_contacts = recent[: MAX_PAST_CONTACTS - 1]
    if old:
        user.past_contacts.append(PastContact(old, int(now)))


def _rename(tx: Transaction, keys: Keys, account_key: str, user: User, name: str) -> None:
    holder = names.find(tx, keys, user.bundle_id, names.fold(name))
    user.account = name
    if holder == account_key:
        return  # Another spelling of the same name.
    if tx.get(user_key(holder)):
        raise AccountExists("Another account has this address as its name. Choose another.")
    tx.hold(user_key(names.plain_digest(keys, user.bundle_id, name)))
    user.renamed = True
    user.end_sessions()
    if not user.verifier:
        remove_password(tx, keys, account_key, user)  # for the new name's decoy
