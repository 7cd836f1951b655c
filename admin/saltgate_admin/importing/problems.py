"""Why a row stays out, in words that are safe to print."""

import re
from dataclasses import dataclass

_LONGEST_WORD = 21


class BadRow(Exception):
    """The row is left out, and the text says why. It never quotes a hash."""


class NotAUser(BadRow):
    """The row is skipped, and nobody is missing for it."""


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
    """In a row whose cells have shifted, any cell may hold a hash. The shortest has 22 letters."""
    if re.fullmatch(r"[^\s$@]{1,64}@[\w.-]{1,190}", value):
        return True
    return len(value) <= _LONGEST_WORD and "$" not in value


def quoted(value: str) -> str:
    return f'"{value}"' if is_printable(value) else "its value"
