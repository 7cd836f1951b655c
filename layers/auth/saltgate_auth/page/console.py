"""The HTML that starts the console, whose source is the folder console/.

It is the same for everyone: all that the console shows comes from /manage.
"""

import html
from pathlib import Path
from string import Template
from urllib.parse import urlsplit

from .files import hashed_name
from .replies import Reply, reply

_TEMPLATE = Path(__file__).resolve().parent / "console.html"
_FILES = {"icon": "icon.svg", "styles": "console.css", "script": "console.js"}


def document(public_url: str) -> Reply:
    base = urlsplit(public_url).path.rstrip("/")
    values = {key: f"{base}/page/{hashed_name(name)}" for key, name in _FILES.items()}
    escaped = {key: html.escape(value) for key, value in {**values, "url": public_url}.items()}
    body = Template(_TEMPLATE.read_text("utf-8")).substitute(escaped)
    return reply(200, "text/html; charset=utf-8", body)
