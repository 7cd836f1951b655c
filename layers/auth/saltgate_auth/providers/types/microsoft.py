import re
from collections.abc import Collection
from typing import Any

from ..asking import Form
from ..failures import Rejected
from ..id_tokens import IdToken
from . import oidc
from .oauth import OAuth, Person

_HOST = "https://login.microsoftonline.com"
_ID = r"[\w-]{1,64}"


class Type(oidc.Type):
    asks_userinfo = False
    options = {"prompt": "select_account"}  # noqa: RUF012

    def issuer(self) -> str:
        return self._issuer_of(self.settings.tenant)

    def is_own(self, discovered_issuer: str) -> bool:
        """For several tenants it holds a literal {tenantid}, or the id of personal accounts."""
        tenant = discovered_issuer.removesuffix("/v2.0").rpartition("/")[2]
        return discovered_issuer == self._issuer_of(tenant)

    def credentials(self, client_id: str) -> tuple[Form, str | None]:
        return OAuth.credentials(self, client_id)

    def issuers(self, token: IdToken, key: dict[str, Any]) -> Collection[str]:
        """A key may be for one tenant alone, and then names its issuer."""
        tenant = str(token.claims.get("tid"))
        templates = self.discovery().issuer, key.get("issuer") or self._issuer_of(tenant)
        if all(str(one).replace("{tenantid}", tenant) == token.issuer for one in templates):
            return [self._issuer_of(tenant)]
        return []

    def person(self, claims: dict[str, Any]) -> Person:
        person = super().person(claims)
        # `sub` differs from one client to the next.
        person.ids = [f"{claims.get('tid') or ''}:{claims.get('oid') or ''}"]
        subject = self.settings.subject(person.ids[0])
        if not (re.fullmatch(f"{_ID}:{_ID}", subject[1]) and self.settings.speaks_for(subject)):
            raise Rejected("IdTokenTenant")
        # Without this claim, the address is whatever a tenant's administrator typed.
        person.vouched = oidc.is_true(claims.get("xms_edov"))
        return person

    def _issuer_of(self, tenant: str) -> str:
        return self.url(f"{_HOST}/{tenant}/v2.0")
