"""An account that an earlier import brought in: `--update` and `--undo`.

Both touch it only while it is unclaimed. After that, it is its owner's.
"""

from dataclasses import dataclass
from enum import StrEnum

from msgspec.structs import replace

from saltgate_auth.accounts import lifecycle, lookups, names
from saltgate_auth.crypto.keys import Keys
from saltgate_auth.profiles import records
from saltgate_auth.settings.apps import App
from saltgate_auth.store import directory, events, rows
from saltgate_auth.store.lookups import id_key
from saltgate_auth.store.transaction import Transaction
from saltgate_auth.store.users import User, user_key

from . import links
from .arrivals import Arrival
from .documents import Documents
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
    if not (user.account and row.account):
        # Two systems may both have a user 7, and --update would give one the other's links.
        marks = _marks(user), _marks(row)
        is_bare = not any(marks) and user.account == row.account
        return user.bundle_id == row.bundle_id and (is_bare or bool(marks[0] & marks[1]))
    known = [user.account, *(past.contact for past in user.past_contacts)]
    had_it = account_key == names.plain_digest(keys, row.bundle_id, row.account)
    has_it = names.plain(row.account) in map(names.plain, known)
    return user.bundle_id == row.bundle_id and (had_it or has_it)


def _marks(user: User) -> set[object]:
    """What stands in for a name."""
    contacts = filter(None, (user.contact, *(past.contact for past in user.past_contacts)))
    subjects = (subject for link in user.links for subject in link.subjects)
    passkeys = (passkey.credential_id for passkey in user.passkeys)
    return {*map(str.lower, contacts), *subjects, *passkeys, *user.recovery_hashes}


def may_change(tx: Transaction, keys: Keys, user: User) -> bool:
    lookup = tx.get(id_key(keys, user.user_id))
    return user.is_unclaimed and lookup is not None and lookup.permanent


@dataclass
class Mend:
    tx: Transaction
    keys: Keys
    app: App
    found: lookups.Found
    documents: Documents
    # On what stays though the row lacks it, and what does not come in.
    notes: list[str]

    def update(self, row: User, arrival: Arrival, *, write: bool) -> Outcome:
        before = self.found[1]
        if not may_change(self.tx, self.keys, before):
            return Outcome.IN_USE
        user = arrival.stored = self._mended(before, row, arrival)
        documents = self.documents.mended(self.app, arrival.documents, self.notes)
        if user == before and documents == self.documents:
            return Outcome.ALREADY_THERE
        if write:
            self._save(user, documents, arrival)
        return Outcome.UPDATED

    def _mended(self, before: User, row: User, arrival: Arrival) -> User:
        given = {name: getattr(row, name) for name in MENDED if getattr(row, name)}
        user, credential = replace(before, **given), arrival.credential
        if before.totp and row.totp and before.totp.secret == row.totp.secret:
            user.totp = before.totp
        user.created_at = row.created_at if arrival.is_dated else before.created_at
        user.links = links.mended(before.links, row.links, self.notes)
        if row.terms_version:
            user.terms_version, user.terms_accepted_at = row.terms_version, row.terms_accepted_at
        if (credential or row.old_hash) and not user.account:
            self.notes.append("its password is left behind, as the account has no name. See --undo")
        elif credential or row.old_hash:
            user.old_hash, user.verifier = row.old_hash, credential.verifier if credential else ""
        if kept := [w for name, w in MENDED.items() if getattr(user, name) and name not in given]:
            self.notes.append(f"it keeps its {' and '.join(kept)}, which the row lacks. See --undo")
        if user.locked and not (user.totp or user.contact or user.is_enrolled or user.devices):
            self.notes.append(
                "it has a second factor and no contact, so its owner needs `admin recover`"
            )
        return user

    def _save(self, user: User, documents: Documents, arrival: Arrival) -> None:
        tx, keys, (account_key, was), had = self.tx, self.keys, self.found, self.documents
        # A code may have gone to the wrong address, and the right password have counted as wrong.
        user.void_codes()
        user.clear_counters()
        lookups.add(tx, keys, account_key, user, lookups.keys_of(keys, account_key, was))
        if user.created_at != was.created_at:
            directory.remove(tx, was)
        # Metadata that stays need not fit today's claims.
        changed = documents.metadata if documents.metadata != had.metadata else {}
        Documents(documents.profile, changed, documents.consents).put(
            tx, self.app, account_key, user
        )
        if user.contact != was.contact:
            events.emit(tx, "account.contactChanged", user)
        if user.disabled != was.disabled:
            events.emit(tx, "account.disabled", user)
        if (documents.profile, documents.metadata) != (had.profile, had.metadata):
            events.emit(tx, "account.updated", user)
        if arrival.credential and user.account:
            lifecycle.save_credential(tx, account_key, user, arrival.credential)
        elif not user.verifier:
            lifecycle.remove_password(tx, keys, account_key, user)
        directory.enter(tx, account_key, user)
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
            # With the account: after a crash, the next import of this id would inherit them.
            for document in records.keys(found[0]) if rows.TABLE in tx.table_names else ():
                tx.delete(document)
    elif not ((lookup := tx.get(key)) and lookup.unclaimed):
        # The id of an account that had an owner stays taken, or an import would revive it.
        return Outcome.NOT_THERE
    if write:
        tx.delete(key)
    return Outcome.REMOVED if found else Outcome.FREED
