"""What a user shows in place of a password."""

from dataclasses import KW_ONLY, dataclass, field


@dataclass(frozen=True)
class ProviderAnswer:
    """What a provider's own SDK gave. `id` is the provider's in the app's settings.

    Give `id_token`, with Apple's authorization `code` too. For WeChat give only `code`, and
    `app_id` if the settings have both a mobile app and a mini program.
    """

    id: str
    _: KW_ONLY
    id_token: str | None = field(default=None, repr=False)
    code: str | None = field(default=None, repr=False)
    app_id: str | None = None


@dataclass(frozen=True, repr=False)
class Confirmation:
    """From `Client.confirm`. An account with no password passes it wherever one is asked for."""

    _text: str | None


def provider_field(answer: ProviderAnswer | None) -> dict[str, str] | None:
    if answer is None:
        return None
    sent = {"id": answer.id, "idToken": answer.id_token, "code": answer.code}
    return {name: value for name, value in (sent | {"appId": answer.app_id}).items() if value}


def confirmation_field(confirmation: Confirmation) -> dict[str, str | None]:
    return {"confirmation": confirmation._text}
