"""KMS's Sign and GetPublicKey, on RSA keys that the database keeps.

Not moto's: its keys cannot be stored, it signs a digest wrongly, and it takes any length.
"""

import base64
import json
from collections.abc import Collection
from typing import Any

from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding, rsa, utils
from cryptography.hazmat.primitives.serialization import Encoding, PrivateFormat, PublicFormat

from saltgate_local.clients import ACCOUNT, REGION
from saltgate_local.database import Database
from saltgate_local.embedded.bridge import Answer, json_answer, operation_of

ALGORITHM = "RSASSA_PKCS1_V1_5_SHA_256"
MAX_MESSAGE_BYTES = 4096


class Keys:
    """Each key is made when first used, so older folders get one too."""

    def __init__(self, database: Database, key_ids: Collection[str]) -> None:
        self._database = database
        self._key_ids = key_ids
        self._loaded: dict[str, rsa.RSAPrivateKey] = {}

    def __call__(self, request: Any) -> Answer:
        terms = json.loads(request.body)
        key_id = terms.get("KeyId", "").rpartition("/")[2]
        if key_id not in self._key_ids:
            return _refusal("NotFoundException")
        match operation_of(request):
            case "GetPublicKey":
                reply = _public_key(self._key(key_id))
            case "Sign":
                message = base64.b64decode(terms["Message"])
                if terms["SigningAlgorithm"] != ALGORITHM or len(message) > MAX_MESSAGE_BYTES:
                    return _refusal("ValidationException")
                reply = _signature(self._key(key_id), message, terms.get("MessageType") == "DIGEST")
            case other:
                raise NotImplementedError(f"The local runner has no {other}.")
        return json_answer({"KeyId": f"arn:aws:kms:{REGION}:{ACCOUNT}:key/{key_id}", **reply})

    def _key(self, key_id: str) -> rsa.RSAPrivateKey:
        if key_id not in self._loaded:
            with self._database.transaction():
                if not (pem := self._database.fact(key_id)):
                    pem = new_key()
                    self._database.set_fact(key_id, pem)
            # We made it, and the check would take as long as making another.
            key = serialization.load_pem_private_key(
                pem.encode(), None, unsafe_skip_rsa_key_validation=True
            )
            assert isinstance(key, rsa.RSAPrivateKey)  # noqa: S101 (for the type checker)
            self._loaded[key_id] = key
        return self._loaded[key_id]


def new_key() -> str:
    key = rsa.generate_private_key(public_exponent=65537, key_size=2048)
    plain = serialization.NoEncryption()
    return key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, plain).decode()


def _public_key(key: rsa.RSAPrivateKey) -> dict[str, Any]:
    der = key.public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
    return {
        "PublicKey": base64.b64encode(der).decode(),
        "KeySpec": "RSA_2048",
        "KeyUsage": "SIGN_VERIFY",
        "SigningAlgorithms": [ALGORITHM],
    }


def _signature(key: rsa.RSAPrivateKey, message: bytes, is_digest: bool) -> dict[str, Any]:
    sha256 = utils.Prehashed(hashes.SHA256()) if is_digest else hashes.SHA256()
    signature = key.sign(message, padding.PKCS1v15(), sha256)
    return {"Signature": base64.b64encode(signature).decode(), "SigningAlgorithm": ALGORITHM}


def _refusal(code: str) -> Answer:
    return json_answer({"__type": code, "message": code}, 400)
