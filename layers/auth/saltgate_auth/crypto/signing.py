"""RS256 by KMS. The private keys never leave it, so the tables and the secret make no JWT."""

import hashlib
from collections.abc import Sequence
from typing import Any, Literal

import msgspec
from joserfc import jws
from joserfc.errors import JoseError
from joserfc.jwk import RSAKey

from .. import aws
from ..clock import Deadline
from ..errors import Outage
from .encoding import digest, to_base64url

_LONGEST_RAW_MESSAGE = 4096
_KMS_FAILED = "The signing key could not be reached, and nothing has changed. Try again."
_UNREADABLE = (JoseError, ValueError, TypeError, AttributeError, RecursionError)
_registry = jws.JWSRegistry(algorithms=["RS256"])


class PublicKey(msgspec.Struct):
    kty: Literal["RSA"]
    use: Literal["sig"]
    alg: Literal["RS256"]
    kid: str
    n: str
    e: str


class SigningKeys:
    """Signs with the first key and trusts them all, so that one can take over from another."""

    def __init__(self, kms: Any, key_ids: Sequence[str]) -> None:
        self._kms = kms
        # A hash needs no call to KMS, and keeps the AWS account's number out of every token.
        self._key_ids = {digest(key_id)[:22]: key_id for key_id in key_ids}
        self._fetched: dict[str, RSAKey] = {}

    def sign(self, typ: str, claims: msgspec.Struct, deadline: Deadline) -> str:
        kid, key_id = next(iter(self._key_ids.items()))
        parts = ({"alg": "RS256", "typ": typ, "kid": kid}, claims)
        signed = ".".join(to_base64url(msgspec.json.encode(part)) for part in parts)
        message, kind = signed.encode(), "RAW"
        # DIGEST only where KMS demands it, as emulators get it wrong.
        if len(message) > _LONGEST_RAW_MESSAGE:
            message, kind = hashlib.sha256(message).digest(), "DIGEST"
        reply = _call(
            self._kms.sign,
            deadline,
            KeyId=key_id,
            Message=message,
            MessageType=kind,
            SigningAlgorithm="RSASSA_PKCS1_V1_5_SHA_256",
        )
        return f"{signed}.{to_base64url(reply['Signature'])}"

    def verify(self, typ: str, text: str, deadline: Deadline) -> bytes | None:
        """The payload, if one of the keys signed it as this type of token."""
        try:
            token = jws.extract_compact(text.encode("ascii"), registry=_registry)
            kid = token.protected.get("kid")
            if token.protected.get("typ") != typ or kid not in self._key_ids:
                return None
            right = jws.validate_compact(token, self._key(kid, deadline), registry=_registry)
        except _UNREADABLE:
            return None
        return token.payload if right else None

    def public_keys(self, deadline: Deadline) -> list[PublicKey]:
        found = ((kid, self._key(kid, deadline).as_dict()) for kid in self._key_ids)
        return [
            PublicKey("RSA", "sig", "RS256", kid, str(key["n"]), str(key["e"]))
            for kid, key in found
        ]

    def _key(self, kid: str, deadline: Deadline) -> RSAKey:
        # A KMS key's public half never changes, so each container asks once.
        if kid not in self._fetched:
            reply = _call(self._kms.get_public_key, deadline, KeyId=self._key_ids[kid])
            self._fetched[kid] = RSAKey.import_key(reply["PublicKey"])
        return self._fetched[kid]


def unverified_payload(text: str) -> bytes | None:
    try:
        return jws.extract_compact(text.encode("ascii"), registry=_registry).payload
    except _UNREADABLE:
        return None


def _call(operation: Any, deadline: Deadline, **parameters: Any) -> Any:
    try:
        return aws.call(operation, deadline, **parameters)
    except Outage as outage:
        raise Outage(outage.cause, _KMS_FAILED) from None
