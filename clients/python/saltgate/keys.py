"""Ed25519 keys: the one that a password gives, and the one that stands for this device."""

import base64
import hashlib
import secrets
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from joserfc import jwt
from joserfc.jwk import OKPKey
from nacl.pwhash import argon2id

from .passwords import Cost


def base64url(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).rstrip(b"=").decode()


def stretch(password: bytes, salt: bytes, cost: Cost) -> bytes:
    """32 bytes of Argon2id with one lane. libsodium's uses SIMD, and lets other threads run."""
    return argon2id.kdf(32, password, salt, cost.iterations, cost.memory_kib * 1024)


class SigningKey:
    def __init__(self, seed: bytes) -> None:
        private = Ed25519PrivateKey.from_private_bytes(seed)
        self._key = OKPKey.import_key(private)
        self.public = base64url(private.public_key().public_bytes_raw())

    @property
    def thumbprint(self) -> str:
        return self._key.thumbprint()

    def sign(self, header: dict[str, Any], claims: dict[str, Any]) -> str:
        """A compact JWS that works once, since each has a new `jti`."""
        claims = {**claims, "jti": secrets.token_urlsafe(18)}
        return jwt.encode({"alg": "Ed25519", **header}, claims, self._key, algorithms=["Ed25519"])

    def dpop_headers(self, method: str, url: str, now: int, token: str | None) -> dict[str, str]:
        """The headers that show a request to come from this device (RFC 9449 §4.2 and §7.1)."""
        headers = {}
        claims = {"htm": method, "htu": url, "iat": now}
        if token is not None:
            headers["Authorization"] = f"DPoP {token}"
            claims["ath"] = base64url(hashlib.sha256(token.encode()).digest())
        jwk = {"kty": "OKP", "crv": "Ed25519", "x": self.public}
        return {**headers, "DPoP": self.sign({"typ": "dpop+jwt", "jwk": jwk}, claims)}
