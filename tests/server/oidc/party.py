"""An OpenID Connect client by hand, which shares no code with the layer and corrects nothing."""

import base64
import html
import json
import re
import secrets
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt

from tests.support.wire import BASE, present, sha256

SECRET = "a secret of 100% more+than/32:characters"
SECRETS = {"web": SECRET, "second-web": SECRET[::-1], "other-web": SECRET, "strict-web": SECRET}
ENVIRON = {"SECRET": SECRET, "SECOND": SECRET[::-1]}
CALLBACK, GOODBYE = "https://app.example/callback", "https://app.example/bye"
SETTINGS = f"""
[apps.demo.clients.web]
name = "Notes on the web"
redirect_uris = ["{CALLBACK}", "https://app.example/back?tenant=7"]
logout_uris = ["{GOODBYE}"]
secret_env = "SECRET"

[apps.demo.clients.second-web]
redirect_uris = ["{CALLBACK}"]
secret_env = "SECOND"

[apps.demo.clients.native]
redirect_uris = [
    "{CALLBACK}", "http://127.0.0.1/callback", "http://[::1]:80/callback", "com.example.app:/back",
]

[apps.other]
jwt_seconds = 120
clients.other-web = {{ redirect_uris = ["{CALLBACK}"], secret_env = "SECRET" }}

[apps.strict]
second_factor = "required"
clients.strict-web = {{ redirect_uris = ["{CALLBACK}"], secret_env = "SECRET" }}
"""


@dataclass
class Response:
    status: int
    headers: object
    text: str

    @property
    def json(self):
        assert self.headers["Content-Type"] == "application/json"
        return json.loads(self.text)

    def ok(self):
        assert self.status == 200, self.text
        return self.json

    @property
    def error(self):
        assert set(self.json) == {"error", "error_description"}
        assert re.fullmatch(r"[ !#-\[\]-~]+", self.json["error_description"])
        return self.status, self.json["error"]

    @property
    def config(self):
        """What the hosted page is told to do."""
        assert self.headers["Content-Type"].startswith("text/html")
        assert "Location" not in self.headers
        return json.loads(html.unescape(re.search(r'"(\{&quot;.*?\})"', self.text)[1]))

    @property
    def problem(self):
        assert self.config["mode"] == "error"
        return self.status, self.config["problem"]

    @property
    def sent_back(self):
        assert self.status == 303
        assert self.headers["Location"].startswith(f"{CALLBACK}?")
        return query_of(self.headers["Location"])


def query_of(url):
    return dict(parse_qsl(urlsplit(url).query))


def send(stack, method, path, fields=None, headers=None):
    text = fields if isinstance(fields, str) else urlencode(present(fields or {}), doseq=True)
    headers = present(headers or {})
    if method == "GET":
        reply = stack.request(method, f"{path}?{text}" if text else path, headers)
    else:
        headers = {"Content-Type": "application/x-www-form-urlencoded", **headers}
        reply = stack.request(method, path, headers, text.encode())
    return Response(reply.status, reply.headers, reply.body.decode())


def basic(client_id, secret):
    return "Basic " + base64.b64encode(f"{client_id}:{secret}".encode()).decode()


def verified(stack, token, audience):
    """The claims, once PyJWT has checked them against the published keys. The clock is a fake."""
    keys = jwt.PyJWKSet.from_dict(send(stack, "GET", "/.well-known/jwks.json").ok())
    key = keys[jwt.get_unverified_header(token)["kid"]]
    options = {"verify_exp": False, "verify_iat": False}
    return jwt.decode(token, key, ["RS256"], options, audience=audience, issuer=BASE)


class Party:
    """With a `key` it sends DPoP headers. In the calls, a field set to None is left out."""

    def __init__(self, stack, client_id="web", key=None):
        self.stack, self.id, self.key = stack, client_id, key
        self.secret = SECRETS.get(client_id)
        self.verifier = secrets.token_urlsafe(32)
        self.tokens = {}

    def asking(self, **fields):
        usual = {
            "client_id": self.id,
            "redirect_uri": CALLBACK,
            "response_type": "code",
            "scope": "openid",
            "state": "the state",
            "nonce": "the nonce",
        }
        if not self.secret:
            usual |= {"code_challenge": sha256(self.verifier), "code_challenge_method": "S256"}
        return present(usual | fields)

    def authorize(self, method="GET", **fields):
        return send(self.stack, method, "/authorize", self.asking(**fields))

    def approve(self, browser, **fields):
        """Straight to /approve, as a page that skips /authorize would."""
        return browser.with_token("approve", {"request": urlencode(self.asking(**fields))})

    def code(self, browser, method="GET", **fields):
        request = self.authorize(method, **fields).config["request"]
        return query_of(browser.with_token("approve", {"request": request}).ok()["redirectTo"])[
            "code"
        ]

    def proof(self, method, url, token=None, **claims):
        usual = {
            "htm": method,
            "htu": url,
            "iat": int(self.stack.services.clock.now()),
            "jti": secrets.token_urlsafe(16),
            "ath": token and sha256(token),
        }
        return self.key and self.key.jws({"typ": "dpop+jwt", "jwk": self.key.jwk}, usual | claims)

    def post(self, path, fields, headers=None):
        if self.secret:
            headers = {"Authorization": basic(self.id, self.secret), **(headers or {})}
        else:
            fields = {"client_id": self.id, **fields}
        return send(self.stack, "POST", path, fields, headers)

    def token(self, fields, headers=None):
        dpop = {"DPoP": self.proof("POST", f"{BASE}/token")}
        response = self.post("/token", fields, dpop | (headers or {}))
        if response.status == 200:
            self.tokens = response.json
        return response

    def redeem(self, code, headers=None, **fields):
        usual = {"grant_type": "authorization_code", "code": code, "redirect_uri": CALLBACK}
        verifier = None if self.secret else self.verifier
        return self.token({**usual, "code_verifier": verifier, **fields}, headers)

    def log_in(self, browser, method="GET", **fields):
        return self.redeem(self.code(browser, method, **fields)).ok()

    def refresh(self, token=None, headers=None, **fields):
        token = token or self.tokens["refresh_token"]
        return self.token(
            {"grant_type": "refresh_token", "refresh_token": token, **fields}, headers
        )

    def userinfo(self, token=None, method="GET", headers=None):
        token = token or self.tokens["access_token"]
        usual = {
            "Authorization": f"{'DPoP' if self.key else 'Bearer'} {token}",
            "DPoP": self.proof(method, f"{BASE}/userinfo", token),
        }
        return send(self.stack, method, "/userinfo", None, usual | (headers or {}))

    def revoke(self, token=None):
        return self.post("/revoke", {"token": token or self.tokens["refresh_token"]})

    def introspect(self, token, **fields):
        return self.post("/introspect", {"token": token, **fields})

    def is_active(self, token, **fields):
        answer = self.introspect(token, **fields).ok()
        assert answer["active"] is True or answer == {"active": False}
        return answer["active"]

    def end_session(self, method="GET", **fields):
        return send(self.stack, method, "/endSession", fields)

    @property
    def identity(self):
        return verified(self.stack, self.tokens["id_token"], self.id)
