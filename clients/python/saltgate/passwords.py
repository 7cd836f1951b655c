"""How a password becomes bytes, which ones may be chosen, and what hashing one may cost."""

import functools
import re
import unicodedata
from dataclasses import KW_ONLY, dataclass

from .errors import BadRequest, WeakPassword
from .names import skeleton

MAX_PASSWORD_BYTES = 1024
TOO_LONG = f"A password can be at most {MAX_PASSWORD_BYTES:,} bytes long."


def encode_password(password: str) -> bytes:
    """NFC, then UTF-8, and no trimming: the same bytes on every device."""
    # NFC shortens text less than fourfold, and is slow on a long run of combining marks.
    if len(password) > 4 * MAX_PASSWORD_BYTES:
        raise BadRequest(TOO_LONG)
    try:
        encoded = unicodedata.normalize("NFC", password).encode()
    except UnicodeEncodeError:
        raise BadRequest("The password is not valid Unicode: check its encoding.") from None
    if not encoded:
        raise BadRequest("The password is empty.")
    if len(encoded) > MAX_PASSWORD_BYTES:
        raise BadRequest(TOO_LONG)
    return encoded


@dataclass(frozen=True)
class PasswordPolicy:
    """Which passwords may be chosen. Override `check` to add rules. Logins are never checked.

    Attributes:
        min_length: The fewest characters.
        refuse_common: Refuse the commonest passwords, names and words.
        refuse_names: Refuse a password that contains the account's name or the app's.
        refuse_breached: Refuse a password that Pwned Passwords lists. That service gets five hex
            digits of the password's SHA-1. If it does not answer, the password passes.
        breached_url: The range API to ask, if you run a mirror.
    """

    min_length: int = 8
    refuse_common: bool = True
    # By keyword, so that a subclass's own fields keep their places.
    _: KW_ONLY
    refuse_names: bool = False
    refuse_breached: bool = False
    breached_url: str = "https://api.pwnedpasswords.com/range/"

    def check(self, password: str) -> None:
        """Raise `WeakPassword` unless the password may be chosen."""
        password = encode_password(password).decode()
        if len(password) < self.min_length:
            raise WeakPassword(f"Choose a password of at least {self.min_length} characters.")
        if self.refuse_common and unicodedata.normalize("NFKC", password).lower() in _common():
            raise WeakPassword("That is one of the commonest passwords: choose another.")
        if self.refuse_breached:
            from .breaches import is_breached  # `saltgate --help` must not wait for httpx.

            if is_breached(password, self.breached_url):
                raise WeakPassword("That password is known from a data breach: choose another.")


def refuse_name(password: str, name: str, whose: str) -> None:
    """Raise `WeakPassword` if the password has the name, or one of its longer words, in it."""
    name = name.rpartition("@")[0] or name
    words = [word for word in map(skeleton, re.split(r"[\W_]+", name)) if len(word) >= 4]
    whole = skeleton(name)
    # Two Latin letters turn up by chance. Two Chinese characters are a whole name.
    if len(whole) >= (3 if whole.isascii() else 2):
        words.append(whole)
    if any(word in skeleton(password) for word in words):
        raise WeakPassword(f"Choose a password that does not contain {whose} name.")


@functools.cache
def _common() -> frozenset[str]:
    from zxcvbn.frequency_lists import FREQUENCY_LISTS

    # zxcvbn keeps each word only in the list where it ranks best: "jennifer" is under names.
    tops = (words[:3000] for words in FREQUENCY_LISTS.values())
    return frozenset(FREQUENCY_LISTS["passwords"]).union(*tops)


@dataclass(frozen=True)
class Cost:
    """Argon2id's cost. The limits keep a server from weakening the hash or exhausting a device."""

    memory_kib: int = 65_536
    iterations: int = 3

    def __post_init__(self) -> None:
        if not (
            self.memory_kib in range(19_456, 262_144 + 1) and self.iterations in range(2, 10 + 1)
        ):
            raise BadRequest(
                "Argon2id's cost must be 19,456 to 262,144 KiB and 2 to 10 iterations, "
                f"not {self.memory_kib} KiB and {self.iterations}."
            )


def stronger(*costs: Cost) -> Cost:
    """The cheapest cost that is below none of these."""
    return Cost(max(cost.memory_kib for cost in costs), max(cost.iterations for cost in costs))
