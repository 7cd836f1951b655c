"""The HTML that starts the page, in one of its modes."""

import html
import json
from collections.abc import Mapping
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import urlsplit

from .files import hashed_name
from .replies import Reply, reply

_TEMPLATE = Path(__file__).resolve().parent / "document.html"


def document(public_url: str, config: Mapping[str, Any], status: int = 200) -> Reply:
    """The page, told what to do by `config`, whose shapes are in page/hosted/config.js."""
    # From the root, since a base path is also reached without its closing slash.
    folder = f"{urlsplit(public_url).path.rstrip('/')}/page/"
    values = {
        "name": "saltgate",
        "icon": folder + hashed_name("icon.svg"),
        "styles": folder + hashed_name("page.css"),
        "script": folder + hashed_name("page.js"),
        "config": json.dumps({**config, "url": public_url}),
        "message": config.get("message", ""),
    }
    # Every value goes through one escape, so that whatever a request carried stays text.
    escaped = {name: html.escape(value) for name, value in values.items()}
    body = Template(_TEMPLATE.read_text("utf-8")).substitute(escaped)
    return reply(status, "text/html; charset=utf-8", body)
