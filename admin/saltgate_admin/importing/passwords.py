"""What a person's hash becomes here: an old hash, a credential, or nothing."""

import re
import secrets
from dataclasses import dataclass

import msgspec
from nacl import pwhash

from saltgate_auth.migration import old_hashes, recipes
from saltgate_auth.migration.old_hashes import OldHash, Wrap

from ..errors import BadRequest
from . import hash_parts, hash_texts
from .cells import refuse_damage
from .problems import BadRow
from .sources.person import Person

_PBKDF2 = re.compile(r"pbkdf2[-_](sha1|sha256|sha512)\(password,salt,(\d{1,9})\)")
_WITH_SALT = re.compile("([0-9a-fA-F]{32,}):(.+)")
# Others write `digest:salt` too, with shorter salts and other recipes.
_JOOMLA = re.compile("[0-9a-f]{32}:([A-Za-z0-9]{16}){1,2}")
# Such a hash says all about itself, so naming it does no harm.
_SELF_DESCRIBING = re.compile("(bcrypt|argon2(id|i|d)?|scrypt|pbkdf2|phpass|wordpress|django)")


@dataclass(frozen=True)
class BareHashes:
    """How to read a hash that does not name its algorithm: --hash, --salt and --salt-encoding."""

    recipe: str | None = None
    pbkdf2: tuple[str, str] | None = None
    salt: str | None = None
    salt_encoding: str = "text"

    @classmethod
    def of(cls, typed: str | None, salt: str | None, salt_encoding: str) -> "BareHashes":
        plain = "".join((typed or "").lower().split())
        if found := _PBKDF2.fullmatch(plain):
            return cls(None, (found[1], found[2]), salt, salt_encoding)
        try:
            unneeded = typed is None or _SELF_DESCRIBING.fullmatch(plain)
            recipe = None if unneeded else recipes.normalize(typed or "")
        except ValueError as error:
            raise BadRequest(f"--hash: {error}") from None
        if salt is not None and not (recipe and recipes.uses_salt(recipe)):
            raise BadRequest("--salt goes with a recipe that uses it: --hash 'md5(salt+password)'.")
        return cls(recipe, None, salt, salt_encoding)

    @property
    def uses_salt(self) -> bool:
        return bool(self.pbkdf2 or (self.recipe and recipes.uses_salt(self.recipe)))

    def read(self, text: str, own_salt: str) -> OldHash:
        if joined := _WITH_SALT.fullmatch(text):
            text, own_salt = joined.groups()
            if not self.uses_salt and _JOOMLA.fullmatch(joined[0]):
                return hash_parts.by_recipe("md5(password + salt)", text, own_salt.encode())
        if not re.fullmatch(rf"(\\x)?{hash_parts.B64}{{20,}}", text):
            raise BadRow(f"the password is no hash that saltgate knows. {hash_texts.NO_PASSWORD}")
        if not (self.uses_salt if joined else self.recipe or self.pbkdf2):
            raise BadRow(
                "its hash does not name its algorithm. Give the recipe, as in "
                "--hash 'md5(salt+password)'"
            )
        salt = self._salt(own_salt) if self.uses_salt else b""
        if self.pbkdf2:
            is_hex = re.fullmatch("([0-9a-fA-F]{2})+", text)
            value = bytes.fromhex(text) if is_hex else hash_parts.from_base64(text)
            return hash_parts.pbkdf2(*self.pbkdf2, salt, value)
        return hash_parts.by_recipe(self.recipe or "", text, salt)

    def _salt(self, own: str) -> bytes:
        text = own if self.salt is None else self.salt
        if not text:
            raise BadRow("the recipe needs a salt, and the row has none. See --salt and --map salt")
        if self.salt is None:
            refuse_damage("the salt", text, secret=True)
        if self.salt_encoding == "base64":
            return hash_parts.from_base64(text.strip(), "the salt")
        try:
            return bytes.fromhex(text) if self.salt_encoding == "hex" else text.encode()
        except ValueError:
            raise BadRow(f"the salt is not valid {self.salt_encoding}") from None


def old_hash_of(person: Person, bare: BareHashes) -> OldHash | None:
    old = person.old_hash
    # Django and Unix mark an account that has no password with these.
    if old is None and person.hash and person.hash != "*" and not person.hash.startswith("!"):
        refuse_damage("the hash", person.hash, secret=True)
        old = hash_texts.read(person.hash) or bare.read(person.hash, person.salt)
        if person.from_wordpress and old.algorithm not in old_hashes.OF_WORDPRESS:
            old = msgspec.structs.replace(old, spelling="slashed")
    if old:
        check(old)
    return old


def check(old: OldHash) -> None:
    if problem := old_hashes.why_uncheckable(old):
        raise BadRow(f"its {label(old)} hash could not be checked at a login: {problem}")


def label(old: OldHash) -> str:
    if old.algorithm != "recipe":
        return old.algorithm
    # A recipe's quoted text may be the old system's secret.
    return re.sub(r"""['"].*['"]""", "…", old.recipe).replace(" ", "").replace("_", "-")


def wrapped(old: OldHash, like: Wrap | None = None) -> OldHash:
    """A fast hash inside Argon2id. libsodium lets go of the GIL, so threads use every core."""
    wrap = like or Wrap(secrets.token_bytes(16), old_hashes.WRAP_MEMORY_KIB, old_hashes.WRAP_ROUNDS)
    outer = msgspec.structs.replace(old, wrap=wrap)
    inner = old.value[: old_hashes.output_bytes(outer)] if old.algorithm == "pbkdf2" else old.value
    value = pwhash.argon2id.kdf(
        old_hashes.WRAP_BYTES, inner, wrap.salt, wrap.rounds, wrap.memory_kib * 1024
    )
    return msgspec.structs.replace(outer, value=value)
