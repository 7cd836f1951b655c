"""What password proofs and DPoP proofs share: a compact JWS for one URL at one moment."""

from collections.abc import Collection
from typing import Any, Generic, TypeVar

import msgspec
from joserfc import jws
from joserfc.errors import JoseError
from joserfc.jwk import ECKey, OKPKey
from joserfc.util import urlsafe_b64decode

from ..errors import BadProof
from .urls import same_url

ED25519 = ("Ed25519", "EdDSA")
ES256 = "ES256"

_LONGEST_PROOF = 8192
_LATEST_TIME = 2**40
_registry = jws.JWSRegistry(algorithms=["Ed25519", ES256], strict_check_header=False)
# Stock libraries put more than the default 512 bytes in a header that holds a key.
_registry.max_header_length = 2048


class Claims(msgspec.Struct, rename="camel"):
    htu: str
    iat: float
    jti: str


C = TypeVar("C", bound=Claims)


class Signed(Generic[C]):
    """A proof whose form is right. Its signature is a separate question."""

    def __init__(
        self, name: str, text: str, typ: str, algorithms: Collection[str], shape: type[C]
    ) -> None:
        self._name = name
        self.require(len(text) <= _LONGEST_PROOF, f"must be at most {_LONGEST_PROOF} characters")
        try:
            self._jws = jws.extract_compact(text.encode("ascii"), registry=_registry)
        except (JoseError, ValueError, TypeError, AttributeError, RecursionError):
            raise BadProof(f"{name} must be one JWS in compact form.") from None
        self.header: dict[str, Any] = self._jws.protected
        self.require(isinstance(self.header, dict), "must have an object as its header")
        # RFC 7515 §4.1.9: typ is a media type, whose prefix and case carry no meaning.
        sent_typ = str(self.header.get("typ")).lower().removeprefix("application/")
        self.require(sent_typ == typ, f"must have typ {typ}")
        self.require(self.header["alg"] in algorithms, f"must have alg {' or '.join(algorithms)}")
        self.require(not {"crit", "b64"} & self.header.keys(), "must not have crit or b64")
        try:
            self.claims = msgspec.json.decode(self._jws.payload, type=shape)
        except (msgspec.DecodeError, ValueError, RecursionError):
            needed = (
                field.encode_name for field in msgspec.structs.fields(shape) if field.required
            )
            raise BadProof(
                f"{name} must have the claims {', '.join(needed)}, each typed."
            ) from None
        self.require(0 <= self.claims.iat < _LATEST_TIME, "must have iat in epoch seconds")

    def require(self, holds: bool, rule: str) -> None:
        if not holds:
            raise BadProof(f"{self._name} {rule}.")

    def require_url(self, url: str) -> None:
        self.require(
            same_url(self.claims.htu, url),
            f"must have {url} as htu. If clients call another URL, as through a proxy, "
            "set the parameter PublicUrl to it",
        )

    def is_signed_by(self, key: OKPKey | ECKey) -> bool:
        # The key picks the algorithm, so EdDSA means Ed25519 and the header cannot confuse them.
        algorithm = _registry.get_alg(ES256 if isinstance(key, ECKey) else "Ed25519")
        segments = self._jws.segments
        try:
            signature = urlsafe_b64decode(segments["signature"])
        except ValueError:
            return False
        return algorithm.verify(segments["header"] + b"." + segments["payload"], signature, key)


def ed25519_key(public_key: str) -> OKPKey:
    return OKPKey.import_key({"kty": "OKP", "crv": "Ed25519", "x": public_key})
