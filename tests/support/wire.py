"""The protocol spoken by hand, sharing no code with the layer or the clients.

It retries nothing and corrects nothing, so that a test sees each answer of the server.
"""

import base64
import hashlib
import hmac
import json
import re
import secrets
import time
from dataclasses import dataclass, field, replace
from urllib.parse import parse_qsl, urlencode

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, utils

from saltgate_local import functions

BASE = "http://127.0.0.1"
GET_ROUTES = ("me", "sessions", "devices", "factors", "links", "app", "myData", "consents")
OWN = object()


def b64(raw):
    return base64.urlsafe_b64encode(raw).rstrip(b"=").decode()


def sha256(text):
    return b64(hashlib.sha256(text.encode()).digest())


def present(values):
    return {name: value for name, value in values.items() if value is not None}


class Key:
    def __init__(self, alg="Ed25519", seed=None):
        self.alg = alg
        if alg == "ES256":
            self.private = ec.generate_private_key(ec.SECP256R1())
            point = self.private.public_key().public_numbers()
            x, y = (b64(number.to_bytes(32)) for number in (point.x, point.y))
            self.jwk = {"crv": "P-256", "kty": "EC", "x": x, "y": y}
        else:
            seed = seed or secrets.token_bytes(32)
            self.private = ed25519.Ed25519PrivateKey.from_private_bytes(seed)
            x = b64(self.private.public_key().public_bytes_raw())
            self.jwk = {"crv": "Ed25519", "kty": "OKP", "x": x}
        self.thumbprint = sha256(json.dumps(self.jwk, separators=(",", ":")))

    def jws(self, header, claims):
        parts = (present({"alg": self.alg, **header}), present(claims))
        signed = ".".join(b64(json.dumps(part).encode()) for part in parts)
        if self.alg != "ES256":
            return f"{signed}.{b64(self.private.sign(signed.encode()))}"
        der = self.private.sign(signed.encode(), ec.ECDSA(hashes.SHA256()))
        return f"{signed}.{b64(b''.join(n.to_bytes(32) for n in utils.decode_dss_signature(der)))}"


@dataclass
class Answer:
    status: int
    headers: object
    rc: int
    data: dict
    info: str

    @classmethod
    def of(cls, status, headers, body):
        envelope = json.loads(body)
        assert set(envelope) == {"rc", "data", "errorInfo"}
        assert headers["Cache-Control"] == "no-store"
        assert bool(envelope["rc"]) == bool(envelope["errorInfo"]) == (status != 200)
        return cls(status, headers, envelope["rc"], envelope["data"], envelope["errorInfo"])

    def ok(self):
        assert self.rc == 0, (self.rc, self.info)
        return self.data


@dataclass
class Prepared:
    """A request as someone on the wire would record it."""

    stack: object
    method: str
    target: str
    headers: dict
    body: bytes
    address: str = "203.0.113.1"

    @property
    def fields(self):
        """Those of the body, or with no body those of the query."""
        text = self.body.decode() or self.target.partition("?")[2]
        return json.loads(text) if text.startswith("{") else dict(parse_qsl(text))

    def with_fields(self, fields):
        if self.body.startswith(b"{"):
            return replace(self, body=json.dumps(fields).encode())
        if self.body:
            return replace(self, body=urlencode(fields).encode())
        return replace(self, target=f"{self.target.partition('?')[0]}?{urlencode(fields)}")

    def deliver(self):
        return self.stack.request(self.method, self.target, self.headers, self.body, self.address)

    def send(self):
        reply = self.deliver()
        return Answer.of(reply.status, reply.headers, reply.body)


@dataclass
class Account:
    name: str = "joy"
    app: str = "demo"
    password: str = "first password"
    salt: str = field(default_factory=lambda: secrets.token_hex(16))

    @property
    def classic(self):
        return "hmac" in self.app

    @property
    def named(self):
        return {"account": self.name, "bundleId": self.app}

    def key(self, password=None, salt=None):
        # The server cannot tell how a key was derived, so these tests spare themselves Argon2id.
        material = (password or self.password) + (salt or self.salt)
        return Key(seed=hashlib.sha256(material.encode()).digest())

    def credential(self, password, field_name="password"):
        if self.classic:
            return {field_name: password}
        salt = secrets.token_hex(16)
        return {"salt": salt, "publicKey": self.key(password, salt).jwk["x"]}

    def classic_proof(self, moment, password=None, nonce=None):
        h = hmac.new(self.salt.encode(), (password or self.password).encode(), "sha1").hexdigest()
        minute = time.strftime("%Y%m%d%H%M", time.gmtime(moment))
        value = hashlib.md5(f"{h}{minute}{f':{nonce}' if nonce else ''}".encode()).hexdigest()
        return present({"password": value, "nonce": nonce})


