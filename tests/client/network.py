"""The real handlers behind an httpx transport that can lose, delay and forge replies."""

import base64
import json
import re
from collections import defaultdict

import httpx
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP

from saltgate import Cost
from saltgate_local import template
from tests.support.transports import through

URL = "https://auth.example.com"
APPS = {"signed-time": "demo", "hmac-time": "demo-hmac"}
CHEAP = Cost(19_456, 2)
PASSWORD = "tiny owls read maps"
NEW_PASSWORD = "big cats draw charts"
CONTACT = "joy@example.com"
# Routes for browsers, backends and OpenID Connect libraries, which `Client` never calls.
NOT_THE_CLIENTS = {
    "/console",
    *("/", "/page/{file}", "/.well-known/jwks.json", "/.well-known/openid-configuration"),
    *("/authorize", "/token", "/userinfo", "/revoke", "/endSession", "/introspect", "/{stray+}"),
    "/callback/{provider}",
    *(path for _, path in template.load().routes() if path.startswith("/manage/")),
    *("/deviceAuthorization", "/device", "/registerClient"),
    "/.well-known/oauth-authorization-server",
    "/.well-known/oauth-authorization-server/{basePath+}",
}
WEB_CLIENT = 'clients.web.redirect_uris = ["https://web.test/back"]'
THIRD_PARTY = f"{WEB_CLIENT}\nclients.web.third_party = true"
WEB_REQUEST = (
    "client_id=web&response_type=code&scope=openid&redirect_uri=https://web.test/back"
    f"&code_challenge={'A' * 43}&code_challenge_method=S256"
)


def envelope(rc, status=200, info="", **data):
    return httpx.Response(status, json={"rc": rc, "data": data, "errorInfo": info})


def last_code(stack):
    return re.search(r"\d{6,}", stack.outbox[-1]["text"])[0]


def totp_code(secret, clock):
    """The code of a step to come: the clock moves on, since each step works once."""
    clock.advance(30)
    key = base64.b32decode(secret + "=" * (-len(secret) % 8))
    return TOTP(key, 6, SHA1(), 30, enforce_key_length=False).generate(clock.now()).decode()


def import_from_hmac_time(stack, client, name):
    """Leaves the account with an old hash, in the signed-time app "old"."""
    stack.apply('[apps.old]\nscheme = "hmac-time"')
    user_id = client.register(name, PASSWORD)
    stack.apply('[apps.old]\nscheme = "signed-time"\nmigration = true')
    return user_id


class Network(httpx.BaseTransport):
    def __init__(self, stack):
        self.stack = stack
        self.requests = []
        self.replies = []
        self._plans = defaultdict(list)

    def handle_request(self, request):
        self.requests.append(request)
        plans = self._plans[request.url.path[1:]]
        return plans.pop(0)(request) if plans else self.deliver(request)

    def deliver(self, request):
        response = through(self.stack.request).handle_request(request)
        self.replies.append(response.json())
        return response

    def on(self, route, *plans):
        """Handle the route's next requests with these functions, one each."""
        self._plans[route] += plans

    def answer(self, route, *responses):
        self.on(route, *(lambda _, response=response: response for response in responses))

    def lose(self, route, what, times=1):
        """Lose the "request" or the "reply", or deliver the request "late", before its retry."""
        held = []

        def fail(request):
            if what == "reply":
                self.deliver(request)
            held.append(request)
            raise httpx.ReadTimeout("timed out")

        def overtaken(request):
            self.deliver(held.pop())
            return self.deliver(request)

        self.on(route, *[fail] * times, *([overtaken] if what == "late" else []))

    def routes(self):
        """The routes called since the last look."""
        called, self.requests = [request.url.path[1:] for request in self.requests], []
        return called

    def bodies(self, route):
        return [json.loads(r.content) for r in self.requests if r.url.path == f"/{route}"]
