"""The ways that systems write a password hash down."""

import re
import struct
from collections.abc import Callable

from msgspec.structs import replace

from saltgate_auth.migration import recipes
from saltgate_auth.migration.old_hashes import OldHash

from .hash_parts import B64, DIGEST_BYTES, build, by_recipe, firebase, from_base64, pbkdf2, scrypt
from .problems import BadRow

NO_PASSWORD = "Add --map hash= to a second import, and its owner sets a password by a reset"

_LONGEST = 4096
_CRYPT = "[./A-Za-z0-9]"
_ITOA = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
_BCRYPT_ALPHABET = "./ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"
_BCRYPT = rf"\$2[aby]\$(\d\d)\$({_CRYPT}{{22}})({_CRYPT}{{31}})"
_HEX = "[0-9a-f]"
_SHA = "sha1|sha256|sha512"
_NUMBER = r"(\d{1,12})"
_KNOWN_START = re.compile(
    r"\$(2[aby]|wp|[PHS156]\$|argon2|fbscrypt|scrypt|pbkdf2)|argon2|bcrypt|pbkdf2|AQAAAA[AEI]"
)
# Spring's and LDAP's, before a hash that names its algorithm anyway.
_LABEL = re.compile(r"^\{(bcrypt|argon2\w*|crypt|ldap|(blf|md5|sha\d+)-crypt)(@[\w.]+)?\}", re.I)

_forms: list[tuple[re.Pattern[str], Callable[..., OldHash]]] = []


def read(text: str) -> OldHash | None:
    """A hash that names its algorithm, or None for a bare one."""
    text = _LABEL.sub("", text)
    if len(text) > _LONGEST:
        raise BadRow("the hash is far too long")
    for pattern, make in _forms:
        if found := pattern.fullmatch(text):
            return make(*found.groups())
    if text.startswith("{") and "key_id" in text:
        raise BadRow(f"the hash is encrypted with a key that the old server keeps. {NO_PASSWORD}")
    if _KNOWN_START.match(text):
        raise BadRow("the hash is cut off or damaged")
    if "$" in text.partition(":")[0] or text.startswith(("{", "pbkdf2:", "scrypt:")):
        raise BadRow(f"the hash is of a kind that saltgate cannot check. {NO_PASSWORD}")
    return None


def _form(pattern: str) -> Callable[[Callable[..., OldHash]], Callable[..., OldHash]]:
    def register(make: Callable[..., OldHash]) -> Callable[..., OldHash]:
        _forms.append((re.compile(pattern, re.ASCII), make))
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


@_form(rf"(U?)\$[PH]\$({_CRYPT})({_CRYPT}{{8}})({_CRYPT}{{22}})")
@_form(rf"(U?)\$S\$({_CRYPT})({_CRYPT}{{8}})({_CRYPT}{{43}})")
def _phpass(upgraded: str, cost: str, salt: str, checksum: str) -> OldHash:
    return OldHash(
        algorithm="phpass" if len(checksum) == 22 else "drupal",
        # Drupal 7 hashed the MD5 hashes of Drupal 6 once more.
        recipe="md5(password)" if upgraded else "password",
        cost=_ITOA.index(cost),
        salt=salt.encode(),
        value=checksum.encode(),
    )


@_form(rf"\$(1|apr1)\$()({_CRYPT}{{0,8}})\$({_CRYPT}{{22}})")
@_form(rf"\$(5)\$(?:rounds={_NUMBER}\$)?({_CRYPT}{{0,16}})\$({_CRYPT}{{43}})")
@_form(rf"\$(6)\$(?:rounds={_NUMBER}\$)?({_CRYPT}{{0,16}})\$({_CRYPT}{{86}})")
def _unix_crypt(kind: str, rounds: str | None, salt: str, checksum: str) -> OldHash:
    name = {"1": "md5", "apr1": "apr-md5", "5": "sha256", "6": "sha512"}[kind]
    cost = 0 if "md5" in name else rounds or 5000
    return build(algorithm=f"{name}-crypt", cost=cost, salt=salt.encode(), value=checksum.encode())


@_form(rf"(?:argon2)?\$(argon2(?:id|i|d))(?:\$v=(\d+))?\$([\w=,]+)\$({B64}+)\$({B64}+)")
def _argon2(algorithm: str, version: str | None, costs: str, salt: str, value: str) -> OldHash:
    named = dict(re.findall(r"(\w+)=(\w*)", costs))
    if version != "19" or named.keys() != {"m", "t", "p"}:
        raise BadRow("the hash is not Argon2 version 1.3 with only m, t and p")
    sizes = {"memory_kib": named["m"], "cost": named["t"], "lanes": named["p"]}
    return build(algorithm=algorithm, salt=from_base64(salt), value=from_base64(value), **sizes)


@_form(rf"pbkdf2_({_SHA})\${_NUMBER}\$([^$]+)\$({B64}+)")
def _django_pbkdf2(digest: str, rounds: str, salt: str, value: str) -> OldHash:
    return pbkdf2(digest, rounds, salt.encode(), from_base64(value))


@_form(rf"\$pbkdf2(?:-({_SHA}))?\$(?:i=)?{_NUMBER}(?:,l=\d+)?\$({B64}+)\$({B64}+)")
def _phc_pbkdf2(digest: str | None, rounds: str, salt: str, value: str) -> OldHash:
    return pbkdf2(digest or "sha1", rounds, from_base64(salt), from_base64(value))


