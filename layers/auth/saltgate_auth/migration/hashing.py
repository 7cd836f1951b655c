"""Checking a password against an old hash. No function but /migrate imports this."""

import base64
import hashlib
import hmac
import re
import sys
import unicodedata
from pathlib import Path

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.kdf import argon2
from cryptography.hazmat.primitives.kdf.scrypt import Scrypt

from . import recipes
from .old_hashes import OF_WORDPRESS, WRAP_BYTES, OldHash, output_bytes

# cryptography imports bcrypt wherever it finds it, so the built layer keeps it out of sight here.
sys.path.append(str(Path(__file__).parents[2] / "migrate-only"))

import bcrypt

_BCRYPT_BYTES, _BCRYPT_CHECKSUM = 72, 31
_PHPASS_CHECKSUM, _DRUPAL_CHECKSUM = 22, 43
# What PHP's trim() removes.
_PHP_BLANKS = b" \t\n\r\0\x0b"


def matches(old: OldHash, password: str) -> bool:
    if old.algorithm == "recipe" and not recipes.is_hash(old.recipe):
        return False
    # HMAC pads its key with NULs and WordPress trims, so these could stand for the empty password.
    is_blank = old.algorithm == "wordpress" and not password.encode().strip(_PHP_BLANKS)
    if is_blank or "\0" in password:
        return False
    return any(_is_of(old, secret) for secret in _spellings(old, password))


def _spellings(old: OldHash, password: str) -> list[bytes]:
    """What the old system may have hashed when this was typed."""
    if old.spelling == "nfkc":
        return [unicodedata.normalize("NFKC", password).encode()]
    typed = password.encode()
    if old.spelling != "slashed" and old.algorithm not in OF_WORDPRESS:
        return [typed]
    # WordPress's forms trim it and put a \ before ', " and \. Its API does not.
    slashed = re.sub(rb"""['"\\]""", rb"\\\g<0>", typed.strip(_PHP_BLANKS))
    return [slashed, typed] if slashed not in (typed, b"") else [typed]


def _is_of(old: OldHash, secret: bytes) -> bool:
    found = _hash(old, recipes.evaluate(old.recipe, secret, old.salt))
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
        case "drupal":
            return _drupal(old, secret)
        case "md5-crypt" | "apr-md5-crypt" | "sha256-crypt" | "sha512-crypt":
            return _unix_crypt(old, secret)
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


def _drupal(old: OldHash, secret: bytes) -> bytes:
    """phpass with SHA-512, which passlib lacks."""
    from passlib.utils.binary import h64

    digest = hashlib.sha512(old.salt + secret).digest()
    for _ in range(1 << old.cost):
        digest = hashlib.sha512(digest + secret).digest()
    return bytes(h64.encode_bytes(digest))[:_DRUPAL_CHECKSUM]


def _unix_crypt(old: OldHash, secret: bytes) -> bytes:
    from passlib.registry import get_crypt_handler

    rounds = {"rounds": old.cost} if old.algorithm.startswith("sha") else {}
    handler = get_crypt_handler(old.algorithm.replace("-", "_"))
    made = handler.using(salt=old.salt.decode(), **rounds).hash(secret)
    return str(made).rpartition("$")[2].encode()


def _scrypt(old: OldHash, secret: bytes, length: int) -> bytes:
    return Scrypt(old.salt, length, 1 << old.cost, old.block_size, old.lanes).derive(secret)
