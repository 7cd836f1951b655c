"""The stack's keys: one for digests, which never changes, and a series for sealing."""

import hmac
import os
from collections.abc import Callable

import msgspec
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from ..clock import Clock
from ..constants import KEY_CACHE_SECONDS
from ..errors import Outage

_ID_BYTES, _NONCE_BYTES = 2, 12
_RETRY_SECONDS = 10
_SHORTEST_KEY = 32


class Secret(msgspec.Struct, rename="camel", omit_defaults=True):
    """The secret's JSON. Sealing key 1 comes from `root`; a rotation adds 2, 3 and so on."""

    root: str
    sealing_keys: dict[int, str] = {}


class _Ring:
    def __init__(self, text: str) -> None:
        try:
            secret = msgspec.json.decode(text, type=Secret)
        except msgspec.DecodeError:
            raise Outage("KeySecretMalformed") from None
        sources = {**secret.sealing_keys, 1: secret.root}
        if any(len(source) < _SHORTEST_KEY for source in sources.values()):
            raise Outage("KeySecretTooShort")
        # Keyed once and copied for each digest, as a login needs about ten.
        self.digester = hmac.new(_mac(secret.root.encode(), b"digest"), digestmod="sha256")
        self.sealing = {number: _mac(key.encode(), b"seal") for number, key in sources.items()}
        self.newest = max(self.sealing)


class Keys:
    def __init__(self, read_secret: Callable[[], str], clock: Clock) -> None:
        self._read_secret = read_secret
        self._clock = clock
        self._cached: _Ring | None = None
        self._fresh_until = 0.0
        self._version = 0

    def version(self) -> int:
        """Goes up whenever the secret turns out to have changed."""
        self._ring()
        return self._version

    def expire(self) -> None:
        self._fresh_until = 0

    def digest(self, purpose: str, *parts: str) -> str:
        """128 bits, in hex, that only a holder of the keys can compute or guess against."""
        mac = self._ring().digester.copy()
        for part in (purpose, *parts):
            encoded = part.encode()
            mac.update(len(encoded).to_bytes(4) + encoded)
        return mac.digest()[:16].hex()

    def seal(self, plain: bytes, place: bytes) -> bytes:
        """AES-256-GCM under the newest key. The result opens only for the same `place`."""
        ring = self._ring()
        nonce = os.urandom(_NONCE_BYTES)
        sealed = _cipher(ring.sealing[ring.newest], place).encrypt(nonce, plain, place)
        return ring.newest.to_bytes(_ID_BYTES) + nonce + sealed

    def unseal(self, sealed: bytes, place: bytes) -> bytes:
        number = sealing_key_of(sealed)
        if number not in self._ring().sealing:
            # Another container has seen a rotation first.
            self.reload()
        nonce, body = sealed[_ID_BYTES:][:_NONCE_BYTES], sealed[_ID_BYTES + _NONCE_BYTES :]
        try:
            return _cipher(self._ring().sealing[number], place).decrypt(nonce, body, place)
        except (KeyError, InvalidTag, ValueError):
            raise Outage("ItemDoesNotOpen") from None

    def reload(self) -> _Ring:
        ring = _Ring(self._read_secret())
        if self._cached is None or ring.sealing != self._cached.sealing:
            self._version += 1
        self._cached = ring
        self._fresh_until = self._clock.now() + KEY_CACHE_SECONDS
        return ring

    def _ring(self) -> _Ring:
        if self._cached is None:
            return self.reload()
        if self._clock.now() >= self._fresh_until:
            try:
                return self.reload()
            except Outage:
                # Old keys still open and seal, so logins outlast an outage of Secrets Manager.
                self._fresh_until = self._clock.now() + _RETRY_SECONDS
        return self._cached


def sealing_key_of(sealed: bytes) -> int:
    return int.from_bytes(sealed[:_ID_BYTES])


def _mac(key: bytes, message: bytes) -> bytes:
    return hmac.digest(key, message, "sha256")


def _cipher(key: bytes, place: bytes) -> AESGCM:
    # A key for each item keeps every key far below GCM's limit of 2**32 random nonces.
    return AESGCM(_mac(key, place))
