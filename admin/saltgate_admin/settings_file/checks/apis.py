"""The APIs' URLs and scopes, and the clients that use them."""

from collections.abc import Iterator, Mapping

from saltgate_auth.settings import apis
from saltgate_auth.settings.apps import App
from saltgate_auth.settings.clients import Client

from ..place import Mistake, Place, join, suggestion
from . import urls


def resource(text: str) -> str:
    """A bundleId or client_id has no colon, so no audience can be taken for another."""
    if "#" in text or "?" in text:
        raise Mistake("must have no ? or # part.")
    return urls.web_url(text)


def own_scope(text: str) -> str:
    if text in (*apis.OPENID_SCOPES, *apis.MANAGE_SCOPES):
        raise Mistake("is a built-in scope. Choose another name.")
    return text


def logout_uri(text: str) -> str:
    if "#" in text:
        raise Mistake("must have no # part.")
    return urls.web_url(text)


def check_client(client: Client, at: Place) -> None:
    has_secret = at.given.get("secret_env") or at.given.get("keep_secret")
    if "client_credentials" in client.grants:
        if not has_secret:
            (at / "grants").refuse("client_credentials needs a secret. Add secret_env.")
        if client.third_party:
            (at / "grants").refuse("a third_party gets only what a user allows it, as no machine.")
    elif managing := [name for name in client.scopes if name in apis.MANAGE_SCOPES]:
        (at / "scopes").refuse(f'{managing[0]} needs grants = ["client_credentials"].')
    if client.old_secret_digest and not has_secret:
        at.refuse("has an old secret, but no secret_env to replace it.")


def check_scopes(app: App, at: Place) -> None:
    own = [name for api in app.apis.values() for name in api.scopes]
    known = [*own, *apis.MANAGE_SCOPES, *apis.OPENID_SCOPES]
    for client_id, client in app.clients.items():
        for name in (name for name in client.scopes if name not in known):
            advice = f"no API of this app has the scope {name}. {suggestion(name, known)}"
            (at / "clients" / client_id / "scopes").refuse(advice)


def repeated(apps: Mapping[str, App]) -> Iterator[str]:
    owners: dict[str, str] = {}
    for bundle_id, app in apps.items():
        for key in app.apis:
            here = join("apps", bundle_id, "apis", key)
            if (first := owners.setdefault(apis.plain(key), here)) != here:
                yield f"{here}: {first} is this API too. Keep one."


def under_the_issuer(apps: Mapping[str, App], issuer: str) -> Iterator[str]:
    for bundle_id, app in apps.items():
        for key in (key for key in app.apis if apis.is_under(key, issuer)):
            here = join("apps", bundle_id, "apis", key)
            yield f"{here}: an API may not lie under this service's own URL, {issuer}."
