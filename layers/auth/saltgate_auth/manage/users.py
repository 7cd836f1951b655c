"""/manage/users. No route but recover sets the contact or password of an account that exists."""

from typing import Annotated, Any

from msgspec import field

from ..constants import CLEARED_LIMITS, MAX_NAME_LENGTH
from ..crypto import cursors
from ..errors import AccountExists, BadRequest, NoSuchAccount, Throttled, WrongState
from ..fields import Cursor, Reply, about
from ..history import telling
from ..limits.quotas import Quota
from ..login import offered
from ..operator import access, creating, deleting, finding, inviting, updating
from ..operator.actor import Account
from ..schemes.base import Kdf
from ..schemes.choice import SCHEMES
from ..store import directory
from ..store.transaction import Transaction
from ..store.transient import times_key
from . import views
from .access import InApp, Manager, managed
from .search import Search
from .views import ManagedUser

_USER = "/manage/users/{userId}"
_MOST_LISTED = 100

Merged = Annotated[dict[str, Any] | None, about("Merged in. Null removes a key.")]
Language = Annotated[str | None, about("Of the account's messages.")]
Incomplete = Annotated[bool, about("Older accounts are missing until `saltgate admin upgrade`.")]


class UserQuery(InApp):
    search: Annotated[str, about("A name, contact or id, or a part of a name or contact.")] = ""
    invited: Annotated[bool, about("Only those that have yet to set a password or log in.")] = False
    cursor: Cursor = None
    limit: Annotated[int, about("The most in a page.", minimum=1, maximum=_MOST_LISTED)] = 50


class UserList(Reply):
    users: list[views.UserSummary]
    cursor: Annotated[str | None, about("A page may be short or empty. Go on until this is null.")]
    incomplete: Incomplete = False


class NewUser(InApp, kw_only=True):
    account: str
    contact: Annotated[str | None, about("It counts as confirmed.")] = None
    profile: Merged = None
    metadata: Merged = None
    roles: list[str] = field(default_factory=list)
    language: Language = None
    invite: Annotated[bool, about("Whether to send a link for setting the password.")] = False
    salt: Annotated[str | None, about("With publicKey and kdf, as at /register.")] = None
    public_key: str | None = None
    kdf: Kdf | None = None
    password: Annotated[str | None, about("For an hmac-time app.")] = None


class OfUser(InApp, kw_only=True):
    user_id: str


class UserChanges(OfUser):
    profile: Merged = None
    metadata: Merged = None
    roles: Annotated[list[str] | None, about("All of them.")] = None
    disabled: bool | None = None


class HistoryQuery(OfUser):
    cursor: Cursor = None


class UserInvitation(OfUser):
    language: Language = None


class UserRecovery(UserInvitation, kw_only=True):
    contact: Annotated[str, about("The owner's. Whoever reads it gets the account.")]


class Deleted(Reply):
    warnings: views.Warnings = field(default_factory=list)


@managed("listUsers", "GET /manage/users", "users:read")
def list_users(manager: Manager, body: UserQuery) -> UserList:
    """The app's accounts, newest first. A search gives whole matches first."""
    if not 1 <= body.limit <= _MOST_LISTED:
        raise BadRequest(f"limit must be from 1 to {_MOST_LISTED}.")
    if len(text := body.search.strip()) > MAX_NAME_LENGTH:
        raise BadRequest(f"search must be at most {MAX_NAME_LENGTH} characters.")
    keys, of = manager.services.keys, ("users", manager.bundle_id, text, str(body.invited))
    position = cursors.read(keys, body.cursor, *of)
    users, rest = Search(manager, text, body.invited, body.limit).page(position)
    is_complete = manager.transact(directory.is_complete)
    return UserList(users, cursors.make(keys, rest, *of), incomplete=not is_complete)


@managed("createUser", "POST /manage/users", "users:write", refusals=(AccountExists,))
def create_user(manager: Manager, body: NewUser) -> ManagedUser:
    """Make an account. A name that is taken is refused, with its holder's userId."""
    app, credential = manager.app(manager.bundle_id), None
    if body.roles or _touches_claims(manager, body.metadata):
        manager.require("admin")
    if any(part is not None for part in (body.salt, body.public_key, body.kdf, body.password)):
        manager.require("admin")  # Or support could log in with anyone's address as confirmed.
        offered.require(app, "password")
        if body.password is not None and app.scheme != "hmac-time":
            raise BadRequest("This app takes no password. Hash it, and send salt and publicKey.")
        credential = SCHEMES[app.scheme].read_credential(manager.call.fields, replacing=False)
    done = creating.create(
        manager,
        manager.bundle_id,
        body.account,
        contact=body.contact,
        credential=credential,
        profile=body.profile or {},
        metadata=body.metadata or {},
        roles=body.roles,
        language=body.language,
        invite=body.invite,
    )
    return views.after(done)


