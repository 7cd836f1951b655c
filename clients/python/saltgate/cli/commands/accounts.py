"""Commands for the account and its password."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from ...errors import (
    BadRequest,
    CodeNotSent,
    NewDevice,
    NotAllowed,
    NotPossible,
    Throttled,
    WrongCode,
)
from ..output import Result, fields_of, note, table
from ..prompts import Prompts
from .changes import after_dry_run, report
from .confirming import Confirming
from .fields import SignUpAnswers
from .logins import login_with_code
from .shared import (
    app_if_known,
    maybe_sent,
    name_of,
    sending,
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
        ["login by", ", ".join([*info.login, *(one.name for one in info.providers)])],
    ]
    more = {
        "sign-up needs": ", ".join(info.sign_up_fields),
        "own fields": ", ".join(field.id for field in info.fields),
        "terms": info.terms_url,
        "terms version": info.terms_version,
        "privacy policy": info.privacy_url,
    }
    rows += [[title, value] for title, value in more.items() if value]
    return Result(table(rows), fields_of(info))


def register(client: Client, options: Namespace) -> Result:
    """Make an account. An app that verifies addresses sends a code, which is then asked for."""
    prompts, account = Prompts(options.password_stdin), options.account
    choose = partial(prompts.new_password, lambda new: client.check_password(new, account))
    # A script's bad password costs no request. A person is asked for none that is of no use.
    piped = choose("Password") if options.password_stdin and not prompts.interactive else None
    info = app_if_known(client)
    if info and "password" not in info.login:
        if piped:
            raise NotAllowed("This app has no passwords: use `saltgate login-with-code`.")
        return login_with_code(client, options)
    answers = SignUpAnswers(info, options, prompts) if info else None
    password = piped or choose("Password")

    def sign_up(code: str | None) -> str:
        send = partial(client.register, account, password, code=code)
        return answers.send(send) if answers else send()

    try:
        user_id = sign_up(options.code)
    except NotAllowed as error:
        if options.code is not None or error.reason or not info or info.sign_up != "verified":
            raise
        news = f"A message is on its way to {account}. It has a code, unless the name is taken."
        news = sending(lambda: client.send_code("register", account), news)
        missing = WrongCode("This app needs a code: give it to `saltgate register` with --code.")
        user_id = with_code(prompts, news, missing, sign_up)
    return Result([f"Registered {account}. You can log in now."], {"userId": user_id})


def me(client: Client, options: Namespace) -> Result:
    """Show the account that is logged in."""
    profile = client.me()
    lock = f"on, with {profile.recovery_codes_left} recovery codes left"
    rows = [
        ["account", profile.account or "no name"],
        ["app", profile.bundle_id],
        ["user id", profile.user_id],
        ["session", profile.session_id],
        ["contact", profile.contact or "none"],
        ["device lock", lock if profile.device_lock else "off"],
    ]
    if profile.roles:
        rows.append(["roles", ", ".join(profile.roles)])
    if not profile.has_password:
        rows.append(["password", "none"])
    if profile.needs_terms:
        rows.append(["terms", "not accepted yet: run `saltgate accept-terms`"])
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
    """Change the password, or set a first one, and end the other sessions."""
    confirming = Confirming(client, options)
    prompts, me = confirming.prompts, confirming.me

    def change(keep: list[str]) -> Result:
        name = options.account
        if not (me.account or name):
            name = prompts.interactive and prompts.text("Choose a name to log in with")
            if not name:
                raise BadRequest("This account has no name: choose one with --account.")
        confirming.ask("Current password")
        new = prompts.new_password(lambda new: client.check_password(new, name or me.account))
        made = confirming.run(
            lambda proof: client.change_password(
                proof, new, keep_sessions=options.keep_sessions, keep=keep, account=name
            )
        )
        done = (
            "Changed the password."
            if me.has_password
            else f"{name or me.account} has a password now."
        )
        return report(
            done + ("" if options.keep_sessions else " Every other session is over."), made
        )

    return after_dry_run(client, options, change, keep_sessions=options.keep_sessions)


def rotate_salt(client: Client, options: Namespace) -> Result:
    """Take a new salt, at this release's hashing cost."""
    password = Confirming(client, options).ask()
    if not isinstance(password, str):
        raise NotPossible("This account has no password, and so no salt.")
    client.rotate_salt(password)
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
    confirming = Confirming(client, options, greet=False)
    prompts, me = confirming.prompts, confirming.me
    if prompts.interactive:
        note(f"This deletes {name_of(me)} for good. Press Ctrl-C to keep it.")
        if not (me.has_password or prompts.agrees("Delete it?")):  # No other prompt may follow.
            raise BadRequest("The account stays.")
    confirming.run(client.delete_account)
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
