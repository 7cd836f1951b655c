"""The grammar of `saltgate admin`."""

import argparse
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn, get_args

from saltgate.cli import arguments
from saltgate_auth.store.staff import StaffRole

from .commands import account, find, keys, listing, metadata, settings, staff, upgrade, webhooks
from .errors import BadRequest
from .exporting import command as exporting
from .importing import command as importing

_NAME_HELP = "the name, as its owner might type it"
_LANGUAGE_HELP = "of the invitation, such as zh (default: the app's)"
_FOR_THE_WHOLE_STACK = ("apply", "settings", "upgrade", "keys", "rotate-key", "retire-keys")


class _Parser(arguments.Parser):
    def error(self, message: str) -> NoReturn:
        raise BadRequest(f"{message}. See `{self.prog} --help`.")


def parse(argv: list[str]) -> argparse.Namespace:
    parser = _grammar()
    # No variable names the stack or the app: a change must not land on one left from yesterday.
    defaults = dict.fromkeys(("stack", "data", "region", "profile", "app"))
    options = parser.parse_args(argv or ["--help"], argparse.Namespace(**defaults, json=False))
    given = vars(options).get
    if (options.stack is None) == (options.data is None):
        parser.error("give either --stack NAME or --data DIR")
    if options.data and (options.region or options.profile):
        parser.error("--region and --profile go with --stack, not with --data")
    if options.app and options.command in _FOR_THE_WHOLE_STACK:
        parser.error(f"{options.command} is for the whole stack, and takes no --app")
    if options.app and given("user_id") and not given("force"):
        parser.error("--app goes only with an account's name: a userId is unique in the stack")
    if options.json and given("csv"):
        parser.error("give either --json or --csv")
    return options


def _grammar() -> _Parser:
    # Without defaults of their own, these work before the command as well as after it.
    shared = _Parser(add_help=False, argument_default=argparse.SUPPRESS)
    option = shared.add_argument
    option("--stack", metavar="NAME", type=_text, help="a deployed stack, on your AWS credentials")
    option("--region", type=_text, help="its region (default: as for the AWS CLI)")
    option("--profile", type=_text, help="the AWS profile (default: as for the AWS CLI)")
    option("--data", metavar="DIR", type=_path, help="or the folder of `saltgate serve`")
    option("--app", metavar="ID", type=_app, help="the app, if the stack has several")
    option("--json", action="store_true", help="print the result or error as JSON")

    about = "Look after the accounts, settings and keys of a stack."
    parser = _Parser(prog="saltgate admin", description=about, parents=[shared])
    group = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def add(run: Callable[..., object], name: str = "", summary: str | None = None) -> Any:
        name, summary = name or run.__name__.replace("_", "-"), summary or run.__doc__
        command = group.add_parser(name, parents=[shared], help=summary, description=summary)
        command.set_defaults(run=run)
        return command

    _add_account_commands(add)
    option = _asks(add(settings.apply)).add_argument
    option("file", metavar="FILE", type=_path, help="by convention, saltgate.toml")
    option("--dry-run", action="store_true", help="only show what would change")
    add(settings.settings)
    importing.add_arguments(add(importing.run, "import", importing.__doc__))
    exporting.add_arguments(add(exporting.run, "export", exporting.__doc__))
    command = _asks(add(webhooks.webhooks))
    command.add_argument("webhook", nargs="?", type=_text, help="its name (default: all)")
    option = command.add_mutually_exclusive_group().add_argument
    option("--resend", action="store_true", help="try the failed ones for another day")
    option("--discard", action="store_true", help="drop the failed ones")
    option("--test", action="store_true", help="send a signed webhook.test from this machine")
    _add_staff_commands(add(staff.list_, "staff", "Say who may use the console."), shared)
    add(upgrade.upgrade)
    add(keys.keys)
    add(keys.rotate_key)
    _asks(add(keys.retire_keys))
    return parser


def _add_account_commands(add: Callable[..., Any]) -> None:
    contact = {"metavar": "ADDRESS", "type": _text}
    roles = {"metavar": "ROLE", "type": _roles, "action": "extend", "default": []}

    _which(add(find.find)).add_argument("--contact", **contact, help="or a contact, a past one too")

    option = add(listing.list_, "list").add_argument
    option("--search", metavar="TEXT", type=_text, help="part of the name or the contact")
    option("--role", **roles, help="only those with this role")
    option("--not-moved", action="store_true", help="only those that have yet to move in")
    option("--csv", action="store_true", help="for a spreadsheet")

    option = add(account.invite).add_argument
    option("account", help="the new account's name")
    option("--contact", **contact, help="where to write to, if the name is no address")
    option("--language", metavar="TAG", type=_text, help=_LANGUAGE_HELP)

    _which(command := add(account.roles))
    command.add_argument("--add", **roles, help="may be given several times")
    command.add_argument("--remove", **roles, help="may be given several times")

    _which(command := add(metadata.metadata))
    command.add_argument("--merge", metavar="JSON", help="null removes a key; - reads stdin")

    _which(add(account.disable))
    _which(add(account.enable))
    which = _which(_asks(add(account.end_sessions)))
    which.add_argument("--all", action="store_true", help="or every account of the app")

    _which(command := add(account.clear_limits))
    command.add_argument("--contact", **contact, help="also an address that it wants to confirm")
    _which(add(account.lift_lock))

    _which(command := _asks(add(account.recover)))
    command.add_argument("--contact", **contact, required=True, help="the owner's")
    command.add_argument("--language", metavar="TAG", type=_text, help=_LANGUAGE_HELP)

    _which(command := _asks(add(account.delete)))
    command.add_argument("--force", action="store_true", help="even if its item does not open")


def _add_staff_commands(parent: Any, shared: _Parser) -> None:
    group = parent.add_subparsers(metavar="ACTION")
    for name, run in (("add", staff.add), ("list", staff.list_), ("remove", staff.remove)):
        command = group.add_parser(
            name, parents=[shared], help=run.__doc__, description=run.__doc__
        )
        command.set_defaults(run=run)
        if name != "list":
            command.add_argument("address", type=_text, help="their e-mail address or number")
        if name == "add":
            about = "a viewer looks, support helps, and an admin also recovers and deletes"
            command.add_argument("--role", choices=get_args(StaffRole), required=True, help=about)


def _which(command: Any) -> Any:
    """The ways to name an account, of which the command takes one."""
    which = command.add_mutually_exclusive_group(required=True)
    which.add_argument("account", nargs="?", help=_NAME_HELP)
    which.add_argument("--user-id", metavar="ID", type=_user_id, help="or its userId")
    return which


def _asks(command: Any) -> Any:
    command.add_argument("--yes", action="store_true", help="do not ask first")
    return command


def _text(text: str) -> str:
    if not text.strip():  # an unset shell variable, most likely
        raise argparse.ArgumentTypeError("it is empty")
    return text.strip()


def _path(text: str) -> Path:
    _text(text)
    return Path(os.path.expanduser(text))


def _roles(text: str) -> list[str]:
    return [_text(role) for role in text.split(",")]


def _app(text: str) -> str:
    """Also as the Apps parameter and the other commands spell it, with its scheme."""
    app = _text(text.partition(":")[0])
    if not app.isascii():
        raise argparse.ArgumentTypeError("a bundleId is ASCII")
    return app


def _user_id(text: str) -> str:
    user_id = text.strip().strip('"')
    if not re.fullmatch("[!-~]{1,128}", user_id):
        raise argparse.ArgumentTypeError("a userId is up to 128 ASCII characters, with no spaces")
    return user_id
