"""Passwords and codes, from a person at a terminal or from lines of standard input."""

import codecs
import getpass
import io
import sys
from collections.abc import Callable

from ..errors import BadRequest, WeakPassword
from ..passwords import TOO_LONG, encode_password
from .output import note

_LONGEST_LINE = 8192
_PASSWORD_TRIES = 3
# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BAD_ENCODING = "Standard input must be UTF-8, or UTF-16 with a byte-order mark."


class Prompts:
    def __init__(self, password_stdin: bool) -> None:
        self.interactive = sys.stdin is not None and sys.stdin.isatty()
        self._password_stdin = password_stdin
        self._lines: io.TextIOWrapper | None = None

    def password(self, label: str = "Password") -> str:
        if self.interactive:
            return _hidden(label)
        if not self._password_stdin:
            raise BadRequest("There is no terminal to ask for a password on: use --password-stdin.")
        line = self._next_line()
        if line is None:
            raise BadRequest(f"Standard input has no line for the {label.lower()}.")
        return line

    def new_password(self, check: Callable[[str], None], label: str = "New password") -> str:
        """A person hears that a password is weak before repeating it, and may choose again."""
        tries_left = _PASSWORD_TRIES if self.interactive else 1
        while True:
            password, tries_left = self.password(label), tries_left - 1
            try:
                check(password)
                break
            except WeakPassword as error:
                if not tries_left:
                    raise
                note(str(error))
        if self.interactive and encode_password(password) != encode_password(_hidden("Again")):
            raise BadRequest("The two passwords differ.")
        return password

    def code(self) -> str | None:
        """The next line, or None if it is blank or there is none."""
        line = self.text("Code") if self.interactive else self._next_line()
        return (line or "").strip() or None

    def text(self, label: str) -> str:
        """For a terminal."""
        note(f"{label}: ", end="")
        return sys.stdin.readline().strip()

    def agrees(self, question: str) -> bool:
        """For a terminal. The default is no."""
        note(f"{question} [y/N] ", end="")
        return sys.stdin.readline().strip().lower() in ("y", "yes")

    def _next_line(self) -> str | None:
        """A line without its one line ending. It does not wait for the lines that follow."""
        if sys.stdin is None:
            return None
        if self._lines is None:
            self._lines = _decoded_stdin()
        try:
            line = self._lines.readline(_LONGEST_LINE)
        except UnicodeError:
            raise BadRequest(_BAD_ENCODING) from None
        if "\0" in line:  # What UTF-16 without a mark looks like.
            raise BadRequest(_BAD_ENCODING)
        if len(line) == _LONGEST_LINE:
            raise BadRequest(TOO_LONG)
        return line.removesuffix("\n").removesuffix("\r") if line else None


def _decoded_stdin() -> io.TextIOWrapper:
    stream = open(sys.stdin.fileno(), "rb", closefd=False)  # noqa: SIM115 (it stays open)
    start = stream.peek(4)
    encoding = next((name for mark, name in _MARKS.items() if start.startswith(mark)), "utf-8-sig")
    return io.TextIOWrapper(stream, encoding, newline="\n")


def _hidden(label: str) -> str:
    try:
        return getpass.getpass(f"{label}: ")
    except EOFError:
        note("")
        raise BadRequest("No password was given.") from None
    except UnicodeError:
        raise BadRequest("The password is not in the terminal's encoding.") from None
