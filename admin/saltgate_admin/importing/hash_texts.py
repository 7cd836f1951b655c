"""The ways that systems write a password hash down."""

import base64
import re
from collections.abc import Callable
from typing import Any

import msgspec

from saltgate_auth.migration import recipes
from saltgate_auth.migration.old_hashes import OldHash

from .problems import BadRow

_LONGEST = 4096
_B64 = "[A-Za-z0-9+/._=-]"
_CRYPT = "[./A-Za-z0-9]"
_ITOA = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
_BCRYPT_ALPHABET = "./ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"
_BCRYPT = rf"\$2[aby]\$(\d\d)\$({_CRYPT}{{22}})({_CRYPT}{{31}})"
_SHA = "sha1|sha256|sha512"
_NUMBER = r"(\d{1,12})"
_DIGEST_BYTES = {"md5": 16, "sha1": 20, "sha224": 28, "sha256": 32, "sha384": 48, "sha512": 64}
_KNOWN_START = re.compile(r"\$(2[aby]|wp|P|H|argon2|fbscrypt|scrypt|pbkdf2)|(argon2|bcrypt|pbkdf2)")

_forms: list[tuple[re.Pattern[str], Callable[..., OldHash]]] = []


def read(text: str) -> OldHash | None:
    """A hash that names its algorithm, or None for a bare one."""
    text = re.sub(r"^\{(bcrypt|argon2|crypt)\}", "", text, flags=re.I)  # Spring's and LDAP's labels
    if len(text) > _LONGEST:
        raise BadRow("the hash is far too long")
    for pattern, make in _forms:
        if found := pattern.fullmatch(text):
            return make(*found.groups())
    if _KNOWN_START.match(text):
        raise BadRow("the hash is cut off or damaged")
    if "$" in text:
        raise BadRow("the hash is of a kind that saltgate cannot check")
    return None


def by_recipe(recipe: str, text: str, salt: bytes) -> OldHash:
    """`text` is the digest in hex or base64."""
    size = _DIGEST_BYTES[recipe.partition("(")[0].removeprefix("hmac_")]
    wrong_size = BadRow(f"the hash is not the {2 * size} hex digits that its recipe makes")
    digits = re.sub(r"^(0x|\\x)", "", text)
    if re.fullmatch("([0-9a-fA-F]{2})+", digits):
        value = bytes.fromhex(digits)
    elif re.fullmatch(f"{_B64}+", text) and len(text.rstrip("=")) % 4 != 1:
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


def _form(pattern: str) -> Callable[[Callable[..., OldHash]], Callable[..., OldHash]]:
    def register(make: Callable[..., OldHash]) -> Callable[..., OldHash]:
        _forms.append((re.compile(pattern), make))
        return make

    return register


@_form(rf"(|\$wp|bcrypt\$|bcrypt_sha256\$){_BCRYPT}")
def _bcrypt(label: str, cost: str, salt: str, checksum: str) -> OldHash:
    # The salt's last letter has four spare bits. Old libraries set them, and ours refuses that.
    salt = salt[:-1] + _BCRYPT_ALPHABET[_BCRYPT_ALPHABET.index(salt[-1]) & 0b110000]
    return OldHash(
        algorithm="wordpress" if label == "$wp" else "bcrypt",
        recipe="sha256(password)" if "sha256" in label else "password",
        cost=int(cost),
        salt=salt.encode(),
        value=checksum.encode(),
    )


@_form(rf"\$[PH]\$({_CRYPT})({_CRYPT}{{8}})({_CRYPT}{{22}})")
def _phpass(cost: str, salt: str, checksum: str) -> OldHash:
    return OldHash(
        algorithm="phpass", cost=_ITOA.index(cost), salt=salt.encode(), value=checksum.encode()
    )


@_form(rf"(?:argon2)?\$(argon2(?:id|i|d))(?:\$v=(\d+))?\$([\w=,]+)\$({_B64}+)\$({_B64}+)")
def _argon2(algorithm: str, version: str | None, costs: str, salt: str, value: str) -> OldHash:
    named = dict(re.findall(r"(\w+)=(\w*)", costs))
    if version != "19" or named.keys() != {"m", "t", "p"}:
        raise BadRow("the hash is not Argon2 version 1.3 with only m, t and p")
    sizes = {"memory_kib": named["m"], "cost": named["t"], "lanes": named["p"]}
    return build(algorithm=algorithm, salt=from_base64(salt), value=from_base64(value), **sizes)


