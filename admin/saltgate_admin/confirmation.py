"""Asking the operator before a change that cannot be taken back."""

import sys
from argparse import Namespace

from saltgate.cli.output import note

from .errors import BadRequest, Declined


def confirm(options: Namespace, consequence: str) -> None:
    if options.yes:
        return
    if sys.stdin is None or not sys.stdin.isatty():
        raise BadRequest(f"{consequence} There is no terminal to ask on: confirm with --yes.")
    note(f"{consequence} Go on? [y/N] ", end="")
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise Declined("Nothing was changed.")
