"""From a provider's id to its settings. Nothing else in this folder looks into the app's."""

from ..call import Call
from ..errors import Forbidden
from ..settings.providers import Provider


def find(call: Call, bundle_id: str, provider_id: str) -> Provider | None:
    app = call.apps.get(bundle_id)
    return app.providers.get(provider_id) if app else None


def require(call: Call, bundle_id: str, provider_id: str) -> Provider:
    if found := find(call, bundle_id, provider_id):
        return found
    raise Forbidden("This app has no such provider. /app lists its providers.", reason="method")
