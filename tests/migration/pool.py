"""A Cognito pool on loopback, with the traps that moto hides."""

import base64
import hmac
import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.migration.hashes import PASSWORD

CLIENT_ID, SECRET = "oldclient", "old-pool-secret"


def refusal(code, message="", status=400):
    return status, {"__type": code, "message": message}


def tokens(subject):
    claims = base64.urlsafe_b64encode(json.dumps({"sub": subject}).encode()).decode().rstrip("=")
    return 200, {"AuthenticationResult": {"AccessToken": f"e30.{claims}.c2ln"}}


def challenge(name):
    return 200, {"ChallengeName": name, "Session": "s" * 20}


class Pool:
    def __init__(self):
        self.reset()

    def reset(self):
        self.asked = []
        # The answer to any password, and the answer to the right one. A status of 0 hangs up.
        self.always = self.if_right = None
        self.meanwhile = lambda: None

    def answer(self, headers, request):
        self.asked.append((headers, request))
        self.meanwhile()
        given = request["AuthParameters"]
        signed = hmac.digest(SECRET.encode(), (given["USERNAME"] + CLIENT_ID).encode(), "sha256")
        if given.get("SECRET_HASH") != base64.b64encode(signed).decode():
            return refusal("NotAuthorizedException", "Unable to verify secret hash for client x")
        if self.always:
            return self.always
        if given["PASSWORD"] != PASSWORD:
            return refusal("NotAuthorizedException", "Incorrect username or password.")
        return self.if_right or tokens(f"sub-{given['USERNAME']}")


@contextmanager
def running(answer):
    """Yields the URL of a server that gives `answer(headers, request)`."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            status, reply = answer(self.headers, request)
            if status:
                body = json.dumps(reply).encode()
                self.send_response(status)
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
