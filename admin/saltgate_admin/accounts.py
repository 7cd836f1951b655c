"""Finding an account and changing it, by the same transactions as requests use."""

import itertools
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

from saltgate_auth.checks import names, notices
from saltgate_auth.delivery.messages import Notice
from saltgate_auth.errors import BadRequest as BadName
from saltgate_auth.errors import Outage
from saltgate_auth.settings import MAX_LISTED_SESSIONS
from saltgate_auth.store import listing
from saltgate_auth.store.items import to_record
from saltgate_auth.store.salts import salt_key
from saltgate_auth.store.tokens import Session
from saltgate_auth.store.transaction import Transaction, transact
from saltgate_auth.store.users import User, user_key

from . import scans
from .errors import DOES_NOT_OPEN, AccessDenied, BadRequest, DamagedData, NoSuchAccount
from .target import AuditLog, Target


@dataclass(frozen=True)
class Account:
    index: str
    user: User


def by_name(target: Target, name: str, app: str | None) -> Account:
    services = target.services
    apps = services.settings.apps
    choices = f"This stack has {', '.join(apps)}."
    if app is None and len(apps) > 1:
        raise BadRequest(f"Name the account's app with --app. {choices}")
    app = app or next(iter(apps))
    try:
        index = names.blind_index(services.keys, app, names.fold(name))
    except BadName as error:
        raise BadRequest(f"The {error}") from None
    # An app that has left the Apps parameter still has its accounts, which may need deleting.
    if user := transact(services.tables, lambda tx: tx.get(user_key(index)), target.deadline()):
        return Account(index, user)
    if app not in apps:
        raise BadRequest(f"There is no app {app}. {choices}")
    raise NoSuchAccount(f"{app} has no account {name}.")


def by_user_id(target: Target, user_id: str) -> Account:
    """The id is sealed and has no index, so this reads the Users table until it finds it."""
    services, unreadable = target.services, 0
    with closing(scans.sealed_items(target, "users", "Searching")) as pages:
        for item in itertools.chain.from_iterable(pages):
            key = user_key(item["pk"]["S"])
            try:
                user = to_record(services.keys, key, item, services.clock.now())
            except Outage as outage:
                if outage.cause != DOES_NOT_OPEN:
                    raise
                unreadable += 1
                continue
            if user and user.user_id == user_id:
                return Account(key.pk, user)
    if unreadable:
        raise DamagedData(
            f"No account that opens has the userId {user_id}. Accounts that do not: {unreadable}."
        )
    raise NoSuchAccount(f"No account has the userId {user_id}.")


def sessions(target: Target, account: Account) -> list[Session]:
    tables = target.services.tables
    live = listing.live_sessions(tables, account.index, account.user, target.deadline())
    return list(itertools.islice(live, MAX_LISTED_SESSIONS))


def disable(target: Target, account: Account) -> None:
    def change(user: User) -> None:
        user.disabled = True
        # Ended, not paused: enabling the account must not revive what an intruder holds.
        user.end_sessions()
        user.void_grants()

    _update(target, "adminDisable", account, change)
    _tidy(target, account)


def enable(target: Target, account: Account) -> None:
    def change(user: User) -> None:
        user.disabled = False

    _update(target, "adminEnable", account, change)


def end_sessions(target: Target, account: Account) -> None:
    _update(target, "adminEndSessions", account, User.end_sessions)
    _tidy(target, account)


def lift_lock(target: Target, account: Account) -> bool:
    """Whether the lock was on. Whoever is shut out has often used up their guesses too."""
    was_locked = False

    def change(user: User) -> None:
        nonlocal was_locked
        if was_locked := user.locked:
            user.lift_lock()
        user.clear_counters()

    user = _update(target, "adminLiftLock", account, change)
    if was_locked and (contact := user.contact):
        services, deadline = target.services, target.deadline()
        _afterwards(
            target,
            lambda: notices.send(services, user.bundle_id, contact, Notice.LOCK_OFF, deadline),
            "The account's contact could not be told",
        )
    return was_locked


def delete(target: Target, account: Account) -> None:
    def write(tx: Transaction, _: User) -> None:
        tx.delete(user_key(account.index))
        tx.delete(salt_key(account.index))

    _write(target, "adminDelete", account, write)
    _tidy(target, account)


def _update(target: Target, event: str, account: Account, change: Callable[[User], None]) -> User:
    def write(tx: Transaction, user: User) -> None:
        change(user)
        tx.put(user_key(account.index), user)

    return _write(target, event, account, write)


def _write(
    target: Target, event: str, account: Account, write: Callable[[Transaction, User], None]
) -> User:
    def flow(tx: Transaction) -> User:
        user = tx.get(user_key(account.index))
        # While the operator read the question, the name may have passed to someone else.
        if user is None or user.user_id != account.user.user_id:
            raise NoSuchAccount("The account was deleted just now, so nothing was changed.")
        write(tx, user)
        return user

    log = AuditLog(target)
    try:
        user = transact(target.services.tables, flow, target.deadline())
    except (Outage, KeyboardInterrupt):
        log.record(event, account.user, Outage.rc)  # It may have happened.
        raise
    log.record(event, user)
    return user


def _tidy(target: Target, account: Account) -> None:
    def tidy() -> None:
        listing.tidy_sessions(target.services.tables, account.index, target.deadline())
        listing.tidy_grants(target.services.tables, account.index, target.deadline())

    _afterwards(target, tidy, "Its sessions are over, but their items stay until they expire")


def _afterwards(target: Target, step: Callable[[], None], consequence: str) -> None:
    """For a step whose failure must not make a finished change look undone."""
    try:
        step()
    except Outage as outage:
        target.warnings.append(f"{consequence} ({outage.cause}).")
    except AccessDenied as refusal:
        target.warnings.append(f"{consequence}. {refusal}")
