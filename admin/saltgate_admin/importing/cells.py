"""A record's values, as databases, spreadsheets and people spell them."""

import copy
import functools
import json
import re
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import Any

from . import dates, limits
from .problems import BadRow, Place, quoted
from .text import decoded

UNREAD_TIME = "dated today, as the time of creation is no clear date like 2024-01-31"
AMBIGUOUS_TIME = "dated today, as 01/02/2024 may have the day or the month first: see --dates"

_LONGEST_NAME = 200
_NULL = {"null", "\\n", "(null)", "<null>", "[null]"}
# Any of these could be somebody's name, but no address, hash or flag.
_BLANK = {"none", "nil", "n/a", "#n/a", "na", "nan", "-", "–", "—", "undefined", "[]", "{}"}
_TRUE = re.compile(
    "true|t|yes|y|on|x|-?1(\\.0+)?|b'1'|\x01|✓|✔|☑|checked|verified|confirmed|wahr|ja|j|vrai|oui"
    "|verdadero|verdadeiro|vero|s[ií]|sì|sim|waar|sant|sand|tosi|prawda|tak|pravda|igaz|doğru"
    "|evet|истина|да|是|真|はい|예"
)
_FALSE = re.compile(
    "false|f|no|n|off|0(\\.0+)?|b'0'|\0|✗|☐|unchecked|unverified|unconfirmed|never|falsch|nein"
    "|faux|non|falso|não|onwaar|nee|nej|falskt?|usann|epätosi|fałsz|nie|nepravda|hamis|yanlış"
    "|hayır|ложь|нет|否|假|いいえ|아니요"
)
_DAMAGED = re.compile(r"[+-]?\d([.,]\d+)?E\+\d+|#+|#(NAME\?|VALUE!|REF!|NUM!|ERROR!)", re.I)


def column_key(name: str) -> str:
    """`E-mail Address`, `email_address` and `emailAddress` are one column."""
    return _key_of(name[:_LONGEST_NAME])


