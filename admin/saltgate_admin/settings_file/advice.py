"""Settings that are valid, but will not work with the stack's parameters as they are."""

from collections.abc import Iterator, Mapping
from urllib.parse import urlsplit

import msgspec

from saltgate_auth.parameters import StackParameters
from saltgate_auth.settings.apps import App
from saltgate_auth.settings.clients import Client

from .checks.urls import origin_of

_LOOPBACK = ("127.0.0.1", "::1", "localhost")


def warnings(
    apps: Mapping[str, App], settings: StackParameters, public_url: str, cors_origins: str
) -> Iterator[str]:
    allowed = {origin.strip() for origin in cors_origins.split(",")} | {origin_of(public_url)}
    host = urlsplit(public_url).hostname or ""
    for bundle_id, app in apps.items():
        for client_id, client in app.clients.items():
            if "*" not in allowed and (missing := sorted(_browser_origins(client) - allowed)):
                yield (
                    f"If {client_id} runs in a browser, it cannot reach /token until the "
                    f"parameter CorsOrigins has {','.join(missing)}."
                )
        if app.sign_up != "open" and (needed := _missing_channel(app, settings)):
            yield f'{bundle_id} is "{app.sign_up}", so nobody can join until you set {needed}.'
        if app.terms_version and not app.terms_url:
            yield f"{bundle_id} has no terms_url, so its users accept terms that they cannot read."
        if host not in _LOOPBACK and _calls_loopback(app):
            yield f"{bundle_id} has a hook or webhook on loopback, which Lambda cannot reach."
        if settings.apps.get(bundle_id, app.scheme) != app.scheme:
            yield (
                f"The parameter Apps gives {bundle_id} another scheme. The settings' {app.scheme} "
                "counts, until a rollback. Take the app out of Apps, or make them agree."
            )
        if app.passkey_domain and not f".{host}".endswith(f".{app.passkey_domain}"):
            yield (
                f"The page at {host} cannot use {bundle_id}'s passkeys, as it lies outside "
                f"{app.passkey_domain}. Give the stack a PublicUrl inside that domain."
            )


def lost_default(old: Mapping[str, App], new: Mapping[str, App]) -> Iterator[str]:
    if (app := _default(old)) in new and _default(new) != app:
        yield f"Requests that leave out bundleId no longer reach {app}. Its clients must name it."


def _default(apps: Mapping[str, App]) -> str | None:
    older = [bundle_id for bundle_id, app in apps.items() if app.scheme == "hmac-time"]
    return next((names[0] for names in (list(apps), older) if len(names) == 1), None)


def _browser_origins(client: Client) -> set[str]:
    """A client with a secret runs on a server. Loopback with no port is a native app's."""
    if client.secret_digest:
        return set()
    web = (
        uri for uri in client.redirect_uris if urlsplit(uri).scheme == "https" or urlsplit(uri).port
    )
    return {origin for uri in web if (origin := origin_of(uri))}


def _calls_loopback(app: App) -> bool:
    hooks = (*msgspec.structs.astuple(app.hooks), *app.webhooks.values())
    return any(hook and urlsplit(hook.url).hostname in _LOOPBACK for hook in hooks)


def _missing_channel(app: App, settings: StackParameters) -> str | None:
    email = bool(settings.email_sender or app.hook_for("email"))
    sms = bool(settings.sms_countries or app.hook_for("sms"))
    if app.account_kind == "phone":
        return None if sms else "the parameter SmsCountryCodes"
    return None if email or (sms and app.account_kind != "email") else "the parameter EmailSender"