@_form(rf"pbkdf2_({_SHA})\${_NUMBER}\$([^$]+)\$({_B64}+)")
def _django_pbkdf2(digest: str, rounds: str, salt: str, value: str) -> OldHash:
    return pbkdf2(digest, rounds, salt.encode(), from_base64(value))


@_form(rf"\$pbkdf2(?:-({_SHA}))?\$(?:i=)?{_NUMBER}(?:,l=\d+)?\$({_B64}+)\$({_B64}+)")
def _phc_pbkdf2(digest: str | None, rounds: str, salt: str, value: str) -> OldHash:
    return pbkdf2(digest or "sha1", rounds, from_base64(salt), from_base64(value))


@_form(rf"pbkdf2:({_SHA}):{_NUMBER}\$([^$]+)\$((?:[0-9a-f]{{2}})+)")
def _werkzeug_pbkdf2(digest: str, rounds: str, salt: str, value: str) -> OldHash:
    return pbkdf2(digest, rounds, salt.encode(), bytes.fromhex(value))


def pbkdf2(digest: str, rounds: str, salt: bytes, value: bytes) -> OldHash:
    return build(algorithm="pbkdf2", digest=digest, cost=rounds, salt=salt, value=value)


@_form(rf"scrypt\${_NUMBER}\$([^$]+)\${_NUMBER}\${_NUMBER}\$({_B64}{{86,88}})")
def _django_scrypt(n: str, salt: str, r: str, p: str, value: str) -> OldHash:
    return _scrypt(int(n), r, p, salt.encode(), from_base64(value))


@_form(rf"\$?scrypt:{_NUMBER}:{_NUMBER}:{_NUMBER}\$([^$]+)\$([0-9a-f]{{128}})")
def _werkzeug_scrypt(n: str, r: str, p: str, salt: str, value: str) -> OldHash:
    return _scrypt(int(n), r, p, salt.encode(), bytes.fromhex(value))


@_form(rf"\$scrypt\$ln=(\d\d?),r={_NUMBER},p={_NUMBER}\$({_B64}+)\$({_B64}+)")
def _phc_scrypt(log_n: str, r: str, p: str, salt: str, value: str) -> OldHash:
    return _scrypt(1 << int(log_n), r, p, from_base64(salt), from_base64(value))


def _scrypt(n: int, r: str, p: str, salt: bytes, value: bytes) -> OldHash:
    if n.bit_count() != 1:
        raise BadRow("the hash's N is not a power of two")
    cost = n.bit_length() - 1
    return build(algorithm="scrypt", cost=cost, block_size=r, lanes=p, salt=salt, value=value)


@_form(
    rf"\$fbscrypt\$v=1,n={_NUMBER},r={_NUMBER},p=1(?:,ss=({_B64}*))?,sk=({_B64}+)"
    rf"\$({_B64}+)\$({_B64}+)"
)
def _supabase_firebase(n: str, r: str, ss: str | None, key: str, salt: str, value: str) -> OldHash:
    return firebase(value, salt, key, ss or "", r, n)


@_form(r"(md5|sha1)\$([^$]*)\$([0-9a-f]+)")
def _django_salted(digest: str, salt: str, value: str) -> OldHash:
    return by_recipe(f"{digest}(salt + password)", value, salt.encode())


@_form(rf"\$(md5|{_SHA})\$(?:pf=({_B64}+)\$({_B64}*)\$)?({_B64}+)")
def _kratos(digest: str, layout: str | None, salt: str | None, value: str) -> OldHash:
    text = from_base64(layout).decode(errors="replace") if layout else "{PASSWORD}"
    names = {"{SALT}": "salt", "{PASSWORD}": "password"}
    parts = [names.get(p, repr(p)) for p in re.split(r"(\{SALT\}|\{PASSWORD\})", text) if p]
    try:
        recipe = recipes.normalize(f"{digest}({'+'.join(parts)})")
    except ValueError:
        raise BadRow("the hash's layout cannot be read") from None
    return by_recipe(recipe, value, from_base64(salt or ""))