class Device:
    """With `alg=None` it has no key, and gets Bearer tokens."""

    def __init__(self, stack, account, alg="Ed25519", address="203.0.113.1"):
        self.stack, self.account, self.address = stack, account, address
        self.key = Key(alg) if alg else None
        self.id = self.key and self.key.thumbprint
        self.session = {}

    def another(self, **options):
        return Device(self.stack, self.account, **options)

    def now(self):
        return int(self.stack.services.clock.now())

    def _fresh_claims(self, route):
        return {"htu": f"{BASE}/{route}", "iat": self.now(), "jti": secrets.token_urlsafe(16)}

    def dpop(self, route, token=None, header=None, **claims):
        method = "GET" if route in GET_ROUTES else "POST"
        usual = {**self._fresh_claims(route), "htm": method, "ath": token and sha256(token)}
        return self.key.jws(
            {"typ": "dpop+jwt", "jwk": self.key.jwk, **(header or {})}, usual | claims
        )

    def proof(self, route, password=None, header=None, **claims):
        if self.account.classic:
            return self.account.classic_proof(self.now(), password, secrets.token_urlsafe(16))
        usual = {**self._fresh_claims(route), "jkt": self.id}
        header = {"typ": "saltgate-proof+jwt", **(header or {})}
        return {"proof": self.account.key(password).jws(header, usual | claims)}

    def prepare(self, route, body=None, token=None, dpop=OWN, style=None):
        if dpop is OWN:
            dpop = self.key and self.dpop(route, token)
        style = style or ("DPoP" if self.key else "Bearer")
        headers = {
            "Content-Type": "application/json",
            "Authorization": token and f"{style} {token}",
            "DPoP": dpop,
        }
        method, content = "POST", json.dumps(body or {}).encode()
        if route in GET_ROUTES:
            method, content = "GET", b""
        return Prepared(self.stack, method, f"/{route}", present(headers), content, self.address)

    def call(self, route, body=None, **options):
        return self.prepare(route, body, **options).send()

    def with_token(self, route, body=None, **options):
        return self.call(route, body, token=self.session["token"], **options)

    def with_password(self, route, password=None, **fields):
        return self.with_token(route, {**fields, **self.proof(route, password)})

    def _keep_session(self, answer):
        if answer.rc == 0:
            self.session = answer.data
        return answer

    def _keep_password(self, answer, password):
        if answer.rc == 0:
            self.account.password, self.account.salt = password, answer.data["salt"]
        return answer

    def register(self, **fields):
        password = self.account.password
        body = {**self.account.named, **self.account.credential(password), **fields}
        return self._keep_password(self.call("register", body), password)

    def get_salt(self, **fields):
        return self.call("getSalt", {**self.account.named, **fields})

    def prepare_login(self, password=None, **fields):
        body = {**self.account.named, **self.proof("login", password), **fields}
        return self.prepare("login", body)

    def login(self, password=None, **fields):
        return self._keep_session(self.prepare_login(password, **fields).send())

    def logged_in(self, **fields):
        self.login(**fields).ok()
        return self

    def me(self):
        return self.with_token("me")

    def refresh(self, refresh_token=None):
        body = {"refreshToken": refresh_token or self.session["refreshToken"]}
        return self._keep_session(self.call("refresh", body))

    def change_password(self, new, password=None, **fields):
        credential = self.account.credential(new, "newPassword")
        proof = self.proof("changePassword", password, newKey=credential.get("publicKey"))
        answer = self.with_token("changePassword", {**credential, **proof, **fields})
        return self._keep_password(answer, new)

    def last_code(self):
        (code,) = re.findall(r"\d{6,}", self.stack.outbox[-1]["text"])
        return code

    def ask_contact_code(self, contact):
        return self.with_token("sendCode", {"purpose": "contact", "contact": contact})

    def set_contact(self, contact="joy@example.com"):
        self.ask_contact_code(contact).ok()
        return self.with_password("setContact", code=self.last_code())

    def ask_code(self, purpose):
        return self.call("sendCode", {**self.account.named, "purpose": purpose})

    def code(self, purpose):
        """A fresh code, once the wait between messages is over."""
        self.stack.services.clock.advance(self.stack.services.parameters.code_resend_seconds)
        sent = len(self.stack.outbox)
        self.ask_code(purpose).ok()
        assert len(self.stack.outbox) == sent + 1
        return self.last_code()

    def verify(self, purpose, code):
        return self.call("verifyCode", {**self.account.named, "purpose": purpose, "code": code})

    def ticket(self, purpose, code=None):
        return self.verify(purpose, code or self.code(purpose)).ok()["ticket"]

    def reset_password(self, new, ticket):
        credential = self.account.credential(new, "newPassword")
        answer = self.call("resetPassword", {**self.account.named, "ticket": ticket, **credential})
        return self._keep_password(answer, new)

    def lock(self):
        return self.with_password("setDeviceLock", enabled=True).ok()["recoveryCodes"]


def new_user(stack, name="joy", app="demo", **options):
    """A device that has registered and logged in."""
    device = Device(stack, Account(name, app), **options)
    device.register().ok()
    return device.logged_in()


def envelope_routes(stack):
    """The names of the routes that answer with `rc`."""
    folders = stack.template.functions()
    return sorted(
        {
            path[1:]
            for (_, path), folder in stack.routes.items()
            if getattr(getattr(functions.handler(folders[folder]), "route", None), "dialect", "")
            == "envelope"
        }
    )


def all_items(stack):
    """Every item but the keys' check value, by the table's logical id."""
    pages = stack.client("dynamodb").get_paginator("scan").paginate
    return {
        logical_id: [
            item
            for page in pages(TableName=name)
            for item in page["Items"]
            if item["pk"]["S"] != "check"
        ]
        for logical_id, name in stack.tables.items()
    }
