"""A way into the console of a local server, and accounts to look at there."""

import itertools
from contextlib import suppress

from saltgate_admin.target import Target
from saltgate_auth.accounts import lifecycle
from saltgate_auth.clock import Clock
from saltgate_auth.constants import DAY
from saltgate_auth.errors import AccountExists
from saltgate_auth.operator import creating, finding, inviting, staff
from saltgate_auth.operator.actor import Account
from saltgate_auth.settings.staff import STAFF, STAFF_APP
from saltgate_auth.store.transaction import Transaction
from saltgate_local.stack import Stack

ADMIN = "admin@example.com"
_FIRST_NAMES = ("Amber", "Birch", "Cedar", "Dune", "Elm", "Fern", "Grove", "Heath", "Iris")
_SAMPLE_DAYS = 40


class _Earlier(Clock):
    by = 0.0

    def now(self) -> float:
        return super().now() - self.by


def way_in(stack: Stack, url: str) -> str:
    """Makes an admin of every app, who has no password until someone opens the link."""
    target = _target(stack, stack.services.clock, url)
    account = finding.by_name(target, STAFF, ADMIN) or _new_admin(target)
    held = staff.roles_of(target, account)
    for bundle_id in target.apps().keys() - held.keys():
        staff.grant(target, account, bundle_id, "admin")
    if account.user.has_password:
        return f"The console is at {target.url}/console, for {ADMIN}."
    link = inviting.opening_link(target, account)
    return f"To use the console at {target.url}/console, set a password for {ADMIN}:\n  {link}"


def add_sample_users(stack: Stack, count: int) -> None:
    """In each app, with sign-ups over the last weeks. Those that exist stay as they are."""
    target = _target(stack, clock := _Earlier())
    for bundle_id, number in itertools.product(target.apps(), range(1, count + 1)):
        first = _FIRST_NAMES[number % len(_FIRST_NAMES)]
        clock.by = (number / count) ** 1.6 * _SAMPLE_DAYS * DAY
        with suppress(AccountExists):
            creating.create(
                target,
                bundle_id,
                address := f"{first.lower()}{number}@example.com",
                contact=address,
                credential=None,
                profile={"name": f"{first} Sample {number}"},
                metadata={"plan": "pro"} if number % 4 == 0 else {},
                roles=["editor"] if number % 7 == 0 else [],
                language=None,
                invite=False,
            )


def _new_admin(target: Target) -> Account:
    user = lifecycle.new_user(STAFF, STAFF_APP, ADMIN, target.services.clock.now())
    user.contact = ADMIN

    def flow(tx: Transaction) -> Account:
        account_key = finding.account_key_of(target, tx, STAFF, ADMIN)
        lifecycle.create(tx, tx.keys, account_key, user)
        return Account(account_key, user)

    return target.transact(flow)


def _target(stack: Stack, clock: Clock, url: str = "") -> Target:
    no_log = "saltgate serve", lambda _: None
    return Target(stack.new_services(clock), lambda: no_log, lambda: True, 1, url)
