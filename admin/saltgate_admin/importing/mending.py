"""An account that an earlier import brought in: `--update` and `--undo`.

Both touch it only while it is unclaimed. After that, it is its owner's.
"""

from enum import StrEnum

from msgspec.structs import replace

from saltgate_auth.accounts import lifecycle, lookups, names
from saltgate_auth.crypto.keys import Keys
from saltgate_auth.store import directory, events
from saltgate_auth.store.lookups import id_key
from saltgate_auth.store.transaction import Transaction
from saltgate_auth.store.users import User, user_key

from .arrivals import Arrival
from .problems import BadRow

# A row that has a value replaces the account's. One that has none takes nothing away: the block
# may be the operator's own, and a forgotten option must cost nobody a contact.
MENDED = {
    "contact": "contact",
    "roles": "roles",
    "language": "language",
    "disabled": "block",
    "locked": "device lock",
    "totp": "authenticator app",
}


class Outcome(StrEnum):
    """As `--json` names the totals."""

    IMPORTED = "imported"
    ALREADY_THERE = "alreadyThere"
    UPDATED = "updated"
    IN_USE = "inUse"
    REMOVED = "removed"
    FREED = "freed"
    NOT_THERE = "notThere"


def is_same(keys: Keys, found: lookups.Found, row: User) -> bool:
    """Whether the account that has the row's id has its name too, or had it before a rename."""
    account_key, user = found
    known = [user.account, *(past.contact for past in user.past_contacts)]
    had_it = account_key == names.plain_digest(keys, row.bundle_id, row.account)
    has_it = names.plain(row.account) in map(names.plain, known)
    return user.bundle_id == row.bundle_id and (had_it or has_it)


def may_change(tx: Transaction, keys: Keys, user: User) -> bool:
    lookup = tx.get(id_key(keys, user.user_id))
    return user.is_unclaimed and lookup is not None and lookup.permanent


def update(
    tx: Transaction, keys: Keys, found: lookups.Found, arrival: Arrival, *, write: bool
) -> tuple[Outcome, list[str]]:
    """With notes on what stays, though the row lacks it."""
    (account_key, before), row, credential = found, arrival.user, arrival.credential
    if not may_change(tx, keys, before):
        return Outcome.IN_USE, []
    user = replace(before, **{name: getattr(row, name) for name in MENDED if getattr(row, name)})
    if before.totp and row.totp and before.totp.secret == row.totp.secret:
        user.totp = before.totp
    user.created_at = row.created_at if arrival.is_dated else before.created_at
    if credential or row.old_hash:
        user.old_hash, user.verifier = row.old_hash, credential.verifier if credential else ""
    kept = [word for name, word in MENDED.items() if getattr(user, name) and not getattr(row, name)]
    notes = [f"it keeps its {' and '.join(kept)}, which the row lacks. See --undo"] if kept else []
    if user.locked and not (user.totp or user.contact or user.is_enrolled or user.devices):
        notes.append("it has a second factor and no contact, so its owner needs `admin recover`")
    if user == before:
        return Outcome.ALREADY_THERE, notes
    if write:
        _save(tx, keys, (account_key, user), before, arrival)
    return Outcome.UPDATED, notes


def _save(tx: Transaction, keys: Keys, found: lookups.Found, was: User, arrival: Arrival) -> None:
    account_key, user = found
    # A code may have gone to the wrong address, and the right password may have counted as wrong.
    user.void_codes()
    user.clear_counters()
    lookups.add(tx, keys, account_key, user, lookups.keys_of(keys, account_key, was))
    if user.created_at != was.created_at:
        directory.remove(tx, was)
    directory.enter(tx, account_key, user)
    if user.contact != was.contact:
        events.emit(tx, "account.contactChanged", user)
    if user.disabled != was.disabled:
        events.emit(tx, "account.disabled", user)
    if arrival.credential:
        lifecycle.save_credential(tx, account_key, user, arrival.credential)
    elif not user.verifier:
        lifecycle.remove_password(tx, keys, account_key, user)
    lifecycle.await_login(user)
    tx.put(user_key(account_key), user)


def undo(tx: Transaction, keys: Keys, row: User, *, write: bool) -> Outcome | BadRow:
    key = id_key(keys, row.user_id)
    if found := lookups.by_user_id(tx, keys, row.user_id):
        if not is_same(keys, found, row):
            return BadRow("its id is that of another name or app. Give the import's own options")
        if not may_change(tx, keys, found[1]):
            return Outcome.IN_USE
        if write:
            lifecycle.remove(tx, keys, *found)
    elif not ((lookup := tx.get(key)) and lookup.unclaimed):
        # The id of an account that had an owner stays taken, or an import would revive it.
        return Outcome.NOT_THERE
    if write:
        tx.delete(key)
    return Outcome.REMOVED if found else Outcome.FREED
