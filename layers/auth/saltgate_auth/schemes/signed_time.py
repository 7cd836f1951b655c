"""`signed-time`: the client turns the password into an Ed25519 key, and signs the moment."""

import re
from typing import Annotated

from .. import constants as limits
from ..crypto import ed25519
from ..crypto.encoding import from_base64url
from ..crypto.jws import ED25519, Claims, Signed, ed25519_key
from ..errors import BadRequest
from ..fields import Body, Fields, about, parse
from ..parameters import StackParameters
from ..store.salts import Salt
from .base import Credential, Kdf, Occasion, PasswordProof, SaltReply


class SignedTimeCredential(Body):
    salt: Annotated[str, about("16 random bytes.", pattern="^[0-9a-fA-F]{32}$")]
    public_key: Annotated[str, about("The Ed25519 key that the password gives, in base64url.")]
    kdf: Kdf | None = None


class SignedTimeProof(Body):
    proof: Annotated[str, about("A JWS of this URL and moment, signed with the password's key.")]


class _Claims(Claims):
    jkt: str | None = None
    new_key: str | None = None


class SignedTime:
    name = "signed-time"
    takes_query_strings = False
    # The curve's base point. Its private key is no secret, so a match is never believed.
    decoy_verifier = "WGZmZmZmZmZmZmZmZmZmZmZmZmZmZmZmZmZmZmZmZmY"

    def read_credential(self, fields: Fields, *, replacing: bool) -> Credential:
        body = parse(fields, SignedTimeCredential)
        if not re.fullmatch(r"[0-9a-fA-F]{32}", body.salt):
            raise BadRequest("salt must be 16 random bytes, written as 32 hex digits.")
        key = from_base64url(body.public_key, 32)
        if key is None:
            raise BadRequest("publicKey must be 32 bytes, in base64url without padding.")
        if ed25519.is_weak(key) or not ed25519.is_on_curve(key):
            raise BadRequest("publicKey must be a canonical Ed25519 point, not of small order.")
        kdf = body.kdf or Kdf()
        _within("memoryKib", kdf.memory_kib, limits.MIN_MEMORY_KIB, limits.MAX_MEMORY_KIB)
        _within("iterations", kdf.iterations, limits.MIN_ITERATIONS, limits.MAX_ITERATIONS)
        return Credential(self._salt(body.salt.lower(), kdf), body.public_key)

    def read_proof(self, fields: Fields, parameters: StackParameters) -> PasswordProof:
        text = parse(fields, SignedTimeProof).proof
        proof = Signed("proof", text, "saltgate-proof+jwt", ED25519, _Claims)
        claims = proof.claims
        proof.require(16 <= len(claims.jti) <= 128, "must have a jti of 16 to 128 characters")

        def check_occasion(occasion: Occasion) -> None:
            proof.require_url(occasion.url)
            proof.require(
                claims.jkt == occasion.device_id,
                "must have the DPoP key's thumbprint as jkt, and no jkt without a DPoP header",
            )
            if new := occasion.new_credential:
                proof.require(claims.new_key == new.verifier, "must have publicKey as newKey")

        return PasswordProof(
            id=claims.jti,
            issued_at=claims.iat,
            repeatable=False,
            check_occasion=check_occasion,
            is_right=lambda verifier, now: proof.is_signed_by(ed25519_key(verifier)),
        )

    def decoy_salt(self, stable_hex: str) -> Salt:
        return self._salt(stable_hex, Kdf())

    def salt_without_password(self, stable_hex: str) -> Salt:
        return self.decoy_salt(stable_hex)

    def describe(self, salt: Salt, parameters: StackParameters) -> SaltReply:
        return SaltReply(self.name, salt.salt, kdf=parse(salt.kdf or {}, Kdf))

    def _salt(self, salt: str, kdf: Kdf) -> Salt:
        costs = {"memoryKib": kdf.memory_kib, "iterations": kdf.iterations}
        return Salt(scheme=self.name, salt=salt, kdf=costs)


def _within(field: str, value: int, least: int, most: int) -> None:
    if not least <= value <= most:
        raise BadRequest(f"kdf.{field} must be from {least} to {most}.")
