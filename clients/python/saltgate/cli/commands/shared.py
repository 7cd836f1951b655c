"""What several commands ask and say."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from ...app_info import AppInfo
from ...errors import ProtocolError, Throttled, WrongCode
from ...results import Profile
from ..output import note
from ..prompts import Prompts

if TYPE_CHECKING:
    from ...client import Client

T = TypeVar("T")

_CODE_TRIES = 3
_NOT_A_TYPO = ("attempt", "confirm", "confirmation")


def app_if_known(client: Client) -> AppInfo | None:
    try:
        return client.app()
    except ProtocolError:  # An older service has no /app. Any other fault shows at the next call.
        return None


def name_of(me: Profile) -> str:
    return me.account or me.contact or f"the user {me.user_id}"


def sending(send: Callable[[], None], news: str) -> str:
    """Have a code sent, and give what to say. One that was sent a moment ago is as good."""
    try:
        send()
    except Throttled as error:
        return f"{error} An earlier code still works."
    return news


def with_code(prompts: Prompts, news: str, missing: Exception, use: Callable[[str], T]) -> T:
    """Ask for a code and use it. A person may mistype it; a script gets one try."""
    note(news)
    tries_left = _CODE_TRIES if prompts.interactive else 1
    while code := prompts.code():
        tries_left -= 1
        try:
            return use(code)
        except WrongCode as error:
            if not tries_left or error.reason in _NOT_A_TYPO:
                raise
            note(str(error))
    raise missing


def maybe_sent(account: str) -> str:
    return f"If {account} has a confirmed contact, a code is on its way."


def device_label(device_name: str | None, current: bool) -> str:
    return (device_name or "unnamed") + (" (current)" if current else "")
