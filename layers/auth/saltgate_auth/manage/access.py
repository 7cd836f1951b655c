"""Who may manage which app: a client by its scopes, and staff by their role."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, wraps
from typing import Annotated, Any, get_args

from ..audit import Audit
from ..call import Call
from ..clock import Deadline
from ..errors import BadRequest, Forbidden, LoggedOut, NoSuchAccount
from ..fields import Strict, about
from ..history.entries import Maker
from ..login import callers
from ..oauth import machines
from ..operator.actor import Actor, AuditTrail
from ..routes import Flow, Route, route
from ..settings.staff import STAFF
from ..store.staff import STAFF_KEY, Staff, StaffRole
from ..store.users import User

ROLES: tuple[StaffRole, ...] = get_args(StaffRole)
_LEAST_ROLE: dict[str, StaffRole] = {"read": "viewer", "write": "support", "recover": "admin"}


class InApp(Strict):
    bundle_id: Annotated[str | None, about("For staff who have several apps.")] = None


@dataclass
class Identity:
    maker: Maker
    # By bundleId. A client has its own app, and no role.
    roles: dict[str, StaffRole | None]
    scopes: list[str]


class _Trail(AuditTrail):
    def __init__(self, audit: Audit, maker: Maker) -> None:
        self._audit, self.maker = audit, maker

    def record(self, event: str, user: User | None = None, rc: int = 0, **more: object) -> None:
        self._audit.user_id = user.user_id if user else None
        self._audit.outcome(rc, event=event, **more)


class Manager(Actor):
    def __init__(self, call: Call, identity: Identity, bundle_id: str) -> None:
        self.services, self.url = call.services, call.request.public_url
        self.call, self.bundle_id = call, bundle_id
        self.maker, self.role = identity.maker, identity.roles[bundle_id]

    def open_audit(self) -> AuditTrail:
        return _Trail(self.call.audit, self.maker)

    def deadline(self) -> Deadline:
        return self.call.deadline

    def require(self, role: StaffRole) -> None:
        """Of staff. A client goes by its scopes alone."""
        if self.role and ROLES.index(self.role) < ROLES.index(role):
            advice = f"This takes the role {role}, and yours is {self.role}."
            raise Forbidden(advice, reason="role", role=role)


def managed(
    name: str, at: str, scope: str | None, role: StaffRole | None = None, **traits: Any
) -> Callable[[Flow], Route]:
    """Decorates `def act(manager: Manager, body: SomeRequest) -> SomeReply`.

    With no `scope` it is for staff alone. Their least `role` follows from the scope if not given.
    """

    def declare(act: Flow) -> Route:
        @wraps(act)
        def flow(call: Call, body: InApp) -> Any:
            identity = identify(call, scope)
            if scope is None and identity.maker.type != "staff":
                raise Forbidden("This is for the console's staff alone.", reason="notStaff")
            manager = Manager(call, identity, _app_of(call, identity, body.bundle_id))
            manager.require(role or _LEAST_ROLE[(scope or "read").rpartition(":")[2]])
            # Later, since the operator's actions make transactions of their own.
            return partial(act, manager, body)

        refusals = (Forbidden, *[NoSuchAccount] * ("{" in at), *traits.pop("refusals", ()))
        shared = {"at": at, "dialect": "rest", "token": True, "scope": scope}
        return route(name, refusals=refusals, **shared, **traits)(flow)

    return declare


def identify(call: Call, scope: str | None) -> Identity:
    """Both kinds are checked against today's rights at every call."""
    call.tx.load_with_next(STAFF_KEY)
    try:
        is_jwt = "." in callers.authorization(call)[1]
        identity = _client(call, scope) if is_jwt else _staff_member(call)
    except (LoggedOut, Forbidden):
        _refuse_if_off(call)
        raise
    call.audit.operator = f"{identity.maker.type}:{identity.maker.id}"
    call.audit.user_id = None
    return identity


def _client(call: Call, scope: str | None) -> Identity:
    machine = machines.manager(call, scope)
    name = call.apps[machine.bundle_id].clients[machine.client_id].name
    maker = Maker("client", machine.client_id, name)
    return Identity(maker, {machine.bundle_id: None}, machine.scopes)


def _staff_member(call: Call) -> Identity:
    user = callers.by_token(call).user
    roles = _staff(call).roles.get(user.user_id) if user.bundle_id == STAFF else None
    if not roles:
        raise Forbidden("This account is not one of the staff.", reason="notStaff")
    maker = Maker("staff", user.user_id, user.account)
    return Identity(maker, {app: role for app, role in roles.items() if app in call.apps}, [])


def _staff(call: Call) -> Staff:
    return call.tx.get(STAFF_KEY) or Staff()


def _refuse_if_off(call: Call) -> None:
    if not (machines.is_on(call.apps) or _staff(call).roles):
        advice = "This stack has no staff, and no client with a scope such as users:read."
        raise Forbidden(advice, reason="off")


def _app_of(call: Call, identity: Identity, named: str | None) -> str:
    if named is None and len(identity.roles) > 1:
        raise BadRequest("bundleId is missing. You have several apps, so name one in the query.")
    bundle_id = named or next(iter(identity.roles), "")
    if bundle_id not in identity.roles:
        raise Forbidden("This is not an app that you may manage.", reason="app")
    call.audit.bundle_id = bundle_id
    return bundle_id
