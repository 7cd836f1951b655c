"""The settings that `saltgate serve` has with no file. They are never stored, nor deployed."""

import re

from saltgate_auth.crypto.keys import Keys
from saltgate_auth.settings.apis import Api
from saltgate_auth.settings.apps import App
from saltgate_auth.settings.clients import Client
from saltgate_local import demo_provider

WEB_SECRET = "demo-web-secret-for-local-use-only"

_CALLBACKS = (
    "/callback",
    "/auth/callback/saltgate",  # Auth.js
    "/api/auth/callback/saltgate",  # Auth.js in Next.js
    "/accounts/oidc/saltgate/login/callback/",  # django-allauth
    "/oidc/callback/",  # mozilla-django-oidc
    "/oauth2/callback",  # oauth2-proxy
    "/signin-oidc",  # ASP.NET
    "/login/oauth2/code/saltgate",  # Spring Security
)
# Any port will do for a loopback address.
_ORIGINS = ("http://127.0.0.1", "http://localhost")
_REDIRECTS = [origin + path for path in _CALLBACKS for origin in _ORIGINS]
_LOGOUTS = [origin + path for path in ("/", "", "/signout-callback-oidc") for origin in _ORIGINS]
_MOBILE = "com.example.demo:/callback"
# That of examples/mcp.
_APIS = {"http://127.0.0.1:8001/mcp": Api(scopes={"notes:read": "Read your notes"}, open=True)}


def sample_apps(keys: Keys, url: str | None = None) -> dict[str, App]:
    """`url` is where the stack is served. Behind a proxy, the demo provider is out of reach."""
    port = re.fullmatch(rf"{demo_provider.THIS_MACHINE}:(\d+)", url or "")
    public = Client(
        name="Demo app",
        redirect_uris=[*_REDIRECTS, _MOBILE],
        logout_uris=[*_LOGOUTS, _MOBILE],
        grants=("authorization_code", "refresh_token", "device_code"),
        scopes=["notes:read"],
    )
    web = Client(
        name="Demo site",
        redirect_uris=_REDIRECTS,
        logout_uris=_LOGOUTS,
        secret_digest=keys.digest("client", "demo-web", WEB_SECRET),
    )
    machine = Client(
        grants=("client_credentials",),
        scopes=["notes:read"],
        secret_digest=keys.digest("client", "demo-machine", WEB_SECRET),
    )
    return {
        "demo": App(
            login=("password", "passkey", "code"),
            apis=_APIS,
            clients={"demo-public": public, "demo-web": web, "demo-machine": machine},
            providers={"demo": demo_provider.settings(int(port[1]))} if port else {},
        ),
        "demo-verified": App(name="Verified demo", sign_up="verified"),
    }
