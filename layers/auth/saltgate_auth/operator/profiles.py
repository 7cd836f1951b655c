"""Reading and changing an account's profile and metadata."""

from collections.abc import Mapping
from typing import Any

from ..profiles import fields, records
from ..profiles.fields import Profile
from ..profiles.metadata import Json, as_text, merged
from ..settings.apps import App
from ..store import events, rows
from ..store.transaction import Transaction
from ..store.users import User
from .actor import Account, Actor, Done, change


def read(actor: Actor, account: Account) -> tuple[Profile, Json]:
    """The profile as it is stored, and the metadata."""
    at, user = account.account_key, account.user

    def flow(tx: Transaction) -> tuple[Profile, Json]:
        tx.load(*records.keys(at))
        return records.profile(tx, at, user), records.metadata(tx, at, user)

    return actor.transact(flow) if rows.TABLE in actor.services.tables.names else ({}, {})


def update(
    actor: Actor,
    account: Account,
    *,
    profile: Mapping[str, Any] | None = None,
    metadata: Mapping[str, Any] | None = None,
) -> Done:
    """Merge into either, or both."""
    at, app = account.account_key, actor.apps().get(account.user.bundle_id, App())

    def edit(tx: Transaction, user: User) -> None:
        tx.load(*records.keys(at))
        old_profile, old = records.profile(tx, at, user), records.metadata(tx, at, user)
        new_profile, new = (
            fields.merged(app, old_profile, profile or {}),
            merged(old, metadata or {}),
        )
        if profile:
            records.put_profile(tx, at, user, new_profile)
        if metadata:
            records.put_metadata(tx, app, at, user, new)
        # As text, since Python takes 1 and true for equal.
        if as_text([new_profile, new]) != as_text([old_profile, old]):
            events.emit(tx, "account.updated", user)

    return change(actor, "adminUpdate", account, edit)
