"""An app's logo, which its settings hold as a data: URL."""

from ..crypto.encoding import digest
from ..settings.apps import App
from .files import FOREVER, not_found
from .replies import Reply, reply

_HEADERS = {
    # An SVG file that is opened by itself could run a script on the origin that holds the login.
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; sandbox",
    # GET /app gives its address to the app's own pages.
    "Cross-Origin-Resource-Policy": "cross-origin",
}


def logo(app: App | None, version: str | None) -> Reply:
    if not (app and app.logo):
        return not_found()
    content_type, _, content = app.logo.removeprefix("data:").partition(";base64,")
    # Another container may already name a logo that this one has not read yet.
    caching = {"Cache-Control": FOREVER} if version == digest(app.logo)[:12] else {}
    return reply(200, content_type, content, _HEADERS | caching) | {"isBase64Encoded": True}
