"""Commands for sessions and their tokens."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from ...errors import NewDevice
from ...results import Login
from ..output import Result, date, fields_of, table
from ..prompts import Prompts
from .shared import (
    app_if_known,
    device_label,
    name_of,
    with_code,
)
from .steps import by_code

if TYPE_CHECKING:
    from ...client import Client


def login(client: Client, options: Namespace) -> Result:
    """Log in. A new device under device lock is asked for a code."""
    prompts = Prompts(options.password_stdin)
    if prompts.interactive and (info := app_if_known(client)) and "password" not in info.login:
        return login_with_code(client, options)
    password = prompts.password()
    try:
        result = client.login(options.account, password, code=options.code, totp=options.totp)
    except NewDevice as error:
        result = with_code(
            prompts, str(error), error, lambda c: client.login(options.account, password, code=c)
        )
    return _logged_in(client, options.account, result)


def login_with_code(client: Client, options: Namespace) -> Result:
    """Log in with a code that is sent to an address. If no account has it, this makes one."""
    result = by_code(client, options, Prompts(options.password_stdin), options.account)
    return _logged_in(client, name_of(client.me()), result)


def _logged_in(client: Client, name: str, result: Login) -> Result:
    lines = [f"{'Made an account, and logged' if result.created else 'Logged'} in as {name}."]
    if result.rotation_due:
        lines.append("The password's hash is due to be strengthened: run `saltgate rotate-salt`.")
    if result.needs_factor:
        lines.append(_how_to_show_a_factor(client))
    data = fields_of(result)
    for flag in ("needsFactor", "created"):
        if not data[flag]:
            del data[flag]  # As on the wire.
    return Result(lines, data)


def logout(client: Client, options: Namespace) -> Result:
    """End this session, another one, or all."""
    client.logout(options.session, everywhere=options.all)
    if options.session:
        return Result(["That session is over."])
    return Result(["Logged out everywhere." if options.all else "Logged out."])


def sessions(client: Client, options: Namespace) -> Result:
    """List the account's sessions."""
    found = client.sessions()
    rows = [
        [s.session_id, date(s.created_at), device_label(s.device_name, s.current)] for s in found
    ]
    lines = table([["SESSION", "SINCE", "DEVICE"], *rows])
    result = Result(lines, {"sessions": [fields_of(session) for session in found]})
    if found.more:
        result.lines.append("There are older ones too. `saltgate logout --all` ends every one.")
        result.data["more"] = True
    return result


def refresh(client: Client, options: Namespace) -> Result:
    """Replace the tokens now. Other commands do so when they need to."""
    client.refresh()
    return Result(["Replaced the tokens."])


def jwt(client: Client, options: Namespace) -> Result:
    """Print a JWT for the app's backend, as for curl."""
    token = client.jwt()
    return Result([token], {"jwt": token})


def approve(client: Client, options: Namespace) -> Result:
    """Log in to an OpenID Connect client that you run, and print the URL to open."""
    url = client.approve(options.request, consent=options.consent)
    return Result([url], {"redirectTo": url})


def _how_to_show_a_factor(client: Client) -> str:
    if client.factors():
        how = "log in again with --totp, or with a recovery code as --code"
    else:
        how = "run `saltgate set-totp`"
    return f"This app requires a second factor: {how}."
