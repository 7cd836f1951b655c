"""Shutting an account out, letting it back in, and giving it roles."""

import re
from collections.abc import Collection, Iterable

from ..accounts import notices
from ..codes import sent_codes
from ..constants import MAX_ROLES
from ..constants import ROLE as ROLE
from ..delivery.wording import Kind
from ..errors import BadRequest
from ..store import events, listing, transient
from ..store.transaction import Transaction
from ..store.users import User
from .actor import Account, Actor, Done, change
from .finding import account_key_of


def disable(actor: Actor, account: Account) -> Done:
    done = change(actor, "adminDisable", account, shut_out)
    done.tidy()
    return done


def enable(actor: Actor, account: Account) -> Done:
    return change(actor, "adminEnable", account, let_in)


def shut_out(tx: Transaction, user: User) -> None:
    if not user.disabled:
        events.emit(tx, "account.disabled", user)
    user.disabled = True
    # Ended, not paused: enabling the account must not revive what an intruder holds.
    user.end_sessions()
    user.void_codes()
    user.void_recovery_codes()


def let_in(tx: Transaction, user: User) -> None:
    if user.disabled:
        events.emit(tx, "account.enabled", user)
    user.disabled = False


def end_sessions(actor: Actor, account: Account) -> Done:
    done = change(actor, "adminEndSessions", account, lambda _, user: user.end_sessions())
    done.tidy()
    return done


def lift_lock(actor: Actor, account: Account) -> Done:
    def edit(tx: Transaction, user: User) -> None:
        user.lift_lock()
        user.clear_factors()
        # A session that an intruder's factor opened must not outlive the factor.
        user.end_sessions()
        # Whoever is shut out has often used up their guesses too.
        sent_codes.clear_limits(tx, actor.services.keys, user)

    done = change(actor, "adminLiftLock", account, edit)
    with done.step("limits"):
        forget_counts(actor, account.account_key, [done.before.contact])
    if done.before.locked:
        done.tell(Kind.LOCK_OFF)
    if done.before.has_factor:
        done.tell(Kind.FACTOR_REMOVED)
    done.tidy()
    return done


def change_roles(actor: Actor, account: Account, add: list[str], remove: list[str]) -> Done:
    for role in add:
        _check_role(role)
        if role in remove:
            advice = "A role cannot be both added and removed."
            raise BadRequest(advice, reason="addedAndRemoved", role=role)

    def edit(_: Transaction, user: User) -> None:
        user.roles = checked_roles(role for role in [*user.roles, *add] if role not in remove)

    return change(actor, "adminRoles", account, edit, added=add, removed=remove)


def checked_roles(typed: Iterable[str]) -> list[str]:
    roles = list(dict.fromkeys(typed))
    if len(roles) > MAX_ROLES:
        advice = f"An account may have {MAX_ROLES} roles, so nothing was changed."
        raise BadRequest(advice, reason="tooManyRoles")
    for role in roles:
        _check_role(role)
    return roles


def _check_role(role: str) -> None:
    if not re.fullmatch(ROLE, role):
        advice = "A role is up to 64 letters, digits and _ . : / @ + = -"
        raise BadRequest(advice, reason="badRole", role=role[:70])


def clear_limits(actor: Actor, account: Account, addresses: Collection[str] = ()) -> Done:
    def edit(tx: Transaction, user: User) -> None:
        sent_codes.clear_limits(tx, actor.services.keys, user)

    done = change(actor, "adminClearLimits", account, edit)
    with done.step("limits"):
        forget_counts(actor, account.account_key, [done.before.contact, *addresses])
    return done


def clear_sign_up_limits(actor: Actor, bundle_id: str, name: str, addresses: list[str]) -> None:
    """A stranger can also use up the codes of someone who has yet to sign up."""
    account_key = actor.transact(lambda tx: account_key_of(actor, tx, bundle_id, name))
    with actor.open_audit().around("adminClearLimits", bundleId=bundle_id):
        forget_counts(actor, account_key, addresses)


def forget_counts(actor: Actor, account_key: str, addresses: Iterable[str | None]) -> None:
    """Those that a stranger can use up, and that no stamp of an account's voids."""
    keys, tables, owners = actor.services.keys, actor.services.tables, {account_key}
    for address in filter(None, addresses):
        owners.add(notices.recipient(keys, address))
        owners |= {
            keys.digest("typed address", why, address.lower()) for why in ("register", "name")
        }
    for owner in owners:
        listing.discard_all(tables, transient.TABLE, owner, actor.deadline(), "times#", "guesses#")
