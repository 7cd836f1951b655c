"""Which API a request is for (RFC 8707), and which of its scopes the client may have."""

import msgspec

from ..call import Call
from ..settings import apis
from ..settings.apis import OPENID_SCOPES, Api
from .clients import KnownClient
from .errors import InvalidTarget
from .parameters import words


class Found(msgspec.Struct, frozen=True):
    bundle_id: str
    # As the settings spell it.
    resource: str
    api: Api


class Wanted(msgspec.Struct, frozen=True):
    """What a client asks of a user, less what it may not have."""

    resource: str | None
    scopes: list[str]


def find(call: Call, resource: str | None) -> Found | None:
    # The stack may have moved since `apply` checked that no API lies under it.
    if resource is None or apis.is_under(resource, call.request.public_url):
        return None
    for bundle_id, app in call.apps.items():
        for key, api in app.apis.items():
            if apis.plain(key) == apis.plain(resource):
                return Found(bundle_id, key, api)
    return None


def wanted(call: Call, client: KnownClient, resource: str | None, scope: str | None) -> Wanted:
    key = None
    if client.is_unlisted or not _is_ignored(call, client, resource):
        found = find(call, resource)
        if found is None or found.bundle_id != client.bundle_id:
            raise InvalidTarget
        if client.is_unlisted and not found.api.open:
            raise InvalidTarget
        key = found.resource
    return Wanted(key, allowed(call, client, key, words(scope)))


def allowed(call: Call, client: KnownClient, resource: str | None, scopes: list[str]) -> list[str]:
    """By today's settings. Unknown scopes are dropped (RFC 6749 §3.3)."""
    api = call.apps[client.bundle_id].apis.get(resource or "", Api())
    own = [name for name in api.scopes if client.is_unlisted or name in client.settings.scopes]
    return [name for name in scopes if name in OPENID_SCOPES or name in own]


def check_same(call: Call, client: KnownClient, resource: str | None, granted: str | None) -> None:
    """At /token. A session is for one audience, from its start to its end."""
    is_same = resource and granted and apis.plain(resource) == apis.plain(granted)
    if not (is_same or _is_ignored(call, client, resource)):
        raise InvalidTarget("resource is not the one that the user approved. Ask anew for it.")


def _is_ignored(call: Call, client: KnownClient, resource: str | None) -> bool:
    return resource is None or not call.apps[client.bundle_id].apis
