"""What `Client.app` returns."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Provider:
    """An outside provider that the app's users can log in with."""

    id: str
    type: str
    name: str


@dataclass(frozen=True)
class ProfileField:
    """One of the app's own fields. Its `type` is "text", "boolean" or "choice"."""

    id: str
    type: str
    label: str
    labels: dict[str, str]  # By language.
    choices: list[str]


@dataclass(frozen=True)
class AppInfo:
    """An app's public settings, as GET /app gives them."""

    bundle_id: str
    name: str
    scheme: str
    sign_up: str
    second_factor: str
    language: str
    migration: bool
    account_kind: str
    channels: list[str]
    color: str | None
    logo_url: str | None
    home_url: str | None
    passkey_domain: str | None
    refuse_names: bool
    refuse_breached: bool
    login: list[str] = field(default_factory=lambda: ["password", "passkey"], compare=False)
    providers: list[Provider] = field(default_factory=list, compare=False)
    fields: list[ProfileField] = field(default_factory=list, compare=False)
    sign_up_fields: list[str] = field(default_factory=list, compare=False)
    terms_url: str | None = None
    privacy_url: str | None = None
    terms_version: str | None = None
