from typing import Annotated

from .schema import Secret, Setting, Table

# No colon, which ends the id in HTTP Basic credentials.
_ID, _FORM = r"[A-Za-z0-9][A-Za-z0-9._~-]{0,127}", "up to 128 ASCII letters, digits and . _ ~ -"
ClientId = Annotated[str, Setting("client_id", pattern=_ID, form=_FORM)]
_Uris = list[Annotated[str, Setting("URI", check="urls.redirect_uri")]]


class Client(Table, kw_only=True):
    """An OpenID Connect client. One with no secret is public, as a browser or mobile app is."""

    name: Annotated[str | None, Setting("What users see among their sessions.", most=64)] = None
    redirect_uris: Annotated[_Uris, Setting("Where a login may redirect to.", most=100)] = []
    logout_uris: Annotated[_Uris, Setting("Where a logout may redirect to.", most=100)] = []
    secret_digest: Annotated[str | None, Secret("The client's secret.", 32, digest="client")] = None
