"""What several commands ask and say."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from ...errors import WrongCode
from ..output import note
from ..prompts import Prompts

if TYPE_CHECKING:
    from ...client import Client

T = TypeVar("T")

_CODE_TRIES = 3


def prompts_for_session(client: Client, options: Namespace) -> Prompts:
    prompts = Prompts(options.password_stdin)
    if prompts.interactive:  # Say whose password is wanted, or that nobody is logged in, first.
        note(f"Logged in as {client.me().account}.")
    return prompts


def with_code(prompts: Prompts, news: str, missing: Exception, use: Callable[[str], T]) -> T:
    """Ask for a code and use it. A person may mistype it; a script gets one try."""
    note(news)
    tries_left = _CODE_TRIES if prompts.interactive else 1
    while code := prompts.code():
        tries_left -= 1
        try:
            return use(code)
        except WrongCode as error:
            if not tries_left:
                raise
            note(str(error))
    raise missing


def maybe_sent(account: str) -> str:
    return f"If {account} has a confirmed contact, a code is on its way."


def device_label(device_name: str | None, current: bool) -> str:
    return (device_name or "unnamed") + (" (current)" if current else "")
