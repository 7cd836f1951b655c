"""A server on loopback that stands for an app's own, and the ways in which one can misbehave."""

import json
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

Behaviour = Callable[[BaseHTTPRequestHandler], None]


def answers(content=b"", status=200, **headers) -> Behaviour:
    body = content if isinstance(content, bytes) else json.dumps(content).encode()

    def behave(handler):
        handler.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            handler.send_header(name, str(value))
        handler.end_headers()
        handler.wfile.write(body)

    return behave


def drips(start: bytes) -> Behaviour:
    """Never silent for long enough to trip a socket's time-out."""

    def behave(handler):
        handler.wfile.write(start)
        for _ in range(200):
            if handler.server.closing.wait(0.05):
                return
            handler.wfile.write(b" ")

    return behave


MISBEHAVIOURS: dict[str, Behaviour] = {
    "silent": lambda handler: handler.server.closing.wait(10),
    "drips headers": drips(b"HTTP/1.1 200 OK\r\nX-Slow:"),
    "drips body": drips(b"HTTP/1.1 200 OK\r\nContent-Length: 202\r\n\r\n{}"),
    "hangs up": lambda handler: None,
    "not HTTP": lambda handler: handler.wfile.write(b"\x00\xffnonsense\r\n\r\n"),
    "cut short": lambda handler: handler.wfile.write(
        b"HTTP/1.1 200 OK\r\nContent-Length: 50\r\n\r\n{}"
    ),
    "10 MB": lambda handler: answers(b"{}" + b" " * 10_000_000)(handler),
    "redirects": answers(status=307, Location="/elsewhere"),
    "fails": answers({}, 500),
}


@dataclass
class Received:
    path: str
    headers: dict[str, str]
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        headers = {name.lower(): value for name, value in self.headers.items()}
        self.server.received.append(Received(self.path, headers, body))
        with suppress(OSError):
            self.server.at.get(self.path, self.server.behaviour)(self)

    do_GET = do_POST

    def log_message(self, *_):
        pass


class Outside(ThreadingHTTPServer):
    """Does `at[path]`, or else `behaviour`."""

    def __init__(self, behaviour: Behaviour | None = None):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.behaviour = behaviour or answers({})
        self.at: dict[str, Behaviour] = {}
        self.received: list[Received] = []
        self.closing = threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        if not self.closing.is_set():
            self.closing.set()
            self.shutdown()
            self.server_close()

    go_down = __exit__
