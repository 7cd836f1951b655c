"""Where a table's rows begin and end, which depends on how its writer quoted.

Read in another way than it was written, a cell's second line would pass for a row. So every way
that the file shows a sign of is tried on all of it, and those that fit must agree.
"""

import csv
import hashlib
import itertools
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, TextIO

from ..errors import BadRequest
from . import limits
from .csv_header import Layout

# What psql, mysql and Markdown draw around a table.
_DECORATION = re.compile(r"[-+|=: ]{3,}|\(\d+ rows?\)|```\w*")
_AMBIGUOUS = (
    "The file's rows depend on how it is quoted, and it does not show which way is right: a "
    "cell's text could become an account. Add --quoting with one of {}."
)


@dataclass(frozen=True)
class Quoting:
    # What in a line suggests it. SEP stands for the separator.
    sign: str | None = None
    quote: str | None = '"'
    escape: str | None = None
    # PHP's fputcsv doubles every quote but one that follows a backslash.
    spares_quotes: bool = False
    spaced: bool = False


QUOTINGS = {
    "double": Quoting(),
    "backslash": Quoting(r"""\\(["\\\r\n]|SEP)""", escape="\\"),
    "php": Quoting(r'\\"', spares_quotes=True),
    "single": Quoting("(^|SEP)'", quote="'"),
    "spaced": Quoting('SEP +"', spaced=True),
    "none": Quoting(quote=None),
}


@dataclass(frozen=True)
class Row:
    line: int
    # None if its quoting is broken, so that nothing shows where the next row begins.
    cells: list[str] | None
    text: str = ""


@dataclass(frozen=True)
class _Reading:
    # How many rows have a quote out of place, and how many have too few or too many cells.
    faults: tuple[float, int]
    digest: bytes


def choose(file: TextIO, layout: Layout, known: Collection[int]) -> str:
    """`known` are the positions of the columns that an import may use."""
    if all(re.fullmatch("'.*'", name) for name in layout.columns):
        return "single"
    names = ["double", *_suggested(file, layout)]
    if len(names) == 1:
        return "double"
    tried = {name: _try(file, layout, QUOTINGS[name], known) for name in names}
    usual = tried["double"].faults
    fitting = [name for name in names if tried[name].faults == (0, 0)]
    if not fitting:
        in_doubt = usual[0] and "backslash" in tried
        fitting = [name for name in names if in_doubt or tried[name].faults <= usual]
    if len({tried[name].digest for name in fitting}) > 1:
        raise BadRequest(_AMBIGUOUS.format(", ".join(fitting)))
    return fitting[0]


def _suggested(file: TextIO, layout: Layout) -> list[str]:
    separator = re.escape(layout.separator)
    signs = {
        name: re.compile(quoting.sign.replace("SEP", separator))
        for name, quoting in QUOTINGS.items()
        if quoting.sign
    }
    found = set()
    for _, line in _lines(file, layout):
        found |= {name for name, sign in signs.items() if sign.search(line)}
    return [name for name in signs if name in found]


def _try(file: TextIO, layout: Layout, quoting: Quoting, known: Collection[int]) -> _Reading:
    digest, stray, misfit = hashlib.blake2s(), 0.0, 0
    quote, spaces = quoting.quote or "", " *" * (quoting.spaced or layout.padded)
    start = f"(^|{re.escape(layout.separator)}){spaces}"
    quoted_cell = re.compile(f"{start}{quote}(?:[^{quote}]|{quote}{quote})*+{quote}")
    try:
        for row in rows(file, layout, quoting):
            if row.cells is None:
                return _Reading((float("inf"), misfit), digest.digest())
            used = [row.cells[at].replace("\\N", "") for at in known if at < len(row.cells)]
            digest.update(ascii((row.line, used)).encode())
            text = re.sub(r"(?s)\\.", "x", row.text) if quoting.escape else row.text
            stray += quote in quoted_cell.sub(r"\1", text)
            misfit += len(row.cells) < layout.width or any(row.cells[len(layout.columns) :])
    except BadRequest:
        return _Reading((float("inf"), misfit), digest.digest())
    return _Reading((stray, misfit), digest.digest())


def rows(file: TextIO, layout: Layout, quoting: Quoting) -> Iterator[Row]:
    """Those after the header, but for empty ones, comments and rules."""
    csv.field_size_limit(2 * limits.ROW_CHARACTERS)
    taken: list[str] = []
    start = size = 0

    def feed() -> Iterator[str]:
        nonlocal start, size
        for number, line in _lines(file, layout):
            start, size = (start, size + len(line)) if taken else (number, len(line))
            if size > limits.ROW_CHARACTERS:
                raise limits.too_long(start)
            line = _for_python(line, quoting)
            taken.append(line if taken else without_padding(line))
            yield taken[-1]

    def without_padding(line: str) -> str:
        """A space after a closing quote is an error to Python, and leaves no doubt."""
        if (bare := padding.sub('"', line)) != line and not _is_whole(line, dialect):
            return bare if _is_whole(bare, dialect) else line
        return line

    reader = csv.reader(
        feed(),
        delimiter=layout.separator,
        quotechar=quoting.quote,
        escapechar=quoting.escape,
        quoting=csv.QUOTE_MINIMAL if quoting.quote else csv.QUOTE_NONE,
        skipinitialspace=layout.padded or quoting.spaced,
        strict=True,
    )
    dialect = reader.dialect
    padding = re.compile(rf'" ++(?=[{re.escape(layout.separator)}\r\n]|$)')
    try:
        for cells in reader:
            if not _is_noise(cells):
                yield Row(start, cells, "".join(taken))
            taken.clear()
    except csv.Error:
        yield Row(start, None)


def _for_python(line: str, quoting: Quoting) -> str:
    """Spell what the `csv` module does not know in a way that it does."""
    if quoting.escape:  # MySQL's NULL
        line = re.sub(r"(?s)\\.", lambda pair: "" if pair[0] == "\\N" else pair[0], line)
    if quoting.spares_quotes:
        line = line.replace('\\"', '\\""')
    # Some writers do not quote a carriage return, and Python would end the row at it.
    return re.sub(r"\r(?!\n|\Z)", "\v", line)


def _is_whole(line: str, dialect: Any) -> bool:
    try:
        return bool(next(csv.reader([line], dialect)))
    except csv.Error:
        return False


def _lines(file: TextIO, layout: Layout) -> Iterator[tuple[int, str]]:
    file.seek(0)
    for number, line in itertools.islice(limits.lines(file), layout.skipped, None):
        yield number, line.rstrip("\x1a")  # DOS ends a file with it.


def _is_noise(cells: list[str]) -> bool:
    filled = [text for cell in cells if (text := cell.strip())]
    is_comment = len(filled) == 1 and re.match(r"#\s|//|--\s", cells[0])
    return bool(is_comment) or all(map(_DECORATION.fullmatch, filled))
