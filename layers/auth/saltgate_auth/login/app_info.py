"""What a login page may know about an app. GET /app gives it, and the hosted page embeds it."""

from typing import Annotated
from urllib.parse import urlencode

from msgspec import field

from ..crypto.encoding import digest
from ..fields import Reply, about
from ..parameters import StackParameters
from ..settings.apps import AccountKind, App, Method, SchemeName, SecondFactor, SignUp
from ..settings.hooks import Channel
from ..settings.profiles import FieldType
from ..settings.providers import ProviderType
from ..settings.staff import STAFF
from . import passkeys


class PasswordPolicy(Reply):
    refuse_names: bool
    refuse_breached: bool


class OwnField(Reply):
    id: str
    type: FieldType
    label: str
    labels: Annotated[dict[str, str], about("By language.")] = field(default_factory=dict)
    choices: list[str] = field(default_factory=list)


class KnownProvider(Reply):
    id: str
    type: ProviderType
    name: str


class AppInfo(Reply):
    bundle_id: str
    name: str
    scheme: SchemeName
    sign_up: SignUp
    second_factor: SecondFactor
    language: str
    migration: bool
    account_kind: Annotated[AccountKind, about("What to ask for. A contact is either kind.")]
    channels: list[Channel]
    color: str | None
    logo_url: str | None
    home_url: str | None
    passkey_domain: str
    password_policy: PasswordPolicy
    login: list[Method]
    providers: list[KnownProvider]
    fields: Annotated[list[OwnField], about("The profile's, beside the standard ones.")] = field(
        default_factory=list
    )
    sign_up_fields: Annotated[list[str], about("Those that /register needs.")] = field(
        default_factory=list
    )
    terms_url: str | None = None
    privacy_url: str | None = None
    terms_version: Annotated[str | None, about("/register needs it as acceptTerms.")] = None


def describe(bundle_id: str, app: App, parameters: StackParameters, public_url: str) -> AppInfo:
    set_up: dict[Channel, object] = {
        "email": parameters.email_sender,
        "sms": parameters.sms_countries,
    }
    channels = [channel for channel, there in set_up.items() if there or app.hook_for(channel)]
    logo = app.logo and urlencode({"bundleId": bundle_id, "v": digest(app.logo)[:12]})
    return AppInfo(
        bundle_id=bundle_id,
        name=app.name or bundle_id,
        scheme=app.scheme,
        sign_up=app.sign_up,
        second_factor=app.second_factor,
        language=app.language,
        migration=app.migration,
        login=list(app.login),
        providers=[
            KnownProvider(name, one.type, one.title(name)) for name, one in app.providers.items()
        ],
        account_kind=app.account_kind or _usual_kind(app, channels),
        channels=channels,
        color=app.color,
        logo_url=logo and f"{public_url}/page/logo?{logo}",
        home_url=f"{public_url}/console" if bundle_id == STAFF else app.home_url,
        passkey_domain=passkeys.rp_id(app, public_url),
        password_policy=PasswordPolicy(
            app.refuse_names_in_passwords, app.refuse_breached_passwords
        ),
        fields=[
            OwnField(name, one.type, one.label or name, one.labels, one.choices)
            for name, one in app.fields.items()
        ],
        sign_up_fields=app.sign_up_fields,
        terms_url=app.terms_url,
        privacy_url=app.privacy_url,
        terms_version=app.terms_version,
    )


def _usual_kind(app: App, channels: list[Channel]) -> AccountKind:
    if app.sign_up != "verified":
        return "name"
    return "contact" if len(channels) == 2 else "phone" if channels == ["sms"] else "email"
