"""A place in the file. Mistakes are collected there, so that one run names all."""

import difflib
import json
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from saltgate_auth.crypto.keys import Keys


class Mistake(Exception):
    """What is wrong with one value. The reader adds its key."""


@dataclass(repr=False)
class Place:
    folder: Path
    environ: Mapping[str, str]
    keys: Keys
    mistakes: list[str]
    # What the file has here, and what the stack has now.
    given: Any
    present: Any
    path: tuple[str, ...] = ()
    has_unknown_keys: bool = False

    def __truediv__(self, key: str) -> "Place":
        old = self.present
        old = old.get(key) if type(old) is dict else getattr(old, key, None)
        return replace(self, given=self.given.get(key), present=old, path=(*self.path, key))

    def refuse(self, cause: object) -> None:
        self.mistakes.append(f"{join(*self.path)}: {cause}")

    def lacks(self, *keys: str) -> bool:
        """False beside an unknown key, which may be one of these misspelt."""
        return not self.has_unknown_keys and not any(key in self.given for key in keys)


def join(*keys: str) -> str:
    """A key's full name, as TOML writes it."""
    quoted = (
        key if re.fullmatch(r"[\w-]+", key, re.ASCII) else json.dumps(key[:100], ensure_ascii=False)
        for key in keys
    )
    return ".".join(key[:102] for key in quoted)


def suggestion(typed: str, choices: Collection[str]) -> str:
    near = nearest(typed, choices, 0.6)
    return f"Did you mean {near}?" if near else f"Use one of: {', '.join(choices)}."


def nearest(typed: str, choices: Collection[str], likeness: float) -> str | None:
    def bare(text: str) -> str:
        return re.sub(r"[\W_]", "", text[:100].casefold())

    by_bare = {bare(choice): choice for choice in choices}
    near = difflib.get_close_matches(bare(typed), by_bare, n=1, cutoff=likeness)
    return by_bare[near[0]] if near else None
