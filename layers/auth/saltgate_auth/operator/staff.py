"""Making and removing staff. Only the operator's command calls this."""

from contextlib import suppress

from ..delivery import contacts
from ..errors import AccountExists
from ..settings.staff import STAFF
from ..store.staff import STAFF_KEY, Staff, StaffRole
from ..store.transaction import Transaction
from . import deleting, finding, inviting
from .actor import Account, Actor, Done

Roles = dict[str, StaffRole]


def members(actor: Actor) -> list[tuple[Account, Roles]]:
    staff = actor.transact(lambda tx: tx.get(STAFF_KEY)) or Staff()
    found = ((finding.by_user_id(actor, STAFF, one), roles) for one, roles in staff.roles.items())
    return [(account, roles) for account, roles in found if account]


def roles_of(actor: Actor, account: Account) -> Roles:
    staff = actor.transact(lambda tx: tx.get(STAFF_KEY)) or Staff()
    return staff.roles.get(account.user.user_id, {})


def add(actor: Actor, address: str, bundle_id: str, role: StaffRole) -> tuple[Account, Done | None]:
    """And the invitation, unless they have taken one up before."""
    actor.app(bundle_id)
    address, invited = contacts.normalize(address), None
    with suppress(AccountExists):
        invited = inviting.invite(actor, STAFF, address, None, None)[0]
    account = invited.account if invited else finding.by_name(actor, STAFF, address)
    if account is None or not finding.has_contact(account.user, address):
        raise AccountExists(
            "This name has another contact.", reason="otherContact", account=address
        )
    grant(actor, account, bundle_id, role)
    return account, invited


def grant(actor: Actor, account: Account, bundle_id: str, role: StaffRole) -> None:
    def flow(tx: Transaction) -> None:
        staff = tx.get(STAFF_KEY) or Staff()
        staff.roles.setdefault(account.user.user_id, {})[bundle_id] = role
        tx.put(STAFF_KEY, staff)

    with actor.open_audit().around("adminAddStaff", account.user, app=bundle_id, role=role):
        actor.transact(flow)


def remove(actor: Actor, account: Account, bundle_id: str | None) -> Roles:
    """From one app or from all. Gives the roles that are left; with none, the account goes."""

    def flow(tx: Transaction) -> Roles:
        staff = tx.get(STAFF_KEY) or Staff()
        held = staff.roles.pop(account.user.user_id, {})
        if left := {app: role for app, role in held.items() if bundle_id not in (None, app)}:
            staff.roles[account.user.user_id] = left
        tx.put(STAFF_KEY, staff)
        return left

    with actor.open_audit().around("adminRemoveStaff", account.user, app=bundle_id):
        left = actor.transact(flow)
    if not left:
        deleting.delete(actor, account)
    return left
