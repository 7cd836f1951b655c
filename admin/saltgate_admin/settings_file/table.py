"""One table of the file, read key by key. Mistakes are collected, so that one run names all."""

import difflib
import json
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator
from typing import Any, TypeVar

T = TypeVar("T")

_TYPE_WORDS = {
    bool: "true or false",
    dict: "a table",
    float: "a fraction",
    int: "a whole number",
    list: "a list in [brackets]",
    str: "text in quotes",
}


class Mistake(Exception):
    """What is wrong with one value. The table adds its key."""


class Table:
    def __init__(self, path: str, values: dict[str, Any], mistakes: list[str]) -> None:
        self.path = path
        self.values = values
        self._mistakes = mistakes

    def refuse(self, key: str | None, cause: str) -> None:
        self._mistakes.append(f"{self.path if key is None else join(self.path, key)}: {cause}")

    def allow(self, keys: Collection[str], what: str = "key", **advice: str) -> bool:
        """Whether it has no other keys. `advice` is for those that no spelling would mend."""
        unknown = [key for key in self.values if key not in keys]
        for key in unknown:
            self.refuse(key, f"unknown {what}. {advice.get(key) or suggestion(key, keys)}")
        return not unknown

    def lost_its_quotes(self, keys: Collection[str]) -> bool:
        """TOML reads the heading [apps.com.example] as a table `example` inside `com`."""
        parts, values = [], self.values
        while values and all(
            type(v) is dict and not _nearest(k, keys, 0.8) for k, v in values.items()
        ):
            part, values = next(iter(values.items()))
            parts.append(part)
        if parts:
            parent, _, first = self.path.rpartition(".")
            heading = join(parent, ".".join([first, *parts]))
            self.refuse(None, f"a name with dots needs quotes. Did you mean [{heading}]?")
        return bool(parts)

    def get(self, key: str, kind: type, read: Callable[[Any], T] = lambda same: same) -> T | None:
        """None if the key is left out, or its value is refused."""
        if key not in self.values:
            return None
        try:
            return read(_typed(self.values[key], kind))
        except Mistake as mistake:
            self.refuse(key, str(mistake))
            return None

    def texts(self, key: str, read: Callable[[str], str], most: int) -> list[str] | None:
        """A list with no repeats. One text counts as a list of one."""
        given = self.values.get(key)
        entries = [given] if isinstance(given, str) else self.get(key, list)
        if entries is None:
            return None
        if len(entries) > most:
            self.refuse(key, f"has {len(entries)} entries, and may have {most}.")
            return None
        found = []
        for number, entry in enumerate(entries, 1):
            try:
                found.append(read(_typed(entry, str)))
            except Mistake as mistake:
                self.refuse(key, f"entry {number} {mistake}")
        return list(dict.fromkeys(found))

    def table(self, key: str) -> "Table | None":
        values: dict[str, Any] | None = self.get(key, dict)
        return None if values is None else Table(join(self.path, key), values, self._mistakes)

    def tables(self) -> Iterator[tuple[str, "Table"]]:
        for key in self.values:
            if table := self.table(key):
                yield key, table


def join(path: str, key: str) -> str:
    """A key's full name, as TOML writes it."""
    if not re.fullmatch(r"[\w-]+", key, re.ASCII):
        key = json.dumps(key[:100], ensure_ascii=False)
    return f"{path}.{key[:102]}" if path else key[:102]


def suggestion(typed: str, choices: Collection[str]) -> str:
    near = _nearest(typed, choices, 0.6)
    return f"Did you mean {near}?" if near else f"Use one of: {', '.join(choices)}."


def _nearest(typed: str, choices: Collection[str], likeness: float) -> str | None:
    def bare(text: str) -> str:
        return re.sub(r"[\W_]", "", text[:100].casefold())

    by_bare = {bare(choice): choice for choice in choices}
    near = difflib.get_close_matches(bare(typed), by_bare, n=1, cutoff=likeness)
    return by_bare[near[0]] if near else None


def one_of(*choices: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        if (plain := unicodedata.normalize("NFKC", text).strip().lower()) not in choices:
            raise Mistake(f'"{text[:40]}" is not a choice. {suggestion(text, choices)}')
        return plain

    return read


def between(least: int, most: int) -> Callable[[int], int]:
    def read(number: int) -> int:
        if not least <= number <= most:
            raise Mistake(f"must be from {least} to {most}.")
        return number

    return read


def matching(pattern: str, form: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        if not re.fullmatch(pattern, text.strip(), re.ASCII):
            raise Mistake(f"must be {form}.")
        return text.strip()

    return read


def words(longest: int, *, one_line: bool = True) -> Callable[[str], str]:
    """Text for people, which goes into pages and mail headers."""

    def read(text: str) -> str:
        text = unicodedata.normalize("NFC", text).strip()
        if not text:
            raise Mistake("is empty. Give it a value, or leave it out.")
        if len(text) > longest:
            raise Mistake(f"has {len(text)} characters, and may have {longest}.")
        checked = text if one_line else text.replace("\n", "").replace("\t", "")
        if any(unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") for letter in checked):
            raise Mistake(f"must {'be one line, and ' * one_line}have no control characters.")
        if "\ufffd" in text:
            raise Mistake("has a character that a wrong encoding destroyed. Type it again.")
        return text

    return read


def _typed(value: Any, kind: type) -> Any:
    if type(value) is kind:
        return value
    wanted, given = _TYPE_WORDS[kind], _TYPE_WORDS.get(type(value), "a date or time")
    if kind is dict and isinstance(value, list):
        raise Mistake("must be a table. Write its heading in [single brackets].")
    raise Mistake(f"must be {wanted}, not {given}.")
