"""A table's header, wherever it stands and whatever separates its cells."""

import csv
import itertools
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TextIO

from ..errors import BadRequest
from . import limits
from .cells import column_key

_SEPARATORS = ",;\t|"
_LINES_TO_SEARCH = 100
# A quoted cell that may go on in the next line, for some writer.
_LEAVES_A_CELL_OPEN = re.compile(r"""\\["\r\n]|(^|[,;\t|]) *(["'])(?:(?!\2).|\2\2)*+$""")


@dataclass(frozen=True)
class Layout:
    separator: str
    columns: list[str]
    # How many lines come before the first row.
    skipped: int
    # How many cells a whole row has, up to the last column that has a name.
    width: int
    # Spaces around the header's cells are padding, and so they are in the rows.
    padded: bool = False


def find_layout(
    file: TextIO, known: Collection[str], headless: Callable[[list[str]], list[str] | None]
) -> Layout | None:
    """The line that names most of the `known` columns is the header, unless it is a row.

    `headless` gives the columns for a row of a format that has no header.
    """
    csv.field_size_limit(2 * limits.ROW_CHARACTERS)
    best, most = None, 0
    file.seek(0)
    for number, line in itertools.islice(limits.lines(file), _LINES_TO_SEARCH):
        for separator in "" if best and _could_be_a_row(line, best) else _SEPARATORS:
            cells = _cells(line, separator)
            if most < 2 and (columns := headless(cells)):
                width = min(len(cells), _named(columns))
                return Layout(separator, columns, number - 1, width)
            count = len(set(map(column_key, cells[: limits.COLUMNS])).intersection(known))
            if count > most:
                padded = f"{separator} " in line or f" {separator}" in line
                best, most = Layout(separator, cells, number, _named(cells), padded), count
        if _LEAVES_A_CELL_OPEN.search(line):
            break  # What follows may be a user's text.
    if best and len(best.columns) > limits.COLUMNS:
        raise BadRequest(f"The header is past the limit of {limits.COLUMNS:,} columns.")
    return best


def _could_be_a_row(line: str, layout: Layout) -> bool:
    """A title above the true header is narrower than it."""
    cells = _cells(line, layout.separator)
    return min(layout.width, len(cells)) > 1 and _named(cells) <= layout.width


def _cells(line: str, separator: str) -> list[str]:
    return next(
        csv.reader([line.replace("\r", "")], delimiter=separator, skipinitialspace=True), []
    )


def _named(columns: list[str]) -> int:
    return max((number for number, name in enumerate(columns, 1) if name.strip()), default=0)
