"""The JWE in which a client sends the password and its new credential."""

import unicodedata
from typing import Any

import msgspec
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.kdf.argon2 import Argon2id
from joserfc import jwe
from joserfc.jwk import ECKey

from ..call import Call
from ..constants import MAX_PASSWORD_BYTES
from ..crypto.encoding import from_base64url
from ..crypto.jws import Claims
from ..crypto.urls import same_url
from ..errors import BadProof, BadRequest
from ..fields import parse
from ..schemes.base import Credential, Kdf, Occasion, PasswordProof
from ..schemes.choice import SCHEMES
from . import offer

_LATEST_TIME = 2**40
# With no compression among the algorithms, a small JWE cannot unpack to a large one.
_registry = jwe.JWERegistry(algorithms=["ECDH-ES", "A256GCM"], strict_check_header=False)


class _Claims(Claims):
    jkt: str | None = None


def open_and_spend(call: Call, name: str, text: str) -> tuple[str, Credential]:
    """The password and the credential. It works once and for a minute, as a password proof does."""
    fields = _decrypt(call, name, text)
    try:
        claims = msgspec.convert(fields, _Claims)
    except msgspec.ValidationError:
        raise BadProof("sealed must have the claims htu, iat and jti, each typed.") from None
    _require(0 <= claims.iat < _LATEST_TIME, "must have iat in epoch seconds")
    _require(16 <= len(claims.jti) <= 128, "must have a jti of 16 to 128 characters")

    def check_occasion(occasion: Occasion) -> None:
        _require(same_url(claims.htu, occasion.url), "must have this route's public URL as htu")
        _require(
            claims.jkt == occasion.device_id,
            "must have the DPoP key's thumbprint as jkt, and no jkt without a DPoP header",
        )

    proof = PasswordProof(
        id=claims.jti,
        issued_at=claims.iat,
        repeatable=False,
        check_occasion=check_occasion,
        is_right=lambda verifier, now: False,  # Only the old hash can tell.
    )
    call.spend(proof)
    call.check_proofs(proof)
    password = fields.get("password")
    if not (isinstance(password, str) and 0 < len(password.encode()) <= MAX_PASSWORD_BYTES):
        raise BadRequest(f"password, in sealed, must be 1 to {MAX_PASSWORD_BYTES} bytes of UTF-8.")
    return password, SCHEMES["signed-time"].read_credential(fields, replacing=False)


def is_key_of(credential: Credential, password: str) -> bool:
    """Derives the key as a client does. It is slow, so it is only for a password that was right."""
    kdf = parse(credential.salt.kdf or {}, Kdf)
    seed = Argon2id(
        salt=bytes.fromhex(credential.salt.salt),
        length=32,
        iterations=kdf.iterations,
        lanes=1,
        memory_cost=kdf.memory_kib,
    ).derive(unicodedata.normalize("NFC", password).encode())
    key = Ed25519PrivateKey.from_private_bytes(seed).public_key().public_bytes_raw()
    return key == from_base64url(credential.verifier, 32)


def _decrypt(call: Call, name: str, text: str) -> dict[str, Any]:
    key = ECKey.import_key(offer.private_key(call.keys, name))
    try:
        plain = jwe.decrypt_compact(text, key, registry=_registry).plaintext
        return msgspec.json.decode(plain or b"", type=dict[str, Any])
    except Exception:  # A malformed header makes the library raise errors of many kinds.
        raise BadProof(
            "sealed must be a compact JWE (ECDH-ES, A256GCM) of a JSON object, encrypted to the "
            "migrationKey that /getSalt gave for this account."
        ) from None


def _require(holds: bool, rule: str) -> None:
    if not holds:
        raise BadProof(f"sealed {rule}.")
