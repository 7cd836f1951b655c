"""The rows of a table, wherever its header stands and whatever separates its cells."""

import csv
import itertools
import re
from collections import deque
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import TextIO

from .cells import Cells, column_key
from .problems import BadRow, Place

Record = tuple[Place, Cells | BadRow]

_SEPARATORS = ",;\t|"
_BREAKS = ("\n", "\r")
_LINES_TO_SEARCH = 100
_LONGEST_LINE = 1 << 20
# What psql, mysql and Markdown draw around a table.
_DECORATION = re.compile(r"[-+|=: ]{3,}|\(\d+ rows?\)|```\w*")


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
    """The line that names most of the `known` columns is the header.

    `headless` gives the columns for a row of a format that has no header.
    """
    best, most = None, 0
    for number, line in enumerate(itertools.islice(_lines(file), _LINES_TO_SEARCH)):
        for separator in _SEPARATORS:
            try:
                cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
            except csv.Error:
                continue
            if most < 2 and (columns := headless(cells)):
                return Layout(separator, columns, number, min(len(cells), _named(columns)))
            count = len({column_key(cell) for cell in cells}.intersection(known))
            if count > most:
                padded = f"{separator} " in line or f" {separator}" in line
                best, most = Layout(separator, cells, number + 1, _named(cells), padded), count
    return best


def _named(columns: list[str]) -> int:
    return max((number for number, name in enumerate(columns, 1) if name.strip()), default=0)


def records(file: TextIO, layout: Layout) -> Iterator[Record]:
    header = [column_key(column) for column in layout.columns]
    for number, cells, ended in _rows(file, layout):
        if isinstance(cells, BadRow):
            yield Place(number), cells
            continue
        filled = [cell for cell in cells if cell.strip()]
        if not filled or all(_DECORATION.fullmatch(cell.strip()) for cell in filled):
            continue
        if (len(filled) == 1 and re.match(r"#\s|//|--\s", cells[0])) or _repeats(header, cells):
            continue
        if any(cell.strip() for cell in cells[len(header) :]):
            cause = f"it has {len(cells)} cells, and the header {len(header)}"
            yield Place(number), BadRow(f"{cause}. Quote a value that holds the separator")
            continue
        if not ended and len(cells) < layout.width:
            cause = "the file is cut off in this row. If the row is whole, add a line break"
            yield Place(number), BadRow(cause)
            continue
        values = [cell.strip() for cell in cells] if layout.padded else cells
        # Some programs leave off the empty cells at the end of a row.
        values = [*values, *[""] * (len(header) - len(values))]
        yield Place(number), Cells(dict(zip(header, values, strict=False)), typed=False)


def _repeats(header: list[str], cells: list[str]) -> bool:
    """Files that were joined have a header each."""
    pairs = zip(header, cells, strict=False)
    return len(cells) >= len(header) and all(
        len(cell) < 64 and column_key.__wrapped__(cell) == name for name, cell in pairs
    )


def _lines(file: TextIO) -> Iterator[str]:
    file.seek(0)
    while line := file.readline(_LONGEST_LINE):
        yield line.replace("\x1a", "")  # DOS ends a file with it.


def _rows(file: TextIO, layout: Layout) -> Iterator[tuple[int, list[str] | BadRow, bool]]:
    """Each row's line, its cells, and whether a line break ends it.

    A quote that is never closed costs its own row, and not the rows that it swallowed.
    """
    source = itertools.islice(enumerate(_lines(file), 1), layout.skipped, None)
    again: deque[tuple[int, str]] = deque()
    taken: list[tuple[int, str]] = []

    def feed() -> Iterator[str]:
        while entry := (again.popleft() if again else next(source, None)):
            taken.append(entry)
            yield entry[1]

    def reader(lines: Iterator[str], *, strict: bool) -> Iterator[list[str]]:
        return csv.reader(
            lines, delimiter=layout.separator, skipinitialspace=layout.padded, strict=strict
        )

    rows = reader(feed(), strict=True)
    while True:
        taken.clear()
        try:
            cells = next(rows)
        except StopIteration:
            return
        except csv.Error:
            (number, line), *swallowed = taken
            again.extendleft(reversed(swallowed))
            rows = reader(feed(), strict=True)
            if line.count('"') % 2 or len(line) > csv.field_size_limit():
                yield (
                    number,
                    BadRow("it has a quote that is never closed, or is far too long"),
                    True,
                )
            else:  # Such as a space after a closing quote.
                yield number, next(reader(iter([line]), strict=False)), line.endswith(_BREAKS)
        else:
            yield taken[0][0], cells, taken[-1][1].endswith(_BREAKS)
