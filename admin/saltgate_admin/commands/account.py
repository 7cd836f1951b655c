"""The commands that change an account."""

from argparse import Namespace

from saltgate.cli.output import Result
from saltgate_auth.delivery import contacts
from saltgate_auth.errors import BadRequest as BadValue

from .. import accounts, deleting, finding, inviting, limits, logging_out
from ..confirmation import confirm, confirm_at_a_terminal
from ..errors import NoSuchAccount
from ..finding import Account
from ..target import AuditLog, Target
from .find import chosen, identity


def invite(target: Target, options: Namespace) -> Result:
    """Make an account with no password, and send it a link to the page."""
    app = finding.choose_app(target, options.app)
    account, new = inviting.invite(target, options.account, app, options.contact, options.language)
    news = f"Invited {account}{'' if new else ' again'}, at {account.user.contact}."
    return _done(account, news, contact=account.user.contact, link=inviting.link(target, app))


def recover(target: Target, options: Namespace) -> Result:
    """Give an account back to its owner, at the contact that you name."""
    account, contact = chosen(target, options), inviting.reachable(target, options.contact)
    confirm_at_a_terminal(
        options,
        f"This gives {account} to whoever reads {contact}, and removes its password, devices, "
        "factors, recovery codes and sessions.",
    )
    account = inviting.recover(target, account, contact, options.language)
    link = inviting.link(target, account.user.bundle_id)
    return _done(
        account, f"Recovered {account}, and invited {contact}.", contact=contact, link=link
    )


def roles(target: Target, options: Namespace) -> Result:
    """Show an account's roles, or change them."""
    account = chosen(target, options)
    user = account.user
    if options.add or options.remove:
        user = accounts.change_roles(target, account, options.add, options.remove)
    return _done(
        account, f"Roles of {account}: {', '.join(user.roles) or 'none'}", roles=user.roles
    )


def disable(target: Target, options: Namespace) -> Result:
    """Refuse an account's logins, and void its sessions and recovery codes."""
    account = chosen(target, options)
    accounts.disable(target, account)
    return _done(account, f"Disabled {account}, ended its sessions and voided its recovery codes.")


def enable(target: Target, options: Namespace) -> Result:
    """Let a disabled account log in again."""
    account = chosen(target, options)
    accounts.enable(target, account)
    return _done(account, f"Enabled {account}.")


def end_sessions(target: Target, options: Namespace) -> Result:
    """Log an account out everywhere, or with --all every account of an app."""
    if not options.all:
        account = chosen(target, options)
        accounts.end_sessions(target, account)
        return _done(account, f"Ended every session of {account}.")
    app = finding.choose_app(target, options.app)
    finding.check_app(target, app)
    confirm_at_a_terminal(options, f"This logs out every account of {app}.")
    with AuditLog(target).around("adminEndAllSessions", bundleId=app):
        count = logging_out.end_all_sessions(target, app)
    news = f"Ended every session in {app}. Accounts: {count:,}."
    return Result([news], {"bundleId": app, "accounts": count})


def lift_lock(target: Target, options: Namespace) -> Result:
    """Turn device lock off, and remove every factor and session."""
    account = chosen(target, options)
    was_locked, had_factors = accounts.lift_lock(target, account)
    return _done(
        account,
        f"Device lock {'is off now' if was_locked else 'was off already'} for {account}. "
        f"Its {'factors and ' * had_factors}sessions are gone. Wrong guesses are forgotten.",
    )


def clear_limits(target: Target, options: Namespace) -> Result:
    """Forget an account's wrong passwords and codes, and the codes that it was sent."""
    addresses = [contacts.normalize(options.contact)] if options.contact else []
    addresses += filter(None, [own := _as_address(options.account)])
    try:
        account = chosen(target, options)
    except NoSuchAccount:
        if own is None:
            raise
        # A stranger can also use up the codes of someone who has yet to sign up.
        app = finding.choose_app(target, options.app)
        account_key = target.transact(
            lambda tx: finding.account_key_of(target, tx, app, options.account)
        )
        with AuditLog(target).around("adminClearLimits", bundleId=app):
            limits.clear(target, account_key, addresses)
        news = f"{app} has no account {own}. Cleared the limits on signing up with it."
        return Result([news], {"userId": None, "account": own, "bundleId": app})
    accounts.clear_limits(target, account, addresses)
    return _done(account, f"Cleared the limits on passwords and codes for {account}.")


def delete(target: Target, options: Namespace) -> Result:
    """Delete an account for good."""
    if options.force:
        name, user_id = options.account, options.user_id
        app = finding.choose_app(target, options.app)
        if account_key := deleting.damaged_key(target, app, name, user_id):
            title = f"{name or user_id} in {app}"
            confirm(options, f"This deletes {title}, which this release cannot read, for good.")
            deleting.delete_damaged(target, account_key, app, user_id)
            data = {"userId": user_id, "account": name, "bundleId": app}
            return Result([f"Deleted {title}."], data)
    account = chosen(target, options)
    confirm(options, f"This deletes {account}, user id {account.user.user_id}, for good.")
    deleting.delete(target, account, force=options.force)
    return _done(account, f"Deleted {account}.")


def _as_address(name: str | None) -> str | None:
    try:
        return contacts.normalize_name(name or "")
    except BadValue:
        return None


def _done(account: Account, line: str, **more: object) -> Result:
    return Result([line], {**identity(account.user), **more})