@managed("getUser", f"GET {_USER}", "users:read")
def get_user(manager: Manager, body: OfUser) -> ManagedUser:
    """One account, with its ways in and its sessions."""
    return views.whole(manager, _account(manager, body))


@managed("updateUser", f"PATCH {_USER}", "users:write")
def update_user(manager: Manager, body: UserChanges) -> ManagedUser:
    """Change all that is named, or nothing. Disabling ends the sessions."""
    if body.roles is not None or _touches_claims(manager, body.metadata):
        manager.require("admin")  # Or support could make themselves the app's administrators.
    done = updating.update(
        manager,
        _account(manager, body),
        profile=body.profile,
        metadata=body.metadata,
        roles=body.roles,
        disabled=body.disabled,
    )
    return views.after(done)


@managed("deleteUser", f"DELETE {_USER}", "users:write", "admin")
def delete_user(manager: Manager, body: OfUser) -> Deleted:
    """Delete an account for good."""
    return Deleted(views.warnings(deleting.delete(manager, _account(manager, body))))


@managed("userHistory", f"GET {_USER}/history", "users:read")
def user_history(manager: Manager, body: HistoryQuery) -> telling.History:
    """An account's last 90 days, newest first, with the maker of each change."""
    account, tables = _account(manager, body), manager.services.tables
    key, user = account.account_key, account.user
    return telling.history(tables, key, user, body.cursor, manager.deadline(), names_makers=True)


@managed("endUserSessions", f"POST {_USER}/endSessions", "users:write")
def end_sessions(manager: Manager, body: OfUser) -> ManagedUser:
    """Log an account out everywhere."""
    return views.after(access.end_sessions(manager, _account(manager, body)))


@managed("clearUserLimits", f"POST {_USER}/clearLimits", "users:write", refusals=(Throttled,))
def clear_limits(manager: Manager, body: OfUser) -> ManagedUser:
    """Forget an account's wrong passwords and codes."""
    account = _account(manager, body)

    def take_turn(tx: Transaction) -> None:
        """Or whoever may clear them could guess a code without end."""
        owner = tx.keys.digest("cleared limits", account.user.user_id)
        quota = Quota(tx, times_key(owner, "cleared"), CLEARED_LIMITS)
        quota.check("clearings of this account's limits")
        quota.use()

    manager.transact(take_turn)
    return views.after(access.clear_limits(manager, account))


@managed("inviteUser", f"POST {_USER}/invite", "users:write", refusals=(WrongState,))
def invite(manager: Manager, body: UserInvitation) -> ManagedUser:
    """Send an invitation to the contact of an account that has no password yet."""
    return views.after(inviting.invite_again(manager, _account(manager, body), body.language))


@managed("liftUserLock", f"POST {_USER}/liftLock", "users:recover")
def lift_lock(manager: Manager, body: OfUser) -> ManagedUser:
    """Turn device lock off, and remove every factor and session."""
    return views.after(access.lift_lock(manager, _account(manager, body)))


@managed("recoverUser", f"POST {_USER}/recover", "users:recover", refusals=(AccountExists,))
def recover(manager: Manager, body: UserRecovery) -> ManagedUser:
    """Remove every way in, and invite the owner at this contact."""
    account = _account(manager, body)
    return views.after(inviting.recover(manager, account, body.contact, body.language))


def _touches_claims(manager: Manager, metadata: Merged) -> bool:
    """A backend may rest rights on a claim, as it does on a role."""
    paths = manager.app(manager.bundle_id).claims.values()
    return any(path.split(".")[1] in (metadata or {}) for path in paths)


def _account(manager: Manager, body: OfUser) -> Account:
    account = finding.by_user_id(manager, manager.bundle_id, body.user_id)
    if account is None:
        advice = "No account of this app has this userId."
        if not manager.transact(directory.is_complete):
            advice += " Older ones may be missing until the operator runs `saltgate admin upgrade`."
        raise NoSuchAccount(advice)
    manager.call.audit.user_id = account.user.user_id
    return account


ROUTES = (
    *(list_users, create_user, get_user, update_user, delete_user, user_history),
    *(end_sessions, clear_limits, invite, lift_lock, recover),
)
