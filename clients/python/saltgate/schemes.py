"""The two ways to set a password and to prove that one knows it."""

import hashlib
import hmac
import secrets
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Protocol

from .errors import BadRequest, ProtocolError
from .keys import SigningKey, stretch
from .passwords import Cost
from .replies import Data
from .results import Salt


@dataclass(frozen=True)
class Credential:
    """The fields that set a password, and their salt if it is the client that chooses it."""

    fields: dict[str, Any] = field(repr=False)
    salt: Salt | None
    prover: "Prover | None" = field(default=None, repr=False)  # Saves hashing again.


class Prover(Protocol):
    def prove(self, url: str, now: int, device_id: str, body: dict[str, Any]) -> dict[str, str]:
        """The fields of a fresh proof for one request."""

    def depended_on_wrong_time(self, now: int) -> bool:
        """Whether the last proof would have been another had the clock said `now`."""


class Scheme(Protocol):
    name: str

    def read_salt(self, data: Data) -> Salt: ...

    def credential(self, password: bytes, cost: Cost, *, replacing: bool) -> Credential: ...

    def prover(self, password: bytes, salt: Salt) -> Prover: ...


def read_cost(data: Data) -> Cost:
    kdf = Data(data.get("kdf", dict))
    try:
        return Cost(kdf.get("memoryKib", int), kdf.get("iterations", int))
    except BadRequest as error:
        raise ProtocolError(f"The server asks for an unsafe cost. {error}") from None


class SignedTime:
    name = "signed-time"

    def read_salt(self, data: Data) -> Salt:
        return Salt(data.matching("salt", r"[0-9a-f]{32}"), read_cost(data))

    def credential(self, password: bytes, cost: Cost, *, replacing: bool) -> Credential:
        salt = Salt(secrets.token_hex(16), cost)
        prover = self.prover(password, salt)
        fields = {
            "salt": salt.value,
            "publicKey": prover.key.public,
            "kdf": {"memoryKib": cost.memory_kib, "iterations": cost.iterations},
        }
        return Credential(fields, salt, prover)

    def prover(self, password: bytes, salt: Salt) -> "_Signer":
        seed = stretch(password, bytes.fromhex(salt.value), salt.cost or Cost())
        return _Signer(SigningKey(seed))


@dataclass
class _Signer:
    key: SigningKey

    def prove(self, url: str, now: int, device_id: str, body: dict[str, Any]) -> dict[str, str]:
        claims = {"htu": url, "iat": now, "jkt": device_id}
        if "publicKey" in body:
            claims["newKey"] = body["publicKey"]
        return {"proof": self.key.sign({"typ": "saltgate-proof+jwt"}, claims)}

    def depended_on_wrong_time(self, now: int) -> bool:
        return False  # A wrong time has its own rc, and is never reported as a wrong password.


class HmacTime:
    name = "hmac-time"

    def read_salt(self, data: Data) -> Salt:
        offset = data.matching("utcOffset", r"[+-]([01][0-9]|2[0-3]):[0-5][0-9]")
        return Salt(data.matching("salt", r"[0-9a-f]{40}"), utc_offset=offset)

    def credential(self, password: bytes, cost: Cost, *, replacing: bool) -> Credential:
        return Credential({"newPassword" if replacing else "password": password.decode()}, None)

    def prover(self, password: bytes, salt: Salt) -> "_MinuteHasher":
        secret = hmac.new(salt.value.encode(), password, "sha1").hexdigest()
        return _MinuteHasher(secret, salt.utc_offset or "+00:00")


class _MinuteHasher:
    def __init__(self, secret: str, utc_offset: str) -> None:
        self._secret = secret
        self._zone = datetime.strptime(utc_offset, "%z").tzinfo
        self._last_minute = ""

    def prove(self, url: str, now: int, device_id: str, body: dict[str, Any]) -> dict[str, str]:
        self._last_minute = self._minute(now)
        nonce = secrets.token_urlsafe(18)
        message = f"{self._secret}{self._last_minute}:{nonce}".encode()
        proof = hashlib.md5(message).hexdigest()  # noqa: S324 (the scheme is defined with MD5)
        return {"password": proof, "nonce": nonce}

    def depended_on_wrong_time(self, now: int) -> bool:
        return self._minute(now) != self._last_minute

    def _minute(self, now: int) -> str:
        return datetime.fromtimestamp(now, self._zone).strftime("%Y%m%d%H%M")


def app_and_scheme(app: str | None, scheme: str | None) -> tuple[str | None, Scheme]:
    """Read `bundleId[:scheme]`, the way that the template's Apps parameter spells an app."""
    bundle_id, _, suffix = (part.strip() for part in (app or "").partition(":"))
    if suffix and scheme and suffix != scheme:
        raise BadRequest(f"The app says {suffix!r} and the scheme says {scheme!r}: give one.")
    name = suffix or scheme or SignedTime.name
    for known in (SignedTime(), HmacTime()):
        if known.name == name:
            return bundle_id or None, known
    raise BadRequest(f"The scheme must be signed-time or hmac-time, not {name!r}.")
