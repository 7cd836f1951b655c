"""Reads one number, text or boolean."""

import inspect
import pkgutil
import re
import unicodedata
from typing import Any

from saltgate_auth.settings.schema import Setting

from .declared import Declared
from .place import Mistake, Place, suggestion

TYPE_WORDS = {
    bool: "true or false",
    dict: "a table",
    float: "a fraction",
    int: "a whole number",
    list: "a list in [brackets]",
    str: "text in quotes",
}


def read(one: Declared, at: Place) -> Any:
    value, setting = typed(at.given, one.kind), one.setting
    if one.choices:
        if (value := unicodedata.normalize("NFKC", value).strip().lower()) not in one.choices:
            raise Mistake(f'"{at.given[:40]}" is not a choice. {suggestion(at.given, one.choices)}')
    elif one.kind is int and not setting.least <= value <= setting.most:
        raise Mistake(f"must be from {setting.least} to {setting.most}.")
    elif setting.pattern:
        if not re.fullmatch(setting.pattern, value := value.strip(), re.ASCII):
            raise Mistake(f"must be {setting.form}.")
    elif one.kind is str and not setting.check:
        return words(value, setting.most)
    return named_check(setting, value, at)


def named_check(setting: Setting, value: Any, at: Place) -> Any:
    """A check takes the value, and its place if it needs that. It gives what to store."""
    if not setting.check:
        return value
    check = pkgutil.resolve_name(f"{__package__}.checks.{setting.check}")
    return check(value, at) if "at" in inspect.signature(check).parameters else check(value)


def words(text: str, longest: int, *, one_line: bool = True) -> str:
    """Text for people, which goes into pages and mail headers."""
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


def typed(value: Any, kind: type) -> Any:
    if type(value) is kind:
        return value
    if kind is dict and isinstance(value, list):
        raise Mistake("must be a table. Write its heading in [single brackets].")
    raise Mistake(
        f"must be {TYPE_WORDS[kind]}, not {TYPE_WORDS.get(type(value), 'a date or time')}."
    )
