"""Items in Salts that lead to an account's key, from its id, a contact, a link or its name.

An older release does not keep them up, so each is only a hint: check the account that it leads to.
"""

import msgspec

from ..crypto.encoding import digest
from ..crypto.keys import Keys
from .items import Key, Record


class Lookup(Record, kw_only=True):
    account_keys: list[str] = msgspec.field(default_factory=list, name="indexes")
    # An imported id stays taken after its account is deleted.
    permanent: bool = False
    # Nobody had claimed that account, so `import --undo` may free the id.
    unclaimed: bool = False


def user_handle(user_id: str) -> str:
    """What a passkey knows its account by. It takes no key, so it survives an export."""
    return digest(user_id)


def handle_key(keys: Keys, handle: str) -> Key[Lookup]:
    return _key(keys.digest("user handle", handle))


def id_key(keys: Keys, user_id: str) -> Key[Lookup]:
    return handle_key(keys, user_handle(user_id))


def contact_key(keys: Keys, bundle_id: str, contact: str) -> Key[Lookup]:
    return _key(keys.digest("contact", bundle_id, contact.lower()))


def link_key(keys: Keys, bundle_id: str, subject: tuple[str, str]) -> Key[Lookup]:
    return _key(keys.digest("link", bundle_id, *subject))


def plain_name_key(plain_digest: str) -> Key[Lookup]:
    return _key(plain_digest)


def _key(keyed_digest: str) -> Key[Lookup]:
    # The prefix lets a policy allow a function these items and no salt.
    return Key(Lookup, "salts", f"lookup#{keyed_digest}")
