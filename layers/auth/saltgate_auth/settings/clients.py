import re
from typing import Annotated, Literal

from .apis import SCOPE, SCOPE_FORM
from .schema import Secret, Setting, Table

# No colon, which ends the id in HTTP Basic credentials.
_ID, _FORM = r"[A-Za-z0-9][A-Za-z0-9._~-]{0,127}", "up to 128 ASCII letters, digits and . _ ~ -"
ClientId = Annotated[str, Setting("client_id", pattern=_ID, form=_FORM)]
_Uris = list[Annotated[str, Setting("URI", check="urls.redirect_uri")]]
_Scopes = list[Annotated[str, Setting("scope", pattern=SCOPE, form=SCOPE_FORM)]]

Grant = Literal["authorization_code", "refresh_token", "client_credentials", "device_code"]
# By their names at /token.
GRANT_TYPES: dict[str, Grant] = {
    "authorization_code": "authorization_code",
    "refresh_token": "refresh_token",
    "client_credentials": "client_credentials",
    "urn:ietf:params:oauth:grant-type:device_code": "device_code",
}
# A browser runs or handles these itself, so none can be an app's own.
NOT_AN_APPS_SCHEME = re.compile(
    r"about|blob|chrome.*|content|data|file(system)?|ftps?|intent|jar|(java|vb|live)script|mailto"
    r"|sms|tel|urn|view-source|wss?"
)


class Client(Table, kw_only=True):
    """An OpenID Connect client. One with no secret is public, as a browser or mobile app is."""

    name: Annotated[str | None, Setting("What users see among their sessions.", most=64)] = None
    redirect_uris: Annotated[_Uris, Setting("Where a login may redirect to.", most=100)] = []
    logout_uris: Annotated[_Uris, Setting("Where a logout may redirect to.", most=100)] = []
    secret_digest: Annotated[str | None, Secret("The client's secret.", 32, digest="client")] = None
    old_secret_digest: Annotated[
        str | None,
        Secret("Also works, while it is replaced.", 32, key="old_secret", digest="client"),
    ] = None
    grants: Annotated[tuple[Grant, ...], Setting("How it may get tokens.")] = (
        "authorization_code",
        "refresh_token",
    )
    scopes: Annotated[_Scopes, Setting("Those of APIs, or of `/manage`, that it may have.")] = []
    third_party: Annotated[bool, Setting("Whether it needs each user's consent.")] = False
    backchannel_logout_uri: Annotated[
        str | None, Setting("Where it is told that a session has ended.", check="apis.logout_uri")
    ] = None

    @property
    def secret_digests(self) -> list[str]:
        return [one for one in (self.secret_digest, self.old_secret_digest) if one]
