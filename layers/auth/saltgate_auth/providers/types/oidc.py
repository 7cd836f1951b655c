"""Any OpenID Connect provider, found by its discovery document."""

import base64
import hmac
import re
from collections.abc import Collection
from typing import Any, ClassVar
from urllib.parse import quote

from .. import documents
from ..asking import Form, ask
from ..documents import Discovery
from ..failures import Nonsense, Rejected
from ..id_tokens import IdToken
from ..offer import Offer
from ..records import Trip
from .oauth import Answer, OAuth, Person, Tokens

_DISCOVERY = "/.well-known/openid-configuration"
_HTTPS = re.compile(r"https://[!-~]+")
_LOOPBACK = re.compile(r"http://(127\.0\.0\.1|localhost|\[::1\])(:\d+)?(/[!-~]*)?")
_PROFILE = {
    "name": "name",
    "givenName": "given_name",
    "familyName": "family_name",
    "picture": "picture",
    "locale": "locale",
}


def is_true(claim: object) -> bool:
    return claim is True or claim in ("true", "True", "1")


class Type(OAuth):
    scope = "openid email profile"
    native_field = "idToken"
    # Whether a first login asks `userinfo_endpoint` for an address that the ID token lacks.
    asks_userinfo: ClassVar[bool] = True

    def issuer(self) -> str:
        return self.url(self.settings.issuer or self.settings.subject("")[0]).rstrip("/")

    def discovery_url(self) -> str | None:
        return self.issuer() + _DISCOVERY

    def discovery(self) -> Discovery:
        found = documents.get(self.services, self.issuer() + _DISCOVERY, Discovery)
        urls = [found.authorization_endpoint, found.token_endpoint, found.jwks_uri]
        urls += filter(None, [found.userinfo_endpoint])
        # A provider elsewhere may not point at this machine, nor the browser at a script.
        is_local = bool(_LOOPBACK.fullmatch(self.issuer()))
        is_safe = all(_HTTPS.fullmatch(u) or (is_local and _LOOPBACK.fullmatch(u)) for u in urls)
        if not (is_safe and self.is_own(found.issuer)):
            documents.forget(self.services, self.issuer() + _DISCOVERY, Discovery)
            raise Nonsense("AnotherIssuer" if is_safe else "NotHttps")
        return found

    def is_own(self, discovered_issuer: str) -> bool:
        return discovered_issuer.rstrip("/") == self.issuer()

    def endpoints(self) -> tuple[str, str]:
        found = self.discovery()
        return found.authorization_endpoint, found.token_endpoint

    def authorization_url(self, trip: Trip, state: str, **more: str) -> str:
        return super().authorization_url(trip, state, nonce=trip.nonce, **more)

    def credentials(self, client_id: str) -> tuple[Form, str | None]:
        """HTTP Basic is what a client is registered for, unless it says otherwise."""
        methods = self.discovery().token_endpoint_auth_methods_supported
        if not self.settings.secret or (methods and "client_secret_basic" not in methods):
            return super().credentials(client_id)
        pair = ":".join(quote(part, safe="") for part in (client_id, self.settings.secret))
        return {}, f"Basic {base64.b64encode(pair.encode()).decode()}"

    def from_browser(self, trip: Trip, answer: Answer) -> Person:
        found = self.discovery()
        # RFC 9207: another provider's code must not be handed to this one.
        if answer.iss is None and found.authorization_response_iss_parameter_supported:
            raise Rejected("NoIss")
        if answer.iss is not None and not self.is_own(answer.iss):
            raise Rejected("AnotherIss")
        tokens = self.trade(answer.code, trip.client_id, trip)
        token = self.verified(tokens.id_token, [trip.client_id])
        if not hmac.compare_digest(token.nonce.encode(), trip.nonce.encode()):
            raise Rejected("IdTokenNonce")
        return self.after_trade(token, tokens, answer)

    def after_trade(self, token: IdToken, tokens: Tokens, answer: Answer) -> Person:
        person, url = self.person(token.claims), self.discovery().userinfo_endpoint
        if url and self.asks_userinfo and not person.email:
            person.in_full = lambda: self._with_userinfo(url, token, tokens)
        return person

    def from_phone(self, offer: Offer) -> Person:
        return self.person(self.verified_native(offer).claims)

    def verified_native(self, offer: Offer) -> IdToken:
        client_ids = [self.settings.client_id, *self.settings.native_client_ids]
        return self.verified(offer.id_token or "", client_ids)

    def verified(self, text: str, client_ids: Collection[str]) -> IdToken:
        token = IdToken(text)
        key = token.verify(self.services, self.discovery().jwks_uri, client_ids)
        if token.issuer not in self.issuers(token, key):
            raise Rejected("IdTokenIssuer")
        return token

    def issuers(self, token: IdToken, key: dict[str, Any]) -> Collection[str]:
        return [self.discovery().issuer]

    def person(self, claims: dict[str, Any]) -> Person:
        return Person(
            ids=[claims["sub"]],
            email=claims.get("email"),
            verified=is_true(claims.get("email_verified")),
            profile={field: claims.get(claim) for field, claim in _PROFILE.items()},
        )

    def _with_userinfo(self, url: str, token: IdToken, tokens: Tokens) -> Person:
        more = ask(url, dict[str, Any], authorization=f"Bearer {tokens.access_token}")
        if more.get("sub") != token.claims["sub"]:
            raise Rejected("UserinfoSubject")
        return self.person(token.claims | {"email_verified": False} | more)
