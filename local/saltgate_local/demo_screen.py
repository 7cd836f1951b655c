"""How the demo looks, and how it stops when a step does not go as it says."""

import os
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from saltgate.text import printable
from saltgate_local.demo_evidence import Exchange, Item
from saltgate_local.outbox import Message

WIDTH = 88
LONGEST_VALUE = 48
BOLD, DIM, RED, GREEN, YELLOW, CYAN = "1", "2", "31", "32", "33", "36"


class StepFailed(Exception):
    pass


class Screen:
    """Prints ASCII only, so that it looks the same in any terminal and any log."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._coloured = stream.isatty() and not os.environ.get("NO_COLOR")
        self._scenes = 0
        self._brief = False
        self._messages: list[Message] = []

    def say(self, text: str) -> None:
        for paragraph in text.split("\n"):
            self._wrap(paragraph, "")

    def command(self, text: str) -> None:
        """Never wrapped, so that it can be pasted."""
        self._line(f"   {text}", BOLD)

    def scene(self, title: str, text: str) -> None:
        self._scenes += 1
        self._line("")
        self._line(f"{self._scenes}. {title}", BOLD)
        self._wrap(text, "   ")
        self._line("")

    def step(self, text: str) -> None:
        self._line("")
        self._wrap(text, "   ")
        self._line("")

    def check(self, true: bool, claim: str) -> None:
        if not true:
            raise StepFailed(f'this turned out not to be true: "{claim}"')
        self._wrap(claim, "   ok  ", GREEN)

    @contextmanager
    def expecting(self, refusal: type[Exception], claim: str) -> Iterator[None]:
        refused = False
        try:
            yield
        except refusal:
            refused = True
        self.check(refused, claim)

    @contextmanager
    def briefly(self) -> Iterator[None]:
        """One line for each request, where its fields would show nothing new."""
        self._brief = True
        try:
            yield
        finally:
            self._brief = False

    def exchange(self, exchange: Exchange) -> None:
        request, response = exchange.request, exchange.response
        answer = f"{response.status_code}, rc {exchange.rc}"
        if self._brief:
            self.round_trip(request.method, request.url.path, answer)
        else:
            self._line(f"   --> {request.method} {request.url.path}", CYAN)
            shown = [name for name in ("Authorization", "DPoP") if name in request.headers]
            self._fields({f"{name}:": request.headers[name] for name in shown} | exchange.sent)
            if exchange.rc == 0:
                self._line(f"   <-- {answer}", CYAN)
                self._fields(exchange.received)
            else:
                self._line(f"   <-- {answer}", RED)
                self._wrap(str(response.json().get("errorInfo")), " " * 7, DIM)
        while self._messages:
            message = self._messages.pop(0)
            self._wrap(f"Mail to {message['to']}: {message['text']}", "    @  ", YELLOW)

    def round_trip(self, method: str, path: str, answer: object) -> None:
        self._line(f"   --> {f'{method} {path}':<39}<-- {answer}", CYAN)

    def message(self, message: Message) -> None:
        """Held back, so that it is shown after the request that caused it."""
        self._messages.append(message)

    def tables(self, tables: dict[str, list[Item]]) -> None:
        for name, items in tables.items():
            self._line(f"   {name}: {len(items)} item{'' if len(items) == 1 else 's'}", CYAN)
            if items:
                self._fields(items[0])

    def _fields(self, fields: dict[str, Any]) -> None:
        for name, value in fields.items():
            self._line(f"       {name:<18} {_short(value)}", DIM)

    def _wrap(self, text: str, lead: str, style: str = "") -> None:
        indent = " " * len(lead)
        lines = textwrap.wrap(text, WIDTH, initial_indent=lead, subsequent_indent=indent)
        for line in lines or [""]:
            self._line(line, style)

    def _line(self, text: str, style: str = "") -> None:
        text = printable(text)
        if style and self._coloured:
            text = f"\x1b[{style}m{text}\x1b[0m"
        print(text, file=self._stream, flush=True)


def _short(value: object) -> str:
    if isinstance(value, bytes):
        return f"{value[:16].hex()}... ({len(value)} bytes)"
    if isinstance(value, dict):
        return ", ".join(f"{name} {inner}" for name, inner in value.items())
    text = "null" if value is None else str(value).lower() if type(value) is bool else str(value)
    return text if len(text) <= LONGEST_VALUE else f"{text[:24]}...{text[-16:]}"
