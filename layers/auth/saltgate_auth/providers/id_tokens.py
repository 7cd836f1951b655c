"""An ID token's signature, audience and time (OpenID Connect Core §3.1.3.7)."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

import msgspec
from joserfc import jwk, jws
from joserfc.errors import JoseError

from ..constants import MINUTE
from ..services import Services
from . import documents
from .failures import Rejected

# Never HS256 or none: only the holder of a published key may sign.
_ALGORITHMS = ["RS256", "RS384", "RS512", "PS256", "ES256", "ES384", "EdDSA", "Ed25519"]
_registry = jws.JWSRegistry(algorithms=_ALGORITHMS, strict_check_header=False)
_registry.max_header_length = 8192
_MALFORMED = (JoseError, ValueError, TypeError, LookupError, AttributeError, RecursionError)
_CLOCK_SLACK = MINUTE
# The length of a 2,048-bit modulus in base64url.
_SHORTEST_MODULUS = 342


class _Claims(msgspec.Struct):
    iss: str
    sub: str
    aud: str | list[str]
    exp: float
    nbf: float = 0
    azp: str | None = None
    nonce: str = ""


class IdToken:
    """Its claims mean nothing until `verify` has passed."""

    def __init__(self, text: str) -> None:
        try:
            self._jws = jws.extract_compact(text.encode("ascii"), registry=_registry)
            self._kid = self._jws.protected.get("kid")
            self.claims = msgspec.json.decode(self._jws.payload, type=dict[str, Any])
            self._known = msgspec.convert(self.claims, _Claims)
        except (*_MALFORMED, msgspec.DecodeError):
            raise Rejected("IdTokenMalformed") from None
        self.issuer, self.nonce = self._known.iss, self._known.nonce
        named = self._known.aud
        audiences = {named} if isinstance(named, str) else set(named)
        # Of several, it was issued to the one that `azp` names.
        issued_to = audiences if len(audiences) == 1 else audiences & {self._known.azp}
        self.client_id = next(iter(issued_to), "")

    def verify(
        self, services: Services, keys_url: str, client_ids: Collection[str]
    ) -> dict[str, Any]:
        """Gives the key that signed it."""
        now = services.clock.now()
        if self.client_id not in client_ids:
            raise Rejected("IdTokenAudience")
        if not self._known.nbf - _CLOCK_SLACK <= now < self._known.exp + _CLOCK_SLACK:
            raise Rejected("IdTokenExpired")
        for is_outdated in (False, True):
            keys = documents.get(services, keys_url, documents.KeySet, is_outdated=is_outdated).keys
            named = [key for key in keys if self._kid in (None, key.get("kid"))]
            if signer := next(filter(self._is_signed_by, named), None):
                return signer
            if named and self._kid:
                break
        raise Rejected("IdTokenSignature")

    def _is_signed_by(self, key: dict[str, Any]) -> bool:
        with suppress(*_MALFORMED):
            if key["kty"] != "RSA" or len(key["n"]) >= _SHORTEST_MODULUS:
                return jws.validate_compact(self._jws, jwk.import_key(key), registry=_registry)
        return False
