"""What `apply` finds out about providers, and what it tells the operator to register there."""

from collections.abc import Iterator, Mapping

from saltgate_auth.providers import types
from saltgate_auth.providers.browser import callback_url
from saltgate_auth.providers.failures import Nonsense, Unavailable
from saltgate_auth.settings.apps import App
from saltgate_auth.settings.providers import Provider

from .errors import BadSettings
from .settings_file.place import join
from .target import Target

_FAULTS = {
    "AnotherIssuer": "names another issuer. Use the one that it has in `issuer`",
    "NotHttps": "has an endpoint that is not HTTPS",
    "BadDiscovery": "is not a discovery document with all that a login needs",
}


def check(target: Target, old: Mapping[str, App], new: Mapping[str, App], *, local: bool) -> None:
    """A provider's bad day must not hold up other changes, so only a new fault is a mistake."""
    mistakes, known = [], {place: _source(one) for place, _, one in _providers(old)}
    for place, _, settings in _providers(new):
        if not local and any(str(url).lower().startswith("http:") for url in _source(settings)):
            mistakes.append(f"{place}: must use https://. Only the local server may use http://.")
            continue
        provider = types.of(settings, target.services)
        url = provider.discovery_url()
        # With none of these, there is nothing that could have been mistyped.
        if not url or _source(settings) == (None, None, "common"):
            continue
        try:
            provider.endpoints()
        except Unavailable as failure:
            fault = _FAULTS.get(failure.cause, f"gives no discovery document ({failure.cause})")
            if isinstance(failure, Nonsense) and known.get(place) != _source(settings):
                mistakes.append(f"{place}: {url} {fault}.")
            else:
                target.warnings.append(f"{place}: {url} {fault}. Its logins fail while that lasts.")
    if mistakes:
        raise BadSettings(mistakes)


def callback_urls(target: Target, apps: Mapping[str, App]) -> dict[str, str]:
    """By the provider's id."""
    return {name: callback_url(target.url, name) for _, name, _ in _providers(apps)}


def _providers(apps: Mapping[str, App]) -> Iterator[tuple[str, str, Provider]]:
    for bundle_id, app in apps.items():
        for name, provider in app.providers.items():
            yield join("apps", bundle_id, "providers", name), name, provider


def _source(provider: Provider) -> tuple[str | None, ...]:
    return provider.issuer, provider.base_url, provider.tenant
