"""What only the local runner serves: the side panel, with its outbox and its list of apps."""

import gzip
from pathlib import Path

from saltgate_auth.page.files import CONTENT_TYPES
from saltgate_auth.page.replies import GUARDS
from saltgate_local.gateway import Headers, Reply, json_reply, refusal
from saltgate_local.stack import Stack

PANEL = Path(__file__).resolve().parent / "page/built"
OUTBOX_SHOWN = 200

# Ahead of the page's own script, so that the panel sees its first request.
_PANEL_TAGS = b"""<link rel="stylesheet" href="/local/panel.css" />
    <script type="module" src="/local/panel.js"></script>
    <script """


def owns(path: str) -> bool:
    return path.startswith("/local/")


def with_panel(reply: Reply) -> Reply:
    """A function's reply, with the side panel added if it is the page."""
    if not reply.headers.get("content-type", "").startswith("text/html"):
        return reply
    headers = dict(reply.headers)
    body = gzip.decompress(reply.body) if headers.pop("content-encoding", None) else reply.body
    if b'id="screen"' not in body:  # the console
        return reply
    return Reply(reply.status, Headers(headers), body.replace(b"<script ", _PANEL_TAGS, 1))


def answer(stack: Stack, method: str, path: str, headers: Headers, own_hosts: set[str]) -> Reply:
    # A hostile site can point its own name at 127.0.0.1, but the browser then sends that name.
    host = headers.get("host", "").lower()
    if host not in own_hosts:
        return refusal(403, f"Open this page at http://{max(own_hosts)}/.")
    if method not in ("GET", "HEAD"):
        return refusal(404, "Not Found")
    if not _is_same_origin(headers, f"http://{host}"):
        return refusal(403, "Only this server's own page may read this.")
    if path in ("/local/panel.js", "/local/panel.css"):
        file = PANEL / path.removeprefix("/local/")
        kind = {"content-type": CONTENT_TYPES[file.suffix], "cache-control": "no-cache"}
        return _guarded(Reply(200, Headers(kind), file.read_bytes()))
    if path == "/local/outbox":
        return _guarded(json_reply(200, {"messages": stack.outbox[-OUTBOX_SHOWN:]}))
    if path == "/local/apps":
        apps = [{"bundleId": name, "scheme": app.scheme} for name, app in stack.apps().items()]
        return _guarded(json_reply(200, {"apps": apps}))
    return refusal(404, "Not Found")


def _is_same_origin(headers: Headers, origin: str) -> bool:
    """True as well for the address bar ("none") and for curl, which sends neither header."""
    site = headers.get("sec-fetch-site", "none")
    return site in ("same-origin", "none") and headers.get("origin", origin) == origin


def _guarded(reply: Reply) -> Reply:
    return Reply(reply.status, Headers({**reply.headers, **GUARDS}), reply.body)
