"""Small servers of the tests' own, on loopback."""

import threading
from contextlib import contextmanager
from socketserver import StreamRequestHandler, ThreadingTCPServer


@contextmanager
def listening(handle):
    """Yields the port. `handle(reader, writer)` serves one connection."""

    class Handler(StreamRequestHandler):
        def handle(self):
            handle(self.rfile, self.wfile)

    with ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()


def answering(body, seen, status=200):
    """An HTTP server's `handle`. It adds each request's head to `seen`."""

    def handle(reader, writer):
        seen.append(b"".join(iter(lambda: reader.readline().strip(b"\r"), b"\n")).decode())
        head = f"HTTP/1.1 {status} X\r\nContent-Length: {len(body)}\r\nConnection: close\r\n\r\n"
        writer.write((head + body).encode())

    return handle
