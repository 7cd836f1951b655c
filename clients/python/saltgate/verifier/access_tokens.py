"""Checking a JWT access token (RFC 9068 §4)."""

from ..clock import Clock
from .callers import Claims, is_for
from .dpop import DpopProofs
from .key_set import KeySet
from .request import Request
from .signed import Signed

_CLOCK_SKEW_SECONDS = 60


class AccessTokens:
    def __init__(self, keys: KeySet, issuers: tuple[str, ...], audience: str, clock: Clock) -> None:
        self._keys = keys
        self._issuers = issuers
        self._audience = audience
        self._clock = clock
        self._proofs = DpopProofs(clock)

    def check(self, request: Request, *, may_fetch: bool) -> Claims:
        # The type keeps an ID token out. All that needs no key comes first, and costs no fetch.
        jwt = Signed("The token", request.token, "at+jwt")
        claims, now = jwt.claims, self._clock.now()
        jwt.require(claims.get("iss") in self._issuers, f"was not issued by {self._issuers[0]}")
        jwt.require(is_for(claims, self._audience), "is for another app or API")
        jwt.require(now < jwt.time("exp"), "has expired")
        starts = jwt.time("nbf" if "nbf" in claims else "iat")
        jwt.require(starts < now + _CLOCK_SKEW_SECONDS, "is not valid yet: check this clock")
        key = self._keys.find(str(jwt.header.get("kid")), may_fetch=may_fetch)
        if key is None:
            raise jwt.refusal("is signed by a key that the service does not publish")
        jwt.require_signature(key)

        match claims.get("cnf"), request.proof:
            case None, None:
                pass
            case {"jkt": str(thumbprint)}, str(proof):
                self._proofs.check(proof, request, thumbprint)
            case None, _:
                raise jwt.refusal("is bound to no key: send it as a Bearer token")
            case _:
                raise jwt.refusal("is bound to a key: send it as a DPoP token, with a proof")
        return claims
