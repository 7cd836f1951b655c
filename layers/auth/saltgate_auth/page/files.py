"""The built scripts and styles. Each name holds a hash of the content, so it is cached for good."""

import base64
import functools
import gzip
import re
from pathlib import Path

from .replies import Reply, reply

BUILT = Path(__file__).resolve().parent / "built"
FOREVER = "public, max-age=31536000, immutable"

# Not the `mimetypes` module: on Windows it takes these from the registry, often wrongly.
CONTENT_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".json": "application/json",
    ".svg": "image/svg+xml",
    ".txt": "text/plain; charset=utf-8",
    ".wasm": "application/wasm",
}


def hashed_name(name: str) -> str:
    """`page.0123456789.js` for `page.js`."""
    stem, suffix = name.split(".")
    return next(built for built in _paths() if built.split(".")[::2] == [stem, suffix])


def names(suffix: str) -> list[str]:
    return sorted(name for name in _paths() if name.endswith(suffix))


def text(name: str) -> str:
    return _paths()[hashed_name(name)].read_text("utf-8")


def file(name: str, accept_encoding: str) -> Reply:
    # The name is looked up, never joined to a path, so no spelling of it leads out of the folder.
    if name not in _paths():
        return not_found()
    headers = {"Cache-Control": FOREVER, "Vary": "Accept-Encoding"}
    if zipped := _takes_gzip(accept_encoding):
        headers["Content-Encoding"] = "gzip"
    content_type = CONTENT_TYPES[_paths()[name].suffix]
    return reply(200, content_type, _body(name, zipped), headers) | {"isBase64Encoded": True}


def compressed(page: Reply, accept_encoding: str | None) -> Reply:
    """The HTML holds a language's words, and no secret that its length could give away."""
    is_html = page["headers"].get("Content-Type", "").startswith("text/html")
    if not (is_html and _takes_gzip(accept_encoding or "")):
        return page
    body = base64.b64encode(gzip.compress(page["body"].encode(), 6, mtime=0)).decode()
    headers = {**page["headers"], "Content-Encoding": "gzip", "Vary": "Accept-Encoding"}
    return page | {"headers": headers, "body": body, "isBase64Encoded": True}


def not_found() -> Reply:
    return reply(404, CONTENT_TYPES[".txt"], "There is no such file. Reload the page.\n")


@functools.cache
def _paths() -> dict[str, Path]:
    return {path.name: path for path in BUILT.iterdir() if path.suffix in CONTENT_TYPES}


@functools.cache
def _body(name: str, zipped: bool) -> str:
    content = _paths()[name].read_bytes()
    return base64.b64encode(gzip.compress(content, 6, mtime=0) if zipped else content).decode()


def _takes_gzip(accept_encoding: str) -> bool:
    offers = accept_encoding.lower().replace(" ", "").split(",")
    return any(re.fullmatch(r"gzip(;q=(1|0\.0*[1-9])[.\d]*)?", offer) for offer in offers)
