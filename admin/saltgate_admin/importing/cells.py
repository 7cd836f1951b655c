"""A record's values, as databases, spreadsheets and people spell them."""

import functools
import json
import re
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import Any

from .problems import BadRow, quoted
from .text import decoded

UNREAD_TIME = "dated today, as the time of creation is no clear date like 2024-01-31"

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
# A spreadsheet's count of days.
_DAYS, _DAYS_BEFORE_1970 = r"[345]\d{4}([.,]\d+)?", 25569
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = re.compile(
    r"\d{1,4}\D{1,2}\d{1,2}\D{1,2}\d{1,4}.*|\d{1,2}[- ][a-z]{3}[- ]\d\d\b.*"
    r"|(\d{1,2}\W+[^\W\d]{3}|mon|tue|wed|thu|fri|sat|sun|jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov"
    r"|dec).*\b\d{4}\b.*"
    rf"|{_DAYS}"
)
_EPOCH = re.compile(r"\d{9,13}(\.\d+)?")
# What databases write for "never": zeros, their first day, or 1970 in some time zone.
_FIRST_REAL_YEAR, _FIRST_REAL_TIME = 1971, 365 * 86400
# The same with a year of two digits, as sorted numbers.
_SHORT_PLACEHOLDERS = ([1, 1, 1], [1, 1, 70], [12, 31, 69], [12, 30, 99], [1, 70], [31, 69])
# And for "not yet": 2099, 9999, or the last second that 32 bits hold.
_FAR_FUTURE = re.compile(r"\b(2099|2[1-9]\d\d|[3-9]\d{3})(?!\d)|2038-01-19|^2147483647$")
_DAMAGED = re.compile(r"[+-]?\d([.,]\d+)?E\+\d+|#+|#(NAME\?|VALUE!|REF!|NUM!|ERROR!)", re.I)


@functools.lru_cache(maxsize=4096)
def column_key(name: str) -> str:
    """`E-mail Address`, `email_address` and `emailAddress` are one column."""
    return re.sub(r"[\W_]", "", name.casefold())


class Cells:
    """One record. Each method takes a column's name in any spelling; a missing one is empty."""

    def __init__(self, values: Mapping[str, Any], *, typed: bool) -> None:
        self._values = {column_key(name): value for name, value in values.items()}
        self._values.pop("", None)  # So that a field which is mapped to nothing is empty.
        # JSON has a null of its own, so there "null" is text.
        self._typed = typed
        self.notes: list[str] = []

    def __contains__(self, column: str) -> bool:
        return column_key(column) in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def raw(self, column: str) -> Any:
        return self._values.get(column_key(column))

    def inner(self, column: str) -> "Cells":
        """An object, or a string of JSON that holds one."""
        value = self.raw(column)
        if isinstance(value, str):
            try:
                value = json.loads(value)
            except (ValueError, RecursionError):
                raise BadRow(f"{column} is not valid JSON") from None
        return self._nested(value if isinstance(value, dict) else {})

    def each(self, column: str) -> list["Cells"]:
        values = self.raw(column) or []
        if not (isinstance(values, list) and all(isinstance(value, dict) for value in values)):
            raise BadRow(f"{column} must be a list of objects")
        return [self._nested(value) for value in values]

    def exact(self, column: str) -> str:
        """With its spaces, which count in a salt."""
        value = self.raw(column)
        if isinstance(value, dict) and len(value) == 1:  # MongoDB's {"$oid": …} and {"$date": …}
            (value,) = value.values()
        if value is None:
            return ""
        if isinstance(value, dict | list):
            raise BadRow(f"{column} must be one value, not a list or an object")
        text = decoded(column, str(value), self.notes)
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
        if _EPOCH.fullmatch(text):
            return self.time(column) is not None
        if _DATE.fullmatch(text):
            return not _is_never(_day_of(text))
        refuse_damage(column, self.text(column))
        raise BadRow(f"{column} must be true or false, and {quoted(text)} is neither")

    def confirms(self, column: str) -> bool:
        """A flag that says "verified". A time in the far future does not."""
        if isinstance(self.raw(column), list):
            raise BadRow(f"{column} must be true or false, not a list")
        day = _day_of(self.text(column).lower())
        return self.flag(column) and not _FAR_FUTURE.search(re.sub(r"^(\d{5,})[.,]\d+", r"\1", day))

    def time(self, column: str) -> int | None:
        """Epoch seconds, if the spelling leaves no doubt and it is no placeholder."""
        text = self.text(column)
        if _EPOCH.fullmatch(text):
            number = int(float(text))
            seconds = number // 1000 if number > 10**11 else number
        elif re.fullmatch(_DAYS, text):
            seconds = round((float(text.replace(",", ".")) - _DAYS_BEFORE_1970) * 86400)
        else:
            try:
                moment = datetime.fromisoformat(_as_iso(text.removesuffix(" UTC")))
                seconds = int(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp())
            except (ValueError, OverflowError):
                return None
        return seconds if seconds >= _FIRST_REAL_TIME else None

    def created(self, column: str) -> int | None:
        """No reason to leave an account out, so one that cannot be read is only noted."""
        if (moment := self.time(column)) is None and self.text(column):
            self.notes.append(UNREAD_TIME)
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

    def _nested(self, values: Mapping[str, Any]) -> "Cells":
        nested = Cells(values, typed=True)
        nested.notes = self.notes
        return nested


def _as_iso(text: str) -> str:
    """15.01.2024, 15 Jan 2024 and Jan 15, 2024 leave no doubt. 01/02/2024 does, and stays."""
    dotted = re.fullmatch(r"(\d\d?)\.(\d\d?)\.(\d{4}),?(.*)", text)
    if found := dotted or re.fullmatch(r"(\d\d?)[ -]([A-Za-z]{3})[a-z]*[ -](\d{4}),?(.*)", text):
        day, month, year, rest = found.groups()
    elif found := re.fullmatch(r"([A-Za-z]{3})[a-z]* (\d\d?),? (\d{4}),?(.*)", text):
        month, day, year, rest = found.groups()
    else:
        return text.replace("/", "-")
    number = int(month) if month.isdigit() else _MONTHS.index(month.lower()) + 1
    return f"{year}-{number:02}-{int(day):02}" + re.sub(r"^ (\d:)", r" 0\1", rest)


def _day_of(date: str) -> str:
    """Without the time of day and the zone, whose digits could pass for a year."""
    return re.sub(r"(?<!\d)\d\d?:\d\d[\d:.,]*\s*(gmt|utc)?([+-][\d:]+)?", " ", date)


def _is_never(day: str) -> bool:
    if re.fullmatch(_DAYS, day):
        return False
    numbers = re.findall(r"\d+", day)[:3]
    if year := next((number for number in numbers if len(number) == 4), None):
        return int(year) < _FIRST_REAL_YEAR
    short = sorted(map(int, numbers))
    return 0 in short or short in _SHORT_PLACEHOLDERS


def refuse_damage(what: str, value: str, *, secret: bool = False) -> None:
    if _DAMAGED.fullmatch(value.strip()):
        shown = "" if secret else f" ({value.strip()})"
        raise BadRow(
            f"a spreadsheet has damaged {what}{shown}. Use the file as it was first exported"
        )
