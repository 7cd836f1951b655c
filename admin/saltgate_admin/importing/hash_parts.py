"""An old hash from its parts, as an export spells them."""

import base64
import re
from typing import Any

import msgspec

from saltgate_auth.migration.old_hashes import OldHash

from .problems import BadRow

B64 = "[A-Za-z0-9+/._=-]"
DIGEST_BYTES = {"md5": 16, "sha1": 20, "sha224": 28, "sha256": 32, "sha384": 48, "sha512": 64}


def by_recipe(recipe: str, text: str, salt: bytes) -> OldHash:
    """`text` is the digest in hex or base64."""
    size = DIGEST_BYTES[recipe.partition("(")[0].removeprefix("hmac_")]
    wrong_size = BadRow(f"the hash is not the {2 * size} hex digits that its recipe makes")
    digits = re.sub(r"^(0x|\\x)", "", text)
    if re.fullmatch("([0-9a-fA-F]{2})+", digits):
        value = bytes.fromhex(digits)
    elif re.fullmatch(f"{B64}+", text) and len(text.rstrip("=")) % 4 != 1:
        value = from_base64(text)
    else:
        raise wrong_size
    if len(value) != size:
        raise wrong_size
    return OldHash(algorithm="recipe", recipe=recipe, value=value, salt=salt)


def from_base64(text: str, what: str = "the hash") -> bytes:
    """Standard, URL-safe or passlib's, padded or not."""
    plain = text.rstrip("=").translate(str.maketrans("-_.", "+/+"))
    try:
        return base64.b64decode(plain + "=" * (-len(plain) % 4), validate=True)
    except ValueError:
        raise BadRow(f"{what} is not valid base64") from None


def build(**fields: Any) -> OldHash:
    """Takes numbers as text too."""
    names = {field.name: field.encode_name for field in msgspec.structs.fields(OldHash)}
    try:
        return msgspec.convert({names[k]: v for k, v in fields.items()}, OldHash, strict=False)
    except msgspec.ValidationError:
        raise BadRow("the hash has an algorithm or a cost that saltgate cannot check") from None


def firebase(
    value: str, salt: str, key: str, separator: str, rounds: int | str, mem_cost: int | str
) -> OldHash:
    old = build(
        algorithm="firebase-scrypt",
        value=from_base64(value),
        salt=from_base64(salt, "the salt") + from_base64(separator, "the salt separator"),
        signer_key=from_base64(key, "the signer key"),
        block_size=rounds,
        cost=mem_cost,
    )
    if len(old.value) != len(old.signer_key):
        raise BadRow("the hash is not as long as the signer key, so one of them is cut off")
    return old


def pbkdf2(digest: str, rounds: int | str, salt: bytes, value: bytes) -> OldHash:
    return build(algorithm="pbkdf2", digest=digest, cost=rounds, salt=salt, value=value)


def scrypt(n: int, r: int | str, p: int | str, salt: bytes, value: bytes) -> OldHash:
    if n.bit_count() != 1:
        raise BadRow("the hash's N is not a power of two")
    cost = n.bit_length() - 1
    return build(algorithm="scrypt", cost=cost, block_size=r, lanes=p, salt=salt, value=value)
