"""Profile values and terms, from options or from a person."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from typing import Any, TypeVar

from ...app_info import AppInfo, ProfileField
from ...errors import BadRequest, NotAllowed
from ..output import note
from ..prompts import Prompts

T = TypeVar("T")

_STANDARD = {
    "name": "Your name",
    "givenName": "Given name",
    "familyName": "Family name",
    "picture": "The https URL of your picture",
    "locale": "Your language, as in en or pt-BR",
}
_YES, _NO = ("y", "yes", "true"), ("n", "no", "false")


def values_of(app: AppInfo, pairs: list[str]) -> dict[str, Any]:
    """FIELD=VALUE pairs as the wire has them. An empty value removes the field."""
    values = {}
    for pair in pairs:
        name, equals, text = pair.partition("=")
        if not equals:
            raise BadRequest("Write each value as FIELD=VALUE, as in name=Joy.")
        values[name.strip()] = _value(_field(app, name.strip()), text.strip())
    return values


def ask_about_terms(app: AppInfo, prompts: Prompts) -> str:
    """The version that the user has accepted."""
    for title, url in [("Terms", app.terms_url), ("Privacy policy", app.privacy_url)]:
        if url:
            note(f"{title}: {url}")
    if app.terms_version and prompts.agrees(f"Do you accept the terms of {app.name}?"):
        return app.terms_version
    raise NotAllowed("The terms were not accepted, so nothing has changed.")


class SignUpAnswers:
    """All that a new account needs. A script gives it as options, and is told what is missing."""

    def __init__(self, app: AppInfo, options: Namespace, prompts: Prompts) -> None:
        self._app, self._prompts = app, prompts
        self._profile = values_of(app, options.profile)
        self._terms = options.accept_terms
        missing = [name for name in app.sign_up_fields if self._profile.get(name) is None]
        needs_terms = app.terms_version not in (None, self._terms)
        if prompts.interactive:
            self._profile |= {name: self._ask(name) for name in missing}
            self._terms = ask_about_terms(app, prompts) if needs_terms else self._terms
        elif missing or needs_terms:
            flags = [f"--profile {name}=VALUE" for name in missing]
            flags += [f"--accept-terms {app.terms_version}"] if needs_terms else []
            terms = f" The terms are at {app.terms_url}." if needs_terms and app.terms_url else ""
            raise BadRequest(f"A new account of this app needs {' '.join(flags)}.{terms}")

    def send(self, sign_up: Callable[..., T]) -> T:
        """A value that the service refuses spends nothing, so a person can correct it."""
        while True:
            try:
                return sign_up(profile=self._profile or None, accept_terms=self._terms)
            except BadRequest as error:
                name = error.data.get("field")
                if not (self._prompts.interactive and isinstance(name, str)):
                    raise
                note(str(error))
                self._profile[name] = self._ask(name)

    def _ask(self, name: str) -> Any:
        field = _field(self._app, name)
        choices = ["y", "n"] if field.type == "boolean" else field.choices
        label = f"{field.label} ({', '.join(choices)})" if choices else field.label
        while text := self._prompts.text(label):
            try:
                return _value(field, text)
            except BadRequest as error:
                note(str(error))
        raise BadRequest(f"This app needs an answer for: {field.label}. No account was made.")


def _field(app: AppInfo, name: str) -> ProfileField:
    usual = ProfileField(name, "text", _STANDARD.get(name, name), {}, [])
    return next((field for field in app.fields if field.id == name), usual)


def _value(field: ProfileField, text: str) -> str | bool | None:
    if not text or field.type not in ("boolean", "choice"):
        return text or None
    if field.type == "boolean":
        if text.lower() not in _YES + _NO:
            raise BadRequest(f"For {field.id}, answer yes or no.")
        return text.lower() in _YES
    alike = [one for one in field.choices if one.casefold() == text.casefold()]
    if not alike:
        raise BadRequest(f"For {field.id}, choose one of: {', '.join(field.choices)}.")
    return text if text in alike else alike[0]
