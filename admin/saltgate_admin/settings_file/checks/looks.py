"""An app's colour, and its logo: a file beside the settings, stored as a data: URL."""

import base64
import re
from pathlib import Path

from ..place import Mistake, Place

MAX_LOGO_BYTES = 32 * 1024

# By content, as a file's name often lies.
_TYPES = {
    "image/png": rb"\x89PNG\r\n\x1a\n",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF.{4}WEBP",
    "image/svg+xml": rb"(\xef\xbb\xbf)?\s*(<[?!].*?)?<svg[\s>]",
}


def color(text: str) -> str:
    digits = text.strip().lower().removeprefix("#")
    if not re.fullmatch("([0-9a-f]{3}){1,2}", digits):
        raise Mistake('must be a colour in hex, like "#0a7f5a".')
    return "#" + (digits if len(digits) == 6 else "".join(digit * 2 for digit in digits))


def logo(text: str, at: Place) -> str:
    text = text.strip()
    if re.match("(?i)https?://", text):
        raise Mistake("must be a file, as the page loads nothing from other sites. Download it.")
    content = _inline(text) if text.startswith("data:") else _file(text, at.folder)
    if len(content) > MAX_LOGO_BYTES:
        raise Mistake(f"is over {MAX_LOGO_BYTES // 1024} KiB. Scale it down to about 128 pixels.")
    for media_type, start in _TYPES.items():
        if re.match(start, content, re.DOTALL):
            return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
    raise Mistake("must be a PNG, JPEG, GIF, WebP or SVG image.")


def _inline(url: str) -> bytes:
    try:
        return base64.b64decode(url.partition(";base64,")[2], validate=True)
    except ValueError:
        raise Mistake("is a data: URL, but not in base64.") from None


def _file(name: str, folder: Path) -> bytes:
    # One file serves a team on Windows and elsewhere.
    path = folder / name.replace("\\", "/")
    try:
        if not path.is_file():
            raise Mistake(f"there is no file {path}. A path starts at the settings file's folder.")
        with path.open("rb") as file:
            return file.read(MAX_LOGO_BYTES + 1)
    except OSError as error:
        raise Mistake(f"the file cannot be read ({error.strerror}).") from None
