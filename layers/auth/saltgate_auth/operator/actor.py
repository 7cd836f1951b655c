"""Who acts, and how a change of theirs is made, recorded and followed up."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

from ..accounts import links, notices
from ..clock import Deadline
from ..delivery.wording import Kind
from ..errors import NoSuchAccount, Outage, UnknownApp
from ..history import entries
from ..services import Services
from ..settings.apps import App
from ..settings_cache import Apps
from ..store import listing
from ..store.transaction import Transaction, transact
from ..store.users import User, user_key

T = TypeVar("T")
Step = Literal["notice", "invitation", "limits", "rows", "revocation", "tidying"]


class AuditTrail(ABC):
    # Whom an account's history names.
    maker = entries.Maker("operator")

    @abstractmethod
    def record(self, event: str, user: User | None = None, rc: int = 0, **more: object) -> None:
        """Write an audit line that names the actor."""

    @contextmanager
    def around(self, event: str, user: User | None = None, **more: object) -> Iterator[None]:
        """Record a change, also when it is not known whether it happened."""
        try:
            yield
        except (Outage, KeyboardInterrupt):
            self.record(event, user, Outage.rc, **more)
            raise
        self.record(event, user, 0, **more)


class Actor(ABC):
    services: Services
    # Where users reach the service.
    url: str
    # What a call to AWS may raise.
    failures: tuple[type[Exception], ...] = (Outage,)

    @abstractmethod
    def open_audit(self) -> AuditTrail:
        """Called before a change, so that whoever cannot write the log changes nothing."""

    @abstractmethod
    def deadline(self) -> Deadline:
        """For the next step. Inside a request, it is the request's each time."""

    def transact(self, flow: Callable[[Transaction], T]) -> T:
        return transact(self.services.tables, flow, self.deadline())

    def apps(self) -> Apps:
        return self.services.app_settings.apps(self.deadline())

    def app(self, bundle_id: str) -> App:
        if bundle_id not in (apps := self.apps()):
            raise UnknownApp(reason="unknownApp", bundleId=bundle_id, apps=list(apps))
        return apps[bundle_id]


@dataclass(frozen=True)
class Account:
    account_key: str
    user: User


@dataclass
class Done:
    """A change that has landed. Its further steps come most needed first, as time may run out."""

    actor: Actor
    account: Account
    before: User
    failed: list[tuple[Step, Exception]] = field(default_factory=list)

    @contextmanager
    def step(self, name: Step) -> Iterator[None]:
        """Its failure must not make a finished change look undone."""
        try:
            yield
        except self.actor.failures as failure:
            self.failed.append((name, failure))

    def tell(self, kind: Kind) -> None:
        """Write to the contact that the account had before the change."""
        actor, user = self.actor, self.before
        with self.step("notice"):
            app = actor.apps().get(user.bundle_id, App())
            notices.send(actor.services, app, user, kind, actor.deadline())

    def revoke_links(self) -> None:
        """For a change that removed all that the account had."""
        actor, user = self.actor, self.before
        with self.step("revocation"):
            links.revoke(actor.services, actor.apps().get(user.bundle_id, App()), user.links)

    def tidy(self) -> None:
        tables, account_key = self.actor.services.tables, self.account.account_key
        with self.step("tidying"):
            listing.tidy_sessions(tables, account_key, self.actor.deadline())
            listing.tidy_codes(tables, account_key, self.actor.deadline())


def change(
    actor: Actor,
    event: str,
    account: Account,
    edit: Callable[[Transaction, User], object],
    *,
    put: bool = True,
    changes: list[str] | None = None,
    **audited: object,
) -> Done:
    """Run `edit` on the account as it is now, write it, and record that in the log and its history.

    `changes` are the history's events, if they are other than `event`. `edit` may fill it.
    """
    key, log = user_key(account.account_key), actor.open_audit()
    audited |= {} if changes is None else {"changes": changes}

    def flow(tx: Transaction) -> Done:
        user, before = tx.get(key), tx.get(key)
        # Since the account was found, its key may have passed to someone else.
        if not (user and before) or user.user_id != account.user.user_id:
            raise NoSuchAccount("The account was deleted or renamed just now.", reason="gone")
        edit(tx, user)
        if put:
            tx.put(key, user)
            for one in [event] if changes is None else changes:
                entries.add(tx, account.account_key, user, entries.Entry(event=one, by=log.maker))
        return Done(actor, replace(account, user=user), before)

    with log.around(event, account.user, **audited):
        return actor.transact(flow)
