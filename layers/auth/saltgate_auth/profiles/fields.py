"""What a profile may hold. The settings say so at each use, so fields need no migration."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit

import msgspec

from ..constants import MAX_FIELD_LENGTH, MAX_PICTURE_LENGTH, MAX_PROFILE_BYTES
from ..errors import BadRequest
from ..settings.apps import App
from ..settings.profiles import Field

Profile = dict[str, str | bool]

# Each with its claim in OpenID Connect.
STANDARD = {
    "name": "name",
    "givenName": "given_name",
    "familyName": "family_name",
    "picture": "picture",
    "locale": "locale",
}

_LANGUAGE_TAG = re.compile(r"[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8}){0,6}")
# Browsers and libraries disagree on what these mean in a URL.
_NOT_IN_A_URL = re.compile(r"[\s\\\"<>]")
# Overrides of direction, which would also turn around the text that follows the value.
_OVERRIDES = re.compile("[\u202d\u202e]")


def checked(app: App, typed: Mapping[str, Any]) -> Profile:
    return merged(app, {}, typed)


def merged(app: App, stored: Profile, typed: Mapping[str, Any]) -> Profile:
    """Null, or an empty text, removes. Values of fields that the app has dropped stay."""
    profile = dict(stored)
    for name, given in typed.items():
        if given is None or (value := _value(app, name, given)) == "":
            profile.pop(name, None)
        else:
            profile[name] = value
    if len(msgspec.json.encode(valid(app, profile))) > MAX_PROFILE_BYTES:
        advice = f"profile may take {MAX_PROFILE_BYTES // 1024} KiB as JSON. Shorten it."
        raise BadRequest(advice, reason="profile")
    return profile


def valid(app: App, values: Mapping[str, Any]) -> Profile:
    """Those that today's settings take."""
    profile: Profile = {}
    for name, given in values.items():
        with suppress(BadRequest):
            if (value := _value(app, name, given)) != "":
                profile[name] = value
    return profile


def lacking(names: list[str]) -> BadRequest:
    advice = f"profile needs {', '.join(names)} in this app."
    return BadRequest(advice, reason="missingFields", fields=names)


def _value(app: App, name: str, given: Any) -> str | bool:
    def wrong(rule: str) -> BadRequest:
        return BadRequest(f"profile.{name} must {rule}.", reason="profile", field=name)

    field = Field() if name in STANDARD else app.fields.get(name)
    if field is None:
        known = ", ".join([*STANDARD, *app.fields])
        raise BadRequest(f"profile may have only these fields: {known}.", reason="profile")
    if field.type == "boolean":
        if not isinstance(given, bool):
            raise wrong("be true or false")
        return given
    if not isinstance(given, str):
        raise wrong("be a string")
    text = unicodedata.normalize("NFC", given).strip()
    longest = MAX_PICTURE_LENGTH if name == "picture" else MAX_FIELD_LENGTH
    if len(text) > longest:
        raise wrong(f"be at most {longest:,} characters")
    if _OVERRIDES.search(text) or any(
        unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") for letter in text
    ):
        raise wrong("be one line, with no control characters")
    if text and field.type == "choice" and text not in field.choices:
        raise wrong("be one of the choices that /app lists")
    if text and name == "picture" and not _is_https(text):
        raise wrong("be a URL that starts with https://")
    if text and name == "locale" and not _LANGUAGE_TAG.fullmatch(text := text.replace("_", "-")):
        raise wrong("be a language tag, such as en or pt-BR")
    return text


def _is_https(text: str) -> bool:
    try:
        url = urlsplit(text)
    except ValueError:
        return False
    is_plain = not _NOT_IN_A_URL.search(text) and "@" not in url.netloc
    return url.scheme == "https" and bool(url.hostname) and is_plain
