"""Another system's password hash, as an account stores it, and the most that one may cost."""

import hashlib
import re
from typing import Any, Literal

import msgspec

from .recipes import HMAC_TIME, is_hash

Algorithm = Literal[
    "apr-md5-crypt",
    "argon2d",
    "argon2i",
    "argon2id",
    "bcrypt",
    "cognito",
    "drupal",
    "firebase-scrypt",
    "md5-crypt",
    "pbkdf2",
    "phpass",
    "recipe",
    "scrypt",
    "sha256-crypt",
    "sha512-crypt",
    "wordpress",
]
OF_WORDPRESS = ("phpass", "wordpress")

# OWASP's lowest setting for Argon2id.
WRAP_MEMORY_KIB, WRAP_ROUNDS, WRAP_BYTES = 19456, 2, 32
_FAST_PBKDF2_ROUNDS = 10_000

# What /migrate can check in about four seconds, with the memory that the template gives it.
_MOST_MEMORY_KIB = 512 * 1024
_MOST_ARGON2_KIB_PASSES = 2 * 1024 * 1024
_MOST_SCRYPT_KIB_PASSES = 1024 * 1024
_MOST_LANES = 64
_MOST_BCRYPT_COST = 15
_MOST_PHPASS_COST = 20
_MOST_CRYPT_ROUNDS = 700_000
_MOST_PBKDF2_ROUNDS = {"sha1": 5_000_000, "sha256": 5_000_000, "sha512": 3_000_000}
_MOST_BYTES = 1024
# The last letter of bcrypt's salt holds only two bits.
_BCRYPT_SALT = re.compile(rb"[./A-Za-z0-9]{21}[.Oeu]")
_CRYPT_SALT = re.compile(rb"[./A-Za-z0-9]*")
_PHPASS_SALT = re.compile(rb"[./A-Za-z0-9]{8}")


class Wrap(msgspec.Struct, frozen=True, rename="camel"):
    """The Argon2id that a fast hash went through as it was imported."""

    salt: bytes
    memory_kib: int
    rounds: int


class OldHash(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True, rename="camel"):
    """Field names are the stored format and the export's: docs/export-format.md explains them."""

    algorithm: Algorithm
    value: bytes = b""
    # What the algorithm takes as its input. For the algorithm `recipe`, the whole hash.
    recipe: str = "password"
    # What the old system did to the password first.
    spelling: Literal["", "nfkc", "slashed"] = ""
    salt: bytes = b""
    # Iterations, or their logarithm for bcrypt, phpass, drupal and scrypt.
    cost: int = 0
    memory_kib: int = 0
    block_size: int = 0
    lanes: int = 1
    digest: Literal["", "sha1", "sha256", "sha512"] = ""
    signer_key: bytes = b""
    wrap: Wrap | None = None
    # Cognito's name for the user, and its `sub`.
    username: str = ""
    subject: str = ""

    @property
    def is_fast(self) -> bool:
        weak_pbkdf2 = self.algorithm == "pbkdf2" and self.cost < _FAST_PBKDF2_ROUNDS
        weak = self.algorithm in ("recipe", "phpass", "drupal") or self.algorithm.endswith("-crypt")
        return self.wrap is None and (weak or weak_pbkdf2)

    def stored(self) -> dict[str, Any]:
        fields: dict[str, Any] = msgspec.to_builtins(self)
        return fields


def load(stored: dict[str, Any]) -> OldHash:
    return msgspec.convert(stored, OldHash)


def of_hmac_time(salt: str, verifier: str) -> OldHash:
    value = bytes.fromhex(verifier)
    return OldHash(algorithm="recipe", recipe=HMAC_TIME, salt=salt.encode(), value=value)


def output_bytes(old: OldHash) -> int:
    """How much a key derivation has to make. A wrapped PBKDF2 keeps its first 16 bytes."""
    return 16 if old.wrap else len(old.value)


def why_uncheckable(old: OldHash) -> str | None:
    """Why /migrate could not check a password against it, if it could not."""
    if old.algorithm == "cognito":
        return None if old.username else "it has no Cognito user name"
    if not 16 <= len(old.value) <= _MOST_BYTES or len(old.salt) > _MOST_BYTES:
        return "it is too short or too long"
    # With no recipe, the value itself could be typed as the password.
    if (old.algorithm == "recipe" or old.recipe != "password") and not is_hash(old.recipe):
        return "its recipe is missing, or is no hash of the password"
    if old.wrap and (
        problem := _argon2_problem(old.wrap.salt, old.wrap.memory_kib, old.wrap.rounds, 1)
    ):
        return problem
    match old.algorithm:
        case "bcrypt" | "wordpress" if not _BCRYPT_SALT.fullmatch(old.salt):
            return "its salt is damaged"
        case "phpass" | "drupal" if not _PHPASS_SALT.fullmatch(old.salt):
            return "its salt is damaged"
        case "bcrypt" | "wordpress":
            return _outside("its cost", old.cost, 4, _MOST_BCRYPT_COST)
        case "phpass" | "drupal":
            return _outside("its cost", old.cost, 7, _MOST_PHPASS_COST)
        case name if name.endswith("-crypt") and not _CRYPT_SALT.fullmatch(old.salt):
            return "its salt is damaged"
        case "md5-crypt" | "apr-md5-crypt":
            return _outside("its salt's bytes", len(old.salt), 0, 8)
        case "sha256-crypt" | "sha512-crypt":
            problem = _outside("its salt's bytes", len(old.salt), 0, 16)
            return problem or _outside("its rounds", old.cost, 1000, _MOST_CRYPT_ROUNDS)
        case "pbkdf2" if old.digest:
            blocks = -(-output_bytes(old) // hashlib.new(old.digest).digest_size)
            most = _MOST_PBKDF2_ROUNDS[old.digest] // blocks
            return _outside("its iterations", old.cost, 1, most)
        case "pbkdf2":
            return "it names no digest"
        case "scrypt" | "firebase-scrypt":
            return _scrypt_problem(old)
        case "argon2d" | "argon2i" | "argon2id":
            return _argon2_problem(old.salt, old.memory_kib, old.cost, old.lanes)
    return None


def _argon2_problem(salt: bytes, memory_kib: int, rounds: int, lanes: int) -> str | None:
    return (
        _outside("its salt's bytes", len(salt), 8, _MOST_BYTES)
        or _outside("its lanes", lanes, 1, _MOST_LANES)
        or _outside("its memory in KiB", memory_kib, 8 * lanes, _MOST_MEMORY_KIB)
        or _outside("its passes", rounds, 1, min(1000, _MOST_ARGON2_KIB_PASSES // memory_kib))
    )


def _scrypt_problem(old: OldHash) -> str | None:
    problem = _outside("its r", old.block_size, 1, 1024)
    # RFC 7914 asks for N below 2 ** (16 r).
    if problem := problem or _outside("its log N", old.cost, 1, min(30, 16 * old.block_size - 1)):
        return problem
    kib = max(1, (old.block_size << old.cost) // 8)
    return _outside("its memory in KiB", kib, 1, _MOST_MEMORY_KIB) or _outside(
        "its p", old.lanes, 1, min(_MOST_LANES, _MOST_SCRYPT_KIB_PASSES // kib)
    )


def _outside(what: str, value: int, least: int, most: int) -> str | None:
    return None if least <= value <= most else f"{what} must be {least:,} to {most:,}"
