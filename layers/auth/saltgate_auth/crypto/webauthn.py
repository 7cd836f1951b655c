"""Checking a passkey's answer, with `fido2`. Import this only where a request has one."""

from collections.abc import Collection
from typing import Any

import msgspec
from cryptography.hazmat.primitives.asymmetric import ec
from fido2 import cbor
from fido2.cose import ES256, CoseKey, EdDSA
from fido2.server import Fido2Server, reject_cross_origin
from fido2.webauthn import (
    Aaguid,
    AttestedCredentialData,
    AuthenticationResponse,
    AuthenticatorData,
    PublicKeyCredentialRpEntity,
    PublicKeyCredentialUserEntity,
    UserVerificationRequirement,
)

from ..constants import PASSKEY_ALGORITHMS
from . import ed25519
from .encoding import decode_base64url, to_base64url

_USER_VERIFICATION = UserVerificationRequirement.REQUIRED
_LONGEST_ID, _LONGEST_KEY = 1023, 1200
_SHORTEST_MODULUS = 256


class Expected(msgspec.Struct, frozen=True):
    challenge: bytes
    rp_id: str
    origins: Collection[str]


class Verified(msgspec.Struct, frozen=True):
    credential_id: str
    public_key: str
    sign_count: int
    # Whether the key may be copied to other devices.
    synced: bool


def registration(answer: dict[str, Any], expected: Expected) -> Verified | None:
    server = _server(expected)
    _, state = server.register_begin(
        PublicKeyCredentialUserEntity(id=b"-", name=""),
        user_verification=_USER_VERIFICATION,
        challenge=expected.challenge,
    )
    try:
        data = server.register_complete(state, answer)
        return _verified(data, data.credential_data)
    except Exception:  # Its parsers raise whatever hostile bytes lead to.
        return None


def assertion(
    answer: dict[str, Any], expected: Expected, credential_id: str, public_key: str
) -> Verified | None:
    server = _server(expected)
    _, state = server.authenticate_begin(
        user_verification=_USER_VERIFICATION, challenge=expected.challenge
    )
    stored_key: Any = cbor.decode(decode_base64url(public_key))
    stored = AttestedCredentialData.create(
        Aaguid.NONE, decode_base64url(credential_id), CoseKey.parse(stored_key)
    )
    try:
        parsed = AuthenticationResponse.from_dict(answer)
        server.authenticate_complete(state, [stored], parsed)
        return _verified(parsed.response.authenticator_data, stored)
    except Exception:  # As above.
        return None


def _server(expected: Expected) -> Fido2Server:
    return Fido2Server(
        PublicKeyCredentialRpEntity(id=expected.rp_id, name=""),
        verify_origin=lambda origin: origin in expected.origins,
        verify_top_origin=reject_cross_origin,
        allowed_algorithms=PASSKEY_ALGORITHMS,
    )


def _verified(
    data: AuthenticatorData, credential: AttestedCredentialData | None
) -> Verified | None:
    if credential is None or (data.is_backed_up() and not data.is_backup_eligible()):
        return None
    key, encoded = credential.public_key, cbor.encode(credential.public_key)
    if not 0 < len(credential.credential_id) <= _LONGEST_ID or len(encoded) > _LONGEST_KEY:
        return None
    if not _is_sound(key):
        return None
    return Verified(
        to_base64url(credential.credential_id),
        to_base64url(encoded),
        data.counter,
        data.is_backup_eligible(),
    )


def _is_sound(key: CoseKey) -> bool:
    """Not one that anyone could sign for, or nobody. The numbers are COSE's labels (RFC 9053)."""
    if isinstance(key, EdDSA):
        return not ed25519.is_weak(key[-2]) and ed25519.is_on_curve(key[-2])
    if isinstance(key, ES256):
        # Raises for a point off the curve.
        ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), b"\4" + key[-2] + key[-3])
        return True
    return len(key[-1].lstrip(b"\0")) >= _SHORTEST_MODULUS and int.from_bytes(key[-2]) >= 3
