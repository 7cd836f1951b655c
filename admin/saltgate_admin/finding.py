"""Finding an account by its name, its id or a contact."""

from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass

from saltgate.cli.output import note
from saltgate_auth.accounts import lookups, names
from saltgate_auth.errors import Outage
from saltgate_auth.store.transaction import Transaction
from saltgate_auth.store.users import User, user_key

from . import scans, upgrading
from .errors import DOES_NOT_OPEN, BadRequest, DamagedData, NoSuchAccount
from .target import Target


@dataclass(frozen=True)
class Account:
    account_key: str
    user: User

    def __str__(self) -> str:
        return f"{self.user.account} in {self.user.bundle_id}"


def choose_app(target: Target, app: str | None) -> str:
    """It may be one that the stack has dropped, whose accounts are still there."""
    apps = target.apps()
    if app is None and len(apps) != 1:
        raise BadRequest(f"Name the account's app with --app. {_choices(target)}")
    return app or next(iter(apps))


def check_app(target: Target, app: str) -> None:
    if app not in target.apps():
        raise BadRequest(f"There is no app {app}. {_choices(target)}")


def account_key_of(target: Target, tx: Transaction, app: str, name: str) -> str:
    return names.find(tx, target.services.keys, app, names.fold(name))


def by_name(target: Target, name: str, app: str | None) -> Account:
    bundle_id = choose_app(target, app)

    def read(tx: Transaction) -> Account | None:
        account_key = account_key_of(target, tx, bundle_id, name)
        return Account(account_key, user) if (user := tx.get(user_key(account_key))) else None

    try:
        if account := target.transact(read):
            return account
    except Outage as outage:
        if outage.cause != DOES_NOT_OPEN:
            raise
        raise DamagedData(
            f"The item of {name} in {bundle_id} does not open: it is damaged, or its key is not "
            "in the secret. Restore it, or free the name with `saltgate admin delete --force`."
        ) from None
    check_app(target, bundle_id)
    raise NoSuchAccount(f"{bundle_id} has no account {name}.")


def look_up_id(target: Target, user_id: str) -> Account | None:
    def read(tx: Transaction) -> Account | None:
        found = (lookups.by_user_id(tx, target.services.keys, one) for one in spellings_of(user_id))
        return next((Account(*one) for one in found if one), None)

    return target.transact(read)


def spellings_of(user_id: str) -> list[str]:
    """Ours are in lower case. An imported one may have any."""
    return list(dict.fromkeys([user_id, user_id.lower() if len(user_id) == 32 else user_id]))


def by_user_id(target: Target, user_id: str) -> Account:
    if account := look_up_id(target, user_id):
        return account
    wanted, what = spellings_of(user_id), f"the userId {user_id}"
    return _among_old_accounts(target, lambda user: user.user_id in wanted, what, most=1)[0]


def look_up_contact(target: Target, contact: str, apps: Iterable[str]) -> list[Account]:
    """Those that have it now come before those that had it in the last 30 days."""
    keys, apps = target.services.keys, list(apps)

    def read(tx: Transaction) -> list[lookups.Found]:
        return [
            one for app in apps for one in lookups.by_contact(tx, keys, app, contact, past=True)
        ]

    found = [Account(*one) for one in target.transact(read)]
    return sorted(found, key=lambda account: not has_contact(account.user, contact))


def by_contact(target: Target, contact: str, app: str | None) -> list[Account]:
    if found := look_up_contact(target, contact, [app] if app else target.apps()):
        if not upgrading.is_done(target):
            note("Accounts from before look-ups may have it too: run `saltgate admin upgrade`.")
        return found
    if app:
        check_app(target, app)

    def matches(user: User) -> bool:
        return has_contact(user, contact) and app in (None, user.bundle_id)

    return _among_old_accounts(target, matches, f"the contact {contact}", most=50)


def has_contact(user: User, contact: str) -> bool:
    return (user.contact or "").lower() == contact.lower()


def _among_old_accounts(
    target: Target, matches: Callable[[User], bool], what: str, most: int
) -> list[Account]:
    """Format 1 kept no look-ups, so until the upgrade only a scan can find its accounts."""
    found: list[Account] = []
    damaged = scans.Damaged()
    if not upgrading.is_done(target):
        note("Searching the accounts from before look-ups. `saltgate admin upgrade` spares this.")
        with closing(scans.users(target, "Searching", damaged)) as pages:
            for page in pages:
                found += [Account(account_key, user) for account_key, user in page if matches(user)]
                if len(found) >= most:
                    break
    if found:
        return found[:most]
    if damaged.count:
        raise DamagedData(f"No account that opens has {what}. {damaged}")
    raise NoSuchAccount(f"No account has {what}.")


def _choices(target: Target) -> str:
    return f"This stack has {', '.join(target.apps()) or 'none'}."
