"""A team's own wording of the messages, by language and kind."""

from collections.abc import Collection
from functools import partial

from saltgate_auth.delivery.wording import BUILT_IN, PLACEHOLDER, Kind, placeholders
from saltgate_auth.settings.apps import Wording

from .table import Mistake, Table, matching, suggestion, words

_KINDS = [kind.value for kind in Kind]
_TAG = matching(r"[a-z]{2,3}(-[a-z0-9]{1,8}){0,3}", "a language tag like en, zh or pt-BR")
_LONGEST_SUBJECT, _LONGEST_TEXT = 200, 1500


def language_tag(text: str) -> str:
    return _TAG(text.lower().replace("_", "-"))


def default_language(text: str, added: Collection[str]) -> str:
    tag, known = language_tag(text), [*BUILT_IN, *added]
    if tag not in known and tag.partition("-")[0] not in known:
        raise Mistake(f"there are no messages in {tag}. Add them. {suggestion(tag, known)}")
    return tag


def read_all(table: Table) -> dict[str, dict[str, Wording]]:
    found: dict[str, dict[str, Wording]] = {}
    for typed, kinds in table.tables():
        try:
            language = language_tag(typed)
        except Mistake as mistake:
            example = f" The language comes first: messages.en.{typed}." * (typed in _KINDS)
            kinds.refuse(None, f"{mistake}{example}")
            continue
        if language in found:
            kinds.refuse(None, f"is the language {language} a second time.")
        kinds.allow(_KINDS, "message")
        found[language] = {
            kind: _wording(entry, Kind(kind), language)
            for kind, entry in kinds.tables()
            if kind in _KINDS
        }
    return {language: kinds for language, kinds in found.items() if kinds}


def _wording(table: Table, kind: Kind, language: str) -> Wording:
    """Where the language is built in, a part that is left out keeps its words."""
    known = table.allow(("subject", "text"), body="Did you mean text?")
    usual = BUILT_IN.get(language.partition("-")[0], {}).get(kind, Wording(subject="", text=""))
    for part in ("subject", "text"):
        if known and part not in table.values and not getattr(usual, part):
            table.refuse(part, f"is missing, and {language} has no built-in words.")
    return Wording(
        subject=table.get("subject", str, partial(_subject, kind)) or usual.subject,
        text=table.get("text", str, partial(_text, kind)) or usual.text,
    )


def _subject(kind: Kind, text: str) -> str:
    subject = words(_LONGEST_SUBJECT)(text)
    # Users chose these, and a list of names has several lines.
    _placeholders_in(subject, placeholders(kind)[1] - {"names", "account"}, "subject")
    return subject


def _text(kind: Kind, text: str) -> str:
    text = words(_LONGEST_TEXT, one_line=False)(text)
    needed, allowed = placeholders(kind)
    if missing := needed - _placeholders_in(text, allowed, "text"):
        raise Mistake(f"must have the placeholder {{{min(missing)}}}.")
    return text


def _placeholders_in(text: str, allowed: set[str], part: str) -> set[str]:
    used = PLACEHOLDER.findall(text)
    for name in used:
        if name not in allowed:
            advice = suggestion(name, [f"{{{choice}}}" for choice in sorted(allowed)])
            raise Mistake(f"{{{name[:40]}}} is not a placeholder of this {part}. {advice}")
    if set("{}｛｝") & set(PLACEHOLDER.sub("", text)) or "${" in text:
        raise Mistake("has a stray brace. Write a placeholder as {app}, with single plain braces.")
    return set(used)
