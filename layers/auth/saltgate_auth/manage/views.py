"""An account as /manage shows it. Each field is named, so no new secret gets here by itself."""

from typing import Annotated, Any, Literal

from msgspec import field

from ..accounts.factors import KnownFactor, known_factors
from ..constants import MAX_LISTED_SESSIONS
from ..fields import Reply, about, extended
from ..login import lock, offered
from ..migration.offer import is_waiting
from ..operator import profiles
from ..operator.actor import Account, Actor, Done, Step
from ..profiles import fields
from ..settings.apps import App
from ..store import listing
from ..store.users import User

_LEFT_UNDONE: dict[Step, str] = {
    "invitation": "The invitation was not sent. Invite the account again later.",
    "notice": "The account's contact could not be told.",
    "limits": "Some limits on guesses and codes are still there. Clear them again.",
    "rows": "Its rows stay in the table, where they count for no one.",
    "tidying": "Its sessions are over, but their items stay until they expire.",
}


class UserSummary(Reply, kw_only=True):
    user_id: str
    account: Annotated[str, about("Empty if it has no name.")]
    contact: str | None
    profile: dict[str, Any]
    roles: list[str]
    disabled: bool
    created_at: int
    invited: Annotated[bool, about("It has no password, and has never logged in.")]


class UserLink(Reply):
    link_id: str
    provider: str
    name: str
    email: str | None
    created_at: int


class UserDevice(Reply):
    device_id: str
    device_name: str | None
    created_at: int


class UserSession(Reply):
    session_id: str
    device_id: str | None
    device_name: str | None
    client_id: str | None
    created_at: int


class Undone(Reply):
    step: Step
    text: str


Warnings = Annotated[list[Undone], about("The change has landed, but these later steps failed.")]


class ManagedUser(UserSummary, kw_only=True):
    metadata: dict[str, Any]
    language: str | None
    password: Literal["set", "none", "notMoved"]
    device_lock: bool
    recovery_codes_left: int
    terms_version: str | None
    factors: list[KnownFactor]
    links: list[UserLink]
    devices: list[UserDevice]
    sessions: Annotated[list[UserSession], about("The newest 100.")]
    warnings: Warnings = field(default_factory=list)


def summary(app: App, user: User, profile: dict[str, Any]) -> UserSummary:
    return UserSummary(
        user_id=user.user_id,
        account=user.account,
        contact=user.contact,
        profile=fields.valid(app, profile),
        roles=user.roles,
        disabled=user.disabled,
        created_at=user.created_at,
        invited=user.is_unclaimed and not (user.has_password or user.links),
    )


def whole(actor: Actor, account: Account) -> ManagedUser:
    user, app = account.user, actor.app(account.user.bundle_id)
    profile, metadata = profiles.read(actor, account)
    sessions = listing.sessions(
        actor.services.tables, account.account_key, user, actor.deadline(), MAX_LISTED_SESSIONS
    )
    return extended(
        summary(app, user, profile),
        ManagedUser,
        metadata=metadata,
        language=user.language,
        password="notMoved" if is_waiting(user, app.scheme) else "set" if user.verifier else "none",
        device_lock=lock.is_on(app, user),
        recovery_codes_left=len(user.recovery_digests),
        terms_version=user.terms_version,
        factors=known_factors(user),
        links=[
            UserLink(
                one.id, one.provider, offered.title(app, one.provider), one.email, one.created_at
            )
            for one in user.links
        ],
        devices=[UserDevice(one.id, one.name, one.created_at) for one in user.devices[::-1]],
        sessions=[
            UserSession(
                one.session_id, one.device_id, one.device_name, one.client_id, one.created_at
            )
            for one in sessions.live
        ],
    )


def after(done: Done) -> ManagedUser:
    reply = whole(done.actor, done.account)
    reply.warnings = warnings(done)
    return reply


def warnings(done: Done) -> list[Undone]:
    return [Undone(step, _LEFT_UNDONE[step]) for step in dict(done.failed)]
