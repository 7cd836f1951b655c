"""Why a row stays out, in words that are safe to print."""

import re
from dataclasses import dataclass

NAME_TAKEN = "another account has this name, and was not changed"
NAME_YIELDED = "it gets no name, as another account has that one"
LINKS_TAKEN = "it would have no way in without the link that another account has"
ID_TAKEN = (
    "an account of another name or app has this id. If it is this person's, it is there already. "
    "If it is someone else's, see --id-prefix"
)

_LONGEST_WORD = 21
# An authenticator's key, or a short hash in hex.
_SECRET = re.compile("[a-z2-7]{16}|[0-9a-f]{16}", re.I)


class BadRow(Exception):
    """The row is left out, and the text says why. It never quotes a hash."""


class NotAUser(BadRow):
    """The row is skipped, and nobody is missing for it."""


class BrokenOff(BadRow):
    """Nothing after this place can be read."""


class Unconfirmed(BadRow):
    """The name is an address that nobody has shown to be theirs. The summary counts these."""


class LostLink(str):
    """A note that the summary counts."""

    what = "link"


class LostValue(str):
    """Likewise, for the profile and the metadata."""

    what = "value"


@dataclass(frozen=True, order=True)
class Place:
    # Zero in a pool, which has no lines.
    line: int
    # Counted in JSON, where one line may hold many records.
    record: int = 0

    def __str__(self) -> str:
        parts = (("line", self.line), ("record", self.record))
        return ", ".join(f"{unit} {number}" for unit, number in parts if number)


def is_printable(value: str) -> bool:
    """In a row whose cells have shifted, any cell may hold a hash or an authenticator's key."""
    if re.fullmatch(r"[^\s$@]{1,64}@[\w.-]{1,190}", value):
        return True
    if len(value) > _LONGEST_WORD or "$" in value:
        return False
    return not _SECRET.search(re.sub(r"[\s-]", "", value))


def quoted(value: str) -> str:
    return f'"{value}"' if is_printable(value) else "its value"
