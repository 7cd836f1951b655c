"""The `saltgate` command."""

import importlib
import os
import sys
from argparse import Namespace
from typing import TYPE_CHECKING

from .. import errors
from ..passwords import PasswordPolicy
from . import output
from .arguments import DEFAULT_URL, TOOLS, parse

if TYPE_CHECKING:
    from ..client import Client

# Scripts depend on these. The first match counts, and any other failure is 1.
EXIT_CODES: dict[type[errors.SaltgateError], int] = {
    errors.BadRequest: 2,
    errors.WrongScheme: 2,
    errors.WrongCredentials: 3,
    errors.NotLoggedIn: 4,
    errors.NewDevice: 5,
    errors.WrongCode: 6,
    errors.Throttled: 7,
    errors.AccountExists: 8,
    errors.NotPossible: 8,
    errors.NotFound: 8,
    errors.AccountDisabled: 9,
    errors.Unavailable: 10,
    errors.CodeNotSent: 10,
    errors.StorageError: 11,
    errors.NotAllowed: 12,
    errors.LoginPaused: 13,
}
_INTERRUPTED = 130
_UNKNOWN_APP = 50003
_BY_STEP = {
    "factor": "Log in again with a new code and --totp, or use the login page for a passkey.",
    "account": "Log in again with a new code and --user-id.",
}
_BY_REASON = {
    "method": "`saltgate app` shows how to log in here.",
    "terms": "`saltgate accept-terms` accepts them.",
    "consent": "To give it, add --consent.",
}


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    output.tolerate_any_text()
    try:
        if argv and argv[0] in TOOLS:
            return _hand_over(argv[0], argv[1:])
        return _run(argv)
    except KeyboardInterrupt:
        output.note("")
        return _INTERRUPTED
    except BrokenPipeError:
        # Python would report the same broken pipe again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _run(argv: list[str]) -> int:
    as_json, options = "--json" in argv, None
    try:
        options = parse(argv)
        options.app = _app(options)
        if options.command == "check":
            from . import check

            return check.run(options, as_json)
        with _client(options) as client:
            output.show(options.run(client, options), as_json)
    except errors.SaltgateError as error:
        output.fail(error, _hint(error, options), as_json)
        return exit_code(error)
    except BrokenPipeError:
        raise
    except Exception as error:  # A traceback helps no user, and may show what they typed.
        unexpected = errors.SaltgateError(f"Unexpected {type(error).__name__}: {error}")
        output.fail(unexpected, "", as_json)
        return 1
    return 0


def exit_code(error: errors.SaltgateError) -> int:
    return next((code for kind, code in EXIT_CODES.items() if isinstance(error, kind)), 1)


def _app(options: Namespace) -> str | None:
    from ..urls import is_loopback, secure_url

    if not options.app and is_loopback(secure_url(options.url)):
        return "demo"  # Left out, `saltgate serve` would take it to mean its hmac-time app.
    return str(options.app) if options.app else None


def _client(options: Namespace) -> "Client":
    from ..client import Client

    policy = PasswordPolicy(
        1 if options.allow_weak_password else PasswordPolicy.min_length,
        refuse_common=not options.allow_weak_password,
        refuse_names=options.refuse_names,
        refuse_breached=options.refuse_breached,
        breached_url=os.environ.get("SALTGATE_BREACHED_URL") or PasswordPolicy.breached_url,
    )
    return Client(
        options.url,
        options.app,
        device_name=options.device_name,
        language=options.language,
        migrate=options.migrate,
        password_policy=policy,
    )


def _hint(error: errors.SaltgateError, options: Namespace | None) -> str:
    if options is None:
        return ""
    if isinstance(error, errors.Unavailable) and error.rc is None and options.url == DEFAULT_URL:
        return "Start a local service with `saltgate serve`, or name yours with --url."
    if isinstance(error, errors.NewDevice):
        if options.command == "reset-password":
            return "Run it again with --totp, or with a recovery code as --code."
        return "Give it to `saltgate login` with --code."
    if isinstance(error, errors.LoginPaused):
        return _BY_STEP.get(error.step, "Log in on the login page.")
    if error.reason == "method" or (options.command == "approve" and error.reason):
        return _BY_REASON.get(error.reason, "")
    if isinstance(error, errors.NotPossible):
        ways = [f"--keep {r.id} ({r.name or r.type})" for r in error.removes if r.keepable]
        return f"To keep a way in, add {' or '.join(ways)}." if ways else ""
    if isinstance(error, errors.WrongScheme) or error.rc == _UNKNOWN_APP:
        return "The app is set with --app or SALTGATE_APP."
    return ""


def _hand_over(tool: str, argv: list[str]) -> int:
    module, extra, _ = TOOLS[tool]
    try:
        return int(importlib.import_module(module).main(argv) or 0)
    except ModuleNotFoundError as error:
        output.note(
            f"saltgate {tool} needs the `{extra}` extra ({error.name} is missing). "
            f'In a checkout of saltgate, run: pip install ".[{extra}]"'
        )
        return EXIT_CODES[errors.BadRequest]
