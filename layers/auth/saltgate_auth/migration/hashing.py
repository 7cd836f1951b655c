"""Checking a password against an old hash. No function but /migrate imports this."""

import base64
import hashlib
import hmac
import sys
from pathlib import Path

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.kdf import argon2
from cryptography.hazmat.primitives.kdf.scrypt import Scrypt

from . import recipes
from .old_hashes import WRAP_BYTES, OldHash, output_bytes

# cryptography imports bcrypt wherever it finds it, so the built layer keeps it out of sight here.
sys.path.append(str(Path(__file__).parents[2] / "migrate-only"))

import bcrypt

_BCRYPT_BYTES, _BCRYPT_CHECKSUM = 72, 31
_PHPASS_CHECKSUM = 22
# What PHP's trim() removes.
_PHP_BLANKS = b" \t\n\r\0\x0b"


def matches(old: OldHash, password: str) -> bool:
    if old.algorithm == "recipe" and not recipes.is_hash(old.recipe):
        return False
    # HMAC pads its key with NULs and WordPress trims, so these could stand for the empty password.
    is_blank = old.algorithm == "wordpress" and not password.encode().strip(_PHP_BLANKS)
    if is_blank or "\0" in password:
        return False
    found = _hash(old, recipes.evaluate(old.recipe, password.encode(), old.salt))
    if wrap := old.wrap:
        found = argon2.Argon2id(
            salt=wrap.salt,
            length=WRAP_BYTES,
            iterations=wrap.rounds,
            lanes=1,
            memory_cost=wrap.memory_kib,
        ).derive(found)
    return hmac.compare_digest(found, old.value)


def _hash(old: OldHash, secret: bytes) -> bytes:
    match old.algorithm:
        case "recipe":
            return bytes.fromhex(secret.decode())
        case "bcrypt":
            return _bcrypt(old, secret)
        case "wordpress":
            signed = hmac.digest(b"wp-sha384", secret.strip(_PHP_BLANKS), "sha384")
            return _bcrypt(old, base64.b64encode(signed))
        case "phpass":
            return _phpass(old, secret)
        case "pbkdf2":
            return hashlib.pbkdf2_hmac(old.digest, secret, old.salt, old.cost, output_bytes(old))
        case "scrypt":
            return _scrypt(old, secret, len(old.value))
        case "firebase-scrypt":
            cipher = Cipher(algorithms.AES(_scrypt(old, secret, 32)), modes.CTR(bytes(16)))
            return cipher.encryptor().update(old.signer_key)
        case "argon2d" | "argon2i" | "argon2id":
            function = getattr(argon2, old.algorithm.capitalize())(
                salt=old.salt,
                length=len(old.value),
                iterations=old.cost,
                lanes=old.lanes,
                memory_cost=old.memory_kib,
            )
            return bytes(function.derive(secret))
    raise ValueError("Only its pool can check a password from Cognito.")


def _bcrypt(old: OldHash, secret: bytes) -> bytes:
    # The old systems cut a password here, where the library would raise.
    made = bcrypt.hashpw(secret[:_BCRYPT_BYTES], b"$2b$%02d$%s" % (old.cost, old.salt))
    return made[-_BCRYPT_CHECKSUM:]


def _phpass(old: OldHash, secret: bytes) -> bytes:
    from passlib.hash import phpass  # Slow to load, and few stacks need it.

    made = phpass.using(salt=old.salt.decode(), rounds=old.cost).hash(secret)
    return str(made)[-_PHPASS_CHECKSUM:].encode()


def _scrypt(old: OldHash, secret: bytes, length: int) -> bytes:
    return Scrypt(old.salt, length, 1 << old.cost, old.block_size, old.lanes).derive(secret)
