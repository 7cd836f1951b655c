"""An app's settings."""

from typing import Literal

import msgspec

SchemeName = Literal["signed-time", "hmac-time"]
SignUp = Literal["open", "verified", "invited"]
SecondFactor = Literal["optional", "required"]
AccountKind = Literal["name", "email", "phone", "contact"]


class Client(msgspec.Struct, kw_only=True, omit_defaults=True):
    """An OpenID Connect client. One with no secret is public."""

    name: str | None = None
    redirect_uris: list[str] = []
    logout_uris: list[str] = []
    # `Keys.digest("client", client_id, secret)`
    secret_digest: str | None = None


class Wording(msgspec.Struct, kw_only=True, omit_defaults=True):
    subject: str
    text: str


class CognitoPool(msgspec.Struct, kw_only=True, omit_defaults=True):
    region: str
    client_id: str
    client_secret: str | None = None


class App(msgspec.Struct, kw_only=True, omit_defaults=True):
    name: str | None = None
    scheme: SchemeName = "signed-time"
    sign_up: SignUp = "open"
    second_factor: SecondFactor = "optional"
    language: str = "en"
    jwt_seconds: int = 600
    migration: bool = False
    # What the page asks for. Left out, it follows from `sign_up` and the stack's channels.
    account_kind: AccountKind | None = None
    color: str | None = None
    # A data: URL.
    logo: str | None = None
    home_url: str | None = None
    passkey_domain: str | None = None
    passkey_origins: list[str] = []
    refuse_names_in_passwords: bool = False
    refuse_breached_passwords: bool = False
    # By language, then by the kind of message.
    messages: dict[str, dict[str, Wording]] = {}
    cognito: CognitoPool | None = None
    clients: dict[str, Client] = {}

    @property
    def requires_factor(self) -> bool:
        return self.second_factor == "required"

    @property
    def is_restricted(self) -> bool:
        """Whether code that knows no settings would let in someone whom these keep out."""
        return self.sign_up != "open" or self.requires_factor
