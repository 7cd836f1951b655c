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
        merge(tx, app, at, user, profile, metadata)

    return change(actor, "adminUpdate", account, edit)


def merge(
    tx: Transaction,
    app: App,
    account_key: str,
    user: User,
    profile: Mapping[str, Any] | None,
    metadata: Mapping[str, Any] | None,
) -> bool:
    """Whether anything has changed. The caller writes the account."""
    tx.load(*records.keys(account_key))
    old = records.profile(tx, account_key, user), records.metadata(tx, account_key, user)
    new = fields.merged(app, old[0], profile or {}), merged(old[1], metadata or {})
    if profile:
        records.put_profile(tx, account_key, user, new[0])
    if metadata:
        records.put_metadata(tx, app, account_key, user, new[1])
    # As text, since Python takes 1 and true for equal.
    if changed := as_text(new) != as_text(old):
        events.emit(tx, "account.updated", user)
    return changed