@_form(rf"pbkdf2:({_SHA}):{_NUMBER}\$([^$]+)\$((?:[0-9a-f]{{2}})+)")
def _werkzeug_pbkdf2(digest: str, rounds: str, salt: str, value: str) -> OldHash:
    return pbkdf2(digest, rounds, salt.encode(), bytes.fromhex(value))


@_form(rf"scrypt\${_NUMBER}\$([^$]+)\${_NUMBER}\${_NUMBER}\$({B64}{{86,88}})")
def _django_scrypt(n: str, salt: str, r: str, p: str, value: str) -> OldHash:
    return scrypt(int(n), r, p, salt.encode(), from_base64(value))


@_form(rf"\$?scrypt:{_NUMBER}:{_NUMBER}:{_NUMBER}\$([^$]+)\$([0-9a-f]{{128}})")
def _werkzeug_scrypt(n: str, r: str, p: str, salt: str, value: str) -> OldHash:
    return scrypt(int(n), r, p, salt.encode(), bytes.fromhex(value))


@_form(rf"\$scrypt\$ln=(\d\d?),r={_NUMBER},p={_NUMBER}\$({B64}+)\$({B64}+)")
def _phc_scrypt(log_n: str, r: str, p: str, salt: str, value: str) -> OldHash:
    return scrypt(1 << int(log_n), r, p, from_base64(salt), from_base64(value))


@_form(
    rf"\$fbscrypt\$v=1,n={_NUMBER},r={_NUMBER},p=1(?:,ss=({B64}*))?,sk=({B64}+)"
    rf"\$({B64}+)\$({B64}+)"
)
def _supabase_firebase(n: str, r: str, ss: str | None, key: str, salt: str, value: str) -> OldHash:
    return firebase(value, salt, key, ss or "", r, n)


@_form(r"(md5|sha1)\$([^$]*)\$([0-9a-f]+)")
def _django_salted(digest: str, salt: str, value: str) -> OldHash:
    return by_recipe(f"{digest}(salt + password)", value, salt.encode())


@_form(rf"\$(md5|{_SHA})\$(?:pf=({B64}+)\$({B64}*)\$)?({B64}+)")
def _kratos(digest: str, layout: str | None, salt: str | None, value: str) -> OldHash:
    text = from_base64(layout).decode(errors="replace") if layout else "{PASSWORD}"
    names = {"{SALT}": "salt", "{PASSWORD}": "password"}
    parts = [names.get(p, repr(p)) for p in re.split(r"(\{SALT\}|\{PASSWORD\})", text) if p]
    try:
        recipe = recipes.normalize(f"{digest}({'+'.join(parts)})")
    except ValueError:
        raise BadRow("the hash's layout cannot be read") from None
    return by_recipe(recipe, value, from_base64(salt or ""))


@_form(rf"(?i)\{{S?(MD5|SHA(?:-?(?:1|224|256|384|512))?)\}}({B64}+)")
@_form(r"\{(MD5|SHA-1|SHA-256)\}(\{[^}]*\}[0-9a-f]+)")
def _ldap_or_spring(label: str, text: str) -> OldHash:
    digest = {"sha": "sha1"}.get(name := label.lower().replace("-", ""), name)
    size = DIGEST_BYTES[digest]
    if spring := re.fullmatch(rf"(\{{.*\}})?([0-9a-f]{{{2 * size}}})", text):
        value, salt = bytes.fromhex(spring[2]), (spring[1] or "").encode()
    else:
        value, salt = (raw := from_base64(text))[:size], raw[size:]
    return by_recipe(f"{digest}(password + salt)", value.hex(), salt)


@_form(r"\{pbkdf2(@SpringSecurity_v5_8)?\}([0-9a-f]{80}|[0-9a-f]{96})")
def _spring_pbkdf2(label: str | None, digits: str) -> OldHash:
    """The text holds no costs, so these are Spring's defaults."""
    digest, rounds = ("sha256", 310_000) if label or len(digits) == 96 else ("sha1", 185_000)
    return pbkdf2(digest, rounds, bytes.fromhex(digits[:-64]), bytes.fromhex(digits[-64:]))


@_form(rf"\{{scrypt(?:@[\w.]+)?\}}\$(1?{_HEX})({_HEX}{{2}})({_HEX}{{2}})\$({B64}+)\$({B64}+)")
def _spring_scrypt(log_n: str, r: str, p: str, salt: str, value: str) -> OldHash:
    n = 1 << int(log_n, 16)
    return scrypt(n, int(r, 16), int(p, 16), from_base64(salt), from_base64(value))


@_form(r"(A[A-P][A-Za-z0-9+/]{63}[AQgw]==)")
def _aspnet_identity_2(text: str) -> OldHash:
    raw = from_base64(text)
    return pbkdf2("sha1", 1000, raw[1:17], raw[17:])


@_form(r"(AQAAAA[AEI][A-Za-z0-9+/]{53,}=?=?)")
def _aspnet_identity_3(text: str) -> OldHash:
    raw = from_base64(text)
    digest, rounds, size = struct.unpack_from(">xIII", raw)
    # A shorter key is the start of the whole one, so only its length shows that it was cut off.
    if len(raw) - 13 - size < 32:
        raise BadRow("the hash is cut off or damaged")
    salt, value = raw[13 : 13 + size], raw[13 + size :]
    return pbkdf2(("sha1", "sha256", "sha512")[digest], rounds, salt, value)


@_form(r"([0-9a-f]{32}):([0-9a-f]{128})")
def _better_auth(salt: str, value: str) -> OldHash:
    return replace(scrypt(16384, 16, 1, salt.encode(), bytes.fromhex(value)), spelling="nfkc")
