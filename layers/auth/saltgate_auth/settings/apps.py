"""An app's settings, and the file that holds them."""

from typing import Annotated, Literal

from .apis import Api, Resource
from .clients import Client, ClientId
from .cognito import CognitoPool
from .hooks import NO_HOOKS, Channel, Hook, Hooks, Webhook, WebhookId
from .messages import Messages
from .profiles import Claims, Field, FieldId, FieldIds
from .providers import Provider, ProviderId, ReturnUris
from .schema import Setting, Table

SchemeName = Literal["signed-time", "hmac-time"]
SignUp = Literal["open", "verified", "invited"]
Method = Literal["password", "passkey", "code"]
SecondFactor = Literal["optional", "required"]
AccountKind = Literal["name", "email", "phone", "contact"]

_ID, _FORM = r"[A-Za-z0-9][A-Za-z0-9._-]{0,254}", "up to 255 ASCII letters, digits and . _ -"
BundleId = Annotated[str, Setting("bundleId", pattern=_ID, form=_FORM)]
_Origins = list[Annotated[str, Setting("origin", check="urls.passkey_origin")]]


class App(Table, kw_only=True):
    """An app. The heading holds its `bundleId`, in quotes if it has dots."""

    name: Annotated[str | None, Setting("What users see, if not the `bundleId`.", most=64)] = None
    scheme: Annotated[SchemeName, Setting("How passwords are proved.", shown=True, stays=True)] = (
        "signed-time"
    )
    sign_up: Annotated[SignUp, Setting("Who may make an account.", shown=True)] = "open"
    login: Annotated[tuple[Method, ...], Setting("The ways to log in, beside `providers`.")] = (
        "password",
        "passkey",
    )
    second_factor: Annotated[
        SecondFactor, Setting("Whether every user must set one up.", shown=True)
    ] = "optional"
    language: Annotated[
        str, Setting("For users who have not shown one.", check="messages.language", shown=True)
    ] = "en"
    jwt_seconds: Annotated[int, Setting("How long a JWT works.", 10, 86400, shown=True)] = 600
    migration: Annotated[bool, Setting("Whether imported users may move in.", shown=True)] = False
    account_kind: Annotated[AccountKind | None, Setting("What the page asks for.")] = None
    color: Annotated[str | None, Setting("The page's accent, in hex.", check="looks.color")] = None
    # Stored as a data: URL.
    logo: Annotated[str | None, Setting("The path of an image.", check="looks.logo")] = None
    home_url: Annotated[str | None, Setting("The page's link back.", check="urls.web_url")] = None
    passkey_domain: Annotated[
        str | None, Setting("The RP ID, if not the public URL's host.", check="urls.passkey_domain")
    ] = None
    passkey_origins: Annotated[_Origins, Setting("Others that may use passkeys.", most=20)] = []
    refuse_names_in_passwords: Annotated[
        bool, Setting("The page refuses a new password with the account's or app's name in it.")
    ] = False
    refuse_breached_passwords: Annotated[
        bool, Setting("The page refuses a new password that Pwned Passwords lists.")
    ] = False
    sign_up_fields: Annotated[FieldIds, Setting("Those that a new profile needs.", most=20)] = []
    terms_url: Annotated[str | None, Setting("The terms of use.", check="urls.web_url")] = None
    privacy_url: Annotated[str | None, Setting("The privacy policy.", check="urls.web_url")] = None
    terms_version: Annotated[str | None, Setting("If set, users must accept it.", most=64)] = None
    fields: dict[FieldId, Field] = {}
    claims: Claims = {}
    hooks: Hooks = NO_HOOKS
    webhooks: dict[WebhookId, Webhook] = {}
    messages: Messages = {}
    cognito: CognitoPool | None = None
    apis: dict[Resource, Api] = {}
    clients: dict[ClientId, Client] = {}
    providers: dict[ProviderId, Provider] = {}
    return_uris: Annotated[
        ReturnUris, Setting("Where a login at a provider may come back to.", most=100)
    ] = []

    @property
    def requires_factor(self) -> bool:
        return self.second_factor == "required"

    def hook_for(self, channel: Channel) -> Hook | None:
        """The one that sends this app's messages of that kind."""
        hook = self.hooks.send_message
        return hook if hook and channel in hook.channels else None

    @property
    def is_restricted(self) -> bool:
        """Whether code that knows no settings would let in someone whom these keep out."""
        return self.sign_up != "open" or self.requires_factor


class File(Table, kw_only=True):
    apps: dict[BundleId, App] = {}
