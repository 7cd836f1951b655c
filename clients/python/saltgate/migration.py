"""The one request in which a signed-time client sends a password: sealed, to /migrate."""

import json
import secrets
from dataclasses import dataclass
from typing import Any

from joserfc.errors import JoseError
from joserfc.jwk import ECKey

from .errors import ProtocolError
from .replies import Data

_COORDINATE = r"[A-Za-z0-9_-]{43}"


@dataclass(frozen=True, repr=False)
class SealedPassword:
    """Takes the place of a password proof. `offer` is /getSalt's `migrationKey`."""

    offer: Data
    password: str
    credential: dict[str, Any]

    def prove(self, url: str, now: int, device_id: str, body: dict[str, Any]) -> dict[str, str]:
        from joserfc import jwe  # Few logins need it.

        header = {"alg": "ECDH-ES", "enc": "A256GCM", "kid": self.offer.token("kid")}
        claims = {"htu": url, "iat": now, "jti": secrets.token_urlsafe(18), "jkt": device_id}
        content = json.dumps(
            {"password": self.password, **self.credential, **claims}, ensure_ascii=False
        )
        return {"sealed": jwe.encrypt_compact(header, content, self._key())}

    def depended_on_wrong_time(self, now: int) -> bool:
        return False

    def _key(self) -> ECKey:
        x, y = (self.offer.matching(name, _COORDINATE) for name in "xy")
        try:
            return ECKey.import_key({"kty": "EC", "crv": "P-256", "x": x, "y": y})
        except (JoseError, ValueError):
            raise ProtocolError("The server's `migrationKey` is not a P-256 key.") from None
