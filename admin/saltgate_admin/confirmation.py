"""Asking the operator before a change that cannot be taken back."""

import sys
from argparse import Namespace

from saltgate.cli.output import note

from .errors import BadRequest, Declined


def confirm(options: Namespace, consequence: str) -> None:
    if options.yes:
        return
    if not _has_terminal():
        raise BadRequest(f"{consequence} There is no terminal to ask on: confirm with --yes.")
    note(f"{consequence} Go on? [y/N] ", end="")
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise Declined("Nothing was changed.")


def confirm_at_a_terminal(options: Namespace, consequence: str) -> None:
    """For a change that destroys no account, and that a script may make unasked."""
    if _has_terminal():
        confirm(options, consequence)


def _has_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()
