from collections.abc import Collection
from contextlib import suppress
from typing import Any

import msgspec
from joserfc import jws
from joserfc.jwk import ECKey

from ...constants import MINUTE
from ..asking import Form, send
from ..documents import Discovery
from ..failures import Rejected
from ..id_tokens import IdToken
from ..offer import Offer
from . import oidc
from .oauth import Answer, Person, Tokens

_APPLE = "https://appleid.apple.com"


class _Name(msgspec.Struct, rename="camel"):
    first_name: str = ""
    last_name: str = ""


class _User(msgspec.Struct):
    """It comes once, and unsigned, so only the name is read."""

    name: _Name


class Type(oidc.Type):
    scope = "name email"
    takes_pkce = False
    options = {"response_mode": "form_post"}  # noqa: RUF012

    def discovery_url(self) -> None:
        """Its URLs are fixed, which saves a call."""

    def discovery(self) -> Discovery:
        urls = (self.url(f"{_APPLE}/auth/{path}") for path in ("authorize", "token", "keys"))
        return Discovery(self.issuer(), next(urls), next(urls), next(urls))

    def is_own(self, discovered_issuer: str) -> bool:
        return discovered_issuer in (self.issuer(), self.url("https://account.apple.com"))

    def issuers(self, token: IdToken, key: dict[str, Any]) -> Collection[str]:
        return [token.issuer] if self.is_own(token.issuer) else []

    def credentials(self, client_id: str) -> tuple[Form, str | None]:
        now, settings = int(self.services.clock.now()), self.settings
        claims = {"iss": settings.team_id, "sub": client_id, "aud": _APPLE}
        secret = jws.serialize_compact(
            {"alg": "ES256", "kid": settings.key_id},
            msgspec.json.encode(claims | {"iat": now, "exp": now + 5 * MINUTE}),
            ECKey.import_key(settings.secret or ""),
        )
        return {"client_id": client_id, "client_secret": secret}, None

    def person(self, claims: dict[str, Any]) -> Person:
        person = super().person(claims)
        person.vouched = person.verified
        return person

    def after_trade(self, token: IdToken, tokens: Tokens, answer: Answer) -> Person:
        person = self.person(token.claims)
        if tokens.refresh_token:  # Only the client that it was given to can revoke it.
            person.revocation_token = f"{token.client_id} {tokens.refresh_token}"
        with suppress(msgspec.DecodeError, ValueError, RecursionError):
            name = msgspec.json.decode(answer.user or "", type=_User).name
            whole = f"{name.first_name} {name.last_name}".strip()
            person.profile = {
                "name": whole,
                "givenName": name.first_name,
                "familyName": name.last_name,
            }
        return person

    def from_phone(self, offer: Offer) -> Person:
        token = self.verified_native(offer)
        if not offer.code:
            return self.person(token.claims)
        tokens = self.trade(offer.code, token.client_id, None)
        if self.verified(tokens.id_token, [token.client_id]).claims["sub"] != token.claims["sub"]:
            raise Rejected("AnothersCode")
        return self.after_trade(token, tokens, Answer(offer.code))

    def revoke(self, token: str) -> None:
        client_id, _, refresh_token = token.partition(" ")
        form = {"token": refresh_token, "token_type_hint": "refresh_token"}
        send(self.url(f"{_APPLE}/auth/revoke"), {**form, **self.credentials(client_id)[0]})
