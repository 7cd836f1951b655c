"""Changing one account, by the same transactions as requests use."""

import re
from collections.abc import Callable, Collection
from typing import TypeVar

from saltgate_auth.accounts import notices
from saltgate_auth.codes import sent_codes
from saltgate_auth.constants import MAX_ROLES
from saltgate_auth.delivery.wording import Kind
from saltgate_auth.errors import Outage
from saltgate_auth.settings.apps import App
from saltgate_auth.store import events, listing
from saltgate_auth.store.transaction import Transaction
from saltgate_auth.store.users import User, user_key

from . import limits
from .errors import AccessDenied, BadRequest, NoSuchAccount
from .finding import Account
from .target import AuditLog, Target

T = TypeVar("T")

# No comma, which parts them in the authorizer's context, and no space, as in a gateway's `[a b]`.
ROLE = r"\w[\w.:/@+=-]{0,63}"


def disable(target: Target, account: Account) -> None:
    def change(tx: Transaction, user: User) -> None:
        if not user.disabled:
            events.emit(tx, "account.disabled", user)
        user.disabled = True
        # Ended, not paused: enabling the account must not revive what an intruder holds.
        user.end_sessions()
        user.void_codes()
        user.void_recovery_codes()

    _update(target, "adminDisable", account, change)
    tidy(target, account.account_key)


def enable(target: Target, account: Account) -> None:
    def change(tx: Transaction, user: User) -> None:
        if user.disabled:
            events.emit(tx, "account.enabled", user)
        user.disabled = False

    _update(target, "adminEnable", account, change)


def end_sessions(target: Target, account: Account) -> None:
    _update(target, "adminEndSessions", account, lambda _, user: user.end_sessions())
    tidy(target, account.account_key)


def clear_limits(target: Target, account: Account, addresses: Collection[str] = ()) -> None:
    keys = target.services.keys
    user = _update(
        target,
        "adminClearLimits",
        account,
        lambda tx, user: sent_codes.clear_limits(tx, keys, user),
    )
    limits.clear(target, account.account_key, [user.contact, *addresses])


def lift_lock(target: Target, account: Account) -> tuple[bool, bool]:
    """Whether it had the lock on, and whether it had factors."""
    had = False, False

    def change(tx: Transaction, user: User) -> None:
        nonlocal had
        had = user.locked, user.has_factor
        user.lift_lock()
        user.remove_factors()
        # A session that an intruder's factor opened must not outlive the factor.
        user.end_sessions()
        # Whoever is shut out has often used up their guesses too.
        sent_codes.clear_limits(tx, target.services.keys, user)

    user = _update(target, "adminLiftLock", account, change)
    tidy(target, account.account_key)
    limits.clear(target, account.account_key, [user.contact])
    for happened, kind in zip(had, (Kind.LOCK_OFF, Kind.FACTOR_REMOVED), strict=True):
        if happened:
            tell(target, user, kind)
    return had


def change_roles(target: Target, account: Account, add: list[str], remove: list[str]) -> User:
    for role in add:
        if not re.fullmatch(ROLE, role):
            raise BadRequest(
                f'"{role[:70]}" cannot be a role. Use up to 64 letters, digits and _ . : / @ + = -'
            )
        if role in remove:
            raise BadRequest(f"{role} cannot be both added and removed.")
    if absent := [role for role in remove if role not in account.user.roles]:
        target.warnings.append(f"{account} did not have {', '.join(absent)}.")

    def change(_: Transaction, user: User) -> None:
        roles = [role for role in dict.fromkeys([*user.roles, *add]) if role not in remove]
        if len(roles) > MAX_ROLES:
            raise BadRequest(f"An account may have {MAX_ROLES} roles, so nothing was changed.")
        user.roles = roles

    return _update(target, "adminRoles", account, change, added=add, removed=remove)


def write(
    target: Target,
    event: str,
    account: Account,
    change: Callable[[Transaction, User], T],
    **audited: object,
) -> T:
    """Run `change` on the account as it is now, and record that in the audit log."""

    def flow(tx: Transaction) -> T:
        user = tx.get(user_key(account.account_key))
        # While the operator read the question, the name may have passed to someone else.
        if user is None or user.user_id != account.user.user_id:
            raise NoSuchAccount("The account was deleted or renamed just now. Nothing was changed.")
        return change(tx, user)

    with AuditLog(target).around(event, account.user, **audited):
        return target.transact(flow)


def _update(
    target: Target,
    event: str,
    account: Account,
    change: Callable[[Transaction, User], None],
    **audited: object,
) -> User:
    def change_and_put(tx: Transaction, user: User) -> User:
        change(tx, user)
        tx.put(user_key(account.account_key), user)
        return user

    return write(target, event, account, change_and_put, **audited)


def tidy(target: Target, account_key: str) -> None:
    def steps() -> None:
        listing.tidy_sessions(target.services.tables, account_key, target.deadline())
        listing.tidy_codes(target.services.tables, account_key, target.deadline())

    afterwards(target, steps, "Its sessions are over, but their items stay until they expire")


def tell(target: Target, user: User, kind: Kind) -> None:
    def send() -> None:
        app = target.apps().get(user.bundle_id, App())
        notices.send(target.services, app, user, kind, target.deadline())

    afterwards(target, send, "The account's contact could not be told")


def afterwards(target: Target, step: Callable[[], None], consequence: str) -> None:
    """For a step whose failure must not make a finished change look undone."""
    try:
        step()
    except Outage as outage:
        target.warnings.append(f"{consequence} ({outage.cause}).")
    except AccessDenied as refusal:
        target.warnings.append(f"{consequence}. {refusal}")
