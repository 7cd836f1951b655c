"""A compact JWS from a stranger."""

import json
from typing import Any

from joserfc import jws
from joserfc.errors import JoseError
from joserfc.jwk import ECKey, OKPKey, RSAKey
from joserfc.util import urlsafe_b64decode

from ..errors import NotLoggedIn

_ALGORITHMS = {RSAKey: "RS256", ECKey: "ES256", OKPKey: "Ed25519"}
_registry = jws.JWSRegistry(algorithms=list(_ALGORITHMS.values()), strict_check_header=False)
_registry.max_header_length = 2048  # A proof's header holds a key, and may hold more.


class Signed:
    """Its header and claims prove nothing until `require_signature` has passed."""

    def __init__(self, name: str, text: str, kind: str) -> None:
        self._name = name
        try:
            parsed = jws.extract_compact(text.encode(), registry=_registry)
            header, claims = parsed.protected, json.loads(parsed.payload)
            self._signature = urlsafe_b64decode(parsed.segments["signature"])
        except (JoseError, ValueError, TypeError, AttributeError, RecursionError):
            raise NotLoggedIn(f"{name} is not a JWT.") from None
        self.require(isinstance(header, dict) and isinstance(claims, dict), "is not a JWT")
        self.header: dict[str, Any] = header
        self.claims: dict[str, Any] = claims
        self._signed_part = text.rpartition(".")[0].encode()
        # RFC 7515 §4.1.9: typ is a media type, whose prefix and case carry no meaning.
        given = str(header.get("typ")).lower().removeprefix("application/")
        self.require(given == kind, f"is not of the type {kind}")
        self.require("crit" not in header, "has an extension that is not known here")

    def require(self, holds: bool, complaint: str) -> None:
        if not holds:
            raise self.refusal(complaint)

    def refusal(self, complaint: str) -> NotLoggedIn:
        return NotLoggedIn(f"{self._name} {complaint}.")

    def require_signature(self, key: RSAKey | ECKey | OKPKey) -> None:
        # The key picks the algorithm, so the header cannot pick a weaker one.
        name = _ALGORITHMS[type(key)]
        named = "Ed25519" if self.header["alg"] == "EdDSA" else self.header["alg"]
        self.require(named == name, f"is not signed with {name}")
        is_right = _registry.get_alg(name).verify(self._signed_part, self._signature, key)
        self.require(is_right, "has a wrong signature")

    def time(self, claim: str) -> float:
        value: float = self.claims.get(claim, -1)
        self.require(type(value) in (int, float) and 0 <= value < 2**40, f"has no valid {claim}")
        return value
