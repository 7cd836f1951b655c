"""The grammar of `saltgate admin`."""

import argparse
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from saltgate.cli import arguments

from .commands import account, keys, settings
from .errors import BadRequest


class _Parser(arguments.Parser):
    def error(self, message: str) -> NoReturn:
        raise BadRequest(f"{message}. See `{self.prog} --help`.")


def parse(argv: list[str]) -> argparse.Namespace:
    parser = _grammar()
    # No variable names the stack or the app: a change must not land on one left from yesterday.
    defaults = argparse.Namespace(
        stack=None, data=None, region=None, profile=None, app=None, json=False
    )
    options = parser.parse_args(argv or ["--help"], defaults)
    if (options.stack is None) == (options.data is None):
        parser.error("give either --stack NAME or --data DIR")
    if options.data and (options.region or options.profile):
        parser.error("--region and --profile go with --stack, not with --data")
    if options.app and getattr(options, "account", None) is None:
        parser.error("--app goes only with an account's name")
    return options


def _grammar() -> _Parser:
    # Without defaults of their own, these work before the command as well as after it.
    shared = _Parser(add_help=False, argument_default=argparse.SUPPRESS)
    option = shared.add_argument
    option("--stack", metavar="NAME", type=_text, help="a deployed stack, on your AWS credentials")
    option("--region", type=_text, help="its region (default: as for the AWS CLI)")
    option("--profile", type=_text, help="the AWS profile (default: as for the AWS CLI)")
    option("--data", metavar="DIR", type=_folder, help="or the folder of `saltgate serve`")
    option("--app", metavar="ID", type=_app, help="the account's app, if the stack has several")
    option("--json", action="store_true", help="print the result or error as JSON")

    parser = _Parser(
        prog="saltgate admin",
        description="Look after the accounts and keys of a stack.",
        parents=[shared],
    )
    group = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def add(
        run: Callable[..., object], *, one: bool = False, asks: bool = False
    ) -> argparse.ArgumentParser:
        name, summary = run.__name__.replace("_", "-"), run.__doc__
        command = group.add_parser(name, parents=[shared], help=summary, description=summary)
        command.set_defaults(run=run)
        if one:
            which = command.add_mutually_exclusive_group(required=True)
            which.add_argument("account", nargs="?", help="the name, as its owner might type it")
            which.add_argument(
                "--user-id",
                metavar="ID",
                type=_user_id,
                help="or the userId from the audit log; this scans the Users table",
            )
        if asks:
            command.add_argument("--yes", action="store_true", help="do not ask first")
        return command

    add(account.find, one=True)
    add(account.disable, one=True)
    add(account.enable, one=True)
    add(account.end_sessions, one=True)
    add(account.lift_lock, one=True)
    add(account.delete, one=True, asks=True)
    option = add(settings.apply, asks=True).add_argument
    option("file", metavar="FILE", type=_folder)
    option("--dry-run", action="store_true", help="only show what would change")
    add(settings.settings)
    add(keys.keys)
    add(keys.rotate_key)
    add(keys.retire_keys, asks=True)
    return parser


def _text(text: str) -> str:
    if not text.strip():  # an unset shell variable, most likely
        raise argparse.ArgumentTypeError("it is empty")
    return text.strip()


def _folder(text: str) -> Path:
    _text(text)
    return Path(os.path.expanduser(text))


def _app(text: str) -> str:
    """Also as the Apps parameter and the other commands spell it, with its scheme."""
    app = _text(text.partition(":")[0])
    if not app.isascii():
        raise argparse.ArgumentTypeError("a bundleId is ASCII")
    return app


def _user_id(text: str) -> str:
    user_id = text.strip().strip('"').lower()
    if not re.fullmatch("[0-9a-f]{32}", user_id):
        raise argparse.ArgumentTypeError("a userId is 32 hex digits")
    return user_id
