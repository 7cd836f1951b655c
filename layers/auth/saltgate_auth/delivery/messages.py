"""A message in the app's name and the user's language, as plain text and as HTML."""

import html
import re

import msgspec

from ..constants import MINUTE
from ..settings.apps import App
from ..settings.messages import Wording
from .languages import widening
from .wording import BUILT_IN, PLACEHOLDER, Kind

# An app's own words for the second are also true of the first, and win over the built-in ones.
_STANDS_IN = {Kind.FIRST_PASSWORD_CODE: Kind.RESET_CODE, Kind.LOGIN_LINK_CODE: Kind.LOGIN_CODE}
_INK = "#1f2933"
# Mail programs drop style sheets, so each element carries its own style.
_PAGE = """<!doctype html>
<html lang="{language}"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width"><title>{subject}</title></head>
<body style="margin:0;padding:24px;background:#f4f5f7;color:{ink};font:16px/1.6 sans-serif">
<div dir="auto" style="max-width:480px;margin:auto;padding:8px 24px;background:#fff;
border-top:4px solid {color};overflow-wrap:anywhere">
<h1 style="font-size:20px">{app}</h1>
<p>{body}</p>
</div></body></html>
"""


class Message(msgspec.Struct, frozen=True):
    subject: str
    text: str
    html: str
    # The rest is for the hook send_message, whose service may have words of its own.
    bundle_id: str
    kind: Kind
    language: str
    code: str | None


def compose(bundle_id: str, app: App, language: str | None, kind: Kind, **values: str) -> Message:
    return _fill(bundle_id, app, kind, *_wording(app, language, kind), values)


def code_message(
    bundle_id: str,
    app: App,
    language: str | None,
    purpose: str,
    code: str,
    seconds: int,
    **more: str,
) -> Message:
    kind = Kind(f"{purpose}_code")
    language, wording = _wording(app, language, kind)
    minutes = str(max(1, seconds // MINUTE))
    values = {"code": code, "lifetime": _lifetime(language, seconds), "minutes": minutes, **more}
    return _fill(bundle_id, app, kind, language, wording, values)


def _wording(app: App, language: str | None, kind: Kind) -> tuple[str, Wording]:
    tags = [tag for wanted in (language, app.language, "en") if wanted for tag in widening(wanted)]
    return next(
        (tag, words[tag][one])
        for tag in tags
        for words in (app.messages, BUILT_IN)
        for one in (kind, _STANDS_IN.get(kind, kind))
        if one in words.get(tag, {})
    )


def _fill(
    bundle_id: str, app: App, kind: Kind, language: str, wording: Wording, values: dict[str, str]
) -> Message:
    # Phones offer any run of six digits as the code, so the code must be the only one.
    name = re.sub(r"(\d{5})(?=\d)", r"\1 ", app.name or bundle_id)
    values = values | {"app": name}

    def plain(template: str) -> str:
        return PLACEHOLDER.sub(lambda found: values.get(found[1], found[0]), template)

    def marked_up(found: re.Match[str]) -> str:
        text = html.escape(values[found[1]]) if found[1] in values else found[0]
        if found[1] == "code":
            return f'<strong style="font-size:24px;letter-spacing:2px">{text}</strong>'
        return f'<a href="{text}">{text}</a>' if found[1] == "link" else text

    subject = " ".join(plain(wording.subject).split())
    body = PLACEHOLDER.sub(marked_up, html.escape(wording.text))
    page = _PAGE.format(
        language=html.escape(language),
        subject=html.escape(subject),
        ink=_INK,
        color=html.escape(app.color or _INK),
        app=html.escape(name),
        body=body.replace("\n\n", "</p><p>").replace("\n", "<br>"),
    )
    return Message(
        subject, plain(wording.text), page, bundle_id, kind, language, values.get("code")
    )


def _lifetime(language: str, seconds: int) -> str:
    in_minutes = seconds >= MINUTE
    count = seconds // MINUTE if in_minutes else seconds
    match widening(language)[-1]:
        case "zh":
            return f"{count} {'分钟' if in_minutes else '秒'}"
        case "en":
            return f"{count} {'minute' if in_minutes else 'second'}{'' if count == 1 else 's'}"
    return f"{count} {'min' if in_minutes else 's'}"
