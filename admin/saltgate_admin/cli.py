"""`saltgate admin`: open the target, run the command, and report how it went."""

import errno
import os
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress

from saltgate.cli import output
from saltgate_auth.clock import Clock
from saltgate_auth.errors import ApiError

from . import deployed, errors, key_secret, local
from .arguments import parse
from .errors import AdminError, BadSettings
from .target import Target

_CANNOT_WRITE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)


def main(argv: list[str], clock: Clock | None = None) -> int:
    return reporting_errors(lambda: _run(parse(argv), clock or Clock()), "--json" in argv)


def reporting_errors(run: Callable[[], int], as_json: bool) -> int:
    try:
        return _reporting_errors(run, as_json)
    except OSError as error:
        if error.errno not in _CANNOT_WRITE:
            raise
        try:
            sys.stdout.flush()
        except OSError:  # Python would report it again as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        with suppress(OSError):
            output.note(
                f"saltgate admin: {error.strerror}, so the output is not whole. "
                "Any change that the command had made stands."
            )
        return AdminError.exit_code


def _reporting_errors(run: Callable[[], int], as_json: bool) -> int:
    try:
        return run()
    except AdminError as error:
        return _fail(error, as_json)
    except ApiError as error:
        return _fail(errors.from_layer(error), as_json)
    except BrokenPipeError:
        raise
    except Exception as error:  # Its text may quote an item or a key, so only its class is shown.
        if isinstance(error, OSError) and error.errno in _CANNOT_WRITE:
            raise
        return _fail(AdminError(f"Unexpected {type(error).__name__}."), as_json)


def _run(options: Namespace, clock: Clock) -> int:
    with _open(options, clock) as target:
        key_secret.check(target.services)
        try:
            # A command that prints as it goes gives only its exit code.
            result: output.Result | int = options.run(target, options)
        finally:
            for warning in target.warnings:
                output.note(f"saltgate admin: warning: {warning}")
    if isinstance(result, int):
        return result
    if target.warnings:
        result.data["warnings"] = target.warnings
    output.show(result, options.json)
    return 0


def _open(options: Namespace, clock: Clock) -> AbstractContextManager[Target]:
    if options.data:
        return local.open_folder(options.data, clock)
    return deployed.open_stack(options.stack, options.region, options.profile, clock)


def _fail(error: AdminError, as_json: bool) -> int:
    if as_json:
        output.show(output.Result([], errors.as_json(error)), as_json)
    else:
        text = f"saltgate admin: {error}"
        for line in text.split("\n") if isinstance(error, BadSettings) else [text]:
            output.note(line)
    return error.exit_code