@functools.lru_cache(maxsize=4096)
def _key_of(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


class Number(str):
    """A fraction in JSON, as it was written."""


class Cells:
    """One record. Each method takes a column's name in any spelling; a missing one is empty."""

    def __init__(self, values: Mapping[str, Any], *, typed: bool) -> None:
        self.as_written = values
        self._values: dict[str, Any] = {}
        self._twice: set[str] = set()
        for name, value in values.items():
            if self._values.setdefault(key := column_key(name), value) != value:
                self._twice.add(key)
        self._values.pop("", None)  # So that a field which is mapped to nothing is empty.
        # JSON has a null of its own, so there "null" is text.
        self._typed = typed
        self.notes: list[str] = []
        # The keys of the columns that were asked for. Any other is reported as unused.
        self.used: set[str] = set()
        # Those that were only read `aside`.
        self.carried: set[str] = set()
        self.date_order: str | None = None

    def __contains__(self, column: str) -> bool:
        return column_key(column) in self._values or self._at_path(column) is not None

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def raw(self, column: str) -> Any:
        self.used.add(key := column_key(column))
        return self._values[key] if key in self._values else self._at_path(column)

    def _at_path(self, column: str) -> Any:
        """`services.password.bcrypt` is a value inside objects."""
        outer, dot, rest = column.partition(".")
        inside = dot and self._values.get(column_key(outer))
        return Cells(inside, typed=True).raw(rest) if isinstance(inside, dict) else None

    def inner(self, column: str) -> "Cells":
        """An object, or a string of JSON that holds one."""
        value = self.raw(column)
        if isinstance(value, str):
            try:
                value = json.loads(self.exact(column))
            except (ValueError, RecursionError):
                raise BadRow(f"{column} is not valid JSON") from None
            if limits.is_too_deep(value):
                raise BadRow(f"{column} is nested past the limit of {limits.DEPTH} levels")
        return self.beside(value if isinstance(value, dict) else {}, is_record=False)

    def beside(self, values: Mapping[str, Any], *, is_record: bool) -> "Cells":
        """More of this record. With `is_record`, they count as its own columns."""
        more = Cells(values, typed=True)
        more.notes, more.date_order = self.notes, self.date_order
        if is_record:
            more.used, more.carried = self.used, self.carried
        return more

    def aside(self) -> "Cells":
        """For what is only carried along. A block in such a column must still stop the import."""
        same = copy.copy(self)
        same.used = self.carried
        return same

    def each(self, column: str) -> list["Cells"]:
        values = self.raw(column) or []
        if not (isinstance(values, list) and all(isinstance(value, dict) for value in values)):
            raise BadRow(f"{column} must be a list of objects")
        return [self.beside(value, is_record=False) for value in values]

    def exact(self, column: str) -> str:
        """With its spaces, which count in a salt."""
        value = self.raw(column)
        if column and column_key(column) in self._twice:
            raise BadRow(f"it has {column} twice, with different values")
        if isinstance(value, dict) and len(value) == 1:  # MongoDB's {"$oid": …} and {"$date": …}
            (value,) = value.values()
        if value is None:
            return ""
        if isinstance(value, dict | list):
            raise BadRow(f"{column} must be one value, not a list or an object")
        if len(text := str(value)) > limits.VALUE_CHARACTERS:
            raise BadRow(f"{column} is past the limit of {limits.VALUE_CHARACTERS:,} characters")
        text = decoded(column, text, self.notes)
        return "" if not self._typed and text.strip().lower() in _NULL else text

    def name(self, column: str) -> str:
        text = self.exact(column).strip(" \t\r\n\xa0\ufeff\u200b")
        # The two ways to keep a spreadsheet from reading text as a number.
        if text.startswith(('="', "'+")):
            return text[1:] if text[0] == "'" else text[2:].removesuffix('"')
        return text

    def text(self, column: str) -> str:
        text = self.name(column)
        return "" if text.lower() in _BLANK else text

    def texts(self, column: str) -> list[str]:
        value = self.raw(column)
        if isinstance(value, list):
            if any(isinstance(one, list) for one in value):
                raise BadRow(f"{column} must be a list of values, not of lists")
            return [decoded(column, str(one), self.notes) for one in value]
        parts = re.split("[|,;]", self.text(column).strip("[]{}"))
        return [one for part in parts if (one := part.strip(" \"'"))]

    def flag(self, column: str, *, default: bool = False) -> bool:
        """A time counts as true, as in `confirmed_at`, unless it stands for "never"."""
        if isinstance(value := self.raw(column), list):
            return bool(value)
        text = self.text(column).lower()
        if not text:
            return default
        if _FALSE.fullmatch(text):
            return False
        if _TRUE.fullmatch(text):
            return True
        if (happened := dates.has_happened(text)) is not None:
            return happened
        refuse_damage(column, self.text(column))
        raise BadRow(f"{column} must be true or false, and {quoted(text)} is neither")

    def confirms(self, column: str) -> bool:
        """A flag that says "verified". A time in the far future does not."""
        if isinstance(self.raw(column), list):
            raise BadRow(f"{column} must be true or false, not a list")
        return self.flag(column) and not dates.is_far_future(self.text(column).lower())

    def time(self, column: str) -> int | None:
        return dates.seconds_of(self.text(column), self.date_order)

    def created(self, column: str) -> int | None:
        """No reason to leave an account out, so one that cannot be read is only noted."""
        if (moment := self.time(column)) is None and (text := self.text(column)):
            self.notes.append(AMBIGUOUS_TIME if dates.is_ambiguous(text) else UNREAD_TIME)
        return moment

    def is_future(self, column: str, now: float) -> bool:
        text = self.text(column)
        if text.lower() == "infinity":
            return True
        if not self.flag(column):
            return False
        if (moment := self.time(column)) is not None:
            return moment > now
        # 01/02/2024 is ambiguous, but mostly its year settles the question.
        year, this_year = re.search(r"\b\d{4}\b", text), datetime.fromtimestamp(now, UTC).year
        if year and int(year[0]) != this_year:
            return int(year[0]) > this_year
        raise BadRow(f"{column} must be a time like 2030-01-31, and {quoted(text)} is not")


Record = tuple[Place, Cells | BadRow]


def refuse_damage(what: str, value: str, *, secret: bool = False) -> None:
    if _DAMAGED.fullmatch(value.strip()):
        shown = "" if secret else f" ({value.strip()})"
        raise BadRow(
            f"a spreadsheet has damaged {what}{shown}. Use the file as it was first exported"
        )
