"""Reading the command line, and the options that all commands share."""

import argparse
import os
import re
from collections.abc import Callable
from typing import Any, NoReturn

from ..errors import BadRequest
from . import grammar

DEFAULT_URL = "http://127.0.0.1:8080"

# Commands that other packages carry out: the module, the extra that installs its needs, the help.
TOOLS = {
    "serve": ("saltgate_local.serve", "local", "Run the service on this machine."),
    "demo": ("saltgate_local.demo", "local", "Watch the whole flow on a throw-away server."),
    "admin": ("saltgate_admin.cli", "admin", "Look after the accounts and keys of a stack."),
}

_DASHED_ID = r"-[A-Za-z0-9_-]{21,}"
_STORAGE_HELP = (
    "Secrets are kept in the system keyring, or in an encrypted file if SALTGATE_PASSPHRASE is set."
)


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # Abbreviations would turn `--password` into `--password-stdin`, and become a promise.
        super().__init__(**settings, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        raise BadRequest(f"{message}. See `{self.prog} --help`.")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"saltgate {version('saltgate')}")
        parser.exit()


def parse(argv: list[str]) -> argparse.Namespace:
    # An id may begin with a dash, and is still not an option.
    argv = list(argv)
    for at in reversed(range(len(argv) - 1)):
        if argv[at] in ("--keep", "--ticket") and re.fullmatch(_DASHED_ID, argv[at + 1]):
            argv[at : at + 2] = [f"{argv[at]}={argv[at + 1]}"]
    dashed = [word for word in argv if re.fullmatch(_DASHED_ID, word)]
    if dashed and {"remove-device", "remove-factor", "remove-link", "remove-consent"} & set(argv):
        argv = [*(word for word in argv if word not in (*dashed, "--")), "--", *dashed]
    defaults = argparse.Namespace(
        url=os.environ.get("SALTGATE_URL") or DEFAULT_URL,
        app=os.environ.get("SALTGATE_APP"),
        device_name=None,
        language=os.environ.get("SALTGATE_LANGUAGE"),
        migrate=False,
        allow_weak_password=False,
        refuse_names=False,
        refuse_breached=False,
        password_stdin=False,
        confirm_code=None,
        # Where an app has no passwords, `register` and `login` are a login by code.
        profile=[],
        accept_terms=None,
        totp=None,
        user_id=None,
    )
    parser = _grammar()
    options, unknown = parser.parse_known_args(argv or ["--help"], defaults)
    if options.command in TOOLS:
        parser.error(f"`{options.command}` comes first, before any option")
    if unknown:
        # Only options are named: anything else may be a password that was put in the wrong place.
        names = [word.partition("=")[0] for word in unknown if word.startswith("--")]
        problem = f"unknown option {names[0]}" if names else "too many arguments"
        raise BadRequest(f"{problem}. See `saltgate {options.command} --help`.")
    options.url = getattr(options, "service", None) or options.url
    return options


def _grammar() -> Parser:
    # Without defaults of their own, these work before the command as well as after it.
    shared = Parser(add_help=False, argument_default=argparse.SUPPRESS)
    shared.add_argument("--url", help=f"the service (default: $SALTGATE_URL, or {DEFAULT_URL})")
    shared.add_argument(
        "--app",
        metavar="ID[:SCHEME]",
        help="the app, as in com.example.app or com.example.old:hmac-time "
        "(default: $SALTGATE_APP, or demo for a service on this machine)",
    )
    shared.add_argument(
        "--language", metavar="TAG", help="for the messages that are sent, as in en or zh-CN"
    )
    shared.add_argument("--json", action="store_true", help="print the result or error as JSON")

    parser = Parser(
        prog="saltgate",
        description="Register, log in and manage an account on a saltgate service.",
        epilog=_STORAGE_HELP,
        parents=[shared],
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    group = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def add(
        run: Callable[..., object],
        *,
        asks: bool = False,
        chooses: bool = False,
        confirms: bool = False,
        removes: bool = False,
    ) -> Parser:
        name = run.__name__.replace("_", "-")
        command = group.add_parser(name, parents=[shared], help=run.__doc__)
        command.description, command.epilog = run.__doc__, _STORAGE_HELP
        command.set_defaults(run=run)
        if asks or chooses or confirms:
            grammar.add_password_stdin(command)
        if confirms:
            grammar.add_confirmation(command)
        if chooses:
            grammar.add_policy(command)
        if removes:
            grammar.add_removals(command)
        return command

    grammar.add_account_commands(add)
    grammar.add_code_commands(add)
    grammar.add_lock_commands(add)
    grammar.add_profile_commands(add)
    summary = "Try a service with a throw-away account, and say what works."
    grammar.add_check(
        group.add_parser("check", parents=[shared], help=summary, description=summary)
    )
    for name, (_, _, summary) in TOOLS.items():
        group.add_parser(name, help=summary, add_help=False)
    return parser
