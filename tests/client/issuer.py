"""A mock of the service's key set and /introspect, whose tokens PyJWT signs."""

import functools
import hashlib
import secrets
from urllib.parse import parse_qsl

import httpx
import jwt
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from joserfc.jwk import ECKey
from jwt.algorithms import ECAlgorithm, RSAAlgorithm

from saltgate.keys import base64url
from tests.client.network import URL

API = "https://api.example.com/notes"


@functools.cache
def rsa_key(name):
    return rsa.generate_private_key(65537, 2048)


def without_nones(fields):
    return {name: value for name, value in fields.items() if value is not None}


class Issuer:
    def __init__(self, clock):
        self.clock, self.published, self.calls = clock, ["a"], []
        self.answer = None  # In place of the key set.
        self.transport = httpx.MockTransport(self._handle)

    def _handle(self, request):
        self.calls.append(dict(parse_qsl(request.content.decode())))
        if isinstance(self.answer, Exception):
            raise self.answer
        keys = [
            {**RSAAlgorithm.to_jwk(rsa_key(kid).public_key(), as_dict=True), "kid": kid}
            for kid in self.published
        ]
        return self.answer or httpx.Response(200, json={"keys": keys})

    def token(self, key="a", alg="RS256", header=(), **changes):
        now = int(self.clock.now())
        claims = {"iss": URL, "aud": "demo", "sub": "u", "sid": "s", "roles": ["admin"]}
        claims = without_nones({**claims, "iat": now, "exp": now + 600, **changes})
        headers = {"typ": "at+jwt", "kid": key, **dict(header)}
        secret = {"none": None, "HS256": "x" * 32}.get(alg, rsa_key(key))
        return jwt.encode(claims, secret, alg, headers)


class Holder:
    """A client with a P-256 key, as an OpenID Connect library has."""

    def __init__(self, clock):
        self.clock, self.key = clock, ec.generate_private_key(ec.SECP256R1())
        self.jwk = ECAlgorithm.to_jwk(self.key.public_key(), as_dict=True)
        self.cnf = {"jkt": ECKey.import_key(self.jwk).thumbprint()}

    def headers(self, token, header=(), **changes):
        claims = {"htm": "GET", "htu": API, "iat": int(self.clock.now())}
        claims |= {
            "jti": secrets.token_hex(),
            "ath": base64url(hashlib.sha256(token.encode()).digest()),
        }
        headers = {"typ": "dpop+jwt", "jwk": self.jwk, **dict(header)}
        proof = jwt.encode(without_nones(claims | changes), self.key, "ES256", headers)
        return {"Authorization": f"DPoP {token}", "DPoP": proof}
