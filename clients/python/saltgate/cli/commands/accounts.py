"""Commands for the account and its password."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING

from ...errors import CodeNotSent, NewDevice, NotAllowed, Throttled, WrongCode
from ..output import Result, fields_of, note, table
from ..prompts import Prompts
from .changes import after_dry_run, report
from .shared import (
    maybe_sent,
    prompts_for_session,
    with_code,
)

if TYPE_CHECKING:
    from ...client import Client

_TOTP_DIGITS = 6


def app(client: Client, options: Namespace) -> Result:
    """Show the app's public settings."""
    info = client.app()
    rows = [
        ["app", info.bundle_id],
        ["name", info.name],
        ["scheme", info.scheme],
        ["sign-up", info.sign_up],
        ["second factor", info.second_factor],
        ["language", info.language],
        ["codes go by", ", ".join(info.channels) or "nothing"],
        ["migration", "on" if info.migration else "off"],
    ]
    return Result(table(rows), fields_of(info))


def register(client: Client, options: Namespace) -> Result:
    """Make an account. An app that verifies addresses sends a code, which is then asked for."""
    prompts, account = Prompts(options.password_stdin), options.account
    password = prompts.new_password(lambda new: client.check_password(new, account), "Password")
    try:
        user_id = client.register(account, password, code=options.code)
    except NotAllowed:
        if options.code is not None or client.app().sign_up != "verified":
            raise
        try:
            client.send_code("register", account)
            news = f"A message is on its way to {account}. It has a code, unless the name is taken."
        except Throttled as error:
            news = f"{error} An earlier code still works."
        missing = WrongCode("This app needs a code: give it to `saltgate register` with --code.")
        user_id = with_code(
            prompts, news, missing, lambda code: client.register(account, password, code=code)
        )
    return Result([f"Registered {account}. You can log in now."], {"userId": user_id})


def me(client: Client, options: Namespace) -> Result:
    """Show the account that is logged in."""
    profile = client.me()
    lock = f"on, with {profile.recovery_codes_left} recovery codes left"
    rows = [
        ["account", profile.account],
        ["app", profile.bundle_id],
        ["user id", profile.user_id],
        ["session", profile.session_id],
        ["contact", profile.contact or "none"],
        ["device lock", lock if profile.device_lock else "off"],
    ]
    if profile.roles:
        rows.append(["roles", ", ".join(profile.roles)])
    if profile.needs_factor:
        rows.append(["second factor", "needed before this session can do more"])
    return Result(table(rows), fields_of(profile))


def get_salt(client: Client, options: Namespace) -> Result:
    """Show an account's salt. Other commands fetch it when they need to."""
    salt = client.get_salt(options.account)
    data, rows = fields_of(salt), [["salt", salt.value]]
    if salt.cost:
        rows.append(["cost", f"{salt.cost.memory_kib} KiB, {salt.cost.iterations} iterations"])
    if salt.utc_offset:
        rows.append(["UTC offset", salt.utc_offset])
    return Result(
        table(rows), {"salt": salt.value, "kdf": data["cost"], "utcOffset": salt.utc_offset}
    )


def change_password(client: Client, options: Namespace) -> Result:
    """Change the password, and end the other sessions."""
    prompts = prompts_for_session(client, options)

    def change(keep: list[str]) -> Result:
        account = client.me().account if options.refuse_names else None
        current = prompts.password("Current password")
        new = prompts.new_password(lambda new: client.check_password(new, account))
        made = client.change_password(current, new, keep_sessions=options.keep_sessions, keep=keep)
        others = "" if options.keep_sessions else " Every other session is over."
        return report(f"Changed the password.{others}", made)

    return after_dry_run(client, options, change, keep_sessions=options.keep_sessions)


def rotate_salt(client: Client, options: Namespace) -> Result:
    """Take a new salt, at this release's hashing cost."""
    client.rotate_salt(prompts_for_session(client, options).password())
    return Result(["The account has a new salt."])


def reset_password(client: Client, options: Namespace) -> Result:
    """Replace a forgotten password with a code, or set an invited account's first one."""
    prompts, account = Prompts(options.password_stdin), options.account
    password = ""
    if not options.dry_run:
        password = prompts.new_password(lambda new: client.check_password(new, account))

    def reset(code: str | None, totp: str | None, ticket: str | None = options.ticket) -> Result:
        shown = {"code": code, "totp": totp, "ticket": ticket}

        def change(keep: list[str]) -> Result:
            made = client.reset_password(account, password, keep=keep, **shown)
            return report("Set the new password and ended every session. You can log in now.", made)

        return after_dry_run(client, options, change, account=account, **shown)

    def with_second_code(code: str) -> Result:
        if sum(map(str.isalnum, code)) > _TOTP_DIGITS:  # A recovery code does both jobs.
            return reset(code, None, None)
        return reset(None, code)

    try:
        return _reset(client, options, prompts, lambda code: reset(code, options.totp))
    except NewDevice as error:
        return with_code(prompts, str(error), error, with_second_code)


def delete_account(client: Client, options: Namespace) -> Result:
    """Delete the account for good."""
    prompts = Prompts(options.password_stdin)
    if prompts.interactive:
        note(f"This deletes {client.me().account} for good. Press Ctrl-C to keep it.")
    client.delete_account(prompts.password())
    return Result(["Deleted the account."])


def _reset(
    client: Client,
    options: Namespace,
    prompts: Prompts,
    reset: Callable[[str | None], Result],
) -> Result:
    try:
        return reset(options.code)  # Without a code, this works only if one was checked before.
    except WrongCode as error:
        # An rc beside --totp means that this code is the wrong one. Another message would not help.
        if options.code is not None or options.ticket or (options.totp and error.rc):
            raise
    try:
        client.send_code("reset", options.account)
        news = f"{maybe_sent(options.account)} A recovery code works too."
    except (Throttled, CodeNotSent) as error:
        news = f"{error} An earlier code, or a recovery code, still works."
    missing = WrongCode(f"{news} Give it to `saltgate reset-password` with --code.")
    return with_code(prompts, news, missing, reset)
