"""Finding the account that the command line names, by a scan where it has no look-ups."""

from collections.abc import Callable
from contextlib import closing

from saltgate.cli.output import note
from saltgate_auth.errors import Outage
from saltgate_auth.operator import finding
from saltgate_auth.operator.actor import Account
from saltgate_auth.store.users import User

from . import scans, upgrading
from .errors import DOES_NOT_OPEN, BadRequest, DamagedData, NoSuchAccount
from .target import Target


def choose_app(target: Target, app: str | None) -> str:
    """It may be one that the stack has dropped, whose accounts are still there."""
    apps = target.apps()
    if app is None and len(apps) != 1:
        choices = ", ".join(apps) or "none"
        raise BadRequest(f"Name the account's app with --app. This stack has {choices}.")
    return app or next(iter(apps))


def by_name(target: Target, name: str, app: str | None) -> Account:
    bundle_id = choose_app(target, app)
    try:
        if account := finding.by_name(target, bundle_id, name):
            return account
    except Outage as outage:
        if outage.cause != DOES_NOT_OPEN:
            raise
        raise DamagedData(
            f"The item of {name} in {bundle_id} does not open: it is damaged, or its key is not "
            "in the secret. Restore it, or free the name with `saltgate admin delete --force`."
        ) from None
    target.app(bundle_id)
    raise NoSuchAccount(f"{bundle_id} has no account {name}.")


def by_user_id(target: Target, user_id: str) -> Account:
    if account := finding.by_user_id(target, None, user_id):
        return account
    wanted, what = finding.spellings_of(user_id), f"the userId {user_id}"
    return _among_old_accounts(target, lambda user: user.user_id in wanted, what, most=1)[0]


def by_contact(target: Target, contact: str, app: str | None) -> list[Account]:
    if found := finding.by_contact(target, [app] if app else target.apps(), contact):
        if not upgrading.is_done(target):
            note("Accounts from before look-ups may have it too: run `saltgate admin upgrade`.")
        return found

    def matches(user: User) -> bool:
        return finding.has_contact(user, contact) and app in (None, user.bundle_id)

    try:
        return _among_old_accounts(target, matches, f"the contact {contact}", most=50)
    except NoSuchAccount:
        if app:
            target.app(app)
        raise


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
