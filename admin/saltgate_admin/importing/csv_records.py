"""The rows of a table, each as its cells by their columns' names."""

import itertools
from collections.abc import Collection, Iterator
from typing import TextIO

from . import csv_quoting
from .cells import Cells, Record, column_key
from .csv_header import Layout
from .csv_quoting import Quoting
from .problems import BadRow, BrokenOff, Place

_ROWS_TO_SEARCH = 100
_BROKEN = (
    "it has a quote that is never closed, or text after a closing one. The lines after it may be "
    "a cell's text, so none was read. Mend it, or see --quoting"
)


def records(
    file: TextIO, layout: Layout, quoting: Quoting, *, apostrophes: bool
) -> Iterator[Record]:
    header = [column_key(column) for column in layout.columns]
    names = _distinct(layout.columns)
    for row in csv_quoting.rows(file, layout, quoting):
        place, cells = Place(row.line), row.cells
        if cells is None:
            yield place, BrokenOff(_BROKEN)
        elif _repeats(header, cells):
            continue
        elif any(cell.strip() for cell in cells[len(header) :]):
            cause = f"it has {len(cells)} cells, and the header {len(header)}"
            yield place, BadRow(f"{cause}. Quote a value that holds the separator")
        elif len(cells) < layout.width and not row.text.endswith(("\n", "\r")):
            cause = "the file is cut off in this row. If the row is whole, add a line break"
            yield place, BadRow(cause)
        else:
            cells = [cell.strip() for cell in cells] if layout.padded else cells
            cells = [cell.removeprefix("'") for cell in cells] if apostrophes else cells
            # Some programs leave off the empty cells at the end of a row.
            values = itertools.zip_longest(names, cells[: len(header)], fillvalue="")
            named = zip(header, values, strict=True)
            yield place, Cells(dict(pair for key, pair in named if key or pair[1]), typed=False)


def _distinct(columns: list[str]) -> list[str]:
    """So that a column with no name, or with another's, is not lost from sight."""
    names: dict[str, None] = {}
    for number, column in enumerate(columns, 1):
        name = column if column_key(column) else f"column {number}"
        names[name + " " * number if name in names else name] = None
    return list(names)


def has_apostrophes(start: Iterator[Record], columns: Collection[str]) -> bool:
    """Auth0 puts ' before every text, against formulas. No id or address starts with one."""
    sample = [one for _, one in itertools.islice(start, _ROWS_TO_SEARCH) if isinstance(one, Cells)]
    for column in columns:
        values = [value for cells in sample if (value := cells.raw(column))]
        if values and all(value.startswith("'") for value in values):
            return True
    return False


def _repeats(header: list[str], cells: list[str]) -> bool:
    """Files that were joined have a header each."""
    pairs = zip(header, cells, strict=False)
    return len(cells) >= len(header) and all(column_key(cell) == name for name, cell in pairs)
