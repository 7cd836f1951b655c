"""Finding the account that a typed name means, by the keyed digest that stands for the name."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator
from typing import Annotated, Any

import msgspec

from .. import spelling
from ..call import Call
from ..constants import MAX_NAME_LENGTH
from ..crypto.keys import Keys
from ..errors import BadRequest, Outage
from ..fields import Body, about
from ..schemes.base import Scheme
from ..schemes.choice import SCHEMES
from ..settings.apps import App
from ..store.items import Key
from ..store.lookups import plain_name_key
from ..store.transaction import Transaction
from ..store.users import User, user_key

# The name is also stored as typed, so what folding drops needs a bound too.
_LONGEST_AS_TYPED = 8 * MAX_NAME_LENGTH

Typed = Annotated[str, about("The account's name, as the user typed it.")]
BundleId = Annotated[str | None, about("The app. Needed unless the stack has only one.")]
# What else a flow will read about the account at a key, so that one call fetches it all.
AlsoRead = Callable[[str], Iterable[Key[Any] | None]]


class Named(Body):
    account: Typed
    bundle_id: BundleId = None


class Name(msgspec.Struct, frozen=True):
    """A well-formed name in one of the stack's apps."""

    bundle_id: str
    app: App
    folded: str

    @property
    def scheme(self) -> Scheme:
        return SCHEMES[self.app.scheme]


class Account(Name, frozen=True):
    """Where the account is, or would be."""

    account_key: str
    user: User | None


def read(call: Call, account: str, bundle_id: str | None) -> Name:
    folded = fold(account)
    name = Name(*call.choose_app(bundle_id), folded)
    if call.request.method == "GET" and not name.scheme.takes_query_strings:
        raise BadRequest("This app does not take GET here. Use POST with a JSON body.")
    return name


def locate(call: Call, name: Name, also: AlsoRead) -> Account:
    account_key = find(call.tx, call.keys, name.bundle_id, name.folded, also)
    user = call.tx.get(user_key(account_key))
    call.concerns(account_key, user)
    return Account(name.bundle_id, name.app, name.folded, account_key, user)


def find(
    tx: Transaction, keys: Keys, bundle_id: str, folded: str, also: AlsoRead = lambda _: ()
) -> str:
    """The key of the account that has this name, or else a free key for a new one."""
    wanted = plain(folded)
    # Format 1 used the name as folded. Most names are plain already, and have one digest.
    digests = [name_digest(keys, bundle_id, one) for one in dict.fromkeys([folded, wanted])]
    lookup_key = plain_name_key(digests[-1])

    def load(*account_keys: str) -> None:
        tx.load(lookup_key, *(key for one in account_keys for key in (user_key(one), *also(one))))

    def candidates() -> Iterator[str]:
        yield from digests
        yield from lookup.account_keys if (lookup := tx.get(lookup_key)) else []

    load(*digests)
    for account_key in candidates():
        load(account_key)
        if _has_name(tx, account_key, wanted):
            return account_key
    free = digests[-1]
    # An earlier holder of the name keeps its key. The next is not random, as counters lie under it.
    while tx.exists(user_key(free)):
        load(free := keys.digest("next key", free))
    return free


def _has_name(tx: Transaction, account_key: str, plain_name: str) -> bool:
    try:
        user = tx.get(user_key(account_key))
    except Outage:
        return True  # It may be this one, so the name is not free. Whoever opens it reports that.
    return user is not None and plain(user.account) == plain_name


def name_digest(keys: Keys, bundle_id: str, folded: str) -> str:
    return keys.digest("account", bundle_id, folded)


def plain_digest(keys: Keys, bundle_id: str, name: str) -> str:
    return name_digest(keys, bundle_id, plain(name))


def plain(name: str) -> str:
    return spelling.plain(spelling.fold(name))


def fold(typed: str) -> str:
    too_long = BadRequest(f"account must be at most {MAX_NAME_LENGTH} characters.")
    if len(typed) > _LONGEST_AS_TYPED:
        raise too_long
    folded = spelling.fold(typed)
    if not folded:
        raise BadRequest("account is empty. Give a name with a visible character.")
    if len(folded) > MAX_NAME_LENGTH:
        raise too_long
    if any(unicodedata.category(character) in ("Cc", "Cn", "Cs") for character in folded):
        raise BadRequest("account must have no control or unassigned characters.")
    if "\ufffd" in folded:
        # The gateway puts this in place of bytes that are not UTF-8, so many names would be one.
        raise BadRequest("account was damaged by a wrong encoding. Send it as UTF-8.")
    return folded
