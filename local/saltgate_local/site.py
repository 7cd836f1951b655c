"""What only the local runner serves: the account page, the outbox and the list of apps."""

from pathlib import Path

from saltgate_local.gateway import Headers, Reply, json_reply, refusal
from saltgate_local.stack import Stack

PANEL = Path(__file__).resolve().parent / "page"
PAGE = PANEL.parents[2] / "page"
OUTBOX_SHOWN = 200

CONTENT_SECURITY_POLICY = "; ".join(
    [
        "default-src 'none'",
        "script-src 'self' 'wasm-unsafe-eval'",
        "worker-src 'self'",
        "style-src 'self'",
        "img-src 'self'",
        "connect-src 'self'",
        "base-uri 'none'",
        "form-action 'none'",  # were the script to fail, a form must not post the password
        "frame-ancestors 'none'",
    ]
)
# Not the `mimetypes` module: on Windows it takes these from the registry, often wrongly.
_CONTENT_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".json": "application/json",
    ".mjs": "text/javascript; charset=utf-8",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".txt": "text/plain; charset=utf-8",
    ".wasm": "application/wasm",
}


def owns(path: str) -> bool:
    return path == "/" or path.startswith(("/page/", "/local/"))


def answer(stack: Stack, method: str, path: str, headers: Headers, own_hosts: set[str]) -> Reply:
    # A hostile site can point its own name at 127.0.0.1, but the browser then sends that name.
    host = headers.get("host", "").lower()
    if host not in own_hosts:
        return refusal(403, f"Open this page at http://{min(own_hosts)}/.")
    if method not in ("GET", "HEAD"):
        return refusal(404, "Not Found")
    if not path.startswith("/local/"):
        return _file("index.html" if path == "/" else path.removeprefix("/page/"))
    if not _is_same_origin(headers, f"http://{host}"):
        return refusal(403, "Only this server's own page may read this.")
    if path == "/local/outbox":
        return _guarded(json_reply(200, {"messages": stack.outbox[-OUTBOX_SHOWN:]}))
    if path == "/local/apps":
        entries = (entry.strip().partition(":") for entry in stack.environ["APPS"].split(","))
        apps = [{"bundleId": app, "scheme": scheme or "signed-time"} for app, _, scheme in entries]
        return _guarded(json_reply(200, {"apps": apps}))
    return refusal(404, "Not Found")


def _is_same_origin(headers: Headers, origin: str) -> bool:
    """True as well for the address bar ("none") and for curl, which sends neither header."""
    site = headers.get("sec-fetch-site", "none")
    return site in ("same-origin", "none") and headers.get("origin", origin) == origin


def _file(name: str) -> Reply:
    # The name is looked up, never joined to a path, so no spelling of it leads out of the folder.
    files = {path.relative_to(PAGE).as_posix(): path for path in PAGE.rglob("*") if path.is_file()}
    files |= {f"local/{path.name}": path for path in PANEL.iterdir()}
    if name not in files or files[name].suffix not in _CONTENT_TYPES:
        return refusal(404, "Not Found")
    headers = {"content-type": _CONTENT_TYPES[files[name].suffix], "cache-control": "no-cache"}
    return _guarded(Reply(200, Headers(headers), files[name].read_bytes()))


def _guarded(reply: Reply) -> Reply:
    guards = {
        "content-security-policy": CONTENT_SECURITY_POLICY,
        "cross-origin-resource-policy": "same-origin",
        "referrer-policy": "no-referrer",
        "x-content-type-options": "nosniff",
    }
    return Reply(reply.status, Headers({**reply.headers, **guards}), reply.body)
