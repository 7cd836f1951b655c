"""Commands for codes, and the contact that they go to."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from ...errors import BadRequest, WrongCode
from ..output import Result
from ..prompts import Prompts
from .confirming import Confirming
from .shared import (
    maybe_sent,
    with_code,
)

if TYPE_CHECKING:
    from ...client import Client


def set_contact(client: Client, options: Namespace) -> Result:
    """Confirm an e-mail address or phone number for codes."""
    confirming = Confirming(client, options)
    name = confirming.me.account

    def set_it(code: str) -> str:
        return confirming.run(lambda proof: client.set_contact(proof, code))

    confirming.ask()
    if options.code is not None:
        contact = set_it(options.code)
    else:
        client.send_code("contact", options.contact)
        contact = with_code(
            confirming.prompts,
            f"A code is on its way to {options.contact}.",
            WrongCode("A code was sent: give it to `saltgate set-contact` with --code."),
            set_it,
        )
    result = Result([f"Codes and notices now go to {contact}."], {"contact": contact})
    if (new_name := client.me().account) != name:
        result.lines.append(f"Log in as {new_name} from now on. Every other session is over.")
        result.data["account"] = new_name
    return result


def send_code(client: Client, options: Namespace) -> Result:
    """Have a code sent, or a forgotten name."""
    if (options.to is None) != (options.purpose == "confirm"):
        raise BadRequest("Name the account or address, for every purpose but `confirm`.")
    client.send_code(options.purpose, options.to)
    news = {
        "contact": f"A code is on its way to {options.to}.",
        "register": f"A message is on its way to {options.to}, with a code if the name is free.",
        "login": f"If {options.to} can log in or sign up, a code is on its way there.",
        "confirm": "A code is on its way to the account's contact. Give it as --confirm-code.",
        "name": f"If {options.to} is an account's contact, the name is on its way there.",
    }
    return Result([news.get(options.purpose) or maybe_sent(options.to)])


def verify_code(client: Client, options: Namespace) -> Result:
    """Check a code ahead of login or reset-password."""

    def verify(code: str) -> None:
        client.verify_code(options.account, options.purpose, code, method=options.method)

    if options.code is not None:
        verify(options.code)
    else:
        missing = WrongCode("No code was given: use --code, or standard input.")
        with_code(Prompts(False), "Type the code, or a recovery code.", missing, verify)
    following = "login" if options.purpose == "device" else "reset-password"
    return Result([f"The code is right. Run `saltgate {following}` next."])
