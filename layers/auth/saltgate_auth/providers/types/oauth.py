"""What all types share: the authorization code flow of OAuth 2."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Annotated, Any, ClassVar

import msgspec

from ...crypto.encoding import digest
from ...errors import BadRequest
from ...services import Services
from ...settings.providers import Provider
from ...store.links import Identity
from ..asking import Form, ask, with_query
from ..failures import Nonsense
from ..offer import Offer
from ..records import Trip, Use

# Fit for a header.
Token = Annotated[str, msgspec.Meta(pattern=r"\A[!-~]{1,16384}\Z")]

_ADDRESS = re.compile(r"[^@\s]{1,64}@[^@\s]{1,189}")
_LONGEST_ID, _LONGEST_VALUE = 255, 1024


class Tokens(msgspec.Struct):
    access_token: Token
    id_token: str = ""
    refresh_token: Token | None = None


class Answer(msgspec.Struct, frozen=True):
    """What the browser brought to the callback."""

    code: str
    iss: str | None = None
    user: str | None = None


class Person(msgspec.Struct, kw_only=True):
    """As the provider describes them."""

    ids: list[str]
    email: object = None
    verified: bool = False
    # Whether the provider answers for the address, whatever `trust_email` says.
    vouched: bool = False
    profile: dict[str, Any] = {}
    revocation_token: str | None = None
    # A further call for what is missing here. Only a first login needs it.
    in_full: Callable[[], "Person"] | None = None


class OAuth(ABC):
    scope: ClassVar[str]
    authorize_url: ClassVar[str]
    token_url: ClassVar[str]
    takes_pkce: ClassVar[bool] = True
    # Further parameters for `authorize_url`.
    options: ClassVar[Mapping[str, str]] = {}
    # The field of a phone's offer that proves who it is.
    native_field: ClassVar[str | None] = None

    def __init__(self, settings: Provider, services: Services) -> None:
        self.settings, self.services = settings, services

    def url(self, usual: str) -> str:
        base = self.settings.base_url
        return re.sub(r"\A\w+://[^/]+", lambda _: base, usual) if base else usual

    def discovery_url(self) -> str | None:
        return None

    def endpoints(self) -> tuple[str, str]:
        """For authorization, and for tokens."""
        return self.url(self.authorize_url), self.url(self.token_url)

    def browser_client(self, *, in_wechat: bool) -> str:
        return self.settings.client_id

    def authorization_url(self, trip: Trip, state: str, **more: str) -> str:
        query = {
            "response_type": "code",
            "client_id": trip.client_id,
            "redirect_uri": trip.redirect_uri,
            "scope": self.scope,
            "state": state,
            **self.options,
            **more,
        }
        if self.takes_pkce:
            query |= {"code_challenge": digest(trip.verifier), "code_challenge_method": "S256"}
        return with_query(self.endpoints()[0], query)

    def credentials(self, client_id: str) -> tuple[Form, str | None]:
        """The client's part of a form, and its Authorization header."""
        return {"client_id": client_id, "client_secret": self.settings.secret}, None

    def trade(self, code: str, client_id: str, trip: Trip | None) -> Tokens:
        client, authorization = self.credentials(client_id)
        form = {
            "grant_type": "authorization_code",
            "code": code,
            "redirect_uri": trip.redirect_uri if trip else None,
            "code_verifier": trip.verifier if trip and self.takes_pkce else None,
            **client,
        }
        return ask(self.endpoints()[1], Tokens, form, authorization)

    @abstractmethod
    def from_browser(self, trip: Trip, answer: Answer) -> Person: ...

    def from_phone(self, offer: Offer) -> Person:
        raise self.has_no_native_login()

    def has_no_native_login(self) -> BadRequest:
        return BadRequest("This provider has no native login. Use a browser.", reason="native")

    def revoke(self, token: str) -> None:  # noqa: B027 (most types keep none)
        """`token` is a `revocation_token`."""

    def identity(self, use: Use, person: Person) -> Identity:
        if not all(0 < len(one) <= _LONGEST_ID for one in person.ids):
            raise Nonsense("BadSubject")
        email = person.email if isinstance(person.email, str) else ""
        is_address = email.isprintable() and bool(_ADDRESS.fullmatch(email))
        trusted = person.vouched or (person.verified and self.settings.trust_email)
        return Identity(
            bundle_id=use.bundle_id,
            provider=use.provider,
            subjects=[self.settings.subject(one) for one in person.ids],
            email=email if is_address else None,
            # Folding could turn an address in other letters into somebody else's.
            trusted=trusted and is_address and email.isascii(),
            profile={
                field: value
                for field, value in person.profile.items()
                if isinstance(value, str) and 0 < len(value) <= _LONGEST_VALUE
            },
            revocation_token=person.revocation_token,
        )
