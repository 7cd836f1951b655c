"""`metadata`."""

import json
import sys
from argparse import Namespace
from typing import Any

from saltgate.cli.output import Result
from saltgate_auth.operator import profiles

from ..errors import BadRequest
from ..target import Target
from .find import chosen, identity

# Room for any layout of the most that can be stored.
_LONGEST_INPUT = 256 * 1024


def metadata(target: Target, options: Namespace) -> Result:
    """Show an account's metadata, or merge JSON into it."""
    patch = None if options.merge is None else _patch(options.merge)
    account = chosen(target, options)
    if patch:
        account = profiles.update(target, account, metadata=patch).account
    _, values = profiles.read(target, account)
    lines = json.dumps(values, indent=2, ensure_ascii=False).split("\n")
    return Result(lines, {**identity(account.user), "metadata": values})


def _patch(text: str) -> dict[str, Any]:
    given = sys.stdin.buffer.read(_LONGEST_INPUT + 1) if text == "-" else text
    if len(given) > _LONGEST_INPUT:
        raise BadRequest("--merge is far over the 8 KiB that metadata may take.")
    try:
        patch = json.loads(given)
    except (ValueError, RecursionError):
        patch = None
    if not isinstance(patch, dict):
        raise BadRequest("""--merge takes a JSON object, such as '{"plan": "pro", "old": null}'.""")
    return patch
