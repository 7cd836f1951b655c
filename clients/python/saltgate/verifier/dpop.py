"""Checking the proof that comes with a bound JWT (RFC 9449 §4.3 and §7.1)."""

import hashlib
import re
import threading
from collections import OrderedDict
from contextlib import suppress
from urllib.parse import unquote_to_bytes, urlsplit

from joserfc.errors import JoseError
from joserfc.jwk import ECKey, OKPKey
from joserfc.util import urlsafe_b64encode

from ..clock import Clock
from .request import Request
from .signed import Signed

_WINDOW_SECONDS = 60
_DEFAULT_PORTS = {"http": 80, "https": 443}


class DpopProofs:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._used: OrderedDict[bytes, float] = OrderedDict()
        self._lock = threading.Lock()

    def check(self, text: str, request: Request, thumbprint: str) -> None:
        proof = Signed("The DPoP proof", text, "dpop+jwt")
        claims, now, key = proof.claims, self._clock.now(), _public_key(proof)
        proof.require(key.thumbprint() == thumbprint, "is by another key than the token's")
        proof.require_signature(key)
        proof.require(claims.get("htm") == request.method, "is for another method")
        proof.require(_same_url(str(claims.get("htu")), request.url), "is for another URL")
        token_digest = urlsafe_b64encode(hashlib.sha256(request.token.encode()).digest()).decode()
        proof.require(claims.get("ath") == token_digest, "is for another token")
        proof.require(abs(proof.time("iat") - now) <= _WINDOW_SECONDS, "is too old or too new")
        proof.require(isinstance(claims.get("jti"), str), "has no jti")
        proof.require(self._first_use(f"{thumbprint} {claims['jti']!a}", now), "has been used")

    def _first_use(self, name: str, now: float) -> bool:
        digest = hashlib.sha256(name.encode()).digest()
        with self._lock:
            while self._used and next(iter(self._used.values())) < now:
                self._used.popitem(last=False)
            if digest in self._used:
                return False
            # A proof from a fast clock stays valid for two windows.
            self._used[digest] = now + 2 * _WINDOW_SECONDS
            return True


def _public_key(proof: Signed) -> ECKey | OKPKey:
    with suppress(JoseError, ValueError):
        match proof.header.get("jwk"):
            case {"d": _}:
                pass
            case {"kty": "OKP", "crv": "Ed25519", "x": str(x)}:
                return OKPKey.import_key({"kty": "OKP", "crv": "Ed25519", "x": x})
            case {"kty": "EC", "crv": "P-256", "x": str(x), "y": str(y)}:
                return ECKey.import_key({"kty": "EC", "crv": "P-256", "x": x, "y": y})
    raise proof.refusal("has no public P-256 or Ed25519 key as its jwk")


def _same_url(claimed: str, actual: str) -> bool:
    try:
        return _normal_form(claimed) == _normal_form(actual)
    except ValueError:
        return False


def _normal_form(url: str) -> tuple[object, ...]:
    """The service's own rule (RFC 3986 §6.2). One set of vectors holds every copy to it."""
    if re.search(r"^ |[\x00-\x1f]", url):  # which urlsplit would drop
        raise ValueError
    parts = urlsplit(url)
    port = _DEFAULT_PORTS.get(parts.scheme) if parts.port is None else parts.port
    # Decoded after the split, so that %2F stays unlike a slash.
    segments = [unquote_to_bytes(segment) for segment in (parts.path or "/").split("/")[1:]]
    kept: list[bytes] = []
    for segment in segments:
        if segment == b"..":
            del kept[-1:]
        elif segment != b".":
            kept.append(segment)
    if segments[-1:] in ([b"."], [b".."]):
        kept.append(b"")
    return parts.scheme, parts.username, parts.hostname, port, kept
