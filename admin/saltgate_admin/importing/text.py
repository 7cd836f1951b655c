"""A file as text, in whichever encoding it was saved."""

import codecs
import re
from pathlib import Path
from typing import TextIO

from ..errors import BadRequest
from .problems import BadRow

WRONG_ENCODING = "The file is not in the encoding that --encoding names."

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive. Save it as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "an Excel workbook. Save it as CSV",
    b"\x1f\x8b": "compressed. Unpack it with gunzip",
    b"SQLite format": "a database. Export its table of users as CSV",
    b"-----BEGIN PGP": "encrypted. Decrypt it with gpg",
}
_UNDECODED = re.compile("[\udc80-\udcff]")
# Accented letters come alone, or as a lower-case pair like Portuguese's çã.
_WESTERN = re.compile(rb"(?:[\0-\x7f]|(?:[\xe0-\xff]{2}|[\x92\xa0\xc0-\xff])(?![\x80-\xff]))+")
_ASK = "Name the file's encoding with --encoding, such as cp1250, gbk or shift_jis"


def open_text(path: Path, encoding: str | None) -> TextIO:
    """Bytes that do not decode are kept, so that they spoil only a cell that is used."""
    try:
        if path.exists() and not path.is_file():
            raise BadRequest(f"{path} is a folder or a pipe. Give one saved file.")
        with path.open("rb") as binary:
            start = binary.read(512)
        for mark, what in _NOT_TEXT.items():
            if start.startswith(mark):
                raise BadRequest(f"{path} is {what}.")
        chosen = _encoding_of(start, encoding)
        errors = "replace" if chosen.startswith(("utf-16", "utf-32")) else "surrogateescape"
        # The first line's ending is the file's. After a line feed, a lone return is a cell's text.
        with path.open(encoding=chosen, errors=errors, newline="") as file:
            has_returns = file.readline(1 << 16).endswith("\r")
        return path.open(encoding=chosen, errors=errors, newline="" if has_returns else "\n")
    except OSError as error:
        raise BadRequest(f"{path} cannot be read: {error.strerror}.") from None
    except UnicodeError:
        raise BadRequest(WRONG_ENCODING) from None
    except LookupError:
        raise BadRequest(f"There is no encoding {encoding}. {_ASK}.") from None


def _encoding_of(start: bytes, given: str | None) -> str:
    for mark, name in _MARKS.items():
        if start.startswith(mark):
            return name
    if given:
        return given
    if start.count(0) > len(start) // 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8"


def decoded(column: str, value: str, notes: list[str]) -> str:
    """A cell that is not UTF-8 is taken for Excel's Windows-1252 only where it looks the part."""
    if value.isascii():
        return value
    if "\ufffd" in value:
        raise BadRow(f"{column} was damaged by a wrong encoding. Export it again as UTF-8")
    if not re.search("[\ud800-\udfff]", value):
        return value
    raw = value.encode(errors="surrogateescape" if _UNDECODED.search(value) else "replace")
    if raw.isascii() or not (_WESTERN.fullmatch(raw) and re.search(rb"[A-Za-z]", raw)):
        raise BadRow(f"{column} is not UTF-8. {_ASK}")
    notes.append(f"{column} is not UTF-8, and was read as Windows-1252 (see --encoding)")
    return raw.decode("cp1252")
