"""The outside providers that an app's users may log in with."""

from typing import Annotated, Literal, Protocol

from .schema import Secret, Setting, Table

ProviderType = Literal["google", "apple", "microsoft", "github", "facebook", "wechat", "oidc"]

# Each one's name, and the issuer in its links. Those are stored: never change one.
BUILT_IN = {
    "google": ("Google", "https://accounts.google.com"),
    "apple": ("Apple", "https://appleid.apple.com"),
    "microsoft": ("Microsoft", "https://login.microsoftonline.com"),
    "github": ("GitHub", "https://github.com"),
    "facebook": ("Facebook", "https://www.facebook.com"),
    "wechat": ("WeChat", "https://open.weixin.qq.com"),
}
_PERSONAL_ACCOUNTS = "9188040d-6c67-4c5b-b112-36a304b66dad"

_ID, _ID_FORM = r"[a-z0-9][a-z0-9_-]{0,31}", "up to 32 small ASCII letters, digits and _ -"
ProviderId = Annotated[str, Setting("provider", pattern=_ID, form=_ID_FORM)]
ReturnUris = list[Annotated[str, Setting("URI", check="urls.redirect_uri")]]

_CLIENT = {"pattern": r"[!-~]{1,255}", "form": "up to 255 ASCII characters, with no spaces"}
_APPLE = {"pattern": r"[A-Z0-9]{10}", "form": "10 capital letters and digits"}


def _text(about: str, shape: dict[str, str]) -> Setting:
    return Setting(about, pattern=shape["pattern"], form=shape["form"])


_SECRET = Secret(
    "The client's secret. For Apple, the text of the `.p8` key.",
    most=2048,
    pattern=r"[ -~\r\n]+",
    check="providers.secret",
)


class Linked(Protocol):
    subjects: list[tuple[str, str]]


class WeChatApp(Table, kw_only=True):
    """A further `appid` of the same WeChat Open Platform account."""

    client_id: Annotated[str, _text("Its `appid`.", _CLIENT)]
    secret: Annotated[str, Secret("Its `AppSecret`.")]


class Provider(Table, kw_only=True):
    """A provider that users may log in with. The heading holds its id."""

    type: Annotated[ProviderType, Setting("If left out, the id.", shown=True)] = "oidc"
    client_id: Annotated[str, _text("What the provider calls your app.", _CLIENT)]
    secret: Annotated[str | None, _SECRET] = None
    name: Annotated[str | None, Setting("What its button says.", most=64)] = None
    issuer: Annotated[
        str | None, Setting("For `oidc`: the provider's issuer.", check="providers.issuer")
    ] = None
    trust_email: Annotated[
        bool, Setting("An address that it calls verified opens the account with that contact.")
    ] = False
    contact: Annotated[
        Literal["required", "optional"], Setting("Whether a new user must have a contact.")
    ] = "required"
    native_client_ids: Annotated[
        list[Annotated[str, _text("client id", _CLIENT)]],
        Setting("Further audiences of ID tokens, for phones.", most=20),
    ] = []
    team_id: Annotated[str | None, _text("For Apple: your team.", _APPLE)] = None
    key_id: Annotated[str | None, _text("For Apple: the key's id.", _APPLE)] = None
    tenant: Annotated[
        str,
        Setting(
            "For Microsoft: a tenant's id, `organizations` or `consumers`.",
            check="providers.tenant",
        ),
    ] = "common"
    official_account: WeChatApp | None = None
    mobile_app: WeChatApp | None = None
    mini_program: WeChatApp | None = None
    base_url: Annotated[
        str | None,
        Setting("For tests: replaces the host in the provider's URLs.", check="providers.base_url"),
    ] = None

    def title(self, provider_id: str) -> str:
        return self.name or BUILT_IN.get(self.type, (provider_id,))[0]

    def subject(self, user: str) -> tuple[str, str]:
        """What a link holds for the provider's id of a user.

        That id is `sub`, GitHub's or Facebook's `id`, Microsoft's `tid:oid`, or WeChat's
        `unionid` or `appid:openid`.
        """
        issuer = BUILT_IN[self.type][1] if self.type in BUILT_IN else str(self.issuer)
        return issuer.rstrip("/"), user

    def speaks_for(self, subject: tuple[str, str]) -> bool:
        tenant = subject[1].partition(":")[0]
        kind = "consumers" if tenant == _PERSONAL_ACCOUNTS else "organizations"
        return subject == self.subject(subject[1]) and self.tenant in ("common", kind, tenant)

    def still_opens(self, link: Linked) -> bool:
        """False once the settings name another issuer or tenant."""
        return any(map(self.speaks_for, link.subjects))
