from collections.abc import Collection
from typing import Any

from ..asking import Form
from ..id_tokens import IdToken
from . import oidc
from .oauth import OAuth, Person


class Type(oidc.Type):
    asks_userinfo = False
    # Or someone with two accounts could never choose the other.
    options = {"prompt": "select_account"}  # noqa: RUF012

    def credentials(self, client_id: str) -> tuple[Form, str | None]:
        return OAuth.credentials(self, client_id)

    def issuers(self, token: IdToken, key: dict[str, Any]) -> Collection[str]:
        return self.issuer(), self.issuer().partition("://")[2]

    def person(self, claims: dict[str, Any]) -> Person:
        """Any other address was verified once, and may have changed hands since."""
        person = super().person(claims)
        is_gmail = str(person.email).lower().endswith(("@gmail.com", "@googlemail.com"))
        person.vouched = person.verified and (is_gmail or bool(claims.get("hd")))
        return person
