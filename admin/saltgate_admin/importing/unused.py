"""The columns that an import would pass over, and those of them that it must not."""

import functools
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from ..errors import BadRequest
from . import hash_texts, limits
from .cells import Cells, column_key
from .problems import BadRow, Place
from .sources import table
from .sources.person import Person

# Each is matched against a column's name as words in lower case: `isLockedOut` is `is locked out`.
_BLOCK = re.compile(
    r"\b((is|user|account|login)?(block|ban|lock)(ed|ned)?(out|at|until)?|blacklist\w*|denylist\w*"
    r"|(is)?(suspen|disable|deactivat|inactiv|prohibit|forbid|delet|archiv|revok|terminat)\w*"
    r"|frozen|freeze|removed|discarded|closed|denied|deny|barred|spam|expired|no ?login"
    r"|(account|user) expir\w+|gesperrt|bloque\w*|bloqué|禁用|封禁)\b"
)
_ABOUT_THE_ACCOUNT = "(is |has |user |account |member |login |can |allow |may )*"
_ALLOWS = re.compile(
    rf"{_ABOUT_THE_ACCOUNT}(activ(e|ated)|enabled?|approved|allowed|valid|log ?in|sign ?in|aktiv"
    r"|non (locked|expired)|access)( flag| user| account| login)?"
)
_STATE = re.compile(rf"{_ABOUT_THE_ACCOUNT}(status|state)( id| code)?")
_FACTOR = re.compile(
    r"[2mt] ?fa\b|\b[th]?otp|otp\b|(two|2|second|multi) ?(factor|step)|authenticator|authy|u2f"
    r"|webauthn|yubi|fido"
)
_HASH = re.compile(
    r"pass ?(word|wd|wort|hash|phrase)|kennwort|contrase|senha|mot de passe|密码"
    r"|\b(pass|pwd?|hash(ed)?|digest|b?crypt(ed)?|argon2\w*|md5|sha\d+|secret|credentials?)\b"
)
# Such a column tells of a block, a factor or a password, and is none.
_ABOUT = re.compile(
    r"\b(tokens?|count|attempts|reset|change[ds]?|update[ds]?|modified|last|hint|algo\w*|hasher"
    r"|avatar|gravatar|activation|remember|notifications?|newsletter|comments?|types)\b"
    r"|^lockout enabled$"
)
_ABOUT_A_HASH = re.compile(r"\b(at|date|time|expir\w+|salt|e?mail|api|client|type|format|otp)\b")
# By the field that a column seems to be for: what to call it, and other fields that might fit.
_KINDS = {
    "disabled": ("a block", " (or disabled_until=, deleted=)"),
    "active": ("a block", ""),
    "status": ("a block", " (or active=, disabled=)"),
    "second_factor": ("a second factor", " (or totp_secret=)"),
    "hash": ("a password's hash", ""),
}


class Unused:
    """Give it every record once its source has read it."""

    def __init__(self, mapping: Mapping[str, str], ignored: list[str]) -> None:
        # `--map status=` waives that field's usual columns, and those that seem to be for it.
        self._waived = {field for field, column in mapping.items() if not column}
        usual = (name for field in self._waived for name in table.USUAL[field])
        self._ignored = set(map(column_key, (*ignored, *usual)))
        self._used: set[str] = set()
        self._carried: set[str] = set()
        self._suspects: dict[str, tuple[str, Place]] = {}
        self.seen: dict[str, str] = {}

    def add(self, place: Place, cells: Cells, person: Person) -> None:
        self._used |= cells.used
        self._carried |= cells.carried
        for name, value in cells.as_written.items():
            if (key := column_key(name)) and len(self.seen) < limits.COLUMNS:
                self.seen.setdefault(key, name)
            if key in self._used or key in self._ignored:
                continue
            for path, one in _leaves(name, value):
                if path in self._suspects or len(self._suspects) == limits.COLUMNS:
                    continue
                if field := _looks_like(path, one, person):
                    self._suspects[path] = field, place

    def names(self) -> list[str]:
        read = self._used | self._carried
        return [_shown(name) for key, name in self.seen.items() if key not in read]

    def stop_at_suspects(self) -> None:
        cleared = self._used | self._ignored
        found = [
            f"{_shown(path)} looks like {_KINDS[field][0]} ({place}): add --map "
            f"{field}={_typed(path)}{_KINDS[field][1]}, or --ignore {_typed(path)}."
            for path, (field, place) in self._suspects.items()
            if field not in self._waived and not {column_key(path), _outer(path)} & cleared
        ]
        if found:
            said = " ".join(found[:10])
            raise BadRequest(f"Nothing was imported, as a column would be passed over. {said}")


def _leaves(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    # MongoDB writes one value as {"$date": …}.
    if isinstance(value, dict) and not any(key.startswith("$") for key in value):
        for key, inner in value.items():
            yield from _leaves(f"{name[:100]}.{key}", inner)
    elif value not in ("", None, [], {}):
        yield name, value


def _looks_like(path: str, value: Any, person: Person) -> str | None:
    """A field, where it would change this account: a ban's reason beside a ban is no matter."""
    words, has_password = _words(path[-200:]), person.hash or person.old_hash
    if has_password and not _could_matter(words):
        return None
    cell, text, is_set = Cells({"it": value}, typed=False), "", None
    with suppress(BadRow):
        text = cell.text("it")
    with suppress(BadRow):
        is_set = cell.flag("it")
    if not (text or is_set or isinstance(value, dict)):
        return None
    field = _by_name(words, text.lower(), is_set)
    if field == "second_factor":
        return None if person.second_factor or person.totp_secret else field
    if field:
        return field if field == "hash" or not person.disabled else None
    with suppress(BadRow):
        return "hash" if not has_password and hash_texts.read(text) else None
    return None


def _by_name(words: str, text: str, is_set: bool | None) -> str | None:
    """`is_set` is None for a value that is no flag or time."""
    last = words.rpartition(" . ")[2]
    if _ABOUT.search(words):
        return None
    if _FACTOR.search(words):
        return "second_factor" if is_set is not False else None
    if _ALLOWS.fullmatch(last):
        return "active" if is_set is False else None
    if _STATE.fullmatch(last):
        return "status" if re.match("-?[1-9]", text) or _BLOCK.search(text) else None
    if is_set is not False and _BLOCK.search(words):
        return "disabled"
    is_hash = is_set is None and _HASH.search(last) and not _ABOUT_A_HASH.search(last)
    return "hash" if is_hash else None


@functools.lru_cache(maxsize=4096)
def _could_matter(words: str) -> bool:
    return any(kind.search(words) for kind in (_BLOCK, _ALLOWS, _STATE, _FACTOR, _HASH))


@functools.lru_cache(maxsize=4096)
def _words(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+|\.", spaced.lower()))


def _outer(path: str) -> str:
    return column_key(path.partition(".")[0])


def _shown(name: str) -> str:
    """In a file whose header is missing, a name could be a secret."""
    is_plain = re.fullmatch(r"[\w .:()/?#\[\]-]{1,80}", name := name.strip(" '\""))
    return (
        name if is_plain and not re.search(r"(?=\w*\d\w*\d)[^\W_]{16}", name) else "(unprintable)"
    )


def _typed(name: str) -> str:
    return shown if re.fullmatch(r"[\w.:-]+", shown := _shown(name)) else f"'{shown}'"
