"""Several changes to one account, which land together or not at all."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..store.transaction import Transaction
from ..store.users import User
from . import access, profiles
from .actor import Account, Actor, Done, change


def update(
    actor: Actor,
    account: Account,
    *,
    profile: Mapping[str, Any] | None,
    metadata: Mapping[str, Any] | None,
    roles: Sequence[str] | None,
    disabled: bool | None,
) -> Done:
    """What is None, or is so already, stays as it is."""
    app, wanted = actor.app(account.user.bundle_id), access.checked_roles(roles or [])
    changes: list[str] = []

    def edit(tx: Transaction, user: User) -> None:
        changes.clear()
        if profiles.merge(tx, app, account.account_key, user, profile, metadata):
            changes.append("adminUpdate")
        if roles is not None and wanted != user.roles:
            user.roles = wanted
            changes.append("adminRoles")
        if disabled not in (None, user.disabled):
            (access.shut_out if disabled else access.let_in)(tx, user)
            changes.append("adminDisable" if disabled else "adminEnable")

    done = change(actor, "adminUpdate", account, edit, changes=changes)
    if "adminDisable" in changes:
        done.tidy()
    return done
