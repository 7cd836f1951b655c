"""How large a row may be. Past that, the file is refused: reading on could take minutes."""

from collections.abc import Iterator
from typing import Any, TextIO

from ..errors import BadRequest

ROW_CHARACTERS = 1 << 20
DEPTH = 64
COLUMNS = 2000
# Of a cell that the import uses. This one costs only its own row.
VALUE_CHARACTERS = 8192


def too_long(line: int) -> BadRequest:
    return BadRequest(
        f"The row at line {line} is past the limit of {ROW_CHARACTERS:,} characters, or has a "
        "quote that is never closed. Mend it, or export without the long column."
    )


def too_deep(line: int) -> BadRequest:
    return BadRequest(f"The row at line {line} is nested past the limit of {DEPTH} levels.")


def lines(file: TextIO, first: int = 1) -> Iterator[tuple[int, str]]:
    """The rest of the file, with each line's number."""
    for number, line in enumerate(iter(lambda: file.readline(ROW_CHARACTERS + 1), ""), first):
        if len(line) > ROW_CHARACTERS:
            raise too_long(number)
        yield number, line


def is_too_deep(value: Any) -> bool:
    level = [value]
    for _ in range(DEPTH + 1):
        parts = [one for one in level if isinstance(one, dict | list)]
        if not parts:
            return False
        level = [one for part in parts for one in (part.values() if type(part) is dict else part)]
    return True
