"""A team's own wording of the messages."""

import re

from saltgate_auth.delivery.wording import PLACEHOLDER, placeholders
from saltgate_auth.settings.messages import Kind

from ..place import Mistake, Place, suggestion
from ..values import words


def language(typed: str) -> str:
    tag = typed.lower().replace("_", "-").strip()
    if not re.fullmatch(r"[a-z]{2,3}(-[a-z0-9]{1,8}){0,3}", tag):
        example = f" The language comes first: messages.en.{typed}." * (typed in list(Kind))
        raise Mistake(f"must be a language tag like en, zh or pt-BR.{example}")
    return tag


def subject(typed: str, at: Place) -> str:
    # Users chose these, and a list of names has several lines.
    allowed = placeholders(Kind(at.path[-2]))[1] - {"names", "account"}
    return _with_placeholders(words(typed, 200), set(), allowed, "subject")


def text(typed: str, at: Place) -> str:
    needed, allowed = placeholders(Kind(at.path[-2]))
    return _with_placeholders(words(typed, 1500, one_line=False), needed, allowed, "text")


def _with_placeholders(text: str, needed: set[str], allowed: set[str], part: str) -> str:
    used = PLACEHOLDER.findall(text)
    for name in used:
        if name not in allowed:
            advice = suggestion(name, [f"{{{choice}}}" for choice in sorted(allowed)])
            raise Mistake(f"{{{name[:40]}}} is not a placeholder of this {part}. {advice}")
    if set("{}｛｝") & set(PLACEHOLDER.sub("", text)) or "${" in text:
        raise Mistake("has a stray brace. Write a placeholder as {app}, with single plain braces.")
    if missing := needed - set(used):
        raise Mistake(f"must have the placeholder {{{min(missing)}}}.")
    return text
