"""The commands that change an account."""

from argparse import Namespace

from saltgate.cli.output import Result
from saltgate_auth.delivery import contacts
from saltgate_auth.errors import BadRequest as BadValue
from saltgate_auth.errors import Outage
from saltgate_auth.operator import access, deleting, inviting
from saltgate_auth.operator.actor import Account, Done

from .. import finding, logging_out
from ..confirmation import confirm, confirm_at_a_terminal
from ..errors import AccessDenied, AdminError, NoSuchAccount, NotPossible, Unavailable
from ..target import AuditLog, Target
from .find import chosen, identity

_LEFT_UNDONE = {
    "revocation": "Apple was not told, so the user still finds your app in their Apple Account",
    "notice": "The account's contact could not be told",
    "rows": "Its rows stay in the table, where they count for no one",
    "tidying": "Its sessions are over, but their items stay until they expire",
}


def invite(target: Target, options: Namespace) -> Result:
    """Make an account with no password, and send it a link to the page."""
    app = finding.choose_app(target, options.app)
    done, new = inviting.invite(target, app, options.account, options.contact, options.language)
    news = f"Invited {_title(done.account)}{'' if new else ' again'}, at {done.before.contact}."
    return _invited(target, done, news)


def recover(target: Target, options: Namespace) -> Result:
    """Give an account back to its owner, at the contact that you name."""
    account = chosen(target, options)
    contact = inviting.reachable(target, target.app(account.user.bundle_id), options.contact)
    confirm_at_a_terminal(
        options,
        f"This gives {_title(account)} to whoever reads {contact}, and removes its password, "
        "devices, factors, recovery codes and sessions.",
    )
    done = inviting.recover(target, account, contact, options.language)
    return _invited(target, done, f"Recovered {_title(done.account)}, and invited {contact}.")


def roles(target: Target, options: Namespace) -> Result:
    """Show an account's roles, or change them."""
    account = chosen(target, options)
    if options.add or options.remove:
        done = access.change_roles(target, account, options.add, options.remove)
        account = done.account
        if absent := [role for role in options.remove if role not in done.before.roles]:
            target.warnings.append(f"{_title(account)} did not have {', '.join(absent)}.")
    news = f"Roles of {_title(account)}: {', '.join(account.user.roles) or 'none'}"
    return Result([news], {**identity(account.user), "roles": account.user.roles})


def disable(target: Target, options: Namespace) -> Result:
    """Refuse an account's logins, and void its sessions and recovery codes."""
    done = access.disable(target, account := chosen(target, options))
    news = f"Disabled {_title(account)}, ended its sessions and voided its recovery codes."
    return _result(target, done, news)


def enable(target: Target, options: Namespace) -> Result:
    """Let a disabled account log in again."""
    account = chosen(target, options)
    return _result(target, access.enable(target, account), f"Enabled {_title(account)}.")


def end_sessions(target: Target, options: Namespace) -> Result:
    """Log an account out everywhere, or with --all every account of an app."""
    if not options.all:
        done = access.end_sessions(target, chosen(target, options))
        return _result(target, done, f"Ended every session of {_title(done.account)}.")
    app = finding.choose_app(target, options.app)
    confirm_at_a_terminal(options, f"This logs out every account of {app}.")
    with AuditLog(target).around("adminEndAllSessions", bundleId=app):
        count = logging_out.end_all_sessions(target, app)
        if not count:  # Only its accounts tell a dropped app from a typing mistake.
            target.app(app)
    news = f"Ended every session in {app}. Accounts: {count:,}."
    return Result([news], {"bundleId": app, "accounts": count})


def lift_lock(target: Target, options: Namespace) -> Result:
    """Turn device lock off, and remove every factor and session."""
    done = access.lift_lock(target, chosen(target, options))
    state = "is off now" if done.before.locked else "was off already"
    gone = f"{'factors and ' * done.before.has_factor}sessions are gone"
    news = f"Device lock {state} for {_title(done.account)}. Its {gone}."
    return _result(target, done, f"{news} Wrong guesses are forgotten.")


def clear_limits(target: Target, options: Namespace) -> Result:
    """Forget an account's wrong passwords and codes, and the codes that it was sent."""
    addresses = [contacts.normalize(options.contact)] if options.contact else []
    addresses += filter(None, [own := _as_address(options.account)])
    try:
        account = chosen(target, options)
    except NoSuchAccount:
        if own is None:
            raise
        app = finding.choose_app(target, options.app)
        access.clear_sign_up_limits(target, app, options.account, addresses)
        news = f"{app} has no account {own}. Cleared the limits on signing up with it."
        return Result([news], {"userId": None, "account": own, "bundleId": app})
    news = f"Cleared the limits on passwords and codes for {_title(account)}."
    return _result(target, access.clear_limits(target, account, addresses), news)


def delete(target: Target, options: Namespace) -> Result:
    """Delete an account for good."""
    if options.force:
        name, user_id = options.account, options.user_id
        app = finding.choose_app(target, options.app)
        if account_key := deleting.damaged_key(target, app, name, user_id):
            title = f"{name or user_id} in {app}"
            confirm(options, f"This deletes {title}, which this release cannot read, for good.")
            deleting.delete_damaged(target, account_key, app, user_id)
            if not user_id:
                target.warnings.append(
                    "Its userId could not be read, so no account.deleted event was sent. "
                    "Delete your app's own data for it yourself."
                )
            data = {"userId": user_id, "account": name, "bundleId": app}
            return Result([f"Deleted {title}."], data)
    account = chosen(target, options)
    with_id = f", user id {account.user.user_id}," if account.user.account else ""
    confirm(options, f"This deletes {_title(account)}{with_id} for good.")
    done = deleting.delete(target, account, force=options.force)
    return _result(target, done, f"Deleted {_title(account)}.")


def _as_address(name: str | None) -> str | None:
    try:
        return contacts.normalize_name(name or "")
    except BadValue:
        return None


def _title(account: Account) -> str:
    user = account.user
    return f"{user.account or f'account {user.user_id}'} in {user.bundle_id}"


def _result(target: Target, done: Done, line: str, **more: object) -> Result:
    for step, failure in done.failed:
        if step in _LEFT_UNDONE:
            why = f" ({failure.cause})." if isinstance(failure, Outage) else f". {failure}"
            target.warnings.append(_LEFT_UNDONE[step] + why)
    for step, failure in done.failed:
        if step not in _LEFT_UNDONE:  # The owner is still shut out, so the command has failed.
            raise _unsent(target, done.account, failure) if step == "invitation" else failure
    return Result([line], {**identity(done.account.user), **more})


def _invited(target: Target, done: Done, line: str) -> Result:
    user, title = done.account.user, _title(done.account)
    link = inviting.link(target, user.bundle_id)
    result = _result(target, done, line, contact=user.contact, link=link)
    if user.disabled:
        target.warnings.append(f"{title} is disabled. Enable it, or its owner gets no code.")
    return result


def _unsent(target: Target, account: Account, failure: Exception) -> AdminError:
    url = inviting.link(target, account.user.bundle_id)
    unsent = f"{_title(account)} is ready, but its invitation was not sent"
    again = f"Send it with `saltgate admin invite`, or pass on this link yourself: {url}"
    if isinstance(failure, Outage):
        return Unavailable(f"{unsent} ({failure.cause}). {again}")
    if isinstance(failure, AccessDenied):
        return AccessDenied(f"{unsent}. {failure} {again}")
    return NotPossible(f"{unsent}: the contact has had too many today. The link is {url}")
