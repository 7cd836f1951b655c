"""The commands that change one account."""

from argparse import Namespace

from saltgate.cli.output import Result, date, table
from saltgate_auth.store.users import User

from .. import accounts
from ..accounts import Account
from ..confirmation import confirm
from ..target import Target


def find(target: Target, options: Namespace) -> Result:
    """Show an account, with its devices and sessions."""
    account = _account(target, options)
    user, sessions = account.user, accounts.sessions(target, account)
    devices = user.devices[::-1]
    lock = f"on, with {len(user.recovery_digests)} recovery codes left"
    lines = table(
        [
            ["account", user.account],
            ["app", f"{user.bundle_id} ({user.scheme})"],
            ["user id", user.user_id],
            ["since", date(user.created_at)],
            ["state", "disabled" if user.disabled else "enabled"],
            ["contact", user.contact or "none"],
            ["device lock", lock if user.locked else "off"],
        ]
    )
    for heading, entries in (
        ("DEVICE", [(d.id, d.created_at, d.name) for d in devices]),
        ("SESSION", [(s.session_id, s.created_at, s.device_name) for s in sessions]),
    ):
        rows = [[key, date(since), name or "unnamed"] for key, since, name in entries]
        lines += ["", *table([[heading, "SINCE", "NAME"], *rows])] if rows else []
    data = {
        **_identity(user),
        "scheme": user.scheme,
        "createdAt": user.created_at,
        "disabled": user.disabled,
        "contact": user.contact,
        "deviceLock": user.locked,
        "recoveryCodesLeft": len(user.recovery_digests),
        "devices": [
            {"deviceId": d.id, "deviceName": d.name, "createdAt": d.created_at} for d in devices
        ],
        "sessions": [
            {
                "sessionId": s.session_id,
                "deviceId": s.device_id,
                "deviceName": s.device_name,
                "createdAt": s.created_at,
            }
            for s in sessions
        ],
    }
    return Result(lines, data)


def disable(target: Target, options: Namespace) -> Result:
    """End an account's sessions, and refuse its logins."""
    account = _account(target, options)
    accounts.disable(target, account)
    return _done(account, f"Disabled {_title(account)} and ended its sessions.")


def enable(target: Target, options: Namespace) -> Result:
    """Let a disabled account log in again."""
    account = _account(target, options)
    accounts.enable(target, account)
    return _done(account, f"Enabled {_title(account)}.")


def end_sessions(target: Target, options: Namespace) -> Result:
    """Log an account out everywhere."""
    account = _account(target, options)
    accounts.end_sessions(target, account)
    return _done(account, f"Ended every session of {_title(account)}.")


def lift_lock(target: Target, options: Namespace) -> Result:
    """Turn device lock off, and forget wrong guesses."""
    account = _account(target, options)
    news = "is off now" if accounts.lift_lock(target, account) else "was off already"
    return _done(account, f"Device lock {news} for {_title(account)}. Wrong guesses are forgotten.")


def delete(target: Target, options: Namespace) -> Result:
    """Delete an account for good."""
    account = _account(target, options)
    confirm(options, f"This deletes {_title(account)}, user id {account.user.user_id}, for good.")
    accounts.delete(target, account)
    return _done(account, f"Deleted {_title(account)}.")


def _account(target: Target, options: Namespace) -> Account:
    if options.user_id is not None:
        return accounts.by_user_id(target, options.user_id)
    return accounts.by_name(target, options.account, options.app)


def _title(account: Account) -> str:
    return f"{account.user.account} in {account.user.bundle_id}"


def _identity(user: User) -> dict[str, str]:
    return {"userId": user.user_id, "account": user.account, "bundleId": user.bundle_id}


def _done(account: Account, line: str) -> Result:
    return Result([line], _identity(account.user))
