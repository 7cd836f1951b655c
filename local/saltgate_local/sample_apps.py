"""The settings that `saltgate serve` has with no file. They are never stored, nor deployed."""

from saltgate_auth.crypto.keys import Keys
from saltgate_auth.store.apps import App, Client

WEB_SECRET = "demo-web-secret-for-local-use-only"

# Any port will do for a loopback address.
_REDIRECTS = ["http://127.0.0.1/callback", "http://localhost/callback"]
_LOGOUTS = ["http://127.0.0.1/", "http://localhost/"]


def sample_apps(keys: Keys) -> dict[str, App]:
    clients = {
        client_id: Client(
            name=name, redirect_uris=_REDIRECTS, logout_uris=_LOGOUTS, secret_digest=digest
        )
        for client_id, name, digest in (
            ("demo-public", "Demo app", None),
            ("demo-web", "Demo site", keys.digest("client", "demo-web", WEB_SECRET)),
        )
    }
    return {
        "demo": App(clients=clients),
        "demo-verified": App(name="Verified demo", sign_up="verified"),
    }
