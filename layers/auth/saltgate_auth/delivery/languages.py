"""Which of an app's languages a user reads."""

import re
from typing import Annotated

from ..fields import about
from ..settings.apps import App
from .wording import BUILT_IN

Language = Annotated[str | None, about("For messages, such as zh. It wins over Accept-Language.")]

_LONGEST_LIST = 256
_ENTRY = re.compile(r"\s*([a-z]{2,8}(?:-[a-z0-9]{1,8})*)\s*(?:;\s*q\s*=\s*([01](?:\.\d*)?)\s*)?")


def choose(app: App, *lists: str | None) -> str | None:
    """From the first list that names one. Each is a language tag, or an Accept-Language header."""
    for tag in (tag for listed in lists if listed for tag in _by_preference(listed)):
        for wider in widening(tag):
            if wider in app.messages or wider in BUILT_IN:
                return wider
    return None


def widening(tag: str) -> list[str]:
    """zh-hant-tw, zh-hant, zh (RFC 4647 §3.4)."""
    parts = tag.lower().split("-")
    return ["-".join(parts[:length]) for length in range(len(parts), 0, -1)]


def _by_preference(listed: str) -> list[str]:
    entries = map(_ENTRY.fullmatch, listed[:_LONGEST_LIST].lower().replace("_", "-").split(","))
    weighed = [(entry[1], float(entry[2] or 1)) for entry in entries if entry]
    return [tag for tag, weight in sorted(weighed, key=lambda pair: -pair[1]) if weight]
