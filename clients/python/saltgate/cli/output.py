"""All that the command prints. No text reaches the terminal except through `printable`."""

import io
import json
import re
import sys
import unicodedata
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from typing import Any

from ..errors import LoginPaused, NewDevice, NotPossible, SaltgateError, Throttled
from ..text import printable


@dataclass
class Result:
    lines: list[str]
    data: dict[str, Any] = field(default_factory=dict)


def fields_of(result: Any) -> dict[str, Any]:
    """A result's fields, named as they are on the wire."""

    def camel_case(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        return {re.sub(r"_(.)", lambda after: after[1].upper(), k): v for k, v in pairs}

    return asdict(result, dict_factory=camel_case)


def table(rows: list[list[str]]) -> list[str]:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    return [
        "  ".join(
            cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)
        ).rstrip()
        for row in cells
    ]


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def date(epoch_seconds: int) -> str:
    return datetime.fromtimestamp(epoch_seconds, UTC).astimezone().strftime("%Y-%m-%d %H:%M")


def tolerate_any_text() -> None:
    """A name that the terminal's encoding lacks must not turn a success into a crash."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def show(result: Result, as_json: bool) -> None:
    for line in [json.dumps(result.data)] if as_json else result.lines:
        print(printable(line), flush=True)


def note(text: str, end: str = "\n") -> None:
    print(printable(text), end=end, file=sys.stderr, flush=True)


def draw_qr_code(text: str) -> bool:
    """Draw it if there is a terminal that can show it, and say whether there is."""
    if not sys.stderr.isatty():
        return False
    import segno

    drawing = io.StringIO()
    try:
        segno.make_qr(text, error="l").terminal(drawing, border=2, compact=True)
        drawing.getvalue().encode(sys.stderr.encoding)
    except (segno.DataOverflowError, UnicodeError):
        return False
    for line in drawing.getvalue().splitlines():
        # Its blocks are the light parts, so they must be white on black in any colour scheme.
        print(f"\x1b[97;40m{line}\x1b[0m", file=sys.stderr, flush=True)
    return True


def fail(error: SaltgateError, hint: str, as_json: bool) -> None:
    message = f"{error} {hint}".strip()
    if not as_json:
        note(f"saltgate: {message}")
        return
    public = next(kind for kind in type(error).__mro__ if kind.__module__ == "saltgate.errors")
    data: dict[str, Any] = {"error": public.__name__, "rc": error.rc, "message": message}
    if error.reason:
        data["reason"] = error.reason
    if isinstance(error, NotPossible) and error.removes:
        data["removes"] = [fields_of(removal) for removal in error.removes]
    if isinstance(error, LoginPaused):
        data |= error.data
    if isinstance(error, Throttled):
        data["retryAfter"] = error.retry_after
    if isinstance(error, NewDevice):
        data["codeSent"], data["methods"] = error.code_sent, error.methods
    show(Result([], data), as_json)
