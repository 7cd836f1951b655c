"""From a file's bytes, as editors and shells save them, to TOML's tables."""

import codecs
import re
import tomllib
from typing import Any

from ..errors import BadRequest

MAX_FILE_BYTES = 1024 * 1024
MAX_DEPTH = 16

_TEXT_OR_COMMENT = re.compile(
    r'"{3}(?:[^\\]|\\.)*?(?:"{3,5}|\\?\Z)|"(?:[^"\\\n]|\\.)*+"?'
    r"|'{3}.*?(?:'{3,5}|\Z)|'[^'\n]*+'?|#[^\n]*",
    re.S,
)
_LONG_KEY = re.compile(rf"(?:\.[^.,=\n]*+){{{MAX_DEPTH}}}")

# UTF-32's marks come first, as one of them starts with UTF-16's. PowerShell's `>` writes UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What the line looks like, and what to do. The line itself is not shown: it may hold a secret.
_HINTS = (
    (r"^[^\"'#]*[“”‘’„«»]", "Use straight quotes, not typographic ones."),
    (r"^[^\"'#]*[\u00a0\u2000-\u200b\u202f\u3000\ufeff]", "Retype its spaces: one is unusual."),
    (r"(?i)=\s*(true|false|yes|no|on|off)\s*(#.*)?$", "Write true or false, in lower case."),
    (r"=\s*\"[^\"]*\\", "Put text with a backslash in single quotes, or use / in a path."),
    (r"^\s*```", "Take out the ``` lines, which came from a Markdown page."),
    (r"^\s*(;|//)", "A comment starts with #."),
    (r"^\s*[\w.-]+\s*:", "Write key = value, with = for the colon."),
    (r"=\s*#", "Put the value in double quotes: without them, # starts a comment."),
    (r"=\s*(\[\s*)?[^\s\"'\[{]", "Put text in double quotes."),
)


def load(content: str | bytes) -> dict[str, Any]:
    if len(content) > MAX_FILE_BYTES:
        raise BadRequest("The settings file is over 1 MiB. Is it the right file?")
    text = content if isinstance(content, str) else _decode(content)
    text = re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    _check_depth(text)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise BadRequest(f"The settings are not valid TOML: {_explain(error, text)}") from None
    except ValueError:
        raise BadRequest("The settings have a number too long.") from None


def _check_depth(text: str) -> None:
    """Before parsing, whose time and memory grow with the square of a key's parts."""
    bare = _TEXT_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)
    place, depth = _LONG_KEY.search(bare), 0
    for bracket in () if place else re.finditer(r"[\[\]{}]", bare):
        if (depth := depth + (1 if bracket[0] in "[{" else -1)) > MAX_DEPTH:
            place = bracket
            break
    if place:
        line = bare.count("\n", 0, place.start()) + 1
        raise BadRequest(
            f"Line {line} of the settings is too deep: a key has at most {MAX_DEPTH} parts, and "
            f"lists and tables nest at most {MAX_DEPTH} levels."
        )


def _decode(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        # A guess among the older encodings could put a garbled name into every message.
        line = content.count(b"\n", 0, error.start) + 1
        raise BadRequest(f"Line {line} of the settings is not UTF-8. Save them as UTF-8.") from None
    if "\0" in text:
        raise BadRequest("The settings are not UTF-8 text. Save them as UTF-8.")
    return text


def _explain(error: tomllib.TOMLDecodeError, text: str) -> str:
    if re.match("Cannot (overwrite|declare)", str(error)):
        return f"{error}. Give each key and each [table] once."
    place = re.search(r"at line (\d+)", str(error))
    lines = text.split("\n")
    line = lines[int(place[1]) - 1] if place else lines[-1]
    hint = next((hint for pattern, hint in _HINTS if re.search(pattern, line)), "")
    return f"{error}. {hint}".strip()
