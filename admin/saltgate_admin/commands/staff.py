"""`staff add`, `staff list` and `staff remove`."""

from argparse import Namespace

from saltgate.cli.output import Result, table
from saltgate_auth.delivery import contacts
from saltgate_auth.errors import Outage
from saltgate_auth.operator import staff
from saltgate_auth.operator.finding import by_name
from saltgate_auth.settings.staff import STAFF

from .. import finding
from ..errors import BadRequest, NoSuchAccount
from ..target import Target


def add(target: Target, options: Namespace) -> Result:
    """Invite someone to the console, or change their role in an app."""
    app = finding.choose_app(target, options.app)
    if app == STAFF:
        raise BadRequest("Staff are managed with this command alone. Name one of your apps.")
    account, invited = staff.add(target, options.address, app, options.role)
    user, url = account.user, f"{target.url}/console"
    lines = [f"{user.account} has the role {options.role} in {app}. The console is at {url}"]
    if invited and invited.failed:
        failure = invited.failed[0][1]
        why = failure.cause if isinstance(failure, Outage) else failure
        target.warnings.append(f"The invitation was not sent ({why}). Run this again to send it.")
    elif invited:
        lines.append("Their invitation is on its way. They set a password and a second factor.")
    data = {"userId": user.user_id, "account": user.account, "bundleId": app, "role": options.role}
    return Result(lines, data)


def list_(target: Target, options: Namespace) -> Result:
    """Show the staff, with their role in each app."""
    found = [
        {
            "userId": account.user.user_id,
            "account": account.user.account,
            "bundleId": app,
            "role": role,
            "state": "disabled"
            if account.user.disabled
            else ("active" if account.user.has_factor else "invited"),
        }
        for account, roles in staff.members(target)
        for app, role in roles.items()
        if options.app in (None, app)
    ]
    rows = [list(one.values()) for one in found]
    lines = table([["USER ID", "ADDRESS", "APP", "ROLE", "STATE"], *rows])
    return Result(lines if rows else ["There is no staff."], {"staff": found})


def remove(target: Target, options: Namespace) -> Result:
    """Take away someone's role in one app, or without --app in all, and then their account."""
    account = by_name(target, STAFF, contacts.normalize(options.address))
    if account is None:
        raise NoSuchAccount(f"{options.address} is not on the staff. See `staff list`.")
    if options.app and options.app not in staff.roles_of(target, account):
        raise NoSuchAccount(f"{options.address} has no role in {options.app}. See `staff list`.")
    left, name = staff.remove(target, account, options.app), account.user.account
    news = f"{name} keeps a role in {', '.join(left)}." if left else f"Removed {name}."
    return Result([news], {"userId": account.user.user_id, "account": name, "roles": left})
