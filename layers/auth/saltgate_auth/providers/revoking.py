"""Giving a provider's token back when its link goes, as the App Store demands of Apple's."""

from ..services import Services
from ..settings.apps import App
from ..store.links import Link
from . import types
from .failures import Nonsense, Rejected


def revoke(services: Services, app: App, gone: list[Link]) -> None:
    """Raises an Outage if any was not revoked. A silent provider is not asked again."""
    cause = None
    for link in gone:
        settings = app.providers.get(link.provider)
        if not (settings and settings.still_opens(link)):
            cause = "ProviderDropped"
            continue
        try:
            types.of(settings, services).revoke(link.revocation_token or "")
        except (Rejected, Nonsense) as failure:
            cause = failure.cause
    if cause:
        raise Nonsense(cause)
