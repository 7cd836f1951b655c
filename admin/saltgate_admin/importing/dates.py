"""Times, as databases, spreadsheets and people spell them."""

import re
from datetime import UTC, datetime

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
_SLASHED = re.compile(r"(\d\d?)[/-](\d\d?)[/-](\d{4})\b,?(.*)")
_LONGEST = 100


def seconds_of(text: str, order: str | None) -> int | None:
    """Since 1970, if the spelling leaves no doubt and it is no placeholder."""
    if _EPOCH.fullmatch(text):
        number = int(float(text))
        seconds = number // 1000 if number > 10**11 else number
    elif re.fullmatch(_DAYS, text):
        seconds = round((float(text.replace(",", ".")) - _DAYS_BEFORE_1970) * 86400)
    else:
        try:
            moment = datetime.fromisoformat(_as_iso(text.removesuffix(" UTC"), order))
            seconds = int(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp())
        except (ValueError, OverflowError):
            return None
    return seconds if seconds >= _FIRST_REAL_TIME else None


def order_of(text: str) -> str | None:
    """Whether a date like 31/01/2024 shows itself to be `dmy` or `mdy`."""
    first, second = map(int, found.group(1, 2)) if (found := _SLASHED.match(text)) else (0, 0)
    return "dmy" if first > 12 else "mdy" if second > 12 else None


def is_ambiguous(text: str) -> bool:
    return seconds_of(text, None) is None and seconds_of(text, "dmy") is not None


def has_happened(text: str) -> bool | None:
    """False for a time that stands for "never", and None for a text that is no time."""
    if _EPOCH.fullmatch(text):
        return seconds_of(text, None) is not None
    if len(text) <= _LONGEST and _DATE.fullmatch(text):
        return not _is_never(_day_of(text))
    return None


def is_far_future(text: str) -> bool:
    return bool(_FAR_FUTURE.search(re.sub(r"^(\d{5,})[.,]\d+", r"\1", _day_of(text))))


def _as_iso(text: str, order: str | None) -> str:
    if found := _SLASHED.fullmatch(text):
        day, month, year, rest = found.groups()
        order = order_of(text) or order
        if order is None and int(day) != int(month):
            raise ValueError("Either could be the day.")
        day, month = (month, day) if order == "mdy" else (day, month)
    elif found := re.fullmatch(r"(\d{4})[/-](\d\d?)[/-](\d\d?)(.*)", text):
        year, month, day, rest = found.groups()
    elif found := re.fullmatch(r"([A-Za-z]{3})[a-z]* (\d\d?),? (\d{4}),?(.*)", text):
        month, day, year, rest = found.groups()
    elif found := re.fullmatch(r"(\d\d?)\.(\d\d?)\.(\d{4}),?(.*)", text) or re.fullmatch(
        r"(\d\d?)[ -]([A-Za-z]{3})[a-z]*[ -](\d{4}),?(.*)", text
    ):
        day, month, year, rest = found.groups()
    else:
        return text
    number = int(month) if month.isdigit() else _MONTHS.index(month.lower()) + 1
    return f"{year}-{number:02}-{int(day):02}{_time_as_iso(rest)}"


def _time_as_iso(text: str) -> str:
    if not (found := re.fullmatch(r"(?i)[ T](\d\d?)(:[\d:.,]+)\s?([AP]M)?\s?(.*)", text)):
        return text
    hour, minutes, half, zone = found.groups()
    hours = int(hour) % 12 + 12 * (half.upper() == "PM") if half else int(hour)
    return f" {hours:02}{minutes}{zone}"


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
