import hmac

import msgspec

from ..asking import ask, with_query
from ..failures import Rejected
from ..id_tokens import IdToken
from ..offer import Offer
from ..records import Trip
from .oauth import Answer, OAuth, Person

# With no version in a URL, the app's own applies, and none here can be retired.
_GRAPH = "https://graph.facebook.com"
_KEYS = "https://limited.facebook.com/.well-known/oauth/openid/jwks/"
_ISSUERS = ("https://www.facebook.com", "https://facebook.com")


class _User(msgspec.Struct):
    id: str
    name: str | None = None
    email: str | None = None


class Type(OAuth):
    """It has no flag for a verified address, so `trust_email` trusts any that it gives."""

    scope = "public_profile,email"
    authorize_url = "https://www.facebook.com/dialog/oauth"
    token_url = f"{_GRAPH}/oauth/access_token"
    native_field = "idToken"

    def from_browser(self, trip: Trip, answer: Answer) -> Person:
        token = self.trade(answer.code, trip.client_id, trip).access_token
        proof = hmac.digest((self.settings.secret or "").encode(), token.encode(), "sha256")
        query = {"fields": "id,name,email", "appsecret_proof": proof.hex()}
        url = with_query(self.url(f"{_GRAPH}/me"), query)
        user = ask(url, _User, authorization=f"Bearer {token}")
        return Person(ids=[user.id], email=user.email, verified=True, profile={"name": user.name})

    def from_phone(self, offer: Offer) -> Person:
        """Limited Login."""
        token = IdToken(offer.id_token or "")
        client_ids = [self.settings.client_id, *self.settings.native_client_ids]
        token.verify(self.services, self.url(_KEYS), client_ids)
        if token.issuer not in map(self.url, _ISSUERS):
            raise Rejected("IdTokenIssuer")
        claims = token.claims
        profile = {"name": claims.get("name")}
        return Person(
            ids=[claims["sub"]], email=claims.get("email"), verified=True, profile=profile
        )
